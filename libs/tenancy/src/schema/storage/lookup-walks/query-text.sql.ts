import { FIXED_PATH } from '../lookups/condition-text.sql.ts';
import { UNINDEXED } from './narrowing.sql.ts';

/**
 * Turns a whole query into the text of a SELECT, in the forms that the lookup chooses among. With `unconfined`, they are
 * for a role that no policy confines, so they name the tenant themselves. `walk` gives the rows in order, and says of
 * each whether it matches. `sift` finds up to $1 matches, and then sorts them.
 */
export const QUERY_FUNCTION = `
  drop function leasehold.query_texts, leasehold.walk_columns, leasehold.tenant_column_of;
  create function leasehold.query_texts(
    target regclass, query jsonb, unconfined boolean, out plain text, out walk text, out sift text, out is_likely_rare boolean
  ) language plpgsql stable ${FIXED_PATH} as $body$
  declare
    conditions constant jsonb := query -> 'where';
    sorts constant jsonb := query -> 'orderBy';
    tenant_column name;
    tenant_number smallint;
    tenant text := '';
    source text := target::text || ' t';
    steering text := 'true';
    filtering text;
    filters jsonb := '[]';
    filter_texts text[];
    confinement text;
    member jsonb;
    expression text;
    direction text;
    number smallint;
    sorted smallint;
    ordering text;
    keys text;
    key_ordering text;
    leaders smallint[];
    steers boolean;
    fields text[];
  begin
    select attname, attnum into tenant_column, tenant_number from pg_attribute where attrelid = target and attnum = (
      select refobjsubid from pg_depend where classid = 'pg_policy'::regclass and refobjsubid > 0
        and objid = (select oid from pg_policy where polrelid = target and polname = 'lh_tenant') limit 1);
    if found then tenant := leasehold.current_tenant(); end if;
    if unconfined then steering := format('t.%I = %L', tenant_column, tenant); end if;
    confinement := steering;

    if jsonb_typeof(query) is distinct from 'object' or query - '{where,after,search,orderBy,limit,offset}'::text[] <> '{}'
      or jsonb_typeof(conditions) <> 'array' or jsonb_typeof(sorts) <> 'array' then
      perform leasehold.refuse_query('it must be an object of the lists where and orderBy, and of after, search, limit and offset');
    end if;
    for n in 0 .. coalesce(jsonb_array_length(sorts), 0) - 1 loop
      member := sorts -> n;
      direction := coalesce(member ->> 1, 'asc');
      if direction not in ('asc', 'desc') then
        perform leasehold.refuse_query('a member of orderBy must be a column, or [column, "desc"]');
      end if;
      select 't.' || quote_ident(attname), attnum into expression, number
      from pg_attribute where attrelid = target and attname = (member ->> 0)::name and attnum > 0 and not attisdropped;
      if not found then expression := (leasehold.operand_of(target, member ->> 0)).expression; end if;
      if n = 0 then sorted := number; end if;
      ordering := concat(coalesce(ordering || ', ', 'order by '), expression, ' ', direction);
      keys := concat(keys, ', ', expression, ' as key', n);
      key_ordering := concat(key_ordering || ', ', 'key', n, ' ', direction);
    end loop;

    if query ? 'search' then
      fields := array(select jsonb_array_elements_text(query #> '{search,in}'));
      if fields = '{}' or not query -> 'search' ? 'for' then
        perform leasehold.refuse_query('search must be {"for": words, "in": [column, ...]}');
      end if;
      -- Working out a row's terms is slow. Either form keeps the planner from doing it more often than it must:
      -- the first leaves it no index but the search index, and the second is for when the policy rules that one out.
      source := format(case when unconfined or tenant_column is null
        then '%1$s cross join lateral (select *, tableoid, ctid from %2$s where (%4$s) is true and %3$s @@ ranks."$query" offset 0) t'
        else '(select *, tableoid, ctid, %3$s as "$terms" from %2$s offset 0) t join %1$s on "$terms" @@ ranks."$query"' end,
        format('pg_catalog.unnest(%L::pg_catalog.tsquery[]) with ordinality ranks ("$query", "$rank")',
          leasehold.search_ranks(tenant, fields, query #>> '{search,for}')),
        source, leasehold.terms_text(target, tenant_column, fields), steering);
    elsif unconfined and sorted is not null and conditions <> '[]' then
      -- What follows the tenant in each index that has the first sorted column there, or next.
      leaders := array(
        select indkey[1] from pg_index
        where indrelid = target and indkey[0] = tenant_number and sorted in (indkey[1], indkey[2]) and indisvalid
          and indpred is null and pg_index_column_has_property(indexrelid, 2, 'orderable'));
      if sorted <> all (leaders) then leaders := null; end if;
    end if;

    if query ? 'after' then steering := steering || ' and ' || leasehold.condition_text(target, query -> 'after'); end if;
    for n in 0 .. coalesce(jsonb_array_length(conditions), 0) - 1 loop
      member := conditions -> n;
      -- A condition can steer the walk if it is on the sorted column, or on one before it that the planner has statistics of.
      steers := leaders is not null and member -> 0 ->> 0 = sorts -> 0 ->> 0 and member ->> 1 = any ('{=,<,<=,>,>=}');
      if not steers and cardinality(leaders) > 1 and member ->> 1 = '=' then
        perform from pg_attribute where attrelid = target and attname = (member -> 0 ->> 0)::name and attnum = any (leaders)
          and atttypid = any ('{text,varchar,uuid,int2,int4,int8,bool,date}'::regtype[]);
        steers := found;
      end if;
      expression := leasehold.condition_text(target, member);
      if steers then
        steering := steering || ' and ' || expression;
      else
        -- One value of an expression, such as lower(email), and nothing else. Only an expression stands in brackets.
        is_likely_rare := filtering is null and member ->> 1 = '=' and starts_with(expression, '((');
        filtering := concat(filtering || ' and ', expression);
        filters := jsonb_insert(filters, '{-1}', member, true);
        filter_texts := filter_texts || expression;
      end if;
    end loop;
    if unconfined and fields is null and cardinality(filter_texts) > 1 then
      filtering := leasehold.prefer_rare(target, confinement, filters, filter_texts);
    end if;

    source := concat(' from ', source, ' where ', steering);
    plain := concat('select t.tableoid as "$part", t.ctid as "$tuple", ',
      case when fields is null then '0' else 'ranks."$rank"::integer' end, ' as "$place"', source, ' and ' || filtering, ' ', ordering);
    if leaders is null or filtering is null then return; end if;
    -- With no index to turn to, a walk that gave up could only read the whole table.
    if strpos(filtering, '${UNINDEXED}') > 0 then
      if not leasehold.can_narrow(target, jsonb_build_object('and', filters)) then return; end if;
    end if;
    walk := concat('select t.tableoid, t.ctid, ', filtering, source, ' ', ordering);
    sift := concat('select * from (select t.tableoid, t.ctid', keys, source, ' and ', filtering, ' limit $1) t order by ', key_ordering);
  end $body$;`;
