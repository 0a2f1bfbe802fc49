import type { Queryable } from 'leasehold/datasource';
import type { ColumnType } from '../values/type-of-column.ts';

export type WriteEvent = 'insert' | 'update' | 'delete';

export interface Column {
  readonly type: ColumnType;
  readonly nullable: boolean;
  /** No statement may set it. */
  readonly generated: boolean;
  readonly identity: boolean;
  readonly defaultSql: string | null;
  /** The operators that an index serves, but not under row-level security. `^@` stands for a pattern's fixed start. */
  readonly blockedOperators: readonly string[];
}

/** A table as the database has it, which may not be quite what its entity says. */
export interface Table {
  readonly columns: ReadonlyMap<string, Column>;
  /** The writes that a trigger or a rule of the application has a say in. */
  readonly intercepted: readonly WriteEvent[];
  /** The writes that a rule replaces, which PostgreSQL refuses to give RETURNING. */
  readonly replaced: readonly WriteEvent[];
  /** Its database has `leasehold.locate_rows`. */
  readonly hasLookups: boolean;
  /** The conditions of the application's own restrictive policies for reading. */
  readonly policies: readonly string[];
}

/** SQL for the `policies` of the table with this oid. */
export const policiesSql = (table: string) => `
    array(select pg_get_expr(polqual, polrelid) from pg_policy
      where polrelid = ${table} and not polpermissive and polcmd in ('r', '*') and polqual is not null
        and not starts_with(polname, 'lh_rule_')
        and exists (select from unnest(polroles) role where role = 0 or pg_has_role(role, 'usage'))
      order by polname)`;

interface TableRow extends Omit<Table, 'columns'> {
  name: string;
  columns: (Omit<Column, 'type'> & { name: string; type: string; oid: string })[];
}

interface TypeRow extends Pick<ColumnType, 'labels' | 'subtype' | 'ordered'> {
  oid: string;
  base: string;
  baseName: string | null;
  element: string | null;
}

const EVENTS = `(values ('insert', 4, '3'), ('update', 16, '2'), ('delete', 8, '4')) e(event, trigger_bit, rule_type)`;
const RULES = `select from pg_rewrite where ev_class = c.oid and ev_type::text = rule_type and ev_enabled <> 'D'`;

const BLOCKED_OPERATORS = `
  with keys as (
    select class.*, indcollation[n] as key_collation from pg_index, generate_series(0, indnkeyatts - 1) n, pg_opclass class
    where c.relrowsecurity and indrelid = c.oid and indisvalid and indkey[n] = attnum and class.oid = indclass[n])
  select oprname::text from keys
    join pg_amop on amopfamily = opcfamily and amoplefttype = opcintype and amoprighttype = opcintype
    join pg_operator o on o.oid = amopopr join pg_proc p on p.oid = oprcode where not proleakproof
  union
  select '^@' from keys join pg_collation l on l.oid = key_collation join pg_database on datname = current_database()
  where opcname ~ 'pattern_ops' or case collname when 'default' then datcollate else collname end in ('C', 'POSIX')
  order by 1`;

const TABLES = `
  select name, to_regproc('leasehold.locate_rows') is not null as "hasLookups",
    (select json_agg(json_build_object('name', attname, 'type', format_type(atttypid, atttypmod), 'oid', atttypid,
        'nullable', not (attnotnull or typnotnull), 'generated', attgenerated <> '' or attidentity = 'a',
        'identity', attidentity <> '', 'defaultSql', coalesce(pg_get_expr(adbin, adrelid), typdefault),
        'blockedOperators', case when exists (select from pg_index where indrelid = c.oid and attnum = any (indkey))
          then array(${BLOCKED_OPERATORS}) else '{}' end))
      from pg_attribute join pg_type t on t.oid = atttypid left join pg_attrdef on adrelid = attrelid and adnum = attnum
      where attrelid = c.oid and attnum > 0 and not attisdropped) as columns,
    array(select event from ${EVENTS} where exists (${RULES}) or exists (
      select from pg_trigger
      where tgrelid = any (c.oid || array(select inhrelid from pg_inherits where inhparent = c.oid))
        and tgtype & trigger_bit <> 0 and tgenabled <> 'D' and not tgisinternal
        and not starts_with(tgname, 'lh_'))) as intercepted,
    array(select event from ${EVENTS} where exists (${RULES} and is_instead)) as replaced,
    ${policiesSql('c.oid')} as policies
  from unnest($1::text[]) name join pg_class c on c.oid = to_regclass(name)`;

const TYPES = `
  with recursive used as (
    select atttypid as oid from unnest($1::text[]) name join pg_attribute on attrelid = to_regclass(name) and attnum > 0
    union
    select case typtype when 'd' then typbasetype else typelem end from used join pg_type using (oid))
  select t.oid::text, typbasetype::text as base,
    case when typtype = 'd' then format_type(typbasetype, typtypmod) end as "baseName",
    case when typinput = 'array_in'::regproc then typelem::text end as element,
    (select array_agg(enumlabel::text order by enumsortorder) from pg_enum where enumtypid = t.oid) as labels,
    (select format_type(rngsubtype, null) from pg_range where t.oid in (rngtypid, rngmultitypid)) as subtype,
    typtype in ('r', 'm') or t.oid = 'cidr'::regtype or exists (
      select from pg_opclass join pg_am on pg_am.oid = opcmethod join pg_amop on amopfamily = opcfamily
        join pg_operator o on o.oid = amopopr
      where opcintype = t.oid and opcdefault and amname = 'btree' and oprname = '<') as ordered
  from pg_type t where t.oid = any (array(select oid from used))`;

/** Reads the catalog, for tables with these quoted names. One that does not exist is left out. */
export async function readTables(db: Queryable, names: readonly string[]): Promise<Map<string, Table>> {
  const [tables, types] = await db.batch([TABLES, TYPES].map((sql) => ({ sql, values: [names] })));
  const byOid = new Map((types!.rows as unknown as TypeRow[]).map((row) => [row.oid, row]));
  const typeOf = (oid: string, name: string): ColumnType => {
    const { base = '', baseName, element, labels, subtype, ordered } = byOid.get(oid) ?? {};
    if (baseName) return { name, base: typeOf(base, baseName) };
    return element ? { name, element: typeOf(element, name.slice(0, -2)) } : { name, labels, subtype, ordered };
  };
  return new Map(
    (tables!.rows as unknown as TableRow[]).map(({ name, columns, ...writes }) => {
      const entries = columns.map(
        (column) => [column.name, { ...column, type: typeOf(column.oid, column.type) }] as const,
      );
      return [name, { ...writes, columns: new Map(entries) }];
    }),
  );
}
