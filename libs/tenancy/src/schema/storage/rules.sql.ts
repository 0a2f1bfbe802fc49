import { quoteLiteral } from 'leasehold/datasource';
import type { Roles } from '../../serving/placement/databases.ts';

/** The SQLSTATE of a statement that meets rules, and has no caller. */
export const CALLER_MISSING = 'LH070';

/** The owner is a member of the request role, so policies for requests bind it, also in a function with its rights. */
export const isOwner = ({ request, system }: Roles) =>
  `(current_user <> ${quoteLiteral(request)} and pg_has_role(${quoteLiteral(system)}, 'usage'))`;

/** What the policies of row rules call. */
export const ruleRoutines = (roles: Roles) => `
  -- The same value as before. PostgreSQL takes COALESCE for leaky, and behind a restrictive policy it would then keep
  -- the tenant out of every index condition.
  create or replace function leasehold.current_tenant() returns text language sql stable parallel safe
    return case when current_setting('leasehold.tenant', true) <> '' then current_setting('leasehold.tenant', true)
      else leasehold.no_tenant() end;

  create procedure leasehold.add_rule(target regclass, policy name, command text, conditions text)
  language plpgsql as $body$
  begin
    execute format('create policy %I on %s as restrictive for %s to %I %s',
      policy, target, command, ${quoteLiteral(roles.request)}, conditions);
  end $body$;

  create function leasehold.has_role(roles text[]) returns boolean language plpgsql stable parallel safe as $body$
  begin
    return case when starts_with(current_setting('leasehold.caller', true), '{') and not ${isOwner(roles)}
      then '*' = any (roles) or (current_setting('leasehold.caller')::jsonb ->> 'roles')::text[] && roles
      else false end;
  end $body$;

  create function leasehold.reaches_all(roles text[], rolling_out boolean) returns boolean
  language plpgsql stable parallel safe as $body$
  begin
    if ${isOwner(roles)} then
      return true;
    elsif starts_with(current_setting('leasehold.caller', true), '{') then
      return '*' = any (roles) or (current_setting('leasehold.caller')::jsonb ->> 'roles')::text[] && roles;
    elsif starts_with(current_setting('leasehold.caller', true), '!')
      or coalesce(current_setting('leasehold.caller', true), '') = '' and rolling_out then
      return true;
    end if;
    raise exception 'no caller is in scope, and the table has rules' using errcode = '${CALLER_MISSING}',
      hint = 'Give withTenant a caller, or use tenancy.withoutRules.';
  end $body$;

  -- Null for a value that the caller lacks, or unless the caller has the role. A member of another type equals nothing.
  create function leasehold.caller_values(key text, sample anyelement, role text default null) returns anyarray
  language plpgsql stable as $$
  declare
    result alias for $0;
    given text := nullif(ltrim(current_setting('leasehold.caller', true), '!'), '')::jsonb ->> key;
    member text;
    typed sample%type;
  begin
    if given is null or role is not null and not leasehold.has_role(array[role]) then return null; end if;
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
  end $$;

  -- Callers with the same answer are served well by the same plans.
  create function leasehold.reach_of(target regclass) returns text language plpgsql as $$
  declare plan json;
  begin
    execute format('explain (format json) select from %s', target) into plan;
    return floor(log(4, greatest((plan -> 0 -> 'Plan' ->> 'Plan Rows')::numeric, 1)))
      || case when strpos(plan::text, '"BitmapOr"') > 0 then ' by index' else '' end;
  end $$;

  -- These two are called immutable so that a plan keeps their values. They only choose between equal expressions.
  create function leasehold.planned_in() returns timestamptz language plpgsql immutable parallel safe
    as 'begin return statement_timestamp(); end';
  create function leasehold.planned_at() returns timestamptz language plpgsql immutable parallel safe
    as 'begin return clock_timestamp(); end';
  create function leasehold.is_recent(instant timestamptz) returns boolean language plpgsql stable parallel safe
    as $$begin return clock_timestamp() < instant + interval '200 milliseconds'; end$$;

  -- Binding and executing have a timestamp each. In a script or a function they share one, and the clock decides.
  create function leasehold.is_planning() returns boolean language sql stable parallel safe
    return statement_timestamp() = leasehold.planned_in() and leasehold.is_recent(leasehold.planned_at());`;
