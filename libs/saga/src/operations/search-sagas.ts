import { mapConcurrent } from 'leasehold/core';
import { outsideTransaction, type Queryable } from 'leasehold/datasource';
import { withTenant, type Tenancy } from 'leasehold/tenancy';
import { inTime } from '#core-internal';
import { livesHere } from '#tenancy-internal';
import { CORRELATION_KEY, ID_KEY, idKeyRange } from '../storage/search-keys.ts';
import { DATABASES_AT_ONCE, readPage, type PageFilter, type SagaRow } from './saga-page.ts';

const DATABASE_WAIT_MS = 5000;

// The array and the offset have the matches found first. Otherwise the planner may walk all of a tenant's sagas.
const MATCHES = `(
  select * from leasehold.sagas where run = any(array(
    select run from leasehold.sagas where ${ID_KEY} >= $6 and ${ID_KEY} < $7 and strpos(lower(id), $5) > 0
    union all
    select run from leasehold.saga_history where revision = 1 and ${CORRELATION_KEY} = $5))
  offset 0) matches`;
const OF_TENANT = `($8::text is null or tenant_id = $8) and ${livesHere()}`;

const findIn = (system: Queryable, text: string, filter: PageFilter, tenant: string | null) =>
  readPage(system, filter, { source: MATCHES, only: OF_TENANT, values: [text, ...idKeyRange(text), tenant] });

/**
 * One tenant's sagas that match a text in lower case. Under the tenant's policy no index on an expression can be used.
 * So the cross-tenant role finds the ids, and the rows are read under the policy.
 */
export async function searchTenant(tenancy: Tenancy, tenant: string, text: string, filter: PageFilter) {
  const found = await outsideTransaction(async () =>
    findIn((await tenancy.databaseOf(tenant)).system, text, filter, tenant),
  );
  return withTenant(tenant, () =>
    readPage(tenancy.db, filter, { only: 'id = any($5)', values: [found.map(({ id }) => id)] }),
  );
}

/** All tenants' sagas that match. A database that fails is named, and hides nothing that the others have. */
export async function searchEverywhere(tenancy: Tenancy, text: string, filter: PageFilter) {
  const unreached: string[] = [];
  const hanging = new Set<string>();
  const pages = await outsideTransaction(async () =>
    mapConcurrent(await tenancy.databases(), DATABASES_AT_ONCE, async ({ key, system }): Promise<SagaRow[]> => {
      const [datasource = key] = key.split('/');
      const fail = (err: unknown) => tenancy.logger.warn({ err, database: key }, 'Sagas could not be searched');
      // The other databases of a server that hangs would each cost the same wait.
      const giveUp = () => void hanging.add(datasource);
      const rows = hanging.has(datasource)
        ? undefined
        : await inTime(DATABASE_WAIT_MS, findIn(system, text, filter, null).catch(fail), giveUp);
      if (!rows) unreached.push(key);
      return rows ?? [];
    }),
  );
  return { rows: pages.flat(), unreached };
}
