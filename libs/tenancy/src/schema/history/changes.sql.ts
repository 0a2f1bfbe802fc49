import { quoteIdentifier, quoteLiteral } from 'leasehold/datasource';
import { EXACT_TEXT, permitSql, raiseHorizonsSql, READING_SETTING } from '../../serving/history/history-protocol.ts';
import type { Roles } from '../../serving/placement/databases.ts';
import { CLOSED } from '../../serving/placement/residents.ts';
import { COPYING_SETTING } from '../storage/adoption/triggers.sql.ts';
import { storageContext } from '../storage/storage-context.ts';
import { RECORDING } from './recording.sql.ts';
import { RESHAPING } from './reshaping.sql.ts';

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
  -- With another collation, the planner cannot take it for a way to one row's latest entry.
  create index changes_age on leasehold.changes (table_name collate "POSIX", at);
  ${storageContext(roles, 'database').protect('leasehold.changes', ['select'])}
  -- Whoever reads entries has to judge them by the row rules, so other SQL finds none. The owner is a request role too.
  create policy lh_rule_closed on leasehold.changes as restrictive for select to ${quoteIdentifier(roles.request)}
    using (current_user = ${quoteLiteral(roles.owner)} or current_setting('${READING_SETTING}', true) = 'on');

  create table leasehold.change_horizons (tenant_id text primary key, run timestamptz not null, xid xid8 not null,
    remover xid8 not null);
  ${storageContext(roles, 'home').protect('leasehold.change_horizons', [])}

  create table leasehold.erasure_secret (secret text not null);
  insert into leasehold.erasure_secret values (gen_random_uuid());
  grant select on leasehold.erasure_secret to ${quoteIdentifier(roles.system)};

  create function leasehold.is_copying_login() returns boolean language sql stable
    return session_user in (${quoteLiteral(roles.owner)}, ${quoteLiteral(roles.system)});

  -- Any SQL can make the setting, so it counts only for the logins that copy.
  create function leasehold.copying_rows() returns boolean language plpgsql stable as $$
  begin
    return pg_catalog.current_setting('${COPYING_SETTING}', true) is not distinct from 'on'
      and leasehold.is_copying_login();
  end $$;

  create function leasehold.lives_in(who text, target oid) returns boolean language plpgsql stable as $$
  begin
    return exists (select from leasehold.residents where tenant = who and schema_name in ('${CLOSED}', (
      select nspname::text collate "default" from pg_catalog.pg_class c join pg_catalog.pg_namespace n on n.oid = relnamespace
      where c.oid = coalesce(pg_catalog.pg_partition_root(target)::oid, target))));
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

/** It runs in the caller's transaction, so that it takes what that has recorded too. */
const ERASING = `
  create function leasehold.erase_history(entity text, which text, permit text) returns bigint
  language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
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
