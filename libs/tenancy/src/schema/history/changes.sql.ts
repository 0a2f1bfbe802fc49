import { quoteIdentifier, quoteLiteral } from 'leasehold/datasource';
import {
  EXACT_TEXT,
  permitSql,
  raiseHorizonsSql,
  READING_SETTING,
  REQUEST_SETTING,
} from '../../serving/history/history-protocol.ts';
import type { Roles } from '../../serving/placement/databases.ts';
import { COPYING_SETTING } from '../storage/adoption/triggers.sql.ts';
import { storageContext } from '../storage/storage-context.ts';
import { RESHAPING } from './reshaping.sql.ts';

const FIXED_PATH = 'set search_path = pg_catalog, pg_temp';

/**
 * The one feed of changes: rows' histories are read from it by key, and live updates by transaction.
 *
 * No sequence orders it, since the next database would not go on from its number. A row's entries are ordered by `at`,
 * which is made to grow. `xid` means something only on the server run that wrote it, so a copy is never taken for news.
 */
export const changeStorage = (roles: Roles) => `
  create table leasehold.changes (
    tenant_id text not null,
    table_name text collate "C" not null,
    row_key text collate "C" not null,
    at timestamptz not null,
    run timestamptz not null,
    xid xid8 not null,
    actor text,
    request_id text,
    old_row json,
    new_row json,
    primary key (tenant_id, table_name, row_key, at)
  );
  create index changes_feed on leasehold.changes (run, xid, tenant_id);
  create index changes_age on leasehold.changes (table_name, at);
  ${storageContext(roles, 'database').protect('leasehold.changes', ['select'])}
  -- Whoever reads entries has to judge them by the row rules, so other SQL finds none. The owner is a request role too.
  create policy lh_rule_closed on leasehold.changes as restrictive for select to ${quoteIdentifier(roles.request)}
    using (current_user = ${quoteLiteral(roles.owner)} or current_setting('${READING_SETTING}', true) = 'on');

  create table leasehold.change_horizons (tenant_id text primary key, run timestamptz not null, xid xid8 not null);
  ${storageContext(roles, 'home').protect('leasehold.change_horizons', [])}

  create table leasehold.erasure_secret (secret text not null);
  insert into leasehold.erasure_secret values (gen_random_uuid());
  grant select on leasehold.erasure_secret to ${quoteIdentifier(roles.system)};

  -- Any SQL can make the setting, so it counts only for the logins that copy.
  create function leasehold.copying_rows() returns boolean language plpgsql stable as $$
  begin
    return pg_catalog.current_setting('${COPYING_SETTING}', true) is not distinct from 'on'
      and session_user in (${quoteLiteral(roles.owner)}, ${quoteLiteral(roles.system)});
  end $$;
  ${KEYS}
  ${RECORDING}
  ${ERASING}
  ${RESHAPING}`;

const KEYS = `
  create function leasehold.key_text(value anyelement) returns text language sql stable ${EXACT_TEXT}
    as $$select to_json(value) #>> '{}'$$;

  create function leasehold.image_key(image json, key text[]) returns text language plpgsql immutable strict as $$
  begin
    if cardinality(key) = 1 then return image ->> key[1]; end if;
    return array(select image ->> name from unnest(key) name)::text;
  end $$;`;

/**
 * The trigger's arguments are the table, the tenant column, the key's columns and those to omit. Rows are kept as
 * `json`, which is quicker to make than `jsonb` and keeps the order of keys in a column of that type.
 */
const RECORDING = `
  create function leasehold.image_without(image json, omitted text[]) returns json language plpgsql immutable strict as $$
  begin
    return (select json_object_agg(key, value) from json_each(image) where key <> all (omitted));
  end $$;

  create function leasehold.add_change(who text, entity text, which text, was json, is_now json) returns boolean
  language plpgsql as $$
  declare
    moment timestamptz;
    is_early boolean;
  begin
    select at + interval '10 microseconds', case when xid = pg_current_xact_id() and run = pg_postmaster_start_time()
      then new_row::text is distinct from was::text end
    into moment, is_early from leasehold.changes
    where tenant_id = who and table_name = entity and row_key = which order by at desc limit 1;
    -- Another trigger has changed the row again before this one had its turn.
    if is_early then
      select coalesce(max(at) - interval '1 microsecond', greatest(moment, clock_timestamp())) into moment
      from leasehold.changes where tenant_id = who and table_name = entity and row_key = which
        and xid = pg_current_xact_id() and old_row::text is not distinct from is_now::text;
    end if;
    insert into leasehold.changes values (who, entity, which,
      case when is_early then moment else greatest(moment, clock_timestamp()) end,
      pg_postmaster_start_time(), pg_current_xact_id(), nullif(current_setting('leasehold.actor', true), ''),
      nullif(current_setting('${REQUEST_SETTING}', true), ''), was, is_now);
    return true;
  end $$;

  -- A plan that was made while the table was empty would read all of it for each change.
  create function leasehold.record_change() returns trigger language plpgsql security definer ${FIXED_PATH}
    ${EXACT_TEXT} set enable_seqscan = off set enable_sort = off set jit = off as $$
  declare
    was json := to_json(old);
    is_now json := to_json(new);
    old_tenant constant text := was ->> tg_argv[1];
    new_tenant constant text := is_now ->> tg_argv[1];
    old_key constant text := leasehold.image_key(was, tg_argv[2]::text[]);
    new_key constant text := leasehold.image_key(is_now, tg_argv[2]::text[]);
    -- An assignment is quicker than PERFORM.
    done boolean;
  begin
    if tg_argv[3] <> '{}' then
      was := leasehold.image_without(was, tg_argv[3]::text[]);
      is_now := leasehold.image_without(is_now, tg_argv[3]::text[]);
    end if;
    if old_key = new_key and old_tenant = new_tenant then
      done := leasehold.add_change(new_tenant, tg_argv[0], new_key, was, is_now);
    else
      if was is not null then done := leasehold.add_change(old_tenant, tg_argv[0], old_key, was, null); end if;
      if is_now is not null then done := leasehold.add_change(new_tenant, tg_argv[0], new_key, null, is_now); end if;
    end if;
    return null;
  end $$;
  revoke all on function leasehold.record_change, leasehold.add_change from public;`;

/** It runs in the caller's transaction, so that it takes what that has recorded too. */
const ERASING = `
  create function leasehold.erase_history(entity text, which text, permit text) returns bigint
  language plpgsql security definer ${FIXED_PATH} as $$
  declare
    erased bigint;
  begin
    if (permit = ${permitSql('pg_current_xact_id()::text')}) is not true then
      raise insufficient_privilege using message = 'SQL cannot erase history', hint = 'Use tenancy.history.erase.';
    end if;
    with removed as (
      delete from leasehold.changes
      where tenant_id = leasehold.current_tenant() and table_name = entity and row_key = which
      returning tenant_id, run, xid
    ), noted as (${raiseHorizonsSql('removed')})
    select count(*) into erased from removed;
    return erased;
  end $$;`;
