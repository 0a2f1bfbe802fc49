import { EXACT_TEXT } from '../../serving/history/history-protocol.ts';
import { SHARED_SCHEMA } from '../../serving/placement/names.ts';

/** The entries of the placement that is being migrated. A scratch database has rows, but no residents. */
const IN_PLACEMENT = `case when current_schema() = '${SHARED_SCHEMA}'
    then 'tenant_id not in (select tenant from leasehold.residents where schema_name <> $2)'
    else 'tenant_id = any (array(select tenant from leasehold.residents where schema_name = $2))' end`;

/** What generated migrations call when a table with a history changes, or ends it. */
export const RESHAPING = `
  create procedure leasehold.drop_history(entity text) language plpgsql as $$
  begin
    execute 'delete from leasehold.changes where table_name = $1 and ' || ${IN_PLACEMENT}
    using entity, current_schema()::text collate "default";
  end $$;

  -- Null for a value that the type cannot hold.
  create function leasehold.refit_value(value json, type text) returns json language plpgsql as $$
  begin
    execute format('select to_json(v) from json_to_record($1) as r (v %s)', type) into value
    using json_build_object('v', value);
    return value;
  exception when data_exception or integrity_constraint_violation then return null;
  end $$;

  create function leasehold.reshape_image(image json, names jsonb, types jsonb) returns json language sql strict as $$
    select json_object_agg(name, case when types ? name then leasehold.refit_value(value, types ->> name) else value end)
    from (select case when names ? key then names ->> key else key end as name, value from json_each(image)) members
    where name is not null
  $$;

  -- names has the new name of each column that has changed its own, and null for one that is no longer recorded.
  create procedure leasehold.reshape_history(target regclass, entity text, key text[], names jsonb, retyped text[])
  language plpgsql ${EXACT_TEXT} as $$
  declare
    types constant jsonb := (select coalesce(jsonb_object_agg(attname, format_type(atttypid, atttypmod)), '{}')
      from pg_attribute where attrelid = target and attname = any (retyped));
  begin
    execute 'update leasehold.changes set (table_name, row_key, old_row, new_row) = (
        select $3, coalesce(leasehold.image_key(coalesce(is_now, was), $4), row_key), was, is_now
        from leasehold.reshape_image(old_row, $5, $6) was, leasehold.reshape_image(new_row, $5, $6) is_now)
      where table_name = $1 and ' || ${IN_PLACEMENT}
    using entity, current_schema()::text collate "default", (select relname::text from pg_class where oid = target), key, names, types;
  end $$;
  revoke all on procedure leasehold.drop_history, leasehold.reshape_history from public;`;
