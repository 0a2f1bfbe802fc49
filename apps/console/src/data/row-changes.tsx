import { useState } from 'react';
import { read } from '../api/read.ts';
import { problemOf, request } from '../api/request.ts';
import { withQuery } from '../routing/url.ts';
import { Table, type Column } from '../ui/table.tsx';
import { toText } from './field-text.ts';
import { isBookkeeping, pathOf, type Model, type ModelField, type Row } from './model.ts';
import type { Visit } from './visit.ts';

/** One row, also if it is softly deleted. `key` is what `pathOf` gives. */
export function readRow({ token }: Visit, model: Model, key: string): Promise<Row> {
  const deleted = model.verbs.includes('restore') ? 'include' : null;
  return read<Row>(withQuery(`${model.url}/${key}`, { deleted }), { token });
}

/**
 * The row as its dialog has shown it, which no refresh moves on. A write holds only for that version. If it is refused,
 * `row` becomes the present one and `before` the one that was shown, so that the next write is made knowingly.
 */
export function useShownRow<Shown extends Row | undefined>(visit: Visit, model: Model, opened: Shown) {
  const [{ row, before }, show] = useState<{ row: Row | Shown; before?: Row }>({ row: opened });

  async function write(method: 'POST' | 'PATCH' | 'DELETE', suffix = '', body?: object): Promise<void> {
    const shown = row as Row;
    const key = pathOf(model, shown);
    const headers = typeof shown.version === 'number' ? { 'if-match': `"${shown.version}"` } : undefined;
    try {
      await request(method, `${model.url}/${key}${suffix}`, { token: visit.token, body, headers });
    } catch (error) {
      if (problemOf(error)?.status !== 412) throw error;
      show({ row: await readRow(visit, model, key), before: shown });
      const message = 'Someone changed this row meanwhile, so nothing was done. Look at their change, and try again.';
      throw new Error(message, { cause: error });
    }
  }
  return { row, before, write };
}

interface Props {
  model: Model;
  before: Row;
  now: Row;
  /** What has been typed, by field. */
  typed?: Partial<Record<string, string>>;
}

/** What someone else did to a row while its dialog was open. */
export function RowChanges({ model, before, now, typed }: Props) {
  const textIn = (row: Row) => (field: ModelField) => toText(row[field.name]) || undefined;
  const changed = model.fields.filter(
    (field) => (!isBookkeeping(field) || field.name === 'deletedAt') && textIn(before)(field) !== textIn(now)(field),
  );
  const columns: Column<ModelField>[] = [
    { title: 'Field', cell: ({ label }) => label },
    { title: 'Was', cell: textIn(before) },
    { title: 'Is now', cell: textIn(now) },
  ];
  if (typed)
    columns.push({ title: 'Yours', cell: ({ name }) => typed[name] ?? <span className="muted">Keeps theirs</span> });
  return (
    <div className="changes" ref={showOnce}>
      <h3>Changed meanwhile{typeof now.updatedBy === 'string' && ` by ${now.updatedBy}`}</h3>
      {changed.length > 0 ? (
        <Table label="Changes" columns={columns} rows={changed} keyOf={({ name }) => name} />
      ) : (
        <p className="muted">None of the fields that are shown here differs.</p>
      )}
    </div>
  );
}

function showOnce(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' });
}
