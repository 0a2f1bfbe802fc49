import type { ReactNode } from 'react';
import type { Listing } from '../api/use-pages.ts';
import { formatCount } from './format.ts';
import { Loaded } from './states.tsx';

export interface Column<Row> {
  title: string;
  cell(row: Row): ReactNode;
  /** `actions` has no visible title. `prose` wraps. */
  kind?: 'number' | 'actions' | 'prose';
  sort?: { direction?: 'ascending' | 'descending'; toggle(): void };
}

interface TableProps<Row> {
  label: string;
  columns: Column<Row>[];
  keyOf: (row: Row) => string | number;
}

export function Table<Row>({ label, columns, keyOf, rows }: TableProps<Row> & { rows: Row[] }) {
  return (
    <div className="scroller" tabIndex={0} role="group" aria-label={label}>
      <table>
        <thead>
          <tr>
            {columns.map(({ title, kind, sort }, index) => (
              <th key={index} scope="col" className={kind} aria-sort={sort?.direction}>
                {sort ? (
                  <button onClick={() => sort.toggle()}>{title}</button>
                ) : (
                  <span className={kind === 'actions' ? 'unseen' : undefined}>{title}</span>
                )}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={keyOf(row)}>
              {columns.map((column, index) => (
                <td key={index} className={column.kind}>
                  {column.cell(row) ?? <span className="muted">–</span>}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function PagedTable<Row>({ from, empty, ...table }: TableProps<Row> & { from: Listing<Row>; empty: ReactNode }) {
  return (
    <>
      <Loaded from={from}>{(rows) => (rows.length === 0 ? empty : <Table {...table} rows={rows} />)}</Loaded>
      <ShowMore of={from} />
    </>
  );
}

export function ShowMore({ of: { data, total, more, isLoadingMore } }: { of: Listing<unknown> }) {
  if (!data || !more) return null;
  return (
    <div className="card-foot">
      <span className="muted">
        {formatCount(data.length)} {total === undefined ? 'shown' : `of ${formatCount(total)}`}
      </span>
      <button className="small" onClick={() => isLoadingMore || void more()}>
        {isLoadingMore ? 'Loading…' : 'Show more'}
      </button>
    </div>
  );
}
