import type { Roles } from '../../serving/placement/databases.ts';
import { LACKS } from '../../serving/rules/lacked-roles.ts';
import { BY_KEY } from '../rules/condition-writer.ts';
import { CALLER_MISSING, isOwner } from './rules.sql.ts';

const CALLER = `current_setting('leasehold.caller', true)`;

/**
 * A statement within a function is planned under the text of the outer one, and its plan outlives that. So the text
 * counts only while the stack holds no more than the function that asks, and the wrapper that is being inlined.
 */
const IS_NESTED = 'cardinality(string_to_array(stack, chr(10))) > 2';

/**
 * To find one row by its key, the planner need not know the caller's values. That holds only with a caller: work that
 * has none must fail as it is planned, even if it would find no row.
 */
const unlessByKey = (name: string, instant: string) => `
  create or replace function leasehold.${name}() returns timestamptz language plpgsql immutable parallel safe as $body$
  declare stack text;
  begin
    if strpos(current_query(), '${BY_KEY} ${LACKS}') > 0 then
      get diagnostics stack = pg_context;
      if not ${IS_NESTED} then return null; end if;
    end if;
    return ${instant};
  end $body$;`;

/**
 * What the policies call becomes a thin wrapper that the planner inlines, so that the conditions of roles which a
 * statement rules out turn into constants. The statement's text alone decides that, so the plan is right for whoever
 * sends the same text. It can only take rows away: what grants them is still read from the caller at every run.
 */
export const rulePlanRoutines = (roles: Roles) => `
  -- Called immutable so that a plan keeps its value.
  create function leasehold.is_ruled_out(roles text[]) returns boolean language plpgsql immutable parallel safe as $body$
  declare stack text;
  begin
    if coalesce(strpos(current_query(), '${LACKS}'), 0) = 0 or ${isOwner(roles)} then return false; end if;
    get diagnostics stack = pg_context;
    if ${IS_NESTED} then return false; end if;
    return coalesce(roles <@ string_to_array(
      substring(split_part(current_query(), '${LACKS}', -1) from '^([^*]*) [*]/$'), ' '), false);
  end $body$;

  -- With both null, is_planning() is a constant, and a plan holds each of the caller's values once instead of twice.
  ${unlessByKey('planned_in', 'statement_timestamp()')}
  ${unlessByKey('planned_at', 'clock_timestamp()')}
  alter function leasehold.is_recent strict;

  create function leasehold.caller_has_role(roles text[]) returns boolean language plpgsql stable parallel safe as $body$
  begin
    return case when starts_with(${CALLER}, '{') and not ${isOwner(roles)}
      then '*' = any (roles) or (${CALLER}::jsonb ->> 'roles')::text[] && roles
      else false end;
  end $body$;

  create function leasehold.caller_reaches_all(roles text[], rolling_out boolean) returns boolean
  language plpgsql stable parallel safe as $body$
  declare caller text := ${CALLER};
  begin
    if starts_with(caller, '{') then
      return (caller::jsonb ->> 'roles')::text[] && roles or '*' = any (roles) or ${isOwner(roles)};
    elsif starts_with(caller, '!') or coalesce(caller, '') = '' and rolling_out or ${isOwner(roles)} then
      return true;
    end if;
    raise exception 'no caller is in scope, and the table has rules' using errcode = '${CALLER_MISSING}',
      hint = 'Give withTenant a caller, or use tenancy.withoutRules.';
  end $body$;

  -- Null for a value that the caller lacks, or unless the caller has the role. A member of another type equals nothing.
  create function leasehold.values_of_caller(key text, sample anyelement, role text) returns anyarray
  language plpgsql stable as $body$
  declare
    result alias for $0;
    given text := case when role is null or case when starts_with(${CALLER}, '{') and not ${isOwner(roles)}
        then role = '*' or role = any ((${CALLER}::jsonb ->> 'roles')::text[]) end
      then nullif(ltrim(${CALLER}, '!'), '')::jsonb ->> key end;
    member text;
    typed sample%type;
  begin
    -- Texts cannot fail, and need no subtransaction. Returned directly, the list would be unpacked for every row.
    if given is null or pg_typeof(sample) = 'text'::regtype then
      result := given;
      return result;
    end if;
    begin
      result := given;
    exception when data_exception then
      result := '{}';
      foreach member in array given::text[] loop
        begin
          typed := member;
          result := array_append(result, typed);
        exception when data_exception then null;
        end;
      end loop;
    end;
    return result;
  end $body$;

  create or replace function leasehold.has_role(roles text[]) returns boolean language sql stable parallel safe
    return not leasehold.is_ruled_out(roles) and leasehold.caller_has_role(roles);

  create or replace function leasehold.reaches_all(roles text[], rolling_out boolean) returns boolean
  language sql stable parallel safe
    return not leasehold.is_ruled_out(roles) and leasehold.caller_reaches_all(roles, rolling_out);

  create or replace function leasehold.caller_values(key text, sample anyelement, role text default null)
  returns anyarray language sql stable as $$
    select case when leasehold.is_ruled_out(array[role]) then null else leasehold.values_of_caller(key, sample, role) end
  $$;`;
