import type { StorageMigration } from 'leasehold/tenancy';
import { EXACT_TEXT, PUBLISHED, REQUEST_SETTING, spareRowSql } from '#tenancy-internal';

/** Well below what the broker takes. A message that it refused would hold up all later ones of its row. */
const MAX_VALUES_BYTES = 500_000;
const OVERHEAD_BYTES = 200;

/** JavaScript would round a large number, and an instant is written as CRUD does: in UTC, with 3 or 6 decimals. */
const PUBLISHED_ROW = String.raw`
  create function leasehold.published_row(image json, fields json) returns json language plpgsql immutable strict as $$
  begin
    return (
      select json_object_agg(key, case value ->> 1
        when 'digits' then regexp_replace(stored::text, '-?\d[\d.]*', '"\&"', 'g')::json
        when 'instant' then regexp_replace(regexp_replace(regexp_replace(stored::text,
          '(T\d\d:\d\d:\d\d)(?:[.](\d+))?(?:[+]00:00)?"', '\1.\2000000Z"', 'g'),
          '([.]\d{6})\d*Z', '\1Z', 'g'), '([.]\d{3})000Z', '\1Z', 'g')::json
        else stored end)
      from json_each(fields), lateral (select image -> (value ->> 0) as stored) found);
  end $$;`;

const PUBLISH_ROW = `
  create function leasehold.publish_row(who text, which text, event json, was json, is_now json) returns void
  language plpgsql as $$
  declare
    id constant text := leasehold.new_id();
    action constant text := case when was is null then 'create' when is_now is null then 'delete' else 'update' end;
    payload text := json_build_object('action', action, 'id', which, 'before', was, 'after', is_now);
    headers json;
  begin
    if was::text is not distinct from is_now::text then return; end if;
    if octet_length(payload) > ${MAX_VALUES_BYTES} then
      payload := json_build_object('action', action, 'id', which, 'before', null, 'after', null, 'tooLarge', true);
    end if;
    headers := json_strip_nulls(json_build_object('content-type', 'application/json', 'ce_specversion', '1.0',
      'ce_id', id, 'ce_source', event ->> 'source', 'ce_type', event ->> 'type', 'ce_dataversion', event ->> 'version',
      'ce_time', to_char(clock_timestamp(), 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"'), 'ce_actor', leasehold.current_actor(),
      'ce_correlationid', nullif(current_setting('${REQUEST_SETTING}', true), '')));
    insert into leasehold.outbox (tenant_id, message_id, topic, key, headers, payload, bytes)
    values (who, id, event ->> 'topic', which, headers, payload,
      octet_length(payload || headers::text || which) + ${OVERHEAD_BYTES});
    -- The process learns from this notice that it has to wake its relay. One is enough for a transaction.
    if current_setting('leasehold.signalled', true) is distinct from 'on' then
      perform set_config('leasehold.signalled', 'on', true);
      raise notice using errcode = '${PUBLISHED}', message = 'a change was published';
    end if;
  end $$;`;

/** The trigger's arguments are the tenant column, the key's columns, the column of a soft delete, and the event. */
const PUBLISH_CHANGE = `
  create function leasehold.publish_change() returns trigger language plpgsql
    set search_path = pg_catalog, pg_temp ${EXACT_TEXT} set client_min_messages = notice as $$
  declare
    event constant json := tg_argv[3];
    was constant json := case when to_json(old) ->> tg_argv[2] is null then to_json(old) end;
    is_now constant json := case when to_json(new) ->> tg_argv[2] is null then to_json(new) end;
    old_key constant text := leasehold.image_key(was, tg_argv[1]::text[]);
    new_key constant text := leasehold.image_key(is_now, tg_argv[1]::text[]);
    old_values constant json := leasehold.published_row(was, event -> 'fields');
    new_values constant json := leasehold.published_row(is_now, event -> 'fields');
  begin
    if ${spareRowSql('tg_argv[0]')} then
      return null;
    elsif old_key = new_key and was ->> tg_argv[0] = is_now ->> tg_argv[0] then
      perform leasehold.publish_row(is_now ->> tg_argv[0], new_key, event, old_values, new_values);
    else
      perform leasehold.publish_row(was ->> tg_argv[0], old_key, event, old_values, null);
      perform leasehold.publish_row(is_now ->> tg_argv[0], new_key, event, null, new_values);
    end if;
    return null;
  end $$;`;

/** What the trigger of an entity with `publish` calls. It writes to the outbox, with the writer's own rights. */
export const PUBLISHING_MIGRATION: StorageMigration = {
  name: 'published-changes',
  scope: 'database',
  sql: () => PUBLISHED_ROW + PUBLISH_ROW + PUBLISH_CHANGE,
};
