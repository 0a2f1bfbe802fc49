import type { DatabaseHandle } from '../../serving/placement/databases.ts';
import type { SchemaModel } from '../ddl/schema-model.ts';
import { changeTriggersOf } from '../history/change-triggers.ts';
import type { Finding } from './finding.ts';
import { readCatalogs } from './read-catalogs.ts';

/** In `tgtype`: for each row, after an insert, a delete and an update. */
const AFTER_EVERY_WRITE = 1 + 4 + 8 + 16;

/** Each partition has a trigger of its own, which can be disabled by itself. */
const MISSING = `
  select format('%I.%I', nspname, relname) as object, string_agg(distinct wanted.name, ' and ') as names
  from unnest($2::name[], $3::text[], $4::text[], $5::text[]) wanted (relation, name, routine, args)
  join pg_class c on relname = relation and relkind in ('r', 'p')
  join pg_namespace n on n.oid = relnamespace and nspname = any ($1::name[])
  cross join lateral (select c.oid union select relid from pg_partition_tree(c.oid)) part (oid)
  where not exists (
    select from pg_trigger t
    where tgrelid = part.oid and tgname = wanted.name and tgenabled in ('O', 'A') and tgtype = ${AFTER_EVERY_WRITE}
      and tgattr = '' and tgfoid = to_regproc('leasehold.' || routine) and encode(tgargs, 'hex') = args
      and strpos(pg_get_triggerdef(t.oid), 'WHEN ((NOT leasehold.copying_rows()))') > 0)
  group by nspname, relname order by 1`;

/** The tables of these placements whose changes are not recorded or published as the entities declare. */
export async function missingTriggers(
  { tables }: SchemaModel,
  database: DatabaseHandle,
  schemas: readonly string[],
): Promise<Finding[]> {
  const wanted = tables.flatMap((table) => changeTriggersOf(table).map((each) => ({ ...each, table: table.name })));
  if (wanted.length === 0) return [];
  const rows = await readCatalogs<{ object: string; names: string }>(database, MISSING, [
    schemas,
    wanted.map(({ table }) => table),
    wanted.map(({ name }) => name),
    wanted.map(({ routine }) => routine),
    wanted.map(({ args }) => Buffer.from(args.map((arg) => `${arg}\0`).join('')).toString('hex')),
  ]);
  return rows.map(({ object, names }) => ({
    severity: 'error',
    check: 'change-trigger-missing',
    database: database.key,
    object,
    problem: `Its entity calls for the trigger ${names}, which is missing, disabled or different. Changes go unnoticed.`,
    fix: 'Run leasehold migration create, and then leasehold migrate. If it was changed by hand, make it again as its migration does.',
  }));
}
