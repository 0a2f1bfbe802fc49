import type { Queryable } from 'leasehold/datasource';
import type { SagaQuery, SagaSummary } from './saga-views.ts';

/** How many databases are read side by side. */
export const DATABASES_AT_ONCE = 4;

/** A listed saga, with the run that orders the list. */
export type SagaRow = SagaSummary & { run: string };

/** What narrows a page in every database, and how many rows it may have. */
export type PageFilter = Pick<SagaQuery, 'status' | 'name' | 'cursor'> & { rows: number };

/** Which sagas a page is taken from: those of `source` that meet `only`. Their `values` are numbered from `$5`. */
interface Among {
  source?: string;
  only?: string;
  values?: unknown[];
}

/** The newest sagas of one database that pass the filter. */
export async function readPage(db: Queryable, filter: PageFilter, among: Among = {}) {
  const { source = 'leasehold.sagas', only = 'true', values = [] } = among;
  const { status = null, name = null, cursor = null, rows } = filter;
  // Not prepared: the best index depends on which filters are given.
  const sql = `
    select tenant_id as tenant, id, run, name, version, status, failure,
      started_at as "startedAt", updated_at as "updatedAt"
    from ${source}
    where ($1::text is null or status = $1) and ($2::text is null or name = $2) and ($3::uuid is null or run < $3)
      and ${only}
    order by run desc limit $4`;
  return (await db.query<SagaRow>(sql, [status, name, cursor, rows, ...values])).rows;
}
