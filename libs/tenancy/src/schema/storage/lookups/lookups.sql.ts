import { quoteIdentifier } from 'leasehold/datasource';
import type { Roles } from '../../../serving/placement/databases.ts';
import { CONDITION_FUNCTIONS, FIXED_PATH } from './condition-text.sql.ts';
import { QUERY_FUNCTIONS } from './query-text.sql.ts';
import { SEARCH_FUNCTIONS } from './search.sql.ts';

/** Past this many candidates, checking each under the policies costs about what the plain query does. */
const MAX_CANDIDATES = 20_000;
/** Past this many matches, a walk in the page's order is likely to end sooner than a sort of them all. */
const MAX_SIFTED = 5000;

/**
 * A condition: a policy of the table would give the `finder` role other rows than the `request` role has, apart from
 * those that only hide rows from requests.
 */
export function foreignPolicySql(table: string, request: string, finder: string): string {
  return `exists (
    select from pg_policy other, unnest(other.polroles) role
    where other.polrelid = ${table} and other.polname not in ('lh_tenant', 'lh_system') and other.polcmd in ('r', '*')
      and case when role = 0 then true when other.polpermissive then pg_has_role(${request}, role, 'usage')
        else pg_has_role(${finder}, role, 'usage') end)`;
}

/** Gives `leasehold.candidates` to the system role, whose name is quoted. */
export const handOverSql = (
  system: string,
) => `  -- The owner is a member of the request role, so it would be bound by the policies that are meant for requests.
  grant create on schema leasehold to ${system};
  do $do$ begin
    alter function leasehold.candidates owner to ${system};
  exception when insufficient_privilege then
    null;
  end $do$;
  revoke create on schema leasehold from ${system};`;

/**
 * The one function with more rights than its caller. The policy of the system role is the constant true, which alone
 * lets PostgreSQL use an index for an operator that is not leakproof. It gives nulls where it does not answer.
 */
const candidatesFunction = (system: string) => String.raw`
  create function leasehold.candidates(
    target regclass, query jsonb, take bigint, counting boolean, out parts oid[], out tuples tid[], out ranks integer[], out total bigint
  ) language plpgsql stable security definer ${FIXED_PATH}
    -- With these costs the planner takes the index that leaves the fewest rows, however many it guesses that to be.
    set cpu_tuple_cost = 1 set enable_seqscan = off set max_parallel_workers_per_gather = 0 set jit = off
    set client_min_messages = error as $body$
  declare
    stack text;
    texts record;
    gather constant text := case when counting then 'select null::oid[], null::tid[], null::integer[]'
      else 'select array_agg("$part"), array_agg("$tuple"), array_agg("$place")' end || ', count(*) from (%s %s) found';
  begin
    -- Its answer may hold rows that a restrictive policy hides, so it is only for the functions that check them.
    get diagnostics stack = pg_context;
    if not starts_with(split_part(stack, chr(10), 2), split_part(stack, 'leasehold.', 1) || 'leasehold.') then return; end if;
    if not exists (
      select from pg_policy own
      where polrelid = target and polname = 'lh_tenant' and pg_has_role(session_user, polroles[1], 'member')
        and has_table_privilege(polroles[1], target, 'select') and not ${foreignPolicySql('target', 'own.polroles[1]', 'current_user')}
    ) then return; end if;

    -- Even that policy keeps the planner from the statistics for such an operator. So it cannot tell whether matches are
    -- common, and quickly met on a walk in the wanted order, or rare, and best found by their own index. A short walk tells.
    texts := leasehold.query_texts(target, query, true);
    if texts.walk is not null and take > 0 then
      execute format(gather, texts.walk, 'limit ' || take) using 5 * take into parts, tuples, ranks, total;
      if 6 * total >= take and total < take then
        execute format(gather, texts.walk, 'limit ' || take) using 15 * take * take / total into parts, tuples, ranks, total;
      end if;
      if total = take then return; end if;
      execute format(gather, texts.sift, 'limit ' || take) using ${MAX_SIFTED} + take into parts, tuples, ranks, total;
      if total = 0 or ranks[1] < ${MAX_SIFTED} + take then
        ranks := null;
        return;
      end if;
    end if;
    execute format(gather, texts.plain, 'limit ' || take) into parts, tuples, ranks, total;
  exception when others then
    -- An error could quote another tenant's row. If the query is at fault, it fails again under the policies.
    total := null;
  end $body$;

${handOverSql(system)}`;

