import { quoteIdentifier } from 'leasehold/datasource';
import type { Roles } from '../../../serving/placement/databases.ts';
import { FIXED_PATH } from '../lookups/condition-text.sql.ts';
import { foreignPolicySql, handOverSql } from '../lookups/lookups.sql.ts';
import { NARROWING_FUNCTIONS } from './narrowing.sql.ts';
import { OPERAND_FUNCTION } from './operand.sql.ts';
import { QUERY_FUNCTION } from './query-text.sql.ts';
import { RARE_CONDITIONS_FUNCTION } from './rare-conditions.sql.ts';

/** A walk gives up if none of this many rows matches. */
const FIRST_STRIDE = 50;
/** Each match lets it read this many more. */
const STRIDE = 100;
/** Past this many matches, a walk in the page's order is likely to end sooner than a sort of them all. */
const MAX_SIFTED = 5000;
/** Up to this many rows, a loop gathers them sooner than PostgreSQL plans and starts an aggregate. */
const MAX_LOOPED = 200;

/** An owner that does not inherit the system role's rights may not replace its function. It may drop it, as the schema's owner. */
const MAKE_WAY = `
  do $do$ begin
    if not pg_has_role((select proowner from pg_proc where oid = 'leasehold.candidates'::regproc), 'usage') then
      drop function leasehold.candidates;
    end if;
  end $do$;`;

/**
 * The one function with more rights than its caller, which keeps its owner when it is replaced. Each of its statements
 * is planned on every call, so they are few and bare.
 */
const CANDIDATES_FUNCTION = `
  create or replace function leasehold.candidates(
    target regclass, query jsonb, take bigint, counting boolean, out parts oid[], out tuples tid[], out ranks integer[], out total bigint
  ) language plpgsql stable security definer ${FIXED_PATH}
    -- With these costs the planner takes the index that leaves the fewest rows, however many it guesses that to be.
    set cpu_tuple_cost = 1 set enable_seqscan = off set max_parallel_workers_per_gather = 0 set jit = off
    set client_min_messages = error as $body$
  declare
    stack text;
    request oid;
    texts record;
    walk refcursor;
    part oid;
    tuple tid;
    rank integer;
    is_match boolean;
    most bigint;
  begin
    -- Its answer may hold rows that a restrictive policy hides, so it is only for the functions that check them.
    get diagnostics stack = pg_context;
    if not starts_with(split_part(stack, chr(10), 2), split_part(stack, 'leasehold.', 1) || 'leasehold.') then return; end if;
    select polroles[1] into request from pg_policy where polrelid = target and polname = 'lh_tenant';
    if (pg_has_role(session_user, request, 'member') and has_table_privilege(request, target, 'select')) is not true then
      return;
    end if;
    perform from pg_policy where polrelid = target and polname <> 'lh_tenant' and polname <> 'lh_system';
    if found then
      if ${foreignPolicySql('target', 'request', 'current_user')} then return; end if;
    end if;

    texts := leasehold.query_texts(target, query, true);
    total := 0;
    -- Even the system role's policy keeps the planner from the statistics for such an operator. So it cannot tell whether
    -- matches are common, and quickly met on a walk in the wanted order, or rare, and best found by their own index.
    if texts.walk is not null and take > 0 then
      for round in case when texts.is_likely_rare then 1 else 2 end .. 2 loop
        if round = 2 then
          -- A cursor is planned to start quickly, and tests no more rows than are fetched.
          open walk no scroll for execute texts.walk;
          for seen in 1 .. 2147483647 loop
            fetch walk into part, tuple, is_match;
            if is_match then
              total := total + 1;
              parts[total] := part;
              tuples[total] := tuple;
              exit when total = take;
            end if;
            exit when tuple is null or seen = ${FIRST_STRIDE} + ${STRIDE} * total;
          end loop;
          close walk;
          if total = take or tuple is null then return; end if;
        end if;

        most := take + case round when 1 then ${FIRST_STRIDE} else ${MAX_SIFTED} end;
        total := 0;
        for part, tuple in execute texts.sift using most loop
          total := total + 1;
          continue when total > take;
          parts[total] := part;
          tuples[total] := tuple;
        end loop;
        if total < most then
          total := least(total, take);
          return;
        end if;
        total := 0;
        parts := null;
        tuples := null;
      end loop;
    end if;

    if counting then
      execute format('select count(*) from (%s %s) found', texts.plain, 'limit ' || take) into total;
    elsif take <= ${MAX_LOOPED} then
      for part, tuple, rank in execute texts.plain || ' limit ' || take loop
        total := total + 1;
        parts[total] := part;
        tuples[total] := tuple;
        ranks[total] := rank;
      end loop;
    else
      execute format('select array_agg("$part"), array_agg("$tuple"), array_agg("$place"), count(*) from (%s %s) found',
        texts.plain, 'limit ' || take) into parts, tuples, ranks, total;
    end if;
  exception when others then
    -- An error could quote another tenant's row. If the query is at fault, it fails again under the policies.
    total := null;
  end $body$;`;

/** The lateral subquery keeps the order in which the rows were found, and `offset 0` has each fetched from where it is. */
const FIND_FUNCTION = `
  create or replace function leasehold.find_rows(sample anyelement, query jsonb) returns setof anyelement
    language plpgsql stable rows 20 as $body$
  declare
    target regclass;
  begin
    select typrelid into target from pg_catalog.pg_type where oid = pg_typeof(sample);
    if target = 0 then perform leasehold.refuse_query('the first argument must be a row of a table, such as null::item'); end if;
    return query execute format('select t.* from leasehold.locate_rows($1, $2) found,
      lateral (select * from %s t where t.ctid = found.tuple and t.tableoid = found.part offset 0) t', target)
    using target, query;
  end $body$;`;

/** Replaces the functions in which a lookup spends its fixed cost. */
export function lookupWalks({ system }: Roles): string {
  const candidates = [MAKE_WAY, CANDIDATES_FUNCTION, handOverSql(quoteIdentifier(system))];
  const texts = [OPERAND_FUNCTION, NARROWING_FUNCTIONS, RARE_CONDITIONS_FUNCTION, QUERY_FUNCTION];
  return [...texts, ...candidates, FIND_FUNCTION].join('\n');
}
