const listOf = (query: string) =>
  `(select coalesce(json_agg(json_strip_nulls(to_json(item))), '[]') from (${query}) item)`;
const namesOf = (table: string, numbers: string) => `array(
  select attname::text from unnest(${numbers}) with ordinality n (number, place)
  join pg_attribute on attrelid = ${table} and attnum = number order by place)`;
const actionOf = (code: string) =>
  `case ${code} when 'r' then 'restrict' when 'c' then 'cascade' when 'n' then 'set null' when 'd' then 'set default' else 'no action' end`;

/** An identity's sequence, or the one from which the default takes the next number as it is. */
const COUNTER = `(
  select json_build_object('last', last_value::text, 'sequence', json_build_object('schema', schemaname, 'name', sequencename))
  from pg_class s join pg_namespace n on n.oid = s.relnamespace join pg_sequences on (schemaname, sequencename) = (nspname, s.relname)
  where s.oid = case when attidentity <> '' then pg_get_serial_sequence(c.oid::regclass::text, attname)::regclass::oid
    when pg_get_expr(adbin, adrelid) ~ '^nextval[(].*::regclass[)]$' then (
      select min(refobjid) from pg_depend where classid = 'pg_attrdef'::regclass and objid = d.oid
        and refclassid = 'pg_class'::regclass and refobjid <> c.oid) end)`;

const COLUMNS = `
  select attname as name, format_type(base.oid, base.typmod) as type, not (attnotnull or own.typnotnull) as nullable,
    case when own.typtype = 'd' then own.typname end as domain,
    (select array_agg(enumlabel order by enumsortorder) from pg_enum where enumtypid in (base.oid, base.typelem)) as labels,
    case when attgenerated = '' then coalesce(pg_get_expr(adbin, adrelid), pg_get_expr(own.typdefaultbin, 0)) end as default,
    case when attgenerated <> '' then 'generated always as (' || pg_get_expr(adbin, adrelid) || ') stored' end as generated,
    case when attcollation <> base.typcollation then 'collate ' || attcollation::regcollation end as collation,
    ${COUNTER} as counter
  from pg_attribute join pg_type own on own.oid = atttypid left join pg_attrdef d on (adrelid, adnum) = (attrelid, attnum),
    lateral (
      with recursive below (oid, typmod) as (
        select atttypid, atttypmod
        union all select typbasetype, typtypmod from below join pg_type using (oid) where typtype = 'd')
      select oid, typmod, typelem, typcollation from below join pg_type using (oid) where typtype <> 'd') base
  where attrelid = c.oid and attnum > 0 and not attisdropped order by attnum`;

const INDEXES = `
  select i.relname as name, indisprimary as primary, indisunique as unique, k.oid is not null as constraint,
    array(select json_build_object('column', attname, 'descending', indoption[place::int - 1] & 1 = 1)
      from unnest((indkey::int2[])[0:indnkeyatts - 1]) with ordinality n (number, place)
      join pg_attribute on attrelid = c.oid and attnum = number order by place) as parts,
    coalesce(pg_get_constraintdef(k.oid), substring(pg_get_indexdef(indexrelid) from
      '^CREATE (?:UNIQUE )?INDEX (?:"[^"]*"|[^" ])+ ON (?:ONLY )?(?:"[^"]*"|[^" ])+ (.*)$')) as definition,
    amname = 'btree' and indpred is null and indexprs is null as plain
  from pg_index join pg_class i on i.oid = indexrelid join pg_am am on am.oid = i.relam
    left join pg_constraint k on conindid = indexrelid and conrelid = c.oid and contype in ('p', 'u')
  where indrelid = c.oid and indisvalid and not indisexclusion order by indisprimary desc, 1`;

const FOREIGN_KEYS = `
  select conname as name, ${namesOf('conrelid', 'conkey')} as columns, ${namesOf('confrelid', 'confkey')} as "parentColumns",
    (select relname from pg_class p where p.oid = confrelid and relnamespace = c.relnamespace) as parent,
    'on delete ' || ${actionOf('confdeltype')} || ' on update ' || ${actionOf('confupdtype')} as actions,
    concat_ws(' ', case when condeferrable then 'deferrable' end, case when condeferred then 'initially deferred' end,
      case when not convalidated then 'not valid' end) as native
  from pg_constraint where conrelid = c.oid and contype = 'f' and conparentid = 0 order by 1`;

const CHECKS = `
  select conname as name, pg_get_constraintdef(oid) as definition
  from pg_constraint where conrelid = c.oid and contype in ('c', 'x') order by 1`;

/** Describes the tables and views of the first schema on the search path. A partitioned table stands for its partitions. */
export const TABLES = `
  select c.relname as name, c.oid::regclass::text as sql, relkind = 'r' and relhassubclass as inherited,
    case when relkind not in ('r', 'p') then 'view'
      when exists (select from pg_policy where polrelid = c.oid and polname = 'lh_tenant') then 'protected' else 'table' end as kind,
    ${listOf(COLUMNS)} as columns, ${listOf(INDEXES)} as indexes, ${listOf(FOREIGN_KEYS)} as "foreignKeys", ${listOf(CHECKS)} as checks,
    array_remove(array[case when relkind = 'p' then 'partitions' end, case when relrowsecurity then 'policies' end,
      (select 'triggers' from pg_trigger where tgrelid = c.oid and not tgisinternal limit 1)], null) as extras
  from pg_class c
  where relnamespace = (select oid from pg_namespace where nspname = current_schema())
    and relkind in ('r', 'p', 'v', 'm', 'f') and not relispartition
    and not exists (select from pg_depend where classid = 'pg_class'::regclass and objid = c.oid and deptype = 'e')
  order by c.relname`;
