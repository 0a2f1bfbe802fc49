import type { DatabaseError } from 'pg';
import { isRowRefusal, isUnreadValue, refusalCodeOf, sqlStateOf } from '#http-internal';
import { apiNameOf, type View } from '../exposure/view.ts';
import type { Field } from '../model/field.ts';
import type { Model } from '../model/model.ts';
import { boundOf } from './bound-of.ts';
import { invalidFields, missingReference, rowError, type FieldFault, type RowNumber } from './row-errors.ts';

// Under row-level security PostgreSQL leaves the key out of its messages, so only the catalog can name the columns.
// A partition reports its own name and those of its own indexes.
const CONSTRAINT_COLUMNS = `
  with parts as (select $1::regclass as oid union select relid from pg_partition_tree($1::regclass)),
  keys as (
    select c.conrelid as oid, c.conname as name, unnest(c.conkey) as attnum, pg_get_constraintdef(c.oid) as definition
      from pg_constraint c join parts p on p.oid = c.conrelid
    union
    select i.indrelid, r.relname, d.refobjsubid, ''
      from pg_index i
      join parts p on p.oid = i.indrelid
      join pg_class r on r.oid = i.indexrelid
      join pg_depend d on d.classid = 'pg_class'::regclass and d.objid = i.indexrelid and d.refobjid = i.indrelid
     where i.indisunique)
  select t.relname::text as table, k.name::text, a.attname::text as column, k.definition
    from keys k join pg_class t on t.oid = k.oid join pg_attribute a on a.attrelid = k.oid and a.attnum = k.attnum`;

type ConstraintColumn = Record<'table' | 'name' | 'column' | 'definition', string>;

const constraints = new WeakMap<Model, ConstraintColumn[]>();

/** Called before a model's first write: after a failure, the transaction would answer no more queries. */
export async function learnConstraints(model: Model): Promise<void> {
  constraints.set(model, (await model.db.query<ConstraintColumn>(CONSTRAINT_COLUMNS, [model.table])).rows);
}

export function knowsConstraints(model: Model): boolean {
  return constraints.has(model);
}

/** Turns a refusal by the database into a 400 or a 409 that names visible fields, and no SQL. */
export function explainError(view: View, cause: unknown, deleting: boolean, row?: RowNumber): unknown {
  const code = refusalCodeOf(cause);
  // A serialization failure is left as it is, for a caller who repeats the transaction.
  if (sqlStateOf(cause) === '40P01') {
    return rowError('row-contended', 'Another write needed the same rows. Send this one again.', { cause });
  }
  if (code === 'query-timed-out') {
    return rowError('query-timed-out', 'The database took too long. Narrow the filter, or ask for less.', { cause });
  }
  if (code === 'row-forbidden') {
    return rowError(code, `The rules for your roles do not let you write this ${view.name} with these values.`, {
      row,
      cause,
    });
  }
  if (!isRowRefusal(cause)) return cause;
  const ofTable = (constraints.get(view.model) ?? []).filter(({ table }) => table === cause.table);
  const ours = ofTable.length > 0;
  const broken = ofTable.filter(({ name }) => name === cause.constraint);
  const columns = ours ? [cause, ...broken] : [];
  const names = [...view.model.fields.values()]
    .filter((field) => columns.some(({ column }) => column === field.columnName) || hasDomain(field, cause.dataType))
    .flatMap((field) => apiNameOf(view, field) ?? []);
  const faults = (message: string) => names.map((field) => ({ field, message }));

  if (code === 'row-duplicate') {
    const message = `Another ${view.name} has the same ${names.join(' and ') || 'key'}.`;
    const hint = view.verbs.has('restore') ? ' It may be a deleted one, which can be restored.' : '';
    return rowError('row-duplicate', message + hint, { row, faults: faults('is already taken.'), cause });
  }
  if (cause.code === '23503' || cause.code === '23001') {
    if (ours && !deleting) return missingReference(names[0] ?? 'A field', row, cause);
    const link = [...view.relations.values()].find(({ target }) => target.model.metadata.tableName === cause.table);
    const message = `This ${view.name} is still referred to by ${link?.target.name ?? 'other'} rows. Remove those first.`;
    return rowError('row-referenced', message, {
      row,
      faults: [{ field: view.model.key[0]!.name, message: 'is still in use.' }],
      cause,
    });
  }
  const unread = isUnreadValue(cause) && unreadFields(view, cause);
  if (unread && unread.length > 0) return invalidFields(unread, row, cause);
  if (names.length === 0) return rowError('row-invalid', `The row breaks a rule of ${view.name}.`, { row, cause });
  const reasons: Record<string, string> = { 23502: 'must not be null.', 54000: 'is too long to be indexed.' };
  const bound = broken[0] && boundOf(broken[0].definition, broken[0].column);
  return invalidFields(faults(reasons[cause.code!] ?? bound ?? `breaks a rule of ${view.name}.`), row, cause);
}

/** A domain's constraint is reported with the domain, and with no table or column. */
function hasDomain({ stored }: Field, domain: string | undefined): boolean {
  return domain !== undefined && (stored?.type.element ?? stored?.type)?.name.replaceAll('"', '') === domain;
}

/** For what no write sees: a read that times out, or a deferred key that fails at the commit of an `Idempotency-Key`. */
export function explainLateError(view: View, cause: unknown, deleting: boolean): unknown {
  return /^(57014|23503|23505|23P01)$/.test(sqlStateOf(cause)) ? explainError(view, cause, deleting) : cause;
}

/** PostgreSQL reads the values of types that have no check here. If it cannot, it names the type and not the column. */
function unreadFields({ writable }: View, { message }: DatabaseError): FieldFault[] {
  const suspects = [...writable.values()].flatMap(({ name, field: { type } }) => {
    const typeName = (type.element ?? type).kind === 'other' && /\w+/.exec(type.cast ?? '')?.[0];
    return typeName && message.includes(typeName) ? { field: name, typeName } : [];
  });
  const ifSent = suspects.length > 1 ? ', if it is sent,' : '';
  return suspects.map(({ field, typeName }) => ({
    field,
    message: `must${ifSent} be a valid ${typeName} that its column holds exactly.`,
  }));
}
