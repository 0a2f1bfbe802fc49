import { SHARED_SCHEMA } from '../placement/names.ts';
import type { Site } from '../placement/sites.ts';
import type { Finding } from './finding.ts';
import { readCatalogs } from './read-catalogs.ts';

interface TenantTable {
  schema: string;
  table: string;
  /** Such as `chip text not null`. */
  columns: string[];
}

const TENANT_TABLES = `
  select nspname as schema, relname as table, array(
    select format('%I %s%s', attname, format_type(atttypid, atttypmod), case when attnotnull then ' not null' end)
    from pg_attribute where attrelid = c.oid and attnum > 0 and not attisdropped order by attnum) as columns
  from pg_policy join pg_class c on c.oid = polrelid join pg_namespace n on n.oid = relnamespace
  where polname = 'lh_tenant' and not relispartition and nspname = any ($1::name[])
  order by 1, 2`;

/**
 * Gives the check that compares a site's placements with the home database's shared tables. Migrations are recorded by
 * name, so one that was edited after some placements had run it shows nowhere else.
 */
export async function driftFrom(home: Site): Promise<(site: Site, schemas: string[]) => Promise<Finding[]>> {
  const models = new Map((await tablesIn(home, [SHARED_SCHEMA])).map(({ table, columns }) => [table, columns]));
  const withoutModel = (site: Site, schemas: string[]) =>
    schemas.filter((schema) => site !== home || schema !== SHARED_SCHEMA);
  return async (site, schemas) =>
    (await tablesIn(site, withoutModel(site, schemas))).flatMap(({ schema, table, columns }) => {
      const model = models.get(table) ?? columns;
      const [extra, missing] = [without(columns, model), without(model, columns)];
      if (!extra && !missing) return [];
      return {
        severity: 'warning',
        check: 'placement-differs',
        database: site.key,
        object: `${schema}.${table}`,
        problem: `It has (${extra}) where the home database's shared table has (${missing}).`,
        fix: 'Run leasehold migrate. If none is pending, write a migration that gives every placement the same columns.',
      };
    });
}

function without(columns: readonly string[], others: readonly string[]): string {
  return columns.filter((column) => !others.includes(column)).join(', ');
}

async function tablesIn(site: Site, schemas: string[]): Promise<TenantTable[]> {
  const rows = await readCatalogs<TenantTable>(site, TENANT_TABLES, [schemas]);
  // A type of the placement's own is printed with its schema, which differs from one placement to the next.
  return rows.map((row) => ({ ...row, columns: row.columns.map((column) => column.replace(` ${row.schema}.`, ' ')) }));
}
