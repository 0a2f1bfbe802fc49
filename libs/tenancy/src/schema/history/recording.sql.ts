import { EXACT_TEXT, REQUEST_SETTING, spareRowSql } from '../../serving/history/history-protocol.ts';

/**
 * One statement records an entry, after the row's latest. Rows are kept as `json`, which is quicker to make than `jsonb`
 * and keeps the order of keys in a column of that type. Behind the policy, the index serves only plain values: no COALESCE.
 */
const insertEntry = (who: string, entity: string, which: string, was: string, isNow: string) => `
  insert into leasehold.changes values (${who}, ${entity}, ${which},
    coalesce((
      select case when xid = pg_current_xact_id() then leasehold.place_change(tenant_id, table_name, row_key, ${was}, ${isNow})
        else greatest(at + interval '10 microseconds', clock_timestamp()) end
      from leasehold.changes where tenant_id = ${who} and table_name = ${entity} and row_key = ${which}
      order by at desc limit 1), clock_timestamp()),
    pg_postmaster_start_time(), pg_current_xact_id(), nullif(current_setting('leasehold.actor', true), ''),
    nullif(current_setting('${REQUEST_SETTING}', true), ''), ${was}, ${isNow})`;

/**
 * The instant for a further change of a row in one transaction. If it does not follow from the latest, another trigger
 * has changed the row again before ours had its turn, and it goes before that change.
 */
const PLACE_CHANGE = `
  create function leasehold.place_change(tenant text, entity text, which text, was json, is_now json) returns timestamptz
  language plpgsql as $$
  declare
    -- It would take the collation of the other arguments, which the index does not have for it.
    who constant text collate "default" := tenant;
    moment timestamptz;
    follows boolean;
  begin
    select greatest(at + interval '10 microseconds', clock_timestamp()), new_row::text is not distinct from was::text
    into moment, follows from leasehold.changes
    where tenant_id = who and table_name = entity and row_key = which order by at desc limit 1;
    if follows then return moment; end if;
    return coalesce((
      select at - interval '1 microsecond' from leasehold.changes
      where tenant_id = who and table_name = entity and row_key = which and xid = pg_current_xact_id()
        and run = pg_postmaster_start_time() and old_row::text is not distinct from is_now::text
      order by at desc limit 1), moment);
  end $$;`;

/** For any table and any session. A row whose key changes ends one history, and begins another. */
const RECORD_ROWS = `
  create function leasehold.image_without(image json, omitted text[]) returns json language plpgsql immutable strict as $$
  begin
    return (select json_object_agg(key, value) from json_each(image) where key <> all (omitted));
  end $$;

  create function leasehold.record_rows(entity text, tenant_column text, key text[], omitted text[], one record, other record)
  returns void language plpgsql ${EXACT_TEXT} as $$
  declare
    was json := to_json(one);
    is_now json := to_json(other);
    old_tenant constant text := was ->> tenant_column;
    new_tenant constant text := is_now ->> tenant_column;
    old_key constant text := leasehold.image_key(was, key);
    new_key constant text := leasehold.image_key(is_now, key);
  begin
    if omitted <> '{}' then
      was := leasehold.image_without(was, omitted);
      is_now := leasehold.image_without(is_now, omitted);
    end if;
    if was is not null and (old_tenant, old_key) is distinct from (new_tenant, new_key) then
      ${insertEntry('old_tenant', 'entity', 'old_key', 'was', 'null')};
      was := null;
    end if;
    if is_now is not null then ${insertEntry('new_tenant', 'entity', 'new_key', 'was', 'is_now')}; end if;
  end $$;`;

/**
 * The trigger's arguments are the table, the tenant column, the key's columns and those to omit. A table with `tenant_id`,
 * a uuid `id` and nothing to omit gives only the first, and takes a way that costs a third less.
 *
 * A plan that was made while the table was empty would read all of it for each change.
 */
const RECORD_CHANGE = `
  create function leasehold.record_change() returns trigger language plpgsql security definer
    set search_path = pg_catalog, pg_temp set enable_seqscan = off set plan_cache_mode = force_generic_plan as $$
  begin
    if ${spareRowSql("coalesce(tg_argv[1], 'tenant_id')")} then
      return null;
    elsif tg_nargs > 1 then
      perform leasehold.record_rows(tg_argv[0], tg_argv[1], tg_argv[2]::text[], tg_argv[3]::text[], old, new);
    elsif old.id <> new.id or old.tenant_id <> new.tenant_id or not current_setting('datestyle') ^@ 'ISO'
      or current_setting('intervalstyle') <> 'postgres' or current_setting('extra_float_digits')::integer < 1 then
      perform leasehold.record_rows(tg_argv[0], 'tenant_id', '{id}', '{}', old, new);
    elsif tg_op = 'DELETE' then
      ${insertEntry('old.tenant_id', 'tg_argv[0]', 'old.id::text', 'to_json(old)', 'null')};
    else
      ${insertEntry('new.tenant_id', 'tg_argv[0]', 'new.id::text', 'to_json(old)', 'to_json(new)')};
    end if;
    return null;
  end $$;
  revoke all on function leasehold.record_change, leasehold.record_rows, leasehold.place_change from public;`;

/** The routines behind the trigger of an entity with a history. */
export const RECORDING = PLACE_CHANGE + RECORD_ROWS + RECORD_CHANGE;
