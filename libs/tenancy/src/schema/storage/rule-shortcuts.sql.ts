import { PROBING } from '../../serving/rules/lacked-roles.ts';
import { LIFTED, PLAIN_MARK } from '../../serving/scope/caller.ts';
import { BY_KEY } from '../rules/condition-writer.ts';

const CALLER = `current_setting('leasehold.caller', true)`;
const MARK = `chr(${PLAIN_MARK.codePointAt(0)})`;
const PLAIN_NAME = `'^[[:alnum:]_:.@-]+$'`;

/** Of a statement that names the roles which its caller lacks. That is never so for the owner, nor within a function. */
const IS_MARKED = `leasehold.is_ruled_out('{}')`;

/** Listing a related row's key takes about a fifth of the time of a probe, and a page takes some tens of probes. */
const MANY_ROWS_POWER = 4;
const SAMPLE_ROWS = 128;

/**
 * PL/pgSQL sets a function's expressions up anew in each transaction, which takes longer than finding a row. So CRUD's
 * statements, which keep their plans, read the caller in place. Others keep the calls, which are quicker to plan.
 */
export const RULE_SHORTCUTS = String.raw`
  -- These two are called immutable so that a plan keeps their values, which follow from the statement's text.
  create function leasehold.may_have(roles text[]) returns boolean language plpgsql immutable parallel safe
    as 'begin return not leasehold.is_ruled_out(roles); end';
  create function leasehold.is_probing(to_parent boolean) returns boolean language plpgsql immutable parallel safe as $$
  declare sent text := coalesce(current_query(), '');
  begin
    return strpos(sent, '${BY_KEY}') > 0 or to_parent and strpos(sent, '${PROBING}') > 0;
  end $$;

  -- A plain caller who has one of the roles matches one of these. Null stands for any plain caller, also a lifted one.
  create function leasehold.role_patterns(roles text[]) returns text[] language sql immutable parallel safe
    return array(
      select case when role is null then '%' when role = '*' then '{%'
        else E'{%,"roles":"{%\\\\"' || replace(role, '_', E'\\_') || E'\\\\"%' end || ${MARK} || '%'
      from unnest(roles) role where role is null or role = '*' or role ~ ${PLAIN_NAME});

  create function leasehold.plainly_has(roles text[]) returns boolean language sql stable parallel safe
    return ${CALLER} like any (leasehold.role_patterns(roles));

  -- Only a text needs no conversion that may fail. The choice between these two would also take a domain for one.
  create function leasehold.is_text(sample anyelement) returns boolean language plpgsql immutable parallel safe
    as $$begin return pg_typeof(sample) = 'text'::regtype; end$$;
  create function leasehold.values_in_place(key text, sample anyelement, role text) returns anyarray
  language sql stable as 'select leasehold.values_of_caller(key, sample, role)';
  create function leasehold.values_in_place(key text, sample text, role text) returns text[] language sql stable
    return case when key ~ ${PLAIN_NAME} and leasehold.plainly_has(array[role])
      then string_to_array(
        nullif(split_part(split_part(${CALLER}, '"' || key || E'":"{\\"', 2), E'\\"}"', 1), ''), E'\\",\\"')
      else leasehold.values_of_caller(key, sample, role) end;

  create or replace function leasehold.has_role(roles text[]) returns boolean language sql stable parallel safe
    return case when not ${IS_MARKED} then leasehold.caller_has_role(roles) when leasehold.is_ruled_out(roles) then false
      when leasehold.plainly_has(roles) then true else leasehold.caller_has_role(roles) end;

  create or replace function leasehold.reaches_all(roles text[], rolling_out boolean) returns boolean
  language sql stable parallel safe
    return case when not ${IS_MARKED} then leasehold.caller_reaches_all(roles, rolling_out)
      when leasehold.is_ruled_out(roles) then false
      when leasehold.plainly_has(roles) then true else leasehold.caller_reaches_all(roles, rolling_out) end;

  -- With no role, the call is from a lookup, which keeps its plan too.
  create or replace function leasehold.caller_values(key text, sample anyelement, role text default null)
  returns anyarray language sql stable as $$
    select case when role is not null and not ${IS_MARKED} then leasehold.values_of_caller(key, sample, role)
      when leasehold.is_ruled_out(array[role]) then null
      when leasehold.is_text(sample) then leasehold.values_in_place(key, sample, role)
      else leasehold.values_of_caller(key, sample, role) end
  $$;

  -- Whether the caller sees many parents, and so much of the table that a page in the key's order soon fills.
  -- The planner's numbers may be those of other tenants, so the rows at both ends of that order are looked at too.
  create function leasehold.is_worth_probing(target regclass, key name[], parents regclass[]) returns boolean
  language plpgsql set jit = off as $$
  declare
    caller text := ${CALLER};
    own int := split_part(leasehold.reach_of(target), ' ', 1);
    direction text;
    sample tid[];
    seen int;
  begin
    if own < ${MANY_ROWS_POWER} or not exists (
      select from unnest(parents) parent where split_part(leasehold.reach_of(parent), ' ', 1)::int >= ${MANY_ROWS_POWER})
    then return false; end if;
    foreach direction in array array['asc', 'desc'] loop
      perform set_config('leasehold.caller', '${LIFTED}' || caller, true);
      if split_part(leasehold.reach_of(target), ' ', 1)::int <= own + 1 then
        execute format('select array(select ctid from %s order by %s limit ${SAMPLE_ROWS})', target,
          (select string_agg(format('%I %s', name, direction), ', ') from unnest(key) name)) into sample;
      end if;
      perform set_config('leasehold.caller', caller, true);
      if sample is null then return false; end if;
      execute format('select count(*) from %s where ctid = any ($1)', target) into seen using sample;
      if seen < ${SAMPLE_ROWS / 4} then return false; end if;
    end loop;
    return true;
  end $$;`;
