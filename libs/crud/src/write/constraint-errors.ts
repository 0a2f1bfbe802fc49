import type { DatabaseError } from 'pg';
import { apiNameOf, type View } from '../exposure/view.ts';
import type { Model } from '../model/model.ts';
import { invalidFields, missingReference, rowError, type RowNumber } from './row-errors.ts';

// Under row-level security PostgreSQL leaves the key out of its messages, so only the catalog can name the columns.
const CONSTRAINT_COLUMNS = `
  select c.conname::text as name, a.attname::text as column
    from pg_constraint c join pg_attribute a on a.attrelid = c.conrelid and a.attnum = any(c.conkey)
   where c.conrelid = $1::regclass
  union
  select r.relname::text, a.attname::text
    from pg_index i
    join pg_class r on r.oid = i.indexrelid
    join pg_depend d on d.classid = 'pg_class'::regclass and d.objid = i.indexrelid
    join pg_attribute a on a.attrelid = d.refobjid and a.attnum = d.refobjsubid
   where i.indrelid = $1::regclass and i.indisunique`;

const constraints = new WeakMap<Model, { name: string; column: string }[]>();

/** Called before a model's first write: after a failure, the transaction would answer no more queries. */
export async function learnConstraints(model: Model): Promise<void> {
  const { rows } = await model.db.query<{ name: string; column: string }>(CONSTRAINT_COLUMNS, [model.table]);
  constraints.set(model, rows);
}

export function knowsConstraints(model: Model): boolean {
  return constraints.has(model);
}

/** Whether PostgreSQL refused the data of some row: a bad value, a constraint, an oversized key or a trigger. */
export function isRowRefusal(error: unknown): error is DatabaseError {
  return /^(22...|23...|54000|P0001)$/.test(sqlStateOf(error));
}

function sqlStateOf(error: unknown): string {
  return error instanceof Error && 'severity' in error && 'code' in error ? String(error.code) : '';
}

/** Turns a refusal by the database into a 400 or a 409 that names visible fields, and no SQL. */
export function explainError(view: View, cause: unknown, deleting: boolean, row?: RowNumber): unknown {
  if (sqlStateOf(cause) === '40P01') {
    return rowError('row-contended', 'Another write needed the same rows. Send this one again.', { cause });
  }
  if (!isRowRefusal(cause)) return cause;
  const ours = cause.table === view.model.metadata.tableName;
  const columns = (constraints.get(view.model) ?? []).filter(({ name }) => ours && name === cause.constraint);
  const names = [...view.model.fields.values()]
    .filter(({ property }) => [...columns, cause].some(({ column }) => column === property.fieldNames[0]))
    .flatMap((field) => apiNameOf(view, field) ?? []);
  const faults = (message: string) => names.map((field) => ({ field, message }));

  if (cause.code === '23505' || cause.code === '23P01') {
    const message = `Another ${view.name} has the same ${names.join(' and ') || 'key'}.`;
    const hint = view.verbs.has('restore') ? ' It may be a deleted one, which can be restored.' : '';
    return rowError('row-duplicate', message + hint, { row, faults: faults('is already taken.'), cause });
  }
  if (cause.code === '23503' || cause.code === '23001') {
    if (ours && !deleting) return missingReference(names[0] ?? 'A field', row, cause);
    const link = [...view.relations.values()].find(({ target }) => target.model.metadata.tableName === cause.table);
    const message = `This ${view.name} is still referred to by ${link?.target.name ?? 'other'} rows. Remove those first.`;
    return rowError('row-referenced', message, { row, faults: [{ field: 'id', message: 'is still in use.' }], cause });
  }
  if (names.length === 0) return rowError('row-invalid', `The row breaks a rule of ${view.name}.`, { row, cause });
  const reasons: Record<string, string> = { 23502: 'must not be null.', 54000: 'is too long to be indexed.' };
  return invalidFields(faults(reasons[cause.code!] ?? `breaks a rule of ${view.name}.`), row, cause);
}