/** They have their caller's rights, and give what the plain query would give to that caller. */
const CALLERS_FUNCTIONS = `
  create function leasehold.has_restrictive_policy(target regclass) returns boolean language plpgsql stable ${FIXED_PATH} as $body$
  begin
    return exists (select from pg_policy where polrelid = target and not polpermissive and polcmd in ('r', '*'));
  end $body$;

  -- Where the rows are. That holds only within the calling statement.
  create function leasehold.locate_rows(target regclass, query jsonb) returns table (part oid, tuple tid, rank integer)
    language plpgsql stable rows 20 as $body$
  declare
    skipped constant bigint := greatest((query ->> 'offset')::bigint, 0);
    wanted constant bigint := skipped + (query ->> 'limit')::bigint;
    restricted constant boolean := leasehold.has_restrictive_policy(target);
    searching constant boolean := query ? 'search';
    take bigint := case when restricted then coalesce(2 * wanted, 1000) else wanted end;
    few bigint := case when restricted and searching then 200 end;
    is_enough boolean := true;
    sees_few boolean;
    candidates record;
  begin
    -- Hidden rows may crowd out the visible ones, so each round takes more candidates. It ends when the page is full, when
    -- there are no more, or when the caller turns out to see so few rows that it is quicker to look at all of them.
    loop
      if few is not null then
        execute format('select count(*) <= %s from (select from %s limit %s) seen', few, target, few + 1) into sees_few;
        exit when sees_few;
      end if;
      candidates := leasehold.candidates(target, query, take, false);
      exit when candidates.total is null;
      if restricted then
        execute format($$
          select array_agg(part), array_agg(tuple), array_agg(rank), $4 or coalesce(count(*) >= %2$L, false) from (
            select * from unnest($1, $2, $3) with ordinality found (part, tuple, rank, n)
            where exists (select from %1$s t where t.ctid = found.tuple and t.tableoid = found.part offset 0)
            order by n limit %2$L) visible$$, target, wanted)
        using candidates.parts, candidates.tuples, candidates.ranks, candidates.total < take
        into candidates.parts, candidates.tuples, candidates.ranks, is_enough;
      end if;
      if is_enough then
        return query select * from unnest(candidates.parts, candidates.tuples, candidates.ranks) offset skipped;
        return;
      end if;
      take := 16 * take;
      few := case when searching then take / 8 else take end;
      exit when take > ${MAX_CANDIDATES} and not searching;
    end loop;
    return query execute format('%s limit %L offset %s', (leasehold.query_texts(target, query, false)).plain, wanted - skipped, skipped);
  end $body$;

  create function leasehold.find_rows(sample anyelement, query jsonb) returns setof anyelement
    language plpgsql stable rows 20 as $body$
  declare
    target constant regclass := nullif((select typrelid from pg_catalog.pg_type where oid = pg_typeof(sample)), 0);
  begin
    if target is null then perform leasehold.refuse_query('the first argument must be a row of a table, such as null::item'); end if;
    return query execute format($$
      select t.* from leasehold.locate_rows($1, $2) with ordinality found (part, tuple, rank, n)
      cross join lateral (select * from %s t where t.ctid = found.tuple and t.tableoid = found.part offset 0) t
      order by found.n$$, target)
    using target, query;
  end $body$;

  -- It stops counting at the query's limit.
  create function leasehold.count_rows(target regclass, query jsonb) returns bigint language plpgsql stable as $body$
  declare
    unordered constant jsonb := query - '{orderBy,offset}'::text[];
    most constant bigint := (query ->> 'limit')::bigint;
    candidates record;
    total bigint;
  begin
    if not leasehold.has_restrictive_policy(target) then
      candidates := leasehold.candidates(target, unordered, most, true);
      if candidates.total is not null then return candidates.total; end if;
    elsif not query ? 'search' then
      candidates := leasehold.candidates(target, unordered, ${MAX_CANDIDATES / 2}, true);
      if candidates.total = ${MAX_CANDIDATES / 2} then
        execute format('select count(*) from (%s %s) found', (leasehold.query_texts(target, unordered, false)).plain, 'limit ' || most)
        into total;
        return total;
      end if;
    end if;
    return (select count(*) from leasehold.locate_rows(target, unordered));
  end $body$;`;

/**
 * Lets requests use the indexes that row-level security rules out. The functions read the catalog on every call and
 * depend on no table, so migrations, moves and archives need not know of them.
 */
export function lookupFunctions({ system }: Roles): string {
  return [
    SEARCH_FUNCTIONS,
    CONDITION_FUNCTIONS,
    QUERY_FUNCTIONS,
    candidatesFunction(quoteIdentifier(system)),
    CALLERS_FUNCTIONS,
  ].join('\n');
}
