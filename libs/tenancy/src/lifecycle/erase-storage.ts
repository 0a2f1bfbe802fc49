import { quoteIdentifier, type Queryable } from 'leasehold/datasource';
import type { Placement } from '../catalog/tenant.ts';
import type { Kernel } from '../kernel.ts';
import { readLedger } from '../migrations/ledger.ts';
import { schemaLock, withTransactionLock } from '../placement/advisory-lock.ts';
import { LEASEHOLD_SCHEMA, searchPath, SHARED_SCHEMA } from '../placement/names.ts';
import { evictResident } from '../placement/residents.ts';
import type { Site } from '../placement/sites.ts';

/** Removes all that a tenant has in a placement, and in Leasehold's tables there and at home. Any part may be gone. */
export async function eraseStorage(kernel: Kernel, id: string, placement: Placement): Promise<void> {
  const site = kernel.sites.at(placement);
  const { home } = kernel.sites;
  if (placement.database !== undefined) await dropDatabase(kernel, placement.source, placement.database);
  else if ((await readLedger(site.owner, [LEASEHOLD_SCHEMA])).size > 0) {
    await site.owner.transaction((tx) => evictResident(tx, id, placement.schema), { statementTimeout: 0 });
    if (placement.schema !== SHARED_SCHEMA) await dropSchema(site, placement.schema);
    await deleteRows(site, id, [placement.schema, LEASEHOLD_SCHEMA]);
  }
  if (site.key !== home.key) await deleteRows(home, id, [LEASEHOLD_SCHEMA]);
}

export async function dropDatabase({ router, sites }: Kernel, source: string, database: string): Promise<void> {
  await router.closeDatabase({ source, database });
  const drop = `drop database if exists ${quoteIdentifier(database)} with (force)`;
  await sites.at({ source }).owner.session(async (session) => {
    // A database of that name with another owner was never the tenant's: provisioning refused it.
    const ours = await session.query('select from pg_database where datname = $1 and pg_get_userbyid(datdba) = user', [
      database,
    ]);
    if (ours.rowCount > 0) await session.script(drop);
  });
  sites.forget({ source, database });
}

export async function dropSchema(site: Site, schema: string): Promise<void> {
  await withTransactionLock(site.owner, schemaLock(schema), async (tx) => {
    await tx.script(`drop schema if exists ${quoteIdentifier(schema)} cascade`);
    await tx.query('delete from leasehold.migrations where schema_name = $1', [schema]);
  });
}

/** Deletes a tenant's rows from every protected table of the schemas. The first schema is put on the search path. */
export async function deleteRows(site: Site, id: string, schemas: readonly [string, ...string[]]): Promise<void> {
  await site.owner.transaction(
    async (tx) => {
      const deletes = await deleteStatements(tx, schemas);
      if (deletes.length === 0) return;
      await tx.query(`select set_config('search_path', $1, true)`, [searchPath(schemas[0])]);
      // In one statement, foreign keys are checked when all rows are gone, so no order is needed and cycles do no harm.
      await tx.query(`with ${deletes.map((sql, index) => `d${index} as (${sql})`).join(', ')} select`, [id]);
    },
    { statementTimeout: 0 },
  );
}

async function deleteStatements(db: Queryable, schemas: readonly string[]): Promise<string[]> {
  const { rows } = await db.query<{ sql: string }>(
    `select format('delete from %I.%I where %I = $1::text::%s', schema_name, table_name, tenant_column, tenant_type) as sql
     from leasehold.tenant_tables where schema_name = any($1)`,
    [schemas],
  );
  return rows.map(({ sql }) => sql);
}
