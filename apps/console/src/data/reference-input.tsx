import { useState, type ChangeEvent } from 'react';
import { useApi } from '../api/use-api.ts';
import type { ListPage } from '../api/use-pages.ts';
import { path, withQuery } from '../routing/url.ts';
import type { ControlProps } from '../ui/field.tsx';
import { SearchBox } from '../ui/filters.tsx';
import { titleOf, toText } from './field-text.ts';
import { keyOf, type Model, type Row } from './model.ts';

const OFFERED_ROWS = 100;

interface Props {
  select: ControlProps & { value: string; onChange: (event: ChangeEvent<{ value: string }>) => void };
  label: string;
  target: Model;
  token: string;
}

/** Offers the first rows by their titles, and a search once there are more. */
export function ReferenceInput({ select, label, target, token }: Props) {
  const { url, titleField, fields } = target;
  const idOf = (row: Row) => toText(row[keyOf(target)[0]!]);
  const [search, setSearch] = useState<string>();
  const title = fields.find(({ name }) => name === titleField);
  const operator = title?.operators.includes('contains') ? 'contains' : 'eq';
  const query = {
    fields: titleField,
    sort: title?.sortable ? titleField : undefined,
    limit: OFFERED_ROWS,
    [`filter[${titleField}][${operator}]`]: search?.trim(),
  };
  const { data, error } = useApi<ListPage<Row>>(withQuery(url, query), { token, every: false });
  const rows = data?.items ?? [];
  return (
    <>
      <select {...select}>
        <option value="">–</option>
        {select.value !== '' && !rows.some((row) => idOf(row) === select.value) && (
          <option value={select.value}>
            <ReferenceTitle target={target} token={token} id={select.value} />
          </option>
        )}
        {rows.map((row) => (
          <option key={idOf(row)} value={idOf(row)}>
            {titleOf(target, row)}
          </option>
        ))}
      </select>
      {(search !== undefined || data?.nextCursor) && (
        <SearchBox label={`Narrow the choices of ${label}`} value={search ?? ''} onSearch={setSearch} />
      )}
      {error && <small className="fault">{error.message}</small>}
    </>
  );
}

/** The title of the row that a reference points at, or its id for as long as that cannot be read. */
export function ReferenceTitle({ target, token, id }: Pick<Props, 'target' | 'token'> & { id: string }) {
  const deleted = target.verbs.includes('restore') ? 'include' : null;
  const { data } = useApi<Row>(withQuery(target.url + path`/${id}`, { deleted }), { token, every: false });
  return data ? titleOf(target, data) : id;
}
