-- Written at 2027-01-02T09:49:19.250Z
SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
\connect postgres
CREATE DATABASE stored_data_control;
\connect postgres
ALTER DATABASE stored_data_control OWNER TO stored_data_control_owner;
\connect stored_data_control
SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA control;
ALTER SCHEMA control OWNER TO stored_data_control_owner;
CREATE SCHEMA leasehold;
ALTER SCHEMA leasehold OWNER TO stored_data_control_owner;
CREATE SCHEMA reference;
ALTER SCHEMA reference OWNER TO stored_data_control_owner;
CREATE FUNCTION control.bind_audit_entry() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
  begin
    new.life := control.life_at(control.tenant_of(new.target, new.details), new.at);
    return new;
  end $$;
ALTER FUNCTION control.bind_audit_entry() OWNER TO stored_data_control_owner;
CREATE FUNCTION control.bind_setting_version() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
  begin
    new.life := control.life_at(new.tenant, 'infinity');
    return new;
  end $$;
ALTER FUNCTION control.bind_setting_version() OWNER TO stored_data_control_owner;
CREATE FUNCTION control.clock_ms() RETURNS double precision
    LANGUAGE sql
    RETURN floor((EXTRACT(epoch FROM clock_timestamp()) * (1000)::numeric));
ALTER FUNCTION control.clock_ms() OWNER TO stored_data_control_owner;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE control.tenants (
    id text NOT NULL COLLATE pg_catalog."C",
    isolation text NOT NULL,
    datasource text,
    status text NOT NULL,
    wanted text NOT NULL,
    services text[] DEFAULT '{}'::text[] NOT NULL,
    saga_id text,
    failure text,
    retry_at timestamp with time zone,
    move_isolation text,
    move_datasource text,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    updated_at timestamp with time zone DEFAULT now() NOT NULL,
    life uuid DEFAULT '00000000-0000-0000-0000-000000000000'::uuid NOT NULL,
    generation integer DEFAULT 0 NOT NULL,
    restoring boolean DEFAULT false NOT NULL,
    mute text,
    name text,
    plan text,
    external_id text,
    domains text[] DEFAULT '{}'::text[] NOT NULL,
    metadata json DEFAULT '{}'::json NOT NULL,
    profile_revision bigint,
    provisioner text
);
ALTER TABLE control.tenants OWNER TO stored_data_control_owner;
CREATE FUNCTION control.life_at(tenant text, at timestamp with time zone) RETURNS uuid
    LANGUAGE sql STABLE
    RETURN (SELECT tenants.life FROM control.tenants WHERE ((tenants.id = (life_at.tenant COLLATE "C")) AND (tenants.created_at <= life_at.at)));
ALTER FUNCTION control.life_at(tenant text, at timestamp with time zone) OWNER TO stored_data_control_owner;
CREATE FUNCTION control.note_removed_profile() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
  begin
    with raised as (update control.revision set revision = revision + 1 returning revision)
    insert into control.lh_removed_profiles select old.id, revision from raised
      on conflict (tenant) do update set revision = excluded.revision;
    return null;
  end $$;
ALTER FUNCTION control.note_removed_profile() OWNER TO stored_data_control_owner;
CREATE FUNCTION control.tenant_of(target text, details json) RETURNS text
    LANGUAGE sql IMMUTABLE
    RETURN CASE WHEN (target ~~ 'tenant/%'::text) THEN substr(target, 8) WHEN (target ~~ 'setting/%'::text) THEN (details ->> 'tenant'::text) ELSE NULL::text END;
ALTER FUNCTION control.tenant_of(target text, details json) OWNER TO stored_data_control_owner;
CREATE PROCEDURE leasehold.add_quota(IN target regclass, IN which text, IN tenant_column name DEFAULT 'tenant_id'::name, IN deleted_column name DEFAULT NULL::name)
    LANGUAGE plpgsql
    AS $_$
  declare
    condition constant text := coalesce(quote_ident(deleted_column) || ' is null', 'true');
    keep constant text := format(
      'for each statement execute function leasehold.keep_row_count(%L, %L, %L)', which, tenant_column, condition);
    reset constant text := format('execute function leasehold.reset_row_counts(%L)', which);
  begin
    call leasehold.drop_quota(target);
    execute format('create trigger lh_quota_insert after insert on %s referencing new table as came %s', target, keep);
    execute format('create trigger lh_quota_delete after delete on %s referencing old table as gone %s', target, keep);
    if deleted_column is not null then
      execute format(
        'create trigger lh_quota_update after update on %s referencing old table as gone new table as came %s', target, keep);
    end if;
    execute format('create trigger lh_quota_truncate after truncate on %s %s', target, reset);
    execute format($ddl$create trigger lh_quota_tenant after update of %I on %s
      when (coalesce(current_setting('leasehold.tenant', true), '') = '') %s$ddl$, tenant_column, target, reset);
    delete from leasehold.row_counts where quota = which
      and schema_name = (select nspname::text from pg_class c join pg_namespace n on n.oid = relnamespace where c.oid = target);
  end $_$;
ALTER PROCEDURE leasehold.add_quota(IN target regclass, IN which text, IN tenant_column name, IN deleted_column name) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.add_rows(who text, place text, which text, added bigint, most bigint, inserted boolean, target regclass, tenant_column text, condition text) RETURNS void
    LANGUAGE plpgsql
    AS $_$
  declare
    lock_key constant bigint := hashtextextended('lh_quota/' || place || '/' || which || '/' || who, 0);
    memo_name constant text := 'leasehold.rows_' || md5(which);
    memo constant text[] := string_to_array(current_setting(memo_name, true), ' ');
    held constant boolean := coalesce(memo[1] = lock_key::text, false);
    statement constant text := extract(epoch from statement_timestamp());
    counts boolean := held and memo[3] = statement;
    trusted boolean;
    used bigint;
  begin
    if held then used := memo[2]::bigint + added; end if;
    if added = 0 then
      -- An insert of no rows makes the count if there is none.
      if not inserted or held or exists (select from leasehold.row_counts where (tenant_id, schema_name, quota) = (who, place, which) and total and amount is not null)
      then return; end if;
    elsif not counts and (added < 0 or used <= most) then
      insert into leasehold.row_counts values (who, place, which, false, added);
      if held then perform set_config(memo_name, concat_ws(' ', lock_key, used, '-'), true); end if;
      return;
    end if;
    perform pg_advisory_xact_lock(lock_key);
    with folded as (delete from leasehold.row_counts where (tenant_id, schema_name, quota) = (who, place, which) and not total returning amount)
    update leasehold.row_counts set amount = amount + added + (select coalesce(sum(amount), 0) from folded)
    where (tenant_id, schema_name, quota) = (who, place, which) and total returning amount into used;
    -- A snapshot from before the lock may miss rows. It leaves an empty total, and one that sees that total misses none.
    trusted := current_setting('transaction_isolation') = 'read committed' or (found and not held);
    counts := counts or used is null;
    if counts then
      execute format(
        'with folded as (delete from leasehold.row_counts where (tenant_id, schema_name, quota) = ($1, $2, $3) and not total)
         select count(*) from %s where %I = %L and %s', target, tenant_column, who, condition)
      into used using who, place, which;
      insert into leasehold.row_counts values (who, place, which, true, case when trusted then used end)
      on conflict (tenant_id, schema_name, quota) where total do update set amount = excluded.amount;
    end if;
    if added > 0 and used > most then
      raise exception 'the quota % allows % rows', which, most using errcode = 'LH020',
        detail = json_build_object('quota', which, 'limit', most, 'counted', counts)::text;
    end if;
    perform set_config(memo_name, concat_ws(' ', lock_key, used, case when counts then statement else '-' end), true);
  end $_$;
ALTER FUNCTION leasehold.add_rows(who text, place text, which text, added bigint, most bigint, inserted boolean, target regclass, tenant_column text, condition text) OWNER TO stored_data_control_owner;
CREATE PROCEDURE leasehold.add_rule(IN target regclass, IN policy name, IN command text, IN conditions text)
    LANGUAGE plpgsql
    AS $$
  begin
    execute format('create policy %I on %s as restrictive for %s to %I %s',
      policy, target, command, 'stored_data_control_request', conditions);
  end $$;
ALTER PROCEDURE leasehold.add_rule(IN target regclass, IN policy name, IN command text, IN conditions text) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.admit(placement name) RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
  declare
    who text collate "default" := current_setting('leasehold.tenant');
    place text collate "default" := placement;
    pin text collate "default" := nullif(current_setting('leasehold.life', true), '');
    fits boolean;
  begin
    if pg_try_advisory_xact_lock_shared(leasehold.resident_lock(who, place)) then
      if current_setting('transaction_isolation') = 'read committed' or current_setting('transaction_read_only') = 'on' then
        select life = split_part(pin, '/', 1) and generation::text = nullif(split_part(pin, '/', 2), '') into fits
        from leasehold.residents where tenant = who and schema_name = place;
      else
        select life = split_part(pin, '/', 1) and generation::text = nullif(split_part(pin, '/', 2), '') into fits
        from leasehold.residents where tenant = who and schema_name = place for key share;
      end if;
      if found and fits is not false then return; end if;
    end if;
    raise exception 'the tenant % is not admitted here', who using errcode = 'LH001';
  end $$;
ALTER FUNCTION leasehold.admit(placement name) OWNER TO stored_data_control_owner;
CREATE PROCEDURE leasehold.adopt(IN tenant_column name, VARIADIC targets regclass[])
    LANGUAGE plpgsql
    AS $$
  declare
    tables regclass[] := array(select distinct coalesce(pg_partition_root(t), t) from unnest(targets) t);
    columns name[] := array_fill(tenant_column, array[cardinality(tables)]);
    target regclass;
    key name;
    place oid;
  begin
    -- What the tenant column points at is the table of tenants, whose key says whose row it is.
    for target, key, place in
      select distinct k.confrelid, theirs.attname, c.relnamespace
      from pg_constraint k join pg_class c on c.oid = k.confrelid
      join pg_attribute own on own.attrelid = k.conrelid and k.conkey = array[own.attnum] and own.attname = tenant_column
      join pg_attribute theirs on theirs.attrelid = k.confrelid and theirs.attnum = k.confkey[1]
      where k.contype = 'f' and k.conparentid = 0 and coalesce(pg_partition_root(k.conrelid), k.conrelid) = any (tables)
        and not exists (select from pg_policy where polrelid = k.confrelid and polname = 'lh_tenant')
    loop
      if place = 'reference'::regnamespace then
        call leasehold.share_own_row(target, key);
        continue;
      end if;
      tables := tables || array(select target where target <> all (tables));
      columns[array_position(tables, target)] := key;
      call leasehold.keep_across_tenants(target, key);
      execute format('alter table %s alter %I drop identity if exists', target, key);
    end loop;
    for target, key in select * from unnest(tables, columns) loop
      call leasehold.protect(target, key);
      call leasehold.guard_triggers(target);
      execute (
        select format('alter table %s alter %I set not null', target, key) || case when attidentity = '' and attgenerated = ''
          then format(', alter %I set default leasehold.current_tenant()::%s', key, format_type(atttypid, null)) else '' end
        from pg_attribute where attrelid = target and attname = key);
    end loop;
    for place in select distinct relnamespace from pg_class where oid = any (tables) loop
      call leasehold.open_sequences(place);
    end loop;
    call leasehold.rebuild_keys(tables, columns, tenant_column);
    call leasehold.share_types(tables);
  end $$;
ALTER PROCEDURE leasehold.adopt(IN tenant_column name, VARIADIC targets regclass[]) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.caller_has_role(roles text[]) RETURNS boolean
    LANGUAGE plpgsql STABLE PARALLEL SAFE
    AS $$
  begin
    return case when starts_with(current_setting('leasehold.caller', true), '{') and not (current_user <> 'stored_data_control_request' and pg_has_role('stored_data_control_system', 'usage'))
      then '*' = any (roles) or (current_setting('leasehold.caller', true)::jsonb ->> 'roles')::text[] && roles
      else false end;
  end $$;
ALTER FUNCTION leasehold.caller_has_role(roles text[]) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.caller_reaches_all(roles text[], rolling_out boolean) RETURNS boolean
    LANGUAGE plpgsql STABLE PARALLEL SAFE
    AS $$
  declare caller text := current_setting('leasehold.caller', true);
  begin
    if starts_with(caller, '{') then
      return (caller::jsonb ->> 'roles')::text[] && roles or '*' = any (roles) or (current_user <> 'stored_data_control_request' and pg_has_role('stored_data_control_system', 'usage'));
    elsif starts_with(caller, '!') or coalesce(caller, '') = '' and rolling_out or (current_user <> 'stored_data_control_request' and pg_has_role('stored_data_control_system', 'usage')) then
      return true;
    end if;
    raise exception 'no caller is in scope, and the table has rules' using errcode = 'LH070',
      hint = 'Give withTenant a caller, or use tenancy.withoutRules.';
  end $$;
ALTER FUNCTION leasehold.caller_reaches_all(roles text[], rolling_out boolean) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.caller_values(key text, sample anyelement, role text DEFAULT NULL::text) RETURNS anyarray
    LANGUAGE sql STABLE
    AS $$
    select case when leasehold.is_ruled_out(array[role]) then null else leasehold.values_of_caller(key, sample, role) end
  $$;
ALTER FUNCTION leasehold.caller_values(key text, sample anyelement, role text) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.candidates(target regclass, query jsonb, take bigint, counting boolean, OUT parts oid[], OUT tuples tid[], OUT ranks integer[], OUT total bigint) RETURNS record
    LANGUAGE plpgsql STABLE SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET plan_cache_mode TO 'force_generic_plan'
    SET cpu_tuple_cost TO '1'
    SET enable_seqscan TO 'off'
    SET max_parallel_workers_per_gather TO '0'
    SET jit TO 'off'
    SET client_min_messages TO 'error'
    AS $_$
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
        and has_table_privilege(polroles[1], target, 'select') and not exists (
    select from pg_policy other, unnest(other.polroles) role
    where other.polrelid = target and other.polname not in ('lh_tenant', 'lh_system') and other.polcmd in ('r', '*')
      and case when role = 0 then true when other.polpermissive then pg_has_role(own.polroles[1], role, 'usage')
        else pg_has_role(current_user, role, 'usage') end)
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
      execute format(gather, texts.sift, 'limit ' || take) using 5000 + take into parts, tuples, ranks, total;
      if total = 0 or ranks[1] < 5000 + take then
        ranks := null;
        return;
      end if;
    end if;
    execute format(gather, texts.plain, 'limit ' || take) into parts, tuples, ranks, total;
  exception when others then
    -- An error could quote another tenant's row. If the query is at fault, it fails again under the policies.
    total := null;
  end $_$;
ALTER FUNCTION leasehold.candidates(target regclass, query jsonb, take bigint, counting boolean, OUT parts oid[], OUT tuples tid[], OUT ranks integer[], OUT total bigint) OWNER TO stored_data_control_system;
CREATE FUNCTION leasehold.column_list(target regclass, numbers smallint[]) RETURNS text
    LANGUAGE sql STABLE
    RETURN (SELECT string_agg(quote_ident((pg_attribute.attname)::text), ', '::text ORDER BY n.place) AS string_agg FROM (unnest(column_list.numbers) WITH ORDINALITY n(number, place) JOIN pg_attribute ON (((pg_attribute.attrelid = (column_list.target)::oid) AND (pg_attribute.attnum = n.number)))));
ALTER FUNCTION leasehold.column_list(target regclass, numbers smallint[]) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.condition_text(target regclass, condition jsonb) RETURNS text
    LANGUAGE plpgsql STABLE
    AS $$
  declare
    sign text := condition ->> 1;
    given constant jsonb := condition -> 2;
    value text := condition ->> 2;
    operand record;
    parts text[] := '{}';
    literals text[] := '{}';
  begin
    if jsonb_typeof(condition) = 'object' then
      sign := case when condition ? 'not' then 'not' when condition ? 'or' then 'or' else 'and' end;
      if condition - sign <> '{}' or not condition ? sign or (sign <> 'not' and jsonb_typeof(condition -> sign) <> 'array') then
        return leasehold.refuse_query('an object must be {"and": [...]}, {"or": [...]} or {"not": ...}');
      end if;
      if sign = 'not' then return format('(%s is not true)', leasehold.condition_text(target, condition -> sign)); end if;
      for n in 0 .. jsonb_array_length(condition -> sign) - 1 loop
        parts := parts || leasehold.condition_text(target, condition -> sign -> n);
      end loop;
      if parts = '{}' then return (sign = 'and')::text; end if;
      return '(' || array_to_string(parts, ' ' || sign || ' ') || ')';
    end if;
    if sign is null or sign <> all ('{in,is null,like,ilike,=,<,<=,>,>=,@>,<@,&&,?,@@}') or (given is null) <> (sign = 'is null') then
      return leasehold.refuse_query('a condition must be [column, "is null"] or [column, operator, value], '
        || 'with one of the operators in like ilike = < <= > >= @> <@ && ? @@');
    end if;
    if jsonb_typeof(condition -> 0) = 'array' then
      for n in 0 .. jsonb_array_length(condition -> 0) - 1 loop
        operand := leasehold.operand_of(target, condition -> 0 ->> n);
        if sign <> all ('{<,<=,>,>=}') or operand.home <> 'pg_catalog' or given -> n is null then
          return leasehold.refuse_query('several columns are compared by <, <=, > or >=, with a value for each, and have built-in types');
        end if;
        parts := parts || operand.expression;
        literals := literals || quote_nullable(given ->> n);
      end loop;
      return format('((%s) operator(pg_catalog.%s) (%s))', array_to_string(parts, ', '), sign, array_to_string(literals, ', '));
    end if;
    operand := leasehold.operand_of(target, condition ->> 0);
    if sign = 'is null' then return format('(%s is null)', operand.expression); end if;
    if sign in ('like', 'ilike') then
      -- PostgreSQL refuses such a pattern only once a row matches the rest of it, which would tell of that row.
      if (length(value) - length(rtrim(value, chr(92)))) % 2 = 1 then
        return leasehold.refuse_query('a pattern must not end with a single backslash');
      end if;
      return format('(%s operator(pg_catalog.%s) %L)', operand.expression, case sign when 'like' then '~~' else '~~*' end, value);
    end if;
    if sign = '@@' then
      return format('(%s operator(pg_catalog.@@) pg_catalog.websearch_to_tsquery(%L, %L))',
        operand.expression, coalesce(condition ->> 3, 'simple'), value);
    end if;
    if operand.is_json and sign not in ('in', '?') then
      value := given::text;
    elsif jsonb_typeof(given) = 'array' then
      value := array(select case when operand.is_json then member::text else member #>> '{}' end from jsonb_array_elements(given) member)::text;
    end if;
    if sign = 'in' then return format('(%s operator(%s.=) any (%L))', operand.expression, operand.home, value); end if;
    return format('(%s operator(%s.%s) %L)', operand.expression, operand.home, sign, value);
  end $$;
ALTER FUNCTION leasehold.condition_text(target regclass, condition jsonb) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.copying() RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN COALESCE((current_setting('leasehold.copying'::text, true) = 'on'::text), false);
ALTER FUNCTION leasehold.copying() OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.copying_rows() RETURNS boolean
    LANGUAGE plpgsql STABLE
    AS $$
  begin
    return pg_catalog.current_setting('leasehold.copying', true) is not distinct from 'on'
      and leasehold.is_copying_login();
  end $$;
ALTER FUNCTION leasehold.copying_rows() OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.count_rows(target regclass, query jsonb) RETURNS bigint
    LANGUAGE plpgsql STABLE
    AS $$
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
      candidates := leasehold.candidates(target, unordered, 10000, true);
      if candidates.total = 10000 then
        execute format('select count(*) from (%s %s) found', (leasehold.query_texts(target, unordered, false)).plain, 'limit ' || most)
        into total;
        return total;
      end if;
    end if;
    return (select count(*) from leasehold.locate_rows(target, unordered));
  end $$;
ALTER FUNCTION leasehold.count_rows(target regclass, query jsonb) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.current_actor() RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN NULLIF(current_setting('leasehold.actor'::text, true), ''::text);
ALTER FUNCTION leasehold.current_actor() OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.no_tenant() RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL SAFE
    AS $$
  begin
    raise exception 'no tenant is in scope' using errcode = 'LH000', hint = 'Use tenancy.db inside withTenant.';
  end $$;
ALTER FUNCTION leasehold.no_tenant() OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.current_tenant() RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN CASE WHEN (current_setting('leasehold.tenant'::text, true) <> ''::text) THEN current_setting('leasehold.tenant'::text, true) ELSE leasehold.no_tenant() END;
ALTER FUNCTION leasehold.current_tenant() OWNER TO stored_data_control_owner;
CREATE PROCEDURE leasehold.drop_history(IN entity text)
    LANGUAGE plpgsql
    AS $_$
  begin
    execute 'delete from leasehold.changes where table_name = $1 and ' || case when current_schema() = 'public'
    then 'tenant_id not in (select tenant from leasehold.residents where schema_name <> $2)'
    else 'tenant_id = any (array(select tenant from leasehold.residents where schema_name = $2))' end
    using entity, current_schema()::text collate "default";
  end $_$;
ALTER PROCEDURE leasehold.drop_history(IN entity text) OWNER TO stored_data_control_owner;
CREATE PROCEDURE leasehold.drop_quota(IN target regclass)
    LANGUAGE plpgsql
    AS $$
  declare
    found_name name;
  begin
    for found_name in select tgname from pg_trigger where tgrelid = target and starts_with(tgname, 'lh_quota_') loop
      execute format('drop trigger %I on %s', found_name, target);
    end loop;
  end $$;
ALTER PROCEDURE leasehold.drop_quota(IN target regclass) OWNER TO stored_data_control_owner;
CREATE PROCEDURE leasehold.ensure_index(IN target regclass, IN numbers smallint[], IN is_key boolean)
    LANGUAGE plpgsql
    AS $$
  declare
    wanted text := (select relname from pg_class where oid = target) || '_'
      || replace(replace(leasehold.column_list(target, numbers[2:]), ', ', '_'), '"', '') || '_lh';
  begin
    if exists (
      select from pg_index join pg_class c on c.oid = indexrelid join pg_am am on am.oid = relam and amname = 'btree'
      where indrelid = target and indisvalid and indpred is null and indnkeyatts >= cardinality(numbers)
        and (indkey::int2[])[0:cardinality(numbers) - 1] @> numbers
        and (not is_key or (indisunique and indimmediate and indnkeyatts = cardinality(numbers)))
    ) then return; end if;
    -- The name is one that no later migration is likely to want. PostgreSQL chooses where it cannot be had.
    execute format('create %s index %s on %s (%s)', case when is_key then 'unique' end,
      case when octet_length(wanted) < 63 and to_regclass(quote_ident(wanted)) is null then quote_ident(wanted) end,
      target, leasehold.column_list(target, numbers));
  end $$;
ALTER PROCEDURE leasehold.ensure_index(IN target regclass, IN numbers smallint[], IN is_key boolean) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.erase_history(entity text, which text, permit text) RETURNS bigint
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
  declare
    erased bigint;
  begin
    if (permit = (select encode(sha256(convert_to(secret || '/' || pg_current_xact_id()::text, 'utf8')), 'hex') from leasehold.erasure_secret)) is not true then
      raise insufficient_privilege using message = 'SQL cannot erase history', hint = 'Use tenancy.history.erase.';
    end if;
    with removed as (
      delete from leasehold.changes
      where tenant_id = leasehold.current_tenant() and table_name = entity and row_key = which
      returning tenant_id, run, xid
    ), noted as (
  insert into leasehold.change_horizons as known (tenant_id, run, xid, remover)
  select tenant_id, run, max(xid), pg_current_xact_id() from removed
  where run = pg_postmaster_start_time() group by 1, 2 order by 1
  on conflict (tenant_id) do update set run = excluded.run, remover = excluded.remover,
    xid = case when known.run = excluded.run then greatest(known.xid, excluded.xid) else excluded.xid end)
    select count(*) into erased from removed;
    return erased;
  end $$;
ALTER FUNCTION leasehold.erase_history(entity text, which text, permit text) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.find_rows(sample anyelement, query jsonb) RETURNS SETOF anyelement
    LANGUAGE plpgsql STABLE ROWS 20
    AS $_$
  declare
    target constant regclass := nullif((select typrelid from pg_catalog.pg_type where oid = pg_typeof(sample)), 0);
  begin
    if target is null then perform leasehold.refuse_query('the first argument must be a row of a table, such as null::item'); end if;
    return query execute format($$
      select t.* from leasehold.locate_rows($1, $2) with ordinality found (part, tuple, rank, n)
      cross join lateral (select * from %s t where t.ctid = found.tuple and t.tableoid = found.part offset 0) t
      order by found.n$$, target)
    using target, query;
  end $_$;
ALTER FUNCTION leasehold.find_rows(sample anyelement, query jsonb) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.forget_rows(who text, place text, which text) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
  begin
    if not pg_try_advisory_xact_lock_shared(hashtextextended('lh_quota/' || place || '/' || which || '/' || who, 0)) then perform pg_advisory_xact_lock_shared(hashtextextended('lh_quota/' || place || '/' || which || '/' || who, 0)); end if;
    if not current_setting('transaction_isolation') = 'read committed' then
      -- A total that is newer than the snapshot can only be found by running into it, which fails the transaction.
      begin
        insert into leasehold.row_counts values (who, place, which, true, null) on conflict do nothing;
        if found then raise sqlstate 'LH021'; end if;
      exception when sqlstate 'LH021' then return false;
      end;
    end if;
    delete from leasehold.row_counts where (tenant_id, schema_name, quota) = (who, place, which);
    return found;
  end $$;
ALTER FUNCTION leasehold.forget_rows(who text, place text, which text) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.group_by_tenant(definition text, target regclass, key name, tenant_column name) RETURNS text
    LANGUAGE plpgsql
    AS $_$
  declare
    special constant text := '([^[:alnum:]_])';
    alias text;
  begin
    for alias in
      select coalesce(nullif(hit[1], 'ON'), quote_ident(relname)) || '.'
      from pg_class, regexp_matches(definition,
        '[ (]' || regexp_replace(target::text, special, '\\\1', 'g') || '(?: ("(?:[^"]|"")+"|\w+))?(?=[\s,;)]|$)', 'g') hit
      where oid = target
      union select ''
    loop
      definition := regexp_replace(definition,
        '^( *GROUP BY (?:.*, )?)(' || regexp_replace(alias || quote_ident(key), special, '\\\1', 'g') || ')(?=[,;)]|$)',
        '\1' || replace(alias || quote_ident(tenant_column), '\', '\\') || ', \2', 'gn');
    end loop;
    return definition;
  end $_$;
ALTER FUNCTION leasehold.group_by_tenant(definition text, target regclass, key name, tenant_column name) OWNER TO stored_data_control_owner;
CREATE PROCEDURE leasehold.guard_triggers(IN target regclass)
    LANGUAGE plpgsql
    AS $$
  declare
    found_trigger record;
    head text;
  begin
    for found_trigger in
      select tgname, tgrelid::regclass as owner, tgenabled, tgqual is not null as conditional,
        pg_get_triggerdef(t.oid) as definition, obj_description(t.oid, 'pg_trigger') as comment
      from pg_trigger t
      where tgrelid = any (array(select target union select relid from pg_partition_tree(target)))
        and not tgisinternal and tgparentid = 0 and not starts_with(tgname, 'lh_')
        and pg_get_triggerdef(t.oid) !~ 'WHEN .*leasehold[.](copying|tenant)'
    loop
      head := substring(found_trigger.definition from '^.*? FOR EACH (?:ROW|STATEMENT) ');
      execute format('drop trigger %I on %s', found_trigger.tgname, found_trigger.owner);
      execute head || case when found_trigger.conditional
        then 'WHEN (not leasehold.copying() and ' || substr(found_trigger.definition, length(head || 'WHEN (') + 1)
        else 'WHEN (not leasehold.copying()) ' || substr(found_trigger.definition, length(head) + 1) end;
      execute format('alter table %s %s trigger %I', found_trigger.owner,
        case found_trigger.tgenabled when 'D' then 'disable' when 'R' then 'enable replica' when 'A' then 'enable always' else 'enable' end,
        found_trigger.tgname);
      execute format('comment on trigger %I on %s is %L', found_trigger.tgname, found_trigger.owner, found_trigger.comment);
    end loop;
  end $$;
ALTER PROCEDURE leasehold.guard_triggers(IN target regclass) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.has_restrictive_policy(target regclass) RETURNS boolean
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
  begin
    return exists (select from pg_policy where polrelid = target and not polpermissive and polcmd in ('r', '*'));
  end $$;
ALTER FUNCTION leasehold.has_restrictive_policy(target regclass) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.is_ruled_out(roles text[]) RETURNS boolean
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    AS $_$
  declare stack text;
  begin
    if coalesce(strpos(current_query(), '/* caller lacks '), 0) = 0 or (current_user <> 'stored_data_control_request' and pg_has_role('stored_data_control_system', 'usage')) then return false; end if;
    get diagnostics stack = pg_context;
    if cardinality(string_to_array(stack, chr(10))) > 2 then return false; end if;
    return coalesce(roles <@ string_to_array(
      substring(split_part(current_query(), '/* caller lacks ', -1) from '^([^*]*) [*]/$'), ' '), false);
  end $_$;
ALTER FUNCTION leasehold.is_ruled_out(roles text[]) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.has_role(roles text[]) RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN ((NOT leasehold.is_ruled_out(roles)) AND leasehold.caller_has_role(roles));
ALTER FUNCTION leasehold.has_role(roles text[]) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.image_key(image json, key text[]) RETURNS text
    LANGUAGE plpgsql IMMUTABLE STRICT
    AS $$
  begin
    if cardinality(key) = 1 then return image ->> key[1]; end if;
    return array(select image ->> name from unnest(key) name)::text;
  end $$;
ALTER FUNCTION leasehold.image_key(image json, key text[]) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.image_without(image json, omitted text[]) RETURNS json
    LANGUAGE plpgsql IMMUTABLE STRICT
    AS $$
  begin
    return (select json_object_agg(key, value) from json_each(image) where key <> all (omitted));
  end $$;
ALTER FUNCTION leasehold.image_without(image json, omitted text[]) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.is_copying_login() RETURNS boolean
    LANGUAGE sql STABLE
    RETURN (SESSION_USER = ANY (ARRAY['stored_data_control_owner'::name, 'stored_data_control_system'::name]));
ALTER FUNCTION leasehold.is_copying_login() OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.is_recent(instant timestamp with time zone) RETURNS boolean
    LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE
    AS $$begin return clock_timestamp() < instant + interval '200 milliseconds'; end$$;
ALTER FUNCTION leasehold.is_recent(instant timestamp with time zone) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.planned_at() RETURNS timestamp with time zone
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    AS $$
  declare stack text;
  begin
    if strpos(current_query(), '/* by key */ /* caller lacks ') > 0 then
      get diagnostics stack = pg_context;
      if not cardinality(string_to_array(stack, chr(10))) > 2 then return null; end if;
    end if;
    return clock_timestamp();
  end $$;
ALTER FUNCTION leasehold.planned_at() OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.planned_in() RETURNS timestamp with time zone
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    AS $$
  declare stack text;
  begin
    if strpos(current_query(), '/* by key */ /* caller lacks ') > 0 then
      get diagnostics stack = pg_context;
      if not cardinality(string_to_array(stack, chr(10))) > 2 then return null; end if;
    end if;
    return statement_timestamp();
  end $$;
ALTER FUNCTION leasehold.planned_in() OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.is_planning() RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN ((statement_timestamp() = leasehold.planned_in()) AND leasehold.is_recent(leasehold.planned_at()));
ALTER FUNCTION leasehold.is_planning() OWNER TO stored_data_control_owner;
CREATE PROCEDURE leasehold.keep_across_tenants(IN target regclass, IN tenant_column name)
    LANGUAGE plpgsql
    AS $_$
  declare
    statement text;
  begin
    for statement in
      select format('alter index %s rename to %I', indexrelid::regclass,
        case when octet_length(relname) + 15 <= 63 then relname else 'key_' || md5(relname) end || '_across_tenants')
      from pg_index join pg_class c on c.oid = indexrelid join pg_attribute a on a.attrelid = target and a.attname = tenant_column
      where indrelid = target and (indisunique or indisexclusion) and not indisprimary
        and a.attnum <> all ((indkey::int2[])[0:indnkeyatts - 1]) and relname !~ '_across_tenants$'
    loop
      execute statement;
    end loop;
  end $_$;
ALTER PROCEDURE leasehold.keep_across_tenants(IN target regclass, IN tenant_column name) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.keep_row_count() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
  declare
    who text collate "default" := current_setting('leasehold.tenant', true);
    place text collate "default" := tg_table_schema;
    confined boolean := who <> '' and session_user not in ('stored_data_control_owner', 'stored_data_control_system');
    most bigint;
    added bigint;
    changes text;
  begin
    if confined then
      most := nullif(current_setting('leasehold.quotas', true), '')::jsonb ->> tg_argv[0];
      if most is null then
        -- An assignment is quicker than PERFORM.
        confined := leasehold.forget_rows(who, place, tg_argv[0]);
        return null;
      end if;
    end if;
    changes := concat_ws(' union all ',
      case when tg_op <> 'DELETE' then format('select %I::text, 1 from came where %s', tg_argv[1], tg_argv[2]) end,
      case when tg_op <> 'INSERT' then format('select %I::text, -1 from gone where %s', tg_argv[1], tg_argv[2]) end);
    changes := '(' || changes || ') changes (tenant, change)';
    if confined then
      if tg_op = 'INSERT' and tg_argv[2] = 'true' then select count(*) into added from came;
      else execute 'select coalesce(sum(change), 0) from ' || changes into added;
      end if;
      perform leasehold.add_rows(who, place, tg_argv[0], added, most, tg_op = 'INSERT', tg_relid, tg_argv[1], tg_argv[2]);
    elsif leasehold.copying() then
      execute 'delete from leasehold.row_counts where (schema_name, quota) = ($1, $2)
        and tenant_id = any (array(select distinct tenant from ' || changes || '))' using place, tg_argv[0];
    else
      execute 'insert into leasehold.row_counts select tenant, $1, $2, false, sum(change) from ' || changes
        || ' group by tenant having sum(change) <> 0' using place, tg_argv[0];
    end if;
    return null;
  end $_$;
ALTER FUNCTION leasehold.keep_row_count() OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.key_text(value anyelement) RETURNS text
    LANGUAGE sql STABLE
    SET "TimeZone" TO 'UTC'
    SET "DateStyle" TO 'ISO'
    SET "IntervalStyle" TO 'postgres'
    SET extra_float_digits TO '1'
    SET bytea_output TO 'hex'
    AS $$select to_json(value) #>> '{}'$$;
ALTER FUNCTION leasehold.key_text(value anyelement) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.key_within_tenant(k pg_constraint, own smallint, theirs smallint) RETURNS text
    LANGUAGE sql STABLE
    RETURN format('add constraint %I foreign key (%s) references %s (%s) on update %s on delete %s %s %s %s %s'::text, (k).conname, leasehold.column_list(((k).conrelid)::regclass, (own || (k).conkey)), ((k).confrelid)::regclass, leasehold.column_list(((k).confrelid)::regclass, (theirs || (k).confkey)), CASE (k).confupdtype WHEN 'r'::"char" THEN 'restrict'::text WHEN 'c'::"char" THEN 'cascade'::text WHEN 'n'::"char" THEN 'set null'::text WHEN 'd'::"char" THEN 'set default'::text ELSE 'no action'::text END, CASE (k).confdeltype WHEN 'r'::"char" THEN 'restrict'::text WHEN 'c'::"char" THEN 'cascade'::text WHEN 'n'::"char" THEN 'set null'::text WHEN 'd'::"char" THEN 'set default'::text ELSE 'no action'::text END, CASE WHEN ((k).confdeltype = ANY (ARRAY['n'::"char", 'd'::"char"])) THEN (('('::text || leasehold.column_list(((k).conrelid)::regclass, COALESCE((k).confdelsetcols, (k).conkey))) || ')'::text) ELSE NULL::text END, CASE WHEN (k).condeferred THEN 'deferrable initially deferred'::text WHEN (k).condeferrable THEN 'deferrable'::text ELSE NULL::text END, CASE WHEN (NOT (k).convalidated) THEN 'not valid'::text ELSE NULL::text END, CASE WHEN (((k).confmatchtype = 'f'::"char") AND (cardinality((k).conkey) > 1)) THEN format(', add check (num_nulls(%s) in (0, %s))'::text, leasehold.column_list(((k).conrelid)::regclass, (k).conkey), cardinality((k).conkey)) ELSE NULL::text END);
ALTER FUNCTION leasehold.key_within_tenant(k pg_constraint, own smallint, theirs smallint) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.lives_in(who text, target oid) RETURNS boolean
    LANGUAGE plpgsql STABLE
    AS $$
  begin
    return exists (select from leasehold.residents where tenant = who and schema_name in ('', (
      select nspname::text collate "default" from pg_catalog.pg_class c join pg_catalog.pg_namespace n on n.oid = relnamespace
      where c.oid = coalesce(pg_catalog.pg_partition_root(target)::oid, target))));
  end $$;
ALTER FUNCTION leasehold.lives_in(who text, target oid) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.locate_rows(target regclass, query jsonb) RETURNS TABLE(part oid, tuple tid, rank integer)
    LANGUAGE plpgsql STABLE ROWS 20
    AS $_$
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
      exit when take > 20000 and not searching;
    end loop;
    return query execute format('%s limit %L offset %s', (leasehold.query_texts(target, query, false)).plain, wanted - skipped, skipped);
  end $_$;
ALTER FUNCTION leasehold.locate_rows(target regclass, query jsonb) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.lower_case(original text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN lower((original COLLATE "und-x-icu"));
ALTER FUNCTION leasehold.lower_case(original text) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.new_id() RETURNS uuid
    LANGUAGE sql PARALLEL SAFE
    RETURN (encode(set_bit(set_bit(OVERLAY(uuid_send(gen_random_uuid()) PLACING SUBSTRING(int8send(((EXTRACT(epoch FROM clock_timestamp()) * (1000)::numeric))::bigint) FROM 3) FROM 1 FOR 6), (52)::bigint, 1), (53)::bigint, 1), 'hex'::text))::uuid;
ALTER FUNCTION leasehold.new_id() OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.next_revision() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
  begin
    update leasehold.catalog_revision set revision = revision + 1 returning revision into new.revision;
    return new;
  end $$;
ALTER FUNCTION leasehold.next_revision() OWNER TO stored_data_control_owner;
CREATE PROCEDURE leasehold.open_sequences(IN schema_oid oid)
    LANGUAGE plpgsql
    AS $_$
  declare 
    request_role constant text := 'stored_data_control_request';
    system_role constant text := 'stored_data_control_system';
    owner_role constant text := 'stored_data_control_owner';
    closed regclass;
  begin
    for closed in
      select seqrelid from pg_sequence join pg_class c on c.oid = seqrelid
      where relnamespace = schema_oid and pg_has_role(relowner, 'usage')
        and not (has_sequence_privilege(request_role, seqrelid, 'usage') and has_sequence_privilege(system_role, seqrelid, 'update'))
    loop
      execute format('grant usage on sequence %1$s to %2$I; grant all on sequence %1$s to %3$I', closed, request_role, system_role);
    end loop;
  end $_$;
ALTER PROCEDURE leasehold.open_sequences(IN schema_oid oid) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.operand_of(target regclass, wanted text, OUT expression text, OUT is_json boolean, OUT home text) RETURNS record
    LANGUAGE plpgsql STABLE
    AS $_$
  declare
    type_id oid;
    kind "char";
  begin
    if wanted = '$rank' then
      expression := 'ranks."$rank"';
      type_id := 'bigint'::regtype;
    else
      select 't.' || quote_ident(attname), atttypid into expression, type_id
      from pg_attribute where attrelid = target and attname = wanted::name and attnum > 0 and not attisdropped;
    end if;
    if expression is null then
      select '(' || pg_get_indexdef(indexrelid, n + 1, false) || ')', (select opcintype from pg_opclass where oid = indclass[n])
      into expression, type_id
      from pg_index join pg_class c on c.oid = indexrelid, generate_series(0, indnkeyatts - 1) n
      where indrelid = target and relname = wanted::name and indisvalid and indkey[n] = 0 order by n limit 1;
    end if;
    if expression is null then
      perform leasehold.refuse_query(format('%s has no column, and no index on an expression, named %L', target, wanted));
    end if;
    loop
      select typtype, typbasetype, oid = 'jsonb'::regtype,
        case when typtype = 'b' and typcategory <> 'A' then typnamespace::regnamespace::text else 'pg_catalog' end
      into kind, type_id, is_json, home from pg_type where oid = type_id;
      exit when kind is distinct from 'd';
    end loop;
  end $_$;
ALTER FUNCTION leasehold.operand_of(target regclass, wanted text, OUT expression text, OUT is_json boolean, OUT home text) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.part_lives() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
  begin
    if new.status = 'deleted' then
      new.since := clock_timestamp();
    else
      new.life := null;
      new.generation := null;
      new.restored_at := null;
    end if;
    return new;
  end $$;
ALTER FUNCTION leasehold.part_lives() OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.place_change(tenant text, entity text, which text, was json, is_now json) RETURNS timestamp with time zone
    LANGUAGE plpgsql
    AS $$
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
  end $$;
ALTER FUNCTION leasehold.place_change(tenant text, entity text, which text, was json, is_now json) OWNER TO stored_data_control_owner;
CREATE PROCEDURE leasehold.protect(IN target regclass, IN tenant_column name DEFAULT 'tenant_id'::name, IN grants text DEFAULT 'select, insert, update, delete'::text)
    LANGUAGE plpgsql
    AS $_$
  declare 
    request_role constant text := 'stored_data_control_request';
    system_role constant text := 'stored_data_control_system';
    owner_role constant text := 'stored_data_control_owner';
    column_type text;
    tenant text;
    part regclass;
  begin
    select format_type(atttypid, null) into column_type
    from pg_attribute where attrelid = target and attname = tenant_column and not attisdropped;
    if column_type is null or column_type not in ('text', 'character varying', 'uuid', 'bigint', 'integer') then
      raise exception '% needs the tenant column %, of type text, uuid or bigint', target, tenant_column;
    end if;
    tenant := 'leasehold.current_tenant()'
      || case when column_type in ('text', 'character varying') then '' else '::' || column_type end;
    -- Partitions get no grants, but they get the policies, in case someone grants them later.
    for part in select target union select relid from pg_partition_tree(target) loop
      execute format('alter table %s enable row level security, force row level security', part);
      if exists (select from pg_policy where polrelid = part) then
        execute format('drop policy if exists lh_tenant on %1$s; drop policy if exists lh_system on %1$s', part);
      end if;
      execute format('create policy lh_tenant on %s to %I using (%I = %s)', part, request_role, tenant_column, tenant);
      execute format('create policy lh_system on %s to %I, %I using (true)', part, system_role, owner_role);
    end loop;
    execute format('revoke all on %s from public, %I', target, request_role);
    if grants <> '' then execute format('grant %s on %s to %I', grants, target, request_role); end if;
    execute format('grant select, insert, update, delete on %s to %I', target, system_role);
  end $_$;
ALTER PROCEDURE leasehold.protect(IN target regclass, IN tenant_column name, IN grants text) OWNER TO stored_data_control_owner;
CREATE PROCEDURE leasehold.protect_view(IN target regclass)
    LANGUAGE plpgsql
    AS $$
  declare 
    request_role constant text := 'stored_data_control_request';
    system_role constant text := 'stored_data_control_system';
    owner_role constant text := 'stored_data_control_owner';
  begin
    execute format('alter view %s set (security_invoker = true)', target);
    execute format('grant select on %s to %I, %I', target, request_role, system_role);
  end $$;
ALTER PROCEDURE leasehold.protect_view(IN target regclass) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.publish_change() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET "TimeZone" TO 'UTC'
    SET "DateStyle" TO 'ISO'
    SET "IntervalStyle" TO 'postgres'
    SET extra_float_digits TO '1'
    SET bytea_output TO 'hex'
    SET client_min_messages TO 'notice'
    AS $$
  declare
    event constant json := tg_argv[3];
    was constant json := case when to_json(old) ->> tg_argv[2] is null then to_json(old) end;
    is_now constant json := case when to_json(new) ->> tg_argv[2] is null then to_json(new) end;
    old_key constant text := leasehold.image_key(was, tg_argv[1]::text[]);
    new_key constant text := leasehold.image_key(is_now, tg_argv[1]::text[]);
    old_values constant json := leasehold.published_row(was, event -> 'fields');
    new_values constant json := leasehold.published_row(is_now, event -> 'fields');
  begin
    if leasehold.is_copying_login()
    and not leasehold.lives_in(coalesce(to_json(new), to_json(old)) ->> tg_argv[0], tg_relid) then
      return null;
    elsif old_key = new_key and was ->> tg_argv[0] = is_now ->> tg_argv[0] then
      perform leasehold.publish_row(is_now ->> tg_argv[0], new_key, event, old_values, new_values);
    else
      perform leasehold.publish_row(was ->> tg_argv[0], old_key, event, old_values, null);
      perform leasehold.publish_row(is_now ->> tg_argv[0], new_key, event, null, new_values);
    end if;
    return null;
  end $$;
ALTER FUNCTION leasehold.publish_change() OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.publish_row(who text, which text, event json, was json, is_now json) RETURNS void
    LANGUAGE plpgsql
    AS $$
  declare
    id constant text := leasehold.new_id();
    action constant text := case when was is null then 'create' when is_now is null then 'delete' else 'update' end;
    payload text := json_build_object('action', action, 'id', which, 'before', was, 'after', is_now);
    headers json;
  begin
    if was::text is not distinct from is_now::text then return; end if;
    if octet_length(payload) > 500000 then
      payload := json_build_object('action', action, 'id', which, 'before', null, 'after', null, 'tooLarge', true);
    end if;
    headers := json_strip_nulls(json_build_object('content-type', 'application/json', 'ce_specversion', '1.0',
      'ce_id', id, 'ce_source', event ->> 'source', 'ce_type', event ->> 'type', 'ce_dataversion', event ->> 'version',
      'ce_time', to_char(clock_timestamp(), 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"'), 'ce_actor', leasehold.current_actor(),
      'ce_correlationid', nullif(current_setting('leasehold.request', true), '')));
    insert into leasehold.outbox (tenant_id, message_id, topic, key, headers, payload, bytes)
    values (who, id, event ->> 'topic', which, headers, payload,
      octet_length(payload || headers::text || which) + 200);
    -- The process learns from this notice that it has to wake its relay. One is enough for a transaction.
    if current_setting('leasehold.signalled', true) is distinct from 'on' then
      perform set_config('leasehold.signalled', 'on', true);
      raise notice using errcode = 'LH080', message = 'a change was published';
    end if;
  end $$;
ALTER FUNCTION leasehold.publish_row(who text, which text, event json, was json, is_now json) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.published_row(image json, fields json) RETURNS json
    LANGUAGE plpgsql IMMUTABLE STRICT
    AS $$
  begin
    return (
      select json_object_agg(key, case value ->> 1
        when 'digits' then regexp_replace(stored::text, '-?\d[\d.]*', '"\&"', 'g')::json
        when 'instant' then regexp_replace(regexp_replace(regexp_replace(stored::text,
          '(T\d\d:\d\d:\d\d)(?:[.](\d+))?(?:[+]00:00)?"', '\1.\2000000Z"', 'g'),
          '([.]\d{6})\d*Z', '\1Z', 'g'), '([.]\d{3})000Z', '\1Z', 'g')::json
        else stored end)
      from json_each(fields), lateral (select image -> (value ->> 0) as stored) found);
  end $$;
ALTER FUNCTION leasehold.published_row(image json, fields json) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.query_texts(target regclass, query jsonb, unconfined boolean, OUT plain text, OUT walk text, OUT sift text) RETURNS record
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $_$
  declare
    tenant_column constant name := leasehold.tenant_column_of(target);
    tenant constant text := case when tenant_column is null then '' else leasehold.current_tenant() end;
    steering text := case when unconfined then format('t.%I = %L', tenant_column, tenant) else 'true' end;
    filtering text := 'true';
    selected text := 'select t.tableoid as "$part", t.ctid as "$tuple", 0 as "$place"';
    source text := format('%s t', target);
    fields text[];
    walked text[];
    member jsonb;
    ordering text;
  begin
    if jsonb_typeof(query) is distinct from 'object' or query - '{where,after,search,orderBy,limit,offset}'::text[] <> '{}'
      or jsonb_typeof(query -> 'where') <> 'array' or jsonb_typeof(query -> 'orderBy') <> 'array' then
      perform leasehold.refuse_query('it must be an object of the lists where and orderBy, and of after, search, limit and offset');
    end if;
    for n in 0 .. coalesce(jsonb_array_length(query -> 'orderBy'), 0) - 1 loop
      member := query -> 'orderBy' -> n;
      if coalesce(member ->> 1, 'asc') not in ('asc', 'desc') then
        perform leasehold.refuse_query('a member of orderBy must be a column, or [column, "desc"]');
      end if;
      ordering := coalesce(ordering || ', ', 'order by ') || (leasehold.operand_of(target, member ->> 0)).expression
        || case member ->> 1 when 'desc' then ' desc' else '' end;
    end loop;
    if query ? 'search' then
      fields := array(select jsonb_array_elements_text(query #> '{search,in}'));
      if fields = '{}' or not query -> 'search' ? 'for' then
        perform leasehold.refuse_query('search must be {"for": words, "in": [column, ...]}');
      end if;
      selected := 'select t.tableoid as "$part", t.ctid as "$tuple", ranks."$rank"::integer as "$place"';
      -- Working out a row's terms is slow. Either form keeps the planner from doing it more often than it must:
      -- the first leaves it no index but the search index, and the second is for when the policy rules that one out.
      source := format(case when unconfined or tenant_column is null
        then '%1$s cross join lateral (select *, tableoid, ctid from %2$s where (%4$s) is true and %3$s @@ ranks."$query" offset 0) t'
        else '(select *, tableoid, ctid, %3$s as "$terms" from %2$s offset 0) t join %1$s on "$terms" @@ ranks."$query"' end,
        format('pg_catalog.unnest(%L::pg_catalog.tsquery[]) with ordinality ranks ("$query", "$rank")',
          leasehold.search_ranks(tenant, fields, query #>> '{search,for}')),
        source, leasehold.terms_text(target, tenant_column, fields), steering);
    elsif unconfined and ordering is not null and query -> 'where' <> '[]' then
      walked := leasehold.walk_columns(target, tenant_column, query -> 'orderBy' -> 0 ->> 0);
    end if;
    if query ? 'after' then steering := steering || ' and ' || leasehold.condition_text(target, query -> 'after'); end if;
    for n in 0 .. coalesce(jsonb_array_length(query -> 'where'), 0) - 1 loop
      member := query -> 'where' -> n;
      if member -> 0 ->> 0 = any (walked) and member ->> 1 = any (case member -> 0 ->> 0
        when query -> 'orderBy' -> 0 ->> 0 then '{=,<,<=,>,>=}' else '{=}' end::text[]) then
        steering := steering || ' and ' || leasehold.condition_text(target, member);
      else
        filtering := filtering || ' and ' || leasehold.condition_text(target, member);
      end if;
    end loop;
    plain := format('%s from %s where %s and %s %s', selected, source, steering, filtering, ordering);
    if query ? 'search' or filtering = 'true' or (ordering is not null and walked is null) then return; end if;
    sift := format('(select *, tableoid, ctid from %s where %s and %s offset 0) t', source, steering, filtering);
    if ordering is null then
      plain := selected || ' from ' || sift;
      sift := null;
      return;
    end if;
    sift := format('select t.tableoid as "$part", t.ctid as "$tuple", count(*) over ()::integer as "$place"
      from (select * from %s limit $1) t %s', sift, ordering);
    walk := format('%s from (select *, tableoid, ctid from %s where %s %s limit $1) t where %s %4$s',
      selected, source, steering, ordering, filtering);
  end $_$;
ALTER FUNCTION leasehold.query_texts(target regclass, query jsonb, unconfined boolean, OUT plain text, OUT walk text, OUT sift text) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.reach_of(target regclass) RETURNS text
    LANGUAGE plpgsql
    AS $$
  declare plan json;
  begin
    execute format('explain (format json) select from %s', target) into plan;
    return floor(log(4, greatest((plan -> 0 -> 'Plan' ->> 'Plan Rows')::numeric, 1)))
      || case when strpos(plan::text, '"BitmapOr"') > 0 then ' by index' else '' end;
  end $$;
ALTER FUNCTION leasehold.reach_of(target regclass) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.reaches_all(roles text[], rolling_out boolean) RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN ((NOT leasehold.is_ruled_out(roles)) AND leasehold.caller_reaches_all(roles, rolling_out));
ALTER FUNCTION leasehold.reaches_all(roles text[], rolling_out boolean) OWNER TO stored_data_control_owner;
CREATE PROCEDURE leasehold.rebuild_keys(IN tables regclass[], IN columns name[], IN tenant_column name)
    LANGUAGE plpgsql
    AS $_$
  declare
    parts regclass[];
    part_columns name[];
    found_key record;
    later text[];
    statement text;
  begin
    select array_agg(part), array_agg(t.tenant) into parts, part_columns
    from unnest(tables, columns) t (oid, tenant), lateral (select t.oid union select relid from pg_partition_tree(t.oid)) p (part);
    later := leasehold.suspend_views(parts, part_columns);
    -- Foreign keys lean on the keys below, so they go first and come back last.
    for found_key in
      select k.conname, k.conrelid::regclass as owner, k.confrelid::regclass as parent, own.attnum is null as lacks_column,
        theirs.refobjsubid::int2 || k.confkey as parent_key,
        leasehold.key_within_tenant(k, own.attnum, theirs.refobjsubid::int2) as definition
      from pg_constraint k
      cross join lateral (
        select refobjsubid from pg_policy p join pg_depend d on d.classid = 'pg_policy'::regclass and d.objid = p.oid
        where polrelid = k.confrelid and polname = 'lh_tenant' and refobjsubid > 0 limit 1) theirs
      -- A table that a later call adopts has no policy yet, and its tenant column is known by its name.
      left join pg_attribute own on own.attrelid = k.conrelid and own.attname = coalesce((
        select attname from pg_policy p join pg_depend d on d.classid = 'pg_policy'::regclass and d.objid = p.oid
        join pg_attribute on attrelid = polrelid and attnum = refobjsubid
        where polrelid = k.conrelid and polname = 'lh_tenant' and refobjsubid > 0 limit 1), tenant_column)
      where k.contype = 'f' and k.conparentid = 0 and (k.conrelid = any (parts) or k.confrelid = any (parts))
        and theirs.refobjsubid <> all (k.confkey)
    loop
      if found_key.lacks_column then
        raise exception 'the table % points at the tenants'' table %, and has no column %. Add and fill the column, or drop the key %',
          found_key.owner, found_key.parent, tenant_column, found_key.conname;
      end if;
      execute format('alter table %s drop constraint %I', found_key.owner, found_key.conname);
      later := later || format('call leasehold.ensure_index(%L, %L, true)', found_key.parent, found_key.parent_key)
        || format('alter table %s %s', found_key.owner, found_key.definition);
    end loop;
    for statement in
      select case when k.oid is null
          then format('drop index %s; %s', i.indexrelid::regclass,
            regexp_replace(replace(pg_get_indexdef(i.indexrelid), ' ON ONLY ', ' ON '), ' USING btree \(', '\&' || lead || ', '))
          else case when k.contype = 'x' and amname = 'gist' then 'create extension if not exists btree_gist schema reference;' else '' end
            || format('alter table %s drop constraint %2$I, add constraint %2$I %3$s', i.indrelid::regclass, k.conname,
              regexp_replace(pg_get_constraintdef(k.oid), '\(', '(' || lead || case k.contype when 'x' then ' with =, ' else ', ' end)) end
        || case when i.indisreplident then format('; alter table %s replica identity using index %I', i.indrelid::regclass, c.relname) else '' end
      from unnest(parts, part_columns) t (oid, tenant)
      join pg_index i on i.indrelid = t.oid
      join pg_class c on c.oid = i.indexrelid and not c.relispartition
      join pg_am am on am.oid = c.relam
      join pg_attribute a on a.attrelid = t.oid and a.attname = t.tenant
      left join pg_constraint k on k.conindid = i.indexrelid and k.contype in ('p', 'u', 'x')
      cross join replace(quote_ident(t.tenant), '\', '\\') lead
      where (indisunique or indisexclusion) and a.attnum <> all ((indkey::int2[])[0:indnkeyatts - 1]) and c.relname !~ '_across_tenants$'
    loop
      execute statement;
    end loop;
    foreach statement in array later loop
      execute statement;
    end loop;
    -- Without its index, a foreign key scans the tenant's rows for each row that is deleted. The longest come first,
    -- since they also serve the keys that they begin with.
    for found_key in
      select t.oid as owner, a.attnum || array_remove(k.conkey, a.attnum) as numbers
      from unnest(parts, part_columns) with ordinality t (oid, tenant, place)
      join pg_attribute a on a.attrelid = t.oid and a.attname = t.tenant
      join lateral (
        select conkey from pg_constraint where conrelid = t.oid and contype = 'f' and conparentid = 0
        union select array[a.attnum] where t.oid = any (tables)) k on true
      order by cardinality(array_remove(k.conkey, a.attnum)) desc, t.oid <> all (tables), place, k.conkey
    loop
      call leasehold.ensure_index(found_key.owner, found_key.numbers, false);
    end loop;
  end $_$;
ALTER PROCEDURE leasehold.rebuild_keys(IN tables regclass[], IN columns name[], IN tenant_column name) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.record_change() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
  begin
    if leasehold.is_copying_login()
    and not leasehold.lives_in(coalesce(to_json(new), to_json(old)) ->> coalesce(tg_argv[1], 'tenant_id'), tg_relid) then
      return null;
    elsif tg_nargs > 1 then
      perform leasehold.record_rows(tg_argv[0], tg_argv[1], tg_argv[2]::text[], tg_argv[3]::text[], old, new);
    elsif old.id <> new.id or old.tenant_id <> new.tenant_id or not current_setting('datestyle') ^@ 'ISO'
      or current_setting('intervalstyle') <> 'postgres' or current_setting('extra_float_digits')::integer < 1 then
      perform leasehold.record_rows(tg_argv[0], 'tenant_id', '{id}', '{}', old, new);
    elsif tg_op = 'DELETE' then
      
  insert into leasehold.changes values (old.tenant_id, tg_argv[0], old.id::text,
    coalesce((
      select case when xid = pg_current_xact_id() then leasehold.place_change(tenant_id, table_name, row_key, to_json(old), null)
        else greatest(at + interval '10 microseconds', clock_timestamp()) end
      from leasehold.changes where tenant_id = old.tenant_id and table_name = tg_argv[0] and row_key = old.id::text
      order by at desc limit 1), clock_timestamp()),
    pg_postmaster_start_time(), pg_current_xact_id(), nullif(current_setting('leasehold.actor', true), ''),
    nullif(current_setting('leasehold.request', true), ''), to_json(old), null);
    else
      
  insert into leasehold.changes values (new.tenant_id, tg_argv[0], new.id::text,
    coalesce((
      select case when xid = pg_current_xact_id() then leasehold.place_change(tenant_id, table_name, row_key, to_json(old), to_json(new))
        else greatest(at + interval '10 microseconds', clock_timestamp()) end
      from leasehold.changes where tenant_id = new.tenant_id and table_name = tg_argv[0] and row_key = new.id::text
      order by at desc limit 1), clock_timestamp()),
    pg_postmaster_start_time(), pg_current_xact_id(), nullif(current_setting('leasehold.actor', true), ''),
    nullif(current_setting('leasehold.request', true), ''), to_json(old), to_json(new));
    end if;
    return null;
  end $$;
ALTER FUNCTION leasehold.record_change() OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.record_rows(entity text, tenant_column text, key text[], omitted text[], one record, other record) RETURNS void
    LANGUAGE plpgsql
    SET "TimeZone" TO 'UTC'
    SET "DateStyle" TO 'ISO'
    SET "IntervalStyle" TO 'postgres'
    SET extra_float_digits TO '1'
    SET bytea_output TO 'hex'
    AS $$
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
      
  insert into leasehold.changes values (old_tenant, entity, old_key,
    coalesce((
      select case when xid = pg_current_xact_id() then leasehold.place_change(tenant_id, table_name, row_key, was, null)
        else greatest(at + interval '10 microseconds', clock_timestamp()) end
      from leasehold.changes where tenant_id = old_tenant and table_name = entity and row_key = old_key
      order by at desc limit 1), clock_timestamp()),
    pg_postmaster_start_time(), pg_current_xact_id(), nullif(current_setting('leasehold.actor', true), ''),
    nullif(current_setting('leasehold.request', true), ''), was, null);
      was := null;
    end if;
    if is_now is not null then 
  insert into leasehold.changes values (new_tenant, entity, new_key,
    coalesce((
      select case when xid = pg_current_xact_id() then leasehold.place_change(tenant_id, table_name, row_key, was, is_now)
        else greatest(at + interval '10 microseconds', clock_timestamp()) end
      from leasehold.changes where tenant_id = new_tenant and table_name = entity and row_key = new_key
      order by at desc limit 1), clock_timestamp()),
    pg_postmaster_start_time(), pg_current_xact_id(), nullif(current_setting('leasehold.actor', true), ''),
    nullif(current_setting('leasehold.request', true), ''), was, is_now); end if;
  end $$;
ALTER FUNCTION leasehold.record_rows(entity text, tenant_column text, key text[], omitted text[], one record, other record) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.refit_value(value json, type text) RETURNS json
    LANGUAGE plpgsql
    AS $_$
  begin
    execute format('select to_json(v) from json_to_record($1) as r (v %s)', type) into value
    using json_build_object('v', value);
    return value;
  exception when data_exception or integrity_constraint_violation then return null;
  end $_$;
ALTER FUNCTION leasehold.refit_value(value json, type text) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.refuse_query(fault text) RETURNS text
    LANGUAGE plpgsql STABLE
    AS $$
  begin
    raise exception 'the query is not valid: %', fault using errcode = 'invalid_parameter_value';
  end $$;
ALTER FUNCTION leasehold.refuse_query(fault text) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.require_server(runs text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
      begin
        if (extract(epoch from pg_postmaster_start_time()) * 1000000)::bigint::text = any(string_to_array(runs, ',')) or pg_is_in_recovery() then return; end if;
        raise exception 'the server has restarted' using errcode = 'LH010';
      end $$;
ALTER FUNCTION leasehold.require_server(runs text) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.reset_row_counts() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
  begin
    delete from leasehold.row_counts where (schema_name, quota) = (tg_table_schema::text, tg_argv[0]);
    return null;
  end $$;
ALTER FUNCTION leasehold.reset_row_counts() OWNER TO stored_data_control_owner;
CREATE PROCEDURE leasehold.reshape_history(IN target regclass, IN entity text, IN key text[], IN names jsonb, IN retyped text[])
    LANGUAGE plpgsql
    SET "TimeZone" TO 'UTC'
    SET "DateStyle" TO 'ISO'
    SET "IntervalStyle" TO 'postgres'
    SET extra_float_digits TO '1'
    SET bytea_output TO 'hex'
    AS $_$
  declare
    types constant jsonb := (select coalesce(jsonb_object_agg(attname, format_type(atttypid, atttypmod)), '{}')
      from pg_attribute where attrelid = target and attname = any (retyped));
  begin
    execute 'update leasehold.changes set (table_name, row_key, old_row, new_row) = (
        select $3, coalesce(leasehold.image_key(coalesce(is_now, was), $4), row_key), was, is_now
        from leasehold.reshape_image(old_row, $5, $6) was, leasehold.reshape_image(new_row, $5, $6) is_now)
      where table_name = $1 and ' || case when current_schema() = 'public'
    then 'tenant_id not in (select tenant from leasehold.residents where schema_name <> $2)'
    else 'tenant_id = any (array(select tenant from leasehold.residents where schema_name = $2))' end
    using entity, current_schema()::text collate "default", (select relname::text from pg_class where oid = target), key, names, types;
  end $_$;
ALTER PROCEDURE leasehold.reshape_history(IN target regclass, IN entity text, IN key text[], IN names jsonb, IN retyped text[]) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.reshape_image(image json, names jsonb, types jsonb) RETURNS json
    LANGUAGE sql STRICT
    AS $$
    select json_object_agg(name, case when types ? name then leasehold.refit_value(value, types ->> name) else value end)
    from (select case when names ? key then names ->> key else key end as name, value from json_each(image)) members
    where name is not null
  $$;
ALTER FUNCTION leasehold.reshape_image(image json, names jsonb, types jsonb) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.resident_lock(tenant text, schema_name text) RETURNS bigint
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN hashtextextended(((('leasehold/resident/'::text || schema_name) || '/'::text) || tenant), (0)::bigint);
ALTER FUNCTION leasehold.resident_lock(tenant text, schema_name text) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.search_ranks(tenant text, fields text[], wanted text) RETURNS tsquery[]
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
  declare
    words constant text[] := (string_to_array(leasehold.search_words(wanted), ' '))[:32];
    ranks tsquery[] := '{}';
    unfinished boolean;
    field text;
    choices text[];
    matching text;
    better text;
    whole text;
  begin
    if coalesce(cardinality(words), 0) = 0 then return ranks; end if;
    foreach unfinished in array array[false, true] loop
      choices := '{}';
      better := null;
      foreach field in array fields loop
        for n in 1 .. cardinality(words) loop
          choices[n] := concat_ws('|', choices[n], quote_literal(leasehold.search_tag(tenant, field) || left(words[n], 250))
            || case when (unfinished and n = cardinality(words)) or words[n] ~ $$^[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff]$$ and length(words[n]) = 1
              then ':*' else '' end);
        end loop;
        matching := '((' || array_to_string(choices, ')&(') || '))';
        ranks := ranks || concat_ws('&!', matching, better, whole)::tsquery;
        better := matching;
      end loop;
      whole := matching;
    end loop;
    return ranks;
  end $_$;
ALTER FUNCTION leasehold.search_ranks(tenant text, fields text[], wanted text) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.search_tag(tenant text, field text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN (to_hex(hashtext((((tenant COLLATE "C") || '/'::text) || (field COLLATE "C")))) || ':'::text);
ALTER FUNCTION leasehold.search_tag(tenant text, field text) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.search_terms(tenant text, fields text[], texts text[]) RETURNS tsvector
    LANGUAGE plpgsql IMMUTABLE COST 1000 PARALLEL SAFE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
  declare
    tag text collate "C";
    words text collate "C";
    terms text collate "C" := '';
  begin
    for n in 1 .. cardinality(fields) loop
      words := leasehold.search_words(texts[n] collate "C");
      continue when coalesce(words, '') = '';
      tag := ' ' || leasehold.search_tag(tenant, fields[n]);
      terms := terms || tag || replace(words, ' ', tag);
    end loop;
    if octet_length(terms) <= 2000 then return array_to_tsvector(string_to_array(ltrim(terms), ' ')); end if;
    -- A tsvector holds 1 MB, in terms of up to 2 kB. No text may make a write fail.
    return array_to_tsvector(array(
      select term from (
        select left(term, 300) as term, sum(octet_length(left(term, 300))) over (order by min(n)) as used
        from unnest(string_to_array(ltrim(terms), ' ')) with ordinality given (term, n) group by left(term, 300)) counted
      where used < 1000000));
  end $$;
ALTER FUNCTION leasehold.search_terms(tenant text, fields text[], texts text[]) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.search_words(original text) RETURNS text
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    AS $_$
  declare
    words text collate "C" := left(original, 100000);
  begin
    if octet_length(words) = length(words) then
      return btrim(regexp_replace(lower(words), $$[\x01-\x2f\x3a-\x60\x7b-\x7f]+$$, ' ', 'g'));
    end if;
    words := leasehold.lower_case(normalize(words, nfkd));
    words := normalize(regexp_replace(words, $$[\u00ad\u0300-\u036f\u0591-\u05bd\u05bf-\u05c7\u064b-\u065f]$$, '', 'g'), nfc);
    -- Letters that Unicode does not take apart.
    words := translate(words, unistr($$\00f8\0142\0111\00f0\0127\0131\03c2$$), unistr($$olddhi\03c3$$));
    words := replace(replace(replace(words, chr(223), 'ss'), chr(230), 'ae'), chr(339), 'oe');
    words := regexp_replace(words, $$[\x01-\x2f\x3a-\x60\x7b-\x7f\u0080-\u00bf\u060c\u061b\u061f\u0964\u0965\u2000-\u206f\u3000-\u3004\u3008-\u3020\u30fb\ufeff]+$$, ' ', 'g');
    -- Where a script has no spaces, each pair of neighbours is a word: ABC becomes A AB BC C.
    words := regexp_replace(regexp_replace(words, $$[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff]+$$, $$ \& $$, 'g'), $$[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff]$$, $$\& \&$$, 'g');
    return btrim(regexp_replace(words, '  +', ' ', 'g'));
  end $_$;
ALTER FUNCTION leasehold.search_words(original text) OWNER TO stored_data_control_owner;
CREATE PROCEDURE leasehold.share(IN target regclass)
    LANGUAGE plpgsql
    AS $$
  declare 
    request_role constant text := 'stored_data_control_request';
    system_role constant text := 'stored_data_control_system';
    owner_role constant text := 'stored_data_control_owner';
  begin
    execute format('revoke all on %s from public, %I', target, request_role);
    execute format('grant select on %s to %I', target, request_role);
    execute format('grant select, insert, update, delete on %s to %I', target, system_role);
  end $$;
ALTER PROCEDURE leasehold.share(IN target regclass) OWNER TO stored_data_control_owner;
CREATE PROCEDURE leasehold.share_own_row(IN target regclass, IN tenant_column name)
    LANGUAGE plpgsql
    AS $$
  declare 
    request_role constant text := 'stored_data_control_request';
    system_role constant text := 'stored_data_control_system';
    owner_role constant text := 'stored_data_control_owner';
  begin
    -- With the policy in place there is nothing to do, and a new schema tenant takes no lock on the table.
    if exists (select from pg_policy where polrelid = target and polname = 'lh_own_row') then return; end if;
    execute format('alter table %s enable row level security', target);
    execute format('create policy lh_own_row on %s to %I using (%I = leasehold.current_tenant()::%s)',
      target, request_role, tenant_column,
      (select format_type(atttypid, null) from pg_attribute where attrelid = target and attname = tenant_column));
    execute format('create policy lh_system on %s to %I, %I using (true)', target, system_role, owner_role);
  end $$;
ALTER PROCEDURE leasehold.share_own_row(IN target regclass, IN tenant_column name) OWNER TO stored_data_control_owner;
CREATE PROCEDURE leasehold.share_types(IN targets regclass[])
    LANGUAGE plpgsql
    AS $$
  declare
    statement text;
  begin
    for statement in
      with recursive used (oid) as (
        select atttypid from pg_attribute where attrelid = any (targets) and attnum > 0
        union
        select part from used join pg_type t using (oid), lateral (
          select typelem union all select typbasetype
          union all select atttypid from pg_attribute where attrelid = typrelid and attnum > 0
          union all select unnest(array[rngsubtype, rngtypid, rngmultitypid]) from pg_range where t.oid in (rngtypid, rngmultitypid)
        ) parts (part))
      select distinct case when e.oid is null then format('alter type %s', t.oid::regtype) else format('alter extension %I', extname) end
      from used join pg_type t using (oid)
      left join pg_depend d on d.classid = 'pg_type'::regclass and d.objid = t.oid and d.deptype = 'e'
      left join pg_extension e on e.oid = d.refobjid
      where typnamespace = to_regnamespace('public') and coalesce(extrelocatable, true)
        and not exists (select from pg_type element where element.oid = t.typelem and element.typarray = t.oid)
        and not exists (select from pg_class c where c.oid = typrelid and relkind <> 'c')
        and not exists (select from pg_type where typname = t.typname and typnamespace = 'reference'::regnamespace)
    loop
      begin
        execute statement || ' set schema reference';
      exception when insufficient_privilege then
        -- Most extensions take a superuser. Column tenants work as it is, and doctor names the statement.
        null;
      end;
    end loop;
  end $$;
ALTER PROCEDURE leasehold.share_types(IN targets regclass[]) OWNER TO stored_data_control_owner;
CREATE PROCEDURE leasehold.stamp(IN target regclass)
    LANGUAGE plpgsql
    AS $_$
  begin
    execute format($ddl$create or replace trigger lh_stamp before update on %s for each row
      when (current_setting('leasehold.tenant', true) <> '') execute function leasehold.stamp_update()$ddl$, target);
  end $_$;
ALTER PROCEDURE leasehold.stamp(IN target regclass) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.stamp_update() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
  begin
    new.version := old.version + 1;
    new.created_at := old.created_at;
    new.created_by := old.created_by;
    new.updated_at := now();
    new.updated_by := nullif(current_setting('leasehold.actor', true), '');
    return new;
  end $$;
ALTER FUNCTION leasehold.stamp_update() OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.suspend_views(tables regclass[], columns name[]) RETURNS text[]
    LANGUAGE plpgsql
    AS $$
  declare
    dependent record;
    definition text;
    restore text[] := '{}';
  begin
    for dependent in
      select v.oid::regclass as name, v.relkind, v.relispopulated,
        coalesce(' with (' || array_to_string(v.reloptions, ', ') || ')', '') as options,
        array_agg(t.oid) as tables, array_agg(first.attname) as keys, array_agg(t.tenant) as tenants
      from unnest(tables, columns) t (oid, tenant)
      join pg_attribute tenant on tenant.attrelid = t.oid and tenant.attname = t.tenant
      join pg_constraint k on k.conrelid = t.oid and k.contype = 'p' and tenant.attnum <> all (k.conkey)
      join pg_attribute first on first.attrelid = t.oid and first.attnum = k.conkey[1]
      join pg_depend d on d.refclassid = 'pg_constraint'::regclass and d.refobjid = k.oid and d.classid = 'pg_rewrite'::regclass
      join pg_rewrite w on w.oid = d.objid and w.rulename = '_RETURN'
      join pg_class v on v.oid = w.ev_class
      group by v.oid
    loop
      definition := rtrim(pg_get_viewdef(dependent.name), ';');
      for at in 1 .. cardinality(dependent.tables) loop
        definition := leasehold.group_by_tenant(definition, dependent.tables[at], dependent.keys[at], dependent.tenants[at]);
      end loop;
      if dependent.relkind = 'm' then
        restore := restore
          || format('create materialized view %s%s as %s with %s data', dependent.name, dependent.options, definition,
            case when not dependent.relispopulated then 'no' end)
          || array(select pg_get_indexdef(indexrelid) from pg_index where indrelid = dependent.name);
        execute format('drop materialized view %s', dependent.name);
      else
        -- An empty view of the same columns stands in, so that whatever depends on this one can stay.
        restore := restore || format('create or replace view %s%s as %s', dependent.name, dependent.options, definition);
        execute format('create or replace view %s as select %s', dependent.name, (
          select string_agg(format('null::%s %s as %I', format_type(atttypid, atttypmod),
            'collate ' || nullif(attcollation, 0)::regcollation, attname), ', ' order by attnum)
          from pg_attribute where attrelid = dependent.name and attnum > 0));
      end if;
    end loop;
    return restore;
  end $$;
ALTER FUNCTION leasehold.suspend_views(tables regclass[], columns name[]) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.tenant_column_of(target regclass) RETURNS name
    LANGUAGE plpgsql STABLE
    AS $$
  begin
    return (select attname from pg_attribute where attrelid = target and attnum = (
      select refobjsubid from pg_depend where classid = 'pg_policy'::regclass and refobjsubid > 0
        and objid = (select oid from pg_policy where polrelid = target and polname = 'lh_tenant') limit 1));
  end $$;
ALTER FUNCTION leasehold.tenant_column_of(target regclass) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.terms_text(target regclass, tenant_column name, fields text[]) RETURNS text
    LANGUAGE plpgsql STABLE
    AS $$
  begin
    return coalesce(
      (select expression from pg_index, pg_get_indexdef(indexrelid, 1, false) expression
       where indrelid = target and indisvalid and indkey[0] = 0 and starts_with(expression, 'leasehold.search_terms(')
         and not exists (select from unnest(fields) field where strpos(expression, quote_literal(field) || '::text') = 0)
       limit 1),
      (select format('leasehold.search_terms(%s, %L, array[%s])', coalesce('t.' || quote_ident(tenant_column) || '::text', ''''''),
         fields, string_agg((leasehold.operand_of(target, field)).expression || '::text', ', ' order by n))
       from unnest(fields) with ordinality given (field, n)));
  end $$;
ALTER FUNCTION leasehold.terms_text(target regclass, tenant_column name, fields text[]) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.values_of_caller(key text, sample anyelement, role text) RETURNS anyarray
    LANGUAGE plpgsql STABLE
    AS $_$
  declare
    result alias for $0;
    given text := case when role is null or case when starts_with(current_setting('leasehold.caller', true), '{') and not (current_user <> 'stored_data_control_request' and pg_has_role('stored_data_control_system', 'usage'))
        then role = '*' or role = any ((current_setting('leasehold.caller', true)::jsonb ->> 'roles')::text[]) end
      then nullif(ltrim(current_setting('leasehold.caller', true), '!'), '')::jsonb ->> key end;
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
  end $_$;
ALTER FUNCTION leasehold.values_of_caller(key text, sample anyelement, role text) OWNER TO stored_data_control_owner;
CREATE FUNCTION leasehold.walk_columns(target regclass, tenant_column name, first text) RETURNS text[]
    LANGUAGE plpgsql STABLE
    AS $$
  declare
    keys record;
    second name;
    columns text[] := '{}';
  begin
    for keys in
      select indexrelid, indkey[1] as second, indkey[1] = sorted as is_sorted from pg_index,
        (select attnum from pg_attribute where attrelid = target and attname = first::name) first_key (sorted)
      where indrelid = target and sorted in (indkey[1], indkey[2]) and indisvalid and indpred is null
        and indkey[0] = (select attnum from pg_attribute where attrelid = target and attname = tenant_column)
    loop
      continue when not pg_index_column_has_property(keys.indexrelid, 2, 'orderable');
      if keys.is_sorted then
        columns := columns || first;
      else
        select attname into second from pg_attribute where attrelid = target and attnum = keys.second
          and atttypid = any ('{text,varchar,uuid,int2,int4,int8,bool,date}'::regtype[]);
        if found then columns := columns || second::text; end if;
      end if;
    end loop;
    return case when first = any (columns) then columns end;
  end $$;
ALTER FUNCTION leasehold.walk_columns(target regclass, tenant_column name, first text) OWNER TO stored_data_control_owner;
CREATE TABLE control.audit (
    id uuid NOT NULL,
    at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    actor text NOT NULL,
    action text NOT NULL,
    target text NOT NULL,
    details json NOT NULL,
    life uuid
);
ALTER TABLE control.audit OWNER TO stored_data_control_owner;
CREATE TABLE control.datasources (
    name text NOT NULL,
    sealed_url text NOT NULL,
    address text NOT NULL,
    takes_tenants boolean NOT NULL,
    problem text,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE control.datasources OWNER TO stored_data_control_owner;
CREATE TABLE control.deleted_tenants (
    id text NOT NULL COLLATE pg_catalog."C",
    deleted_at timestamp with time zone NOT NULL
);
ALTER TABLE control.deleted_tenants OWNER TO stored_data_control_owner;
CREATE TABLE control.instances (
    id uuid NOT NULL,
    service text NOT NULL,
    url text NOT NULL,
    weight integer NOT NULL,
    report jsonb,
    started_at timestamp with time zone DEFAULT now() NOT NULL,
    renewed_at timestamp with time zone DEFAULT now() NOT NULL,
    zone text
);
ALTER TABLE control.instances OWNER TO stored_data_control_owner;
CREATE TABLE control.lh_api_keys (
    id uuid NOT NULL,
    tenant text NOT NULL COLLATE pg_catalog."C",
    slot smallint NOT NULL,
    hash bytea NOT NULL,
    name text NOT NULL,
    roles text[] NOT NULL,
    attributes json NOT NULL,
    issued double precision NOT NULL,
    created_by text NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    last_used_at timestamp with time zone
);
ALTER TABLE control.lh_api_keys OWNER TO stored_data_control_owner;
CREATE TABLE control.lh_invitations (
    id uuid NOT NULL,
    tenant text NOT NULL COLLATE pg_catalog."C",
    hash bytea NOT NULL,
    email text NOT NULL,
    roles text[] NOT NULL,
    attributes json NOT NULL,
    created_by text NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
ALTER TABLE control.lh_invitations OWNER TO stored_data_control_owner;
CREATE TABLE control.lh_members (
    tenant text NOT NULL COLLATE pg_catalog."C",
    subject text NOT NULL COLLATE pg_catalog."C",
    issuer text,
    email text,
    roles text[] NOT NULL,
    attributes json NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    changed double precision DEFAULT control.clock_ms() NOT NULL
);
ALTER TABLE control.lh_members OWNER TO stored_data_control_owner;
CREATE TABLE control.lh_removed_profiles (
    tenant text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL
);
ALTER TABLE control.lh_removed_profiles OWNER TO stored_data_control_owner;
CREATE TABLE control.lh_restores (
    tenant text NOT NULL COLLATE pg_catalog."C",
    id uuid NOT NULL,
    state text NOT NULL,
    backup json,
    created boolean NOT NULL,
    skipped_settings text[] NOT NULL,
    failure text,
    started_at timestamp with time zone DEFAULT now() NOT NULL,
    ended_at timestamp with time zone,
    skipped_names text[] DEFAULT '{}'::text[] NOT NULL
);
ALTER TABLE control.lh_restores OWNER TO stored_data_control_owner;
CREATE TABLE control.lh_revocations (
    tenant text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    up_to double precision NOT NULL,
    until double precision NOT NULL,
    revision bigint NOT NULL
);
ALTER TABLE control.lh_revocations OWNER TO stored_data_control_owner;
CREATE TABLE control.lh_stored_bytes (
    tenant text NOT NULL COLLATE pg_catalog."C",
    life uuid NOT NULL,
    service text NOT NULL,
    bytes bigint NOT NULL
);
ALTER TABLE control.lh_stored_bytes OWNER TO stored_data_control_owner;
CREATE TABLE control.lh_tokens (
    id uuid NOT NULL,
    tenant text COLLATE pg_catalog."C",
    subject text NOT NULL,
    kind text NOT NULL,
    roles text[] NOT NULL,
    issued double precision NOT NULL,
    created_by text NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
ALTER TABLE control.lh_tokens OWNER TO stored_data_control_owner;
CREATE UNLOGGED TABLE control.lh_usage (
    tenant text NOT NULL COLLATE pg_catalog."C",
    life uuid NOT NULL,
    minute timestamp with time zone NOT NULL,
    requests bigint NOT NULL,
    errors bigint NOT NULL,
    database_ms double precision NOT NULL,
    messages bigint NOT NULL
)
WITH (fillfactor='70');
ALTER TABLE control.lh_usage OWNER TO stored_data_control_owner;
CREATE UNLOGGED TABLE control.lh_usage_reports (
    id uuid NOT NULL,
    at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE control.lh_usage_reports OWNER TO stored_data_control_owner;
CREATE TABLE control.moves (
    tenant text NOT NULL COLLATE pg_catalog."C",
    id uuid NOT NULL,
    state text NOT NULL,
    sent text,
    origin json NOT NULL,
    destination json NOT NULL,
    grace_ms bigint,
    services json DEFAULT '[]'::json NOT NULL,
    failure text,
    started_at timestamp with time zone DEFAULT now() NOT NULL,
    ended_at timestamp with time zone
);
ALTER TABLE control.moves OWNER TO stored_data_control_owner;
CREATE UNLOGGED TABLE control.readings (
    step timestamp with time zone NOT NULL,
    instance uuid NOT NULL,
    service text NOT NULL,
    at timestamp with time zone NOT NULL,
    figures jsonb NOT NULL
);
ALTER TABLE control.readings OWNER TO stored_data_control_owner;
CREATE TABLE control.revision (
    revision bigint NOT NULL
);
ALTER TABLE control.revision OWNER TO stored_data_control_owner;
CREATE TABLE control.services (
    name text NOT NULL,
    keeps_tenants boolean NOT NULL
);
ALTER TABLE control.services OWNER TO stored_data_control_owner;
CREATE TABLE control.setting_declarations (
    name text NOT NULL,
    service text NOT NULL,
    description text NOT NULL,
    schema json NOT NULL,
    default_value json NOT NULL
);
ALTER TABLE control.setting_declarations OWNER TO stored_data_control_owner;
CREATE TABLE control.setting_versions (
    name text NOT NULL,
    version integer NOT NULL,
    service text NOT NULL,
    profile text NOT NULL,
    tenant text NOT NULL,
    value json,
    is_current boolean NOT NULL,
    changed_by text NOT NULL,
    changed_at timestamp with time zone DEFAULT now() NOT NULL,
    life uuid
);
ALTER TABLE control.setting_versions OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.backup_ends (
    backup uuid NOT NULL,
    ends json NOT NULL,
    at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE leasehold.backup_ends OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.catalog_revision (
    revision bigint NOT NULL
);
ALTER TABLE leasehold.catalog_revision OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.change_horizons (
    tenant_id text NOT NULL,
    run timestamp with time zone NOT NULL,
    xid xid8 NOT NULL,
    remover xid8 NOT NULL
);
ALTER TABLE ONLY leasehold.change_horizons FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.change_horizons OWNER TO stored_data_control_owner;
COMMENT ON TABLE leasehold.change_horizons IS 'Leasehold: stays at home';
CREATE TABLE leasehold.changes (
    tenant_id text NOT NULL,
    table_name text NOT NULL COLLATE pg_catalog."C",
    row_key text NOT NULL COLLATE pg_catalog."C",
    at timestamp with time zone NOT NULL,
    run timestamp with time zone NOT NULL,
    xid xid8 NOT NULL,
    actor text,
    request_id text,
    old_row json,
    new_row json
);
ALTER TABLE ONLY leasehold.changes FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.changes OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.consumer_positions (
    service text NOT NULL,
    topic text NOT NULL,
    partition integer NOT NULL,
    "position" bigint NOT NULL,
    replay_below bigint DEFAULT 0 NOT NULL,
    replay_tenants text[] DEFAULT '{}'::text[] NOT NULL
)
WITH (fillfactor='50');
ALTER TABLE leasehold.consumer_positions OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.control_state (
    profile text NOT NULL,
    state json NOT NULL
);
ALTER TABLE leasehold.control_state OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.delayed_messages (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    message_id text NOT NULL COLLATE pg_catalog."C",
    topic text NOT NULL,
    key text NOT NULL,
    headers json NOT NULL,
    payload text NOT NULL,
    bytes integer NOT NULL,
    due_at timestamp with time zone NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='5000', autovacuum_vacuum_cost_delay='0', vacuum_truncate='false');
ALTER TABLE ONLY leasehold.delayed_messages FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.delayed_messages OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.erasure_secret (
    secret text NOT NULL
);
ALTER TABLE leasehold.erasure_secret OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.forgotten_people (
    tenant text NOT NULL,
    key_id text NOT NULL COLLATE pg_catalog."C",
    life text NOT NULL,
    person text NOT NULL
);
ALTER TABLE leasehold.forgotten_people OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.held_messages (
    "position" bigint NOT NULL,
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    service text NOT NULL,
    direction text DEFAULT 'incoming'::text NOT NULL,
    subscription text NOT NULL,
    key text NOT NULL,
    source text NOT NULL,
    message_id text NOT NULL,
    type text,
    topic text NOT NULL,
    partition integer,
    headers json NOT NULL,
    payload bytea,
    state text NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    outages integer DEFAULT 0 NOT NULL,
    deaths integer DEFAULT 0 NOT NULL,
    exhausted boolean DEFAULT false NOT NULL,
    reason text,
    claim uuid,
    retry_at timestamp with time zone,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    life text DEFAULT ''::text NOT NULL,
    CONSTRAINT held_messages_direction_check CHECK ((direction = ANY (ARRAY['incoming'::text, 'outgoing'::text]))),
    CONSTRAINT held_messages_state_check CHECK ((state = ANY (ARRAY['parked'::text, 'retrying'::text, 'waiting'::text])))
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='5000', autovacuum_vacuum_cost_delay='0', vacuum_truncate='false');
ALTER TABLE ONLY leasehold.held_messages FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.held_messages OWNER TO stored_data_control_owner;
COMMENT ON TABLE leasehold.held_messages IS 'Leasehold: stays at home';
ALTER TABLE leasehold.held_messages ALTER COLUMN "position" ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME leasehold.held_messages_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE leasehold.history (
    only_row boolean DEFAULT true NOT NULL,
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    epoch bigint DEFAULT 0 NOT NULL,
    run text DEFAULT ''::text NOT NULL,
    copy text DEFAULT ''::text NOT NULL,
    batches bigint DEFAULT 0 NOT NULL,
    mark bigint DEFAULT 0 NOT NULL,
    earlier jsonb DEFAULT '[]'::jsonb NOT NULL,
    CONSTRAINT history_only_row_check CHECK (only_row)
)
WITH (fillfactor='20');
ALTER TABLE leasehold.history OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.inbox (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    message_id text NOT NULL COLLATE pg_catalog."C",
    source text NOT NULL COLLATE pg_catalog."C",
    subscriber text NOT NULL COLLATE pg_catalog."C",
    handled_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY leasehold.inbox FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.inbox OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.migrations (
    schema_name text NOT NULL,
    name text NOT NULL,
    applied_at timestamp with time zone DEFAULT now() NOT NULL,
    fingerprint text
);
ALTER TABLE leasehold.migrations OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.move_claims (
    tenant text NOT NULL,
    schema_name text NOT NULL,
    epoch bigint NOT NULL,
    arriving uuid,
    copied text,
    verified boolean DEFAULT false NOT NULL
);
ALTER TABLE leasehold.move_claims OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.moves (
    id uuid NOT NULL,
    tenant text NOT NULL,
    origin jsonb NOT NULL,
    destination jsonb NOT NULL,
    phase text DEFAULT 'preparing'::text NOT NULL,
    held boolean NOT NULL,
    ending text,
    error text,
    failures integer DEFAULT 0 NOT NULL,
    epoch bigint DEFAULT 0 NOT NULL,
    cleared boolean DEFAULT false NOT NULL,
    rows_copied bigint DEFAULT 0 NOT NULL,
    rows_total bigint DEFAULT 0 NOT NULL,
    pause_ms integer,
    grace_ms bigint NOT NULL,
    max_pause_ms integer NOT NULL,
    started_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    ended_at timestamp with time zone,
    triggers_left boolean DEFAULT false NOT NULL,
    drop_at timestamp with time zone,
    chores_after timestamp with time zone
);
ALTER TABLE leasehold.moves OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.muted_tenants (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL
);
ALTER TABLE ONLY leasehold.muted_tenants FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.muted_tenants OWNER TO stored_data_control_owner;
COMMENT ON TABLE leasehold.muted_tenants IS 'Leasehold: stays at home';
CREATE TABLE leasehold.onboardings (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY leasehold.onboardings FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.onboardings OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.outbox (
    "position" bigint NOT NULL,
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    message_id text NOT NULL,
    topic text NOT NULL,
    key text NOT NULL,
    headers json NOT NULL,
    payload text NOT NULL,
    bytes integer NOT NULL,
    created_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    refused boolean DEFAULT false NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='5000', autovacuum_vacuum_cost_delay='0');
ALTER TABLE ONLY leasehold.outbox FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.outbox OWNER TO stored_data_control_owner;
ALTER TABLE leasehold.outbox ALTER COLUMN "position" ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME leasehold.outbox_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE leasehold.partition_starts (
    service text NOT NULL,
    topic text NOT NULL,
    partition integer NOT NULL,
    start_offset bigint NOT NULL,
    instance uuid NOT NULL,
    repeats integer DEFAULT 0 NOT NULL
);
ALTER TABLE leasehold.partition_starts OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.reported_moves (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id text NOT NULL,
    move text NOT NULL,
    last_report text
);
ALTER TABLE ONLY leasehold.reported_moves FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.reported_moves OWNER TO stored_data_control_owner;
COMMENT ON TABLE leasehold.reported_moves IS 'Leasehold: stays at home';
CREATE TABLE leasehold.residents (
    tenant text NOT NULL,
    schema_name text NOT NULL,
    life text,
    generation integer
);
ALTER TABLE leasehold.residents OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.restore_chunks (
    restore uuid NOT NULL,
    number integer NOT NULL,
    bytes bytea NOT NULL,
    at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE leasehold.restore_chunks OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.restores (
    id uuid NOT NULL,
    tenant text NOT NULL,
    was_open boolean NOT NULL,
    stage text NOT NULL,
    done bigint DEFAULT 0 NOT NULL,
    total bigint DEFAULT 0 NOT NULL
);
ALTER TABLE leasehold.restores OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.rollbacks (
    history uuid NOT NULL,
    lost_epoch bigint NOT NULL,
    database text NOT NULL,
    datasource text NOT NULL,
    back_to timestamp with time zone NOT NULL,
    had_reached timestamp with time zone NOT NULL,
    settled_at timestamp with time zone
);
ALTER TABLE leasehold.rollbacks OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.row_counts (
    tenant_id text NOT NULL,
    schema_name text NOT NULL,
    quota text NOT NULL,
    total boolean NOT NULL,
    amount bigint
);
ALTER TABLE ONLY leasehold.row_counts FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.row_counts OWNER TO stored_data_control_owner;
COMMENT ON TABLE leasehold.row_counts IS 'Leasehold: stays at home';
CREATE TABLE leasehold.saga_event_keys (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    type text NOT NULL COLLATE pg_catalog."C",
    key text NOT NULL COLLATE pg_catalog."C",
    run uuid NOT NULL,
    saga text NOT NULL
);
ALTER TABLE ONLY leasehold.saga_event_keys FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_event_keys OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.saga_fences (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    key text NOT NULL COLLATE pg_catalog."C",
    fence json NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    updated_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY leasehold.saga_fences FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_fences OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.saga_history (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    run uuid NOT NULL,
    revision integer NOT NULL,
    entries json NOT NULL
);
ALTER TABLE ONLY leasehold.saga_history FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_history OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.sagas (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    run uuid NOT NULL,
    name text NOT NULL,
    version integer NOT NULL,
    outline text NOT NULL,
    status text NOT NULL,
    failure json,
    input json NOT NULL,
    state json NOT NULL,
    revision integer NOT NULL,
    timer_at bigint,
    started_at timestamp with time zone DEFAULT now() NOT NULL,
    updated_at timestamp with time zone DEFAULT now() NOT NULL
)
WITH (fillfactor='70');
ALTER TABLE ONLY leasehold.sagas FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.sagas OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.schedule_states (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    state jsonb NOT NULL
)
WITH (fillfactor='50');
ALTER TABLE ONLY leasehold.schedule_states FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.schedule_states OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.schedules (
    name text NOT NULL,
    declaration jsonb NOT NULL,
    since timestamp with time zone NOT NULL,
    paused boolean DEFAULT false NOT NULL,
    asked_at timestamp with time zone,
    last_run_at timestamp with time zone,
    contested_at timestamp with time zone
);
ALTER TABLE leasehold.schedules OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.tenant_origins (
    id text NOT NULL,
    command text NOT NULL
);
ALTER TABLE leasehold.tenant_origins OWNER TO stored_data_control_owner;
CREATE VIEW leasehold.tenant_tables AS
 SELECT DISTINCT (n.nspname)::text AS schema_name,
    (c.relname)::text AS table_name,
    c.oid AS table_oid,
    (a.attname)::text AS tenant_column,
    format_type(a.atttypid, NULL::integer) AS tenant_type
   FROM ((((pg_policy p
     JOIN pg_class c ON (((c.oid = p.polrelid) AND (NOT c.relispartition))))
     JOIN pg_namespace n ON ((n.oid = c.relnamespace)))
     JOIN pg_depend d ON (((d.classid = ('pg_policy'::regclass)::oid) AND (d.objid = p.oid) AND (d.refobjid = c.oid) AND (d.refobjsubid > 0))))
     JOIN pg_attribute a ON (((a.attrelid = c.oid) AND (a.attnum = d.refobjsubid))))
  WHERE (p.polname = 'lh_tenant'::name);
ALTER TABLE leasehold.tenant_tables OWNER TO stored_data_control_owner;
CREATE TABLE leasehold.tenants (
    id text NOT NULL,
    isolation text NOT NULL,
    status text NOT NULL,
    datasource text NOT NULL,
    database_name text,
    schema_name text NOT NULL,
    migrated text,
    revision bigint NOT NULL,
    life text,
    generation integer,
    since timestamp with time zone,
    restored_at timestamp with time zone
);
ALTER TABLE leasehold.tenants OWNER TO stored_data_control_owner;
CREATE TABLE public.lh_commands (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C",
    command_id text NOT NULL,
    version_before integer NOT NULL,
    version_after integer NOT NULL
);
ALTER TABLE ONLY public.lh_commands FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_commands OWNER TO stored_data_control_owner;
CREATE TABLE public.lh_events (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C",
    version integer NOT NULL,
    id uuid NOT NULL,
    recorded_at timestamp with time zone NOT NULL,
    type text NOT NULL,
    type_version integer NOT NULL,
    data json NOT NULL,
    sealed json,
    actor text,
    correlation_id text,
    causation_id text
);
ALTER TABLE ONLY public.lh_events FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_events OWNER TO stored_data_control_owner;
CREATE TABLE public.lh_idempotency_keys (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    subject text NOT NULL,
    key text NOT NULL,
    fingerprint bytea NOT NULL,
    status smallint,
    headers jsonb,
    body bytea,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY public.lh_idempotency_keys FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_idempotency_keys OWNER TO stored_data_control_owner;
CREATE TABLE public.lh_person_keys (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    person text NOT NULL,
    key_id text NOT NULL,
    key text,
    forgotten_at timestamp with time zone
);
ALTER TABLE ONLY public.lh_person_keys FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_person_keys OWNER TO stored_data_control_owner;
CREATE TABLE public.lh_person_streams (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    person text NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C"
);
ALTER TABLE ONLY public.lh_person_streams FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_person_streams OWNER TO stored_data_control_owner;
CREATE TABLE public.lh_projection_backlog (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    projection text NOT NULL,
    for_rebuild boolean NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C",
    version integer NOT NULL,
    added_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY public.lh_projection_backlog FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_projection_backlog OWNER TO stored_data_control_owner;
CREATE TABLE public.lh_rebuild_rows (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    projection text NOT NULL,
    id text NOT NULL,
    content jsonb NOT NULL
);
ALTER TABLE ONLY public.lh_rebuild_rows FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_rebuild_rows OWNER TO stored_data_control_owner;
CREATE TABLE public.lh_rebuilds (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    projection text NOT NULL,
    projection_version integer NOT NULL,
    cursor json,
    done bigint NOT NULL,
    total bigint NOT NULL
);
ALTER TABLE ONLY public.lh_rebuilds FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_rebuilds OWNER TO stored_data_control_owner;
CREATE TABLE public.lh_snapshots (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    state_version integer NOT NULL,
    version integer NOT NULL,
    key_ids text[] NOT NULL,
    state text NOT NULL
);
ALTER TABLE ONLY public.lh_snapshots FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_snapshots OWNER TO stored_data_control_owner;
INSERT INTO control.audit VALUES ('01a2d5cd-a347-714c-a00d-e6e94a55fb79', '2027-01-02 09:49:13.416567+00', 'olga', 'provisioner.create', 'tokens', '{"id":"01a2d5cd-a344-7422-98c1-7bd5ae8fa36a","subject":"sign-up","roles":[],"expiresIn":"366d"}', NULL);
INSERT INTO control.audit VALUES ('01a2d5cd-a362-7139-af7e-7fbb5b8ed342', '2027-01-02 09:49:13.443525+00', 'sign-up', 'tenant.create', 'tenant/acme', '{"isolation":"column","datasource":"home","name":"Åcme & Søn","plan":"small","externalId":"org_acme","domains":["rent.acme.example"],"metadata":["colour"]}', '01a2d5cd-a360-79de-bc22-4c05fd3875dc');
INSERT INTO control.audit VALUES ('01a2d5cd-a366-77f8-a3ad-41232c5e2d90', '2027-01-02 09:49:13.447346+00', 'sign-up', 'member.add', 'tenant/acme', '{"subject":"ann","roles":["admin"]}', '01a2d5cd-a360-79de-bc22-4c05fd3875dc');
INSERT INTO control.audit VALUES ('01a2d5cd-a44b-709f-82dd-c5117245d53d', '2027-01-02 09:49:13.644+00', 'sign-up', 'tenant.onboard', 'tenant/acme', '{"service":"depot"}', '01a2d5cd-a360-79de-bc22-4c05fd3875dc');
INSERT INTO control.audit VALUES ('01a2d5cd-a490-7694-91a8-62c86c0e9cd6', '2027-01-02 09:49:13.74536+00', 'olga', 'tenant.create', 'tenant/bolt', '{"isolation":"schema","datasource":"home","plan":"small"}', '01a2d5cd-a490-7d90-88ce-0fcbe0160759');
INSERT INTO control.audit VALUES ('01a2d5cd-a5ea-7364-b0c4-b4abad10d2c3', '2027-01-02 09:49:14.07+00', 'olga', 'tenant.onboard', 'tenant/bolt', '{"service":"depot"}', '01a2d5cd-a490-7d90-88ce-0fcbe0160759');
INSERT INTO control.audit VALUES ('01a2d5cd-a693-710a-95cc-a979a90d92b9', '2027-01-02 09:49:14.262453+00', 'olga', 'tenant.create', 'tenant/cork', '{"isolation":"database","datasource":"home","plan":"small"}', '01a2d5cd-a68c-72cc-a238-def113384822');
INSERT INTO control.audit VALUES ('01a2d5cd-a8de-733c-9721-b1417289dc9f', '2027-01-02 09:49:14.831+00', 'olga', 'tenant.onboard', 'tenant/cork', '{"service":"depot"}', '01a2d5cd-a68c-72cc-a238-def113384822');
INSERT INTO control.audit VALUES ('01a2d5cd-a949-7621-9b88-d22f0c8fb3c7', '2027-01-02 09:49:14.956183+00', 'olga', 'tenant.create', 'tenant/gone', '{"isolation":"column","datasource":"home","name":"Gone"}', '01a2d5cd-a947-7927-a1b7-e127eb124bd0');
INSERT INTO control.audit VALUES ('01a2d5cd-a9bd-768b-8864-7f8b991d6b3d', '2027-01-02 09:49:15.057+00', 'olga', 'tenant.onboard', 'tenant/gone', '{"service":"depot"}', '01a2d5cd-a947-7927-a1b7-e127eb124bd0');
INSERT INTO control.audit VALUES ('01a2d5cd-aa4a-7411-b2c0-36635d0a2414', '2027-01-02 09:49:15.211148+00', 'olga', 'tenant.delete', 'tenant/gone', '{}', '01a2d5cd-a947-7927-a1b7-e127eb124bd0');
INSERT INTO control.audit VALUES ('01a2d5cd-ab51-7081-b641-c0a010270c05', '2027-01-02 09:49:15.474094+00', 'olga', 'tenant.backup', 'tenant/acme', '{}', '01a2d5cd-a360-79de-bc22-4c05fd3875dc');
INSERT INTO control.audit VALUES ('01a2d5cd-aba7-70ac-a14d-f90ebddddd1a', '2027-01-02 09:49:15.535+00', 'olga', 'backup.take', 'tenant/acme', '{"service":"depot"}', '01a2d5cd-a360-79de-bc22-4c05fd3875dc');
INSERT INTO control.audit VALUES ('01a2d5cd-acc4-7736-b853-b51b3918d24c', '2027-01-02 09:49:15.844662+00', 'olga', 'tenant.restore', 'tenant/acme', '{"from":"acme","replaced":true}', '01a2d5cd-a360-79de-bc22-4c05fd3875dc');
INSERT INTO control.audit VALUES ('01a2d5cd-ae1d-76df-b13a-c1a648f388e5', '2027-01-02 09:49:16.18981+00', 'olga', 'tenant.restored', 'tenant/acme', '{}', '01a2d5cd-a360-79de-bc22-4c05fd3875dc');
INSERT INTO control.audit VALUES ('01a2d5cd-aeca-7372-8339-354e1d165b7c', '2027-01-02 09:49:16.362375+00', 'olga', 'setting.set', 'setting/depot.max-tickets', '{"plan":"small","version":1}', NULL);
INSERT INTO control.audit VALUES ('01a2d5cd-aee7-7098-a78b-b74e6b9a1f84', '2027-01-02 09:49:16.392422+00', 'olga', 'setting.set', 'setting/depot.max-tickets', '{"tenant":"acme","version":2}', '01a2d5cd-a360-79de-bc22-4c05fd3875dc');
INSERT INTO control.audit VALUES ('01a2d5cd-aefa-772c-b0ac-c7db2478a7ef', '2027-01-02 09:49:16.412083+00', 'olga', 'member.add', 'tenant/acme', '{"subject":"bob","roles":["agent"],"attributes":["teams"],"by":"operator"}', '01a2d5cd-a360-79de-bc22-4c05fd3875dc');
INSERT INTO control.audit VALUES ('01a2d5cd-af1b-72cd-8676-a5497165ae40', '2027-01-02 09:49:16.443394+00', 'olga', 'invitation.create', 'tenant/acme', '{"id":"01a2d5cd-af19-71b5-b019-bd5c7201da03","roles":["agent"],"attributes":["teams"],"by":"operator"}', '01a2d5cd-a360-79de-bc22-4c05fd3875dc');
INSERT INTO control.audit VALUES ('01a2d5cd-af2c-763d-aa0a-6e0a9bf2cc94', '2027-01-02 09:49:16.460647+00', 'olga', 'api-key.create', 'tenant/acme', '{"id":"01a2d5cd-af2a-7184-b31f-cdeba2100d13","name":"Till","roles":["agent"],"attributes":["teams"],"expiresAt":"2028-01-03T09:49:16.000Z","by":"operator"}', '01a2d5cd-a360-79de-bc22-4c05fd3875dc');
INSERT INTO control.audit VALUES ('01a2d5cd-af3d-7202-a06f-d041c11a9873', '2027-01-02 09:49:16.478396+00', 'olga', 'api-key.create', 'tenant/acme', '{"id":"01a2d5cd-af3b-72ed-910a-337b4c293108","name":"Lost","roles":["agent"],"attributes":["teams"],"expiresAt":"2028-01-03T09:49:16.000Z","by":"operator"}', '01a2d5cd-a360-79de-bc22-4c05fd3875dc');
INSERT INTO control.audit VALUES ('01a2d5cd-af47-700a-895d-0e57231265d5', '2027-01-02 09:49:16.488734+00', 'olga', 'token.create', 'tenant/acme', '{"id":"01a2d5cd-af45-735f-8c5a-9badf78b94ad","subject":"eve","roles":["agent"],"attributes":{"teams":["billing"]},"expiresIn":"12h"}', '01a2d5cd-a360-79de-bc22-4c05fd3875dc');
INSERT INTO control.audit VALUES ('01a2d5cd-af55-7346-8221-7627f97617c4', '2027-01-02 09:49:16.501897+00', 'olga', 'api-key.revoke', 'tenant/acme', '{"id":"01a2d5cd-af3b-72ed-910a-337b4c293108","name":"Lost","by":"operator"}', '01a2d5cd-a360-79de-bc22-4c05fd3875dc');
INSERT INTO control.audit VALUES ('01a2d5cd-af6b-7499-a996-737136589da2', '2027-01-02 09:49:16.52355+00', 'olga', 'token.revoke', 'tenant/acme', '{"id":"01a2d5cd-af45-735f-8c5a-9badf78b94ad","subject":"eve"}', '01a2d5cd-a360-79de-bc22-4c05fd3875dc');
INSERT INTO control.audit VALUES ('01a2d5cd-af7f-714a-9ded-4a7809b8b95c', '2027-01-02 09:49:16.544098+00', 'olga', 'token.revoke', 'tokens', '{"subject":"otto"}', NULL);
INSERT INTO control.audit VALUES ('01a2d5cd-b36f-7303-8933-8a2075ecded9', '2027-01-02 09:49:17.539+00', 'olga', 'schedule.run', 'tenant/acme', '{"name":"stocktake","service":"depot"}', '01a2d5cd-a360-79de-bc22-4c05fd3875dc');
INSERT INTO control.audit VALUES ('01a2d5cd-b4b0-73ae-9de8-a8126a6fca59', '2027-01-02 09:49:17.695+00', 'olga', 'schedule.run', 'tenant/bolt', '{"name":"stocktake","service":"depot"}', '01a2d5cd-a490-7d90-88ce-0fcbe0160759');
INSERT INTO control.audit VALUES ('01a2d5cd-b558-74b6-b314-c7025c04cc96', '2027-01-02 09:49:18.028+00', 'olga', 'schedule.run', 'tenant/cork', '{"name":"stocktake","service":"depot"}', '01a2d5cd-a68c-72cc-a238-def113384822');
INSERT INTO control.audit VALUES ('01a2d5cd-b5b1-7283-ad77-7fe2598e175e', '2027-01-02 09:49:18.116+00', 'olga', 'schedule.pause', 'tenant/acme', '{"name":"stocktake","service":"depot"}', '01a2d5cd-a360-79de-bc22-4c05fd3875dc');
INSERT INTO control.audit VALUES ('01a2d5cd-b5e5-741d-836e-b5669d79a34d', '2027-01-02 09:49:18.168+00', 'olga', 'operation.refused', 'tenant/nobody', '{"id":"nobody","operation":"suspendTenant","route":"POST /tenants/:id/suspend","status":404,"code":"tenant-not-found","service":"control"}', NULL);
INSERT INTO control.deleted_tenants VALUES ('gone', '2027-01-02 09:49:15.338277+00');
INSERT INTO control.instances VALUES ('01a2d5cd-a2f8-7410-85b0-b49fc6471c58', 'gateway', 'http://127.0.0.1:0', 1, '{"ready": true, "figures": {"requests": 46, "memory_bytes": 342048768, "request_failures": 0, "gateway_instances": 2}, "problems": [], "datasources": []}', '2027-01-02 09:49:13.345276+00', '2027-01-02 09:49:17.384096+00', NULL);
INSERT INTO control.lh_api_keys VALUES ('01a2d5cd-af2a-7184-b31f-cdeba2100d13', 'acme', 0, '\x9c8de874e3a34f0431483a729b189e9006912f52d0d8b37881afc4042cfcb09a', 'Till', '{agent}', '{"teams":["billing"]}', 1798883356458, 'olga', '2028-01-03 09:49:16+00', NULL);
INSERT INTO control.lh_invitations VALUES ('01a2d5cd-af19-71b5-b019-bd5c7201da03', 'acme', '\xb36b1bad88d0c5dbcf17b637f71e6c467fa49a20d2bdadaadb03c9326b7de661', 'cy@acme.example', '{agent}', '{"teams":["billing"]}', 'olga', '2027-01-02 09:49:16.438411+00', '2027-01-09 09:49:16.438411+00');
INSERT INTO control.lh_members VALUES ('acme', 'ann', NULL, NULL, '{admin}', '{}', '2027-01-02 09:49:13.435765+00', 1798883353446);
INSERT INTO control.lh_members VALUES ('acme', 'bob', NULL, 'bob@acme.example', '{agent}', '{"teams":["billing"]}', '2027-01-02 09:49:16.404018+00', 1798883356422);
INSERT INTO control.lh_removed_profiles VALUES ('gone', 13);
INSERT INTO control.lh_restores VALUES ('acme', '01a2d5cd-ac99-756c-b469-79d44efcb907', 'done', NULL, false, '{}', NULL, '2027-01-02 09:49:15.824144+00', '2027-01-02 09:49:16.187159+00', '{}');
INSERT INTO control.lh_revocations VALUES ('acme', 'key/1', 1798883356497, 1830505816000, 17);
INSERT INTO control.lh_revocations VALUES ('acme', 'token/01a2d5cd-af45-735f-8c5a-9badf78b94ad', 1798883356513, 1798926616000, 18);
INSERT INTO control.lh_revocations VALUES ('', 'subject/otto', 1798883356537, 253370764860000, 19);
INSERT INTO control.lh_tokens VALUES ('01a2d5cd-a344-7422-98c1-7bd5ae8fa36a', NULL, 'sign-up', 'provisioner', '{}', 1798883353412, 'olga', '2028-01-03 09:49:13+00');
INSERT INTO control.lh_usage VALUES ('acme', '01a2d5cd-a360-79de-bc22-4c05fd3875dc', '2027-01-02 09:49:00+00', 3, 0, 246.62348999999995, 51);
INSERT INTO control.lh_usage VALUES ('bolt', '01a2d5cd-a490-7d90-88ce-0fcbe0160759', '2027-01-02 09:49:00+00', 3, 0, 333.72522899999694, 48);
INSERT INTO control.lh_usage VALUES ('cork', '01a2d5cd-a68c-72cc-a238-def113384822', '2027-01-02 09:49:00+00', 3, 0, 252.75027200000113, 48);
INSERT INTO control.lh_usage_reports VALUES ('01a2d5cd-b4b4-75a4-9b03-d7e8bb540772', '2027-01-02 09:49:17.881101+00');
INSERT INTO control.lh_usage_reports VALUES ('01a2d5cd-b5e6-74fb-82c4-db2ab6fb9134', '2027-01-02 09:49:18.185065+00');
INSERT INTO control.readings VALUES ('2027-01-02 09:49:10+00', '01a2d5cd-a29c-77a4-9762-5027cedf59dd', 'depot', '2027-01-02 09:49:13.293183+00', '{"requests": 0, "pool_busy": 2, "pool_open": 8, "pool_budget": 20, "consumer_lag": 0, "pool_waiting": 0, "request_failures": 0, "outbox_age_seconds": 0}');
INSERT INTO control.readings VALUES ('2027-01-02 09:49:10+00', '01a2d5cd-a2f8-7410-85b0-b49fc6471c58', 'gateway', '2027-01-02 09:49:13.368802+00', '{"requests": 0, "request_failures": 0}');
INSERT INTO control.readings VALUES ('2027-01-02 09:49:10+00', '01a2d5cd-9c9d-7407-bf75-b4ccf56519f1', 'control', '2027-01-02 09:49:13.986174+00', '{"requests": 8, "pool_busy": 1, "pool_open": 10, "pool_budget": 20, "consumer_lag": 0, "pool_waiting": 0, "request_failures": 0, "outbox_age_seconds": 0}');
INSERT INTO control.readings VALUES ('2027-01-02 09:49:15+00', '01a2d5cd-a29c-77a4-9762-5027cedf59dd', 'depot', '2027-01-02 09:49:17.311962+00', '{"requests": 13, "pool_busy": 1, "pool_open": 18, "pool_budget": 20, "consumer_lag": 0, "pool_waiting": 0, "request_failures": 0, "outbox_age_seconds": 0}');
INSERT INTO control.readings VALUES ('2027-01-02 09:49:15+00', '01a2d5cd-a2f8-7410-85b0-b49fc6471c58', 'gateway', '2027-01-02 09:49:17.384718+00', '{"requests": 46, "request_failures": 0}');
INSERT INTO control.readings VALUES ('2027-01-02 09:49:15+00', '01a2d5cd-9c9d-7407-bf75-b4ccf56519f1', 'control', '2027-01-02 09:49:18.011311+00', '{"requests": 39, "pool_busy": 1, "pool_open": 10, "pool_budget": 20, "consumer_lag": 0, "pool_waiting": 0, "request_failures": 0, "outbox_age_seconds": 0}');
INSERT INTO control.revision VALUES (21);
INSERT INTO control.services VALUES ('control', false);
INSERT INTO control.services VALUES ('depot', true);
INSERT INTO control.services VALUES ('gateway', false);
INSERT INTO control.setting_declarations VALUES ('flow', 'control', 'Rate limits, concurrency limits, circuit breakers, load shedding, and allow and deny lists.', '{"type":"object","properties":{"rateLimits":{"type":"object","patternProperties":{"^.*$":{"anyOf":[{"type":"object","required":["rate"],"properties":{"path":{"type":"string","pattern":"^/[^*?#]*((?<=/)\\*)?$","examples":["/items/:id","/admin/*"]},"methods":{"type":"array","items":{"type":"string","pattern":"^[A-Za-z]+$","examples":["GET"]},"maxItems":10000},"per":{"type":"array","items":{"type":"string","pattern":"^(tenant|subject|address|route|(param|query|header):.+)$","description":"Must be tenant, subject, address, route, param:name, query:name or header:name."},"maxItems":8,"description":"Requests that agree in all of these are counted together."},"rate":{"type":"number","minimum":0.001,"maximum":1000000000,"description":"Requests in each period."},"period":{"anyOf":[{"type":"integer","minimum":1,"maximum":2147483647},{"type":"string","pattern":"^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$","examples":["30s"]}],"description":"Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds."},"burst":{"type":"integer","minimum":1,"maximum":1000000000,"description":"The bucket''s size."}},"additionalProperties":false},{"type":"boolean","const":false}]}},"maxProperties":200},"concurrency":{"anyOf":[{"type":"integer","minimum":1,"description":"One tenant''s requests under way."},{"type":"boolean","const":false}]},"circuitBreakers":{"type":"object","patternProperties":{"^.*$":{"anyOf":[{"type":"object","properties":{"path":{"type":"string","pattern":"^/[^*?#]*((?<=/)\\*)?$","examples":["/items/:id","/admin/*"]},"methods":{"type":"array","items":{"type":"string","pattern":"^[A-Za-z]+$","examples":["GET"]},"maxItems":10000},"per":{"type":"array","items":{"type":"string","pattern":"^(tenant|subject|address|route|(param|query|header):.+)$","description":"Must be tenant, subject, address, route, param:name, query:name or header:name."},"maxItems":8,"description":"Requests that agree in all of these are counted together."},"errorRatio":{"type":"number","exclusiveMinimum":0,"maximum":1},"slowCall":{"anyOf":[{"type":"integer","minimum":1,"maximum":2147483647},{"type":"string","pattern":"^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$","examples":["30s"]}],"description":"Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds."},"slowRatio":{"type":"number","exclusiveMinimum":0,"maximum":1},"minimumCalls":{"type":"integer","minimum":1},"window":{"anyOf":[{"type":"integer","minimum":1,"maximum":2147483647},{"type":"string","pattern":"^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$","examples":["30s"]}],"description":"Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds."},"openFor":{"anyOf":[{"type":"integer","minimum":1,"maximum":2147483647},{"type":"string","pattern":"^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$","examples":["30s"]}],"description":"Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds."}},"additionalProperties":false},{"type":"boolean","const":false}]}},"maxProperties":200},"maxEventLoopDelay":{"anyOf":[{"anyOf":[{"type":"integer","minimum":1,"maximum":2147483647},{"type":"string","pattern":"^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$","examples":["30s"]}],"description":"Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds."},{"type":"boolean","const":false}]},"allow":{"type":"object","properties":{"addresses":{"type":"array","items":{"type":"string","pattern":"^\\s*((25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)(\\.(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)){3}(/(3[0-2]|[12]?\\d))?|[\\da-fA-F]{0,4}(:[\\da-fA-F]{0,4}){2,7}(/(12[0-8]|1[01]\\d|[1-9]?\\d))?)\\s*$","description":"Must be an IP address or a range, such as 192.0.2.7 or 10.0.0.0/8.","examples":["10.0.0.0/8"]},"maxItems":10000},"tenants":{"type":"array","items":{"type":"string","minLength":1},"maxItems":10000},"subjects":{"type":"array","items":{"type":"string","minLength":1},"maxItems":10000}},"additionalProperties":false},"deny":{"type":"object","properties":{"addresses":{"type":"array","items":{"type":"string","pattern":"^\\s*((25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)(\\.(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)){3}(/(3[0-2]|[12]?\\d))?|[\\da-fA-F]{0,4}(:[\\da-fA-F]{0,4}){2,7}(/(12[0-8]|1[01]\\d|[1-9]?\\d))?)\\s*$","description":"Must be an IP address or a range, such as 192.0.2.7 or 10.0.0.0/8.","examples":["10.0.0.0/8"]},"maxItems":10000},"tenants":{"type":"array","items":{"type":"string","minLength":1},"maxItems":10000},"subjects":{"type":"array","items":{"type":"string","minLength":1},"maxItems":10000}},"additionalProperties":false}},"additionalProperties":false}', '{}');
INSERT INTO control.setting_declarations VALUES ('members.roles', 'control', 'The roles that a tenant''s admin may give to members and API keys.', '{"type":"array","items":{"type":"string","minLength":1,"maxLength":63},"maxItems":50}', '["admin","member","client","branch"]');
INSERT INTO control.setting_declarations VALUES ('flow', 'depot', 'Rate limits, concurrency limits, circuit breakers, load shedding, and allow and deny lists.', '{"type":"object","properties":{"rateLimits":{"type":"object","patternProperties":{"^.*$":{"anyOf":[{"type":"object","required":["rate"],"properties":{"path":{"type":"string","pattern":"^/[^*?#]*((?<=/)\\*)?$","examples":["/items/:id","/admin/*"]},"methods":{"type":"array","items":{"type":"string","pattern":"^[A-Za-z]+$","examples":["GET"]},"maxItems":10000},"per":{"type":"array","items":{"type":"string","pattern":"^(tenant|subject|address|route|(param|query|header):.+)$","description":"Must be tenant, subject, address, route, param:name, query:name or header:name."},"maxItems":8,"description":"Requests that agree in all of these are counted together."},"rate":{"type":"number","minimum":0.001,"maximum":1000000000,"description":"Requests in each period."},"period":{"anyOf":[{"type":"integer","minimum":1,"maximum":2147483647},{"type":"string","pattern":"^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$","examples":["30s"]}],"description":"Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds."},"burst":{"type":"integer","minimum":1,"maximum":1000000000,"description":"The bucket''s size."}},"additionalProperties":false},{"type":"boolean","const":false}]}},"maxProperties":200},"concurrency":{"anyOf":[{"type":"integer","minimum":1,"description":"One tenant''s requests under way."},{"type":"boolean","const":false}]},"circuitBreakers":{"type":"object","patternProperties":{"^.*$":{"anyOf":[{"type":"object","properties":{"path":{"type":"string","pattern":"^/[^*?#]*((?<=/)\\*)?$","examples":["/items/:id","/admin/*"]},"methods":{"type":"array","items":{"type":"string","pattern":"^[A-Za-z]+$","examples":["GET"]},"maxItems":10000},"per":{"type":"array","items":{"type":"string","pattern":"^(tenant|subject|address|route|(param|query|header):.+)$","description":"Must be tenant, subject, address, route, param:name, query:name or header:name."},"maxItems":8,"description":"Requests that agree in all of these are counted together."},"errorRatio":{"type":"number","exclusiveMinimum":0,"maximum":1},"slowCall":{"anyOf":[{"type":"integer","minimum":1,"maximum":2147483647},{"type":"string","pattern":"^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$","examples":["30s"]}],"description":"Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds."},"slowRatio":{"type":"number","exclusiveMinimum":0,"maximum":1},"minimumCalls":{"type":"integer","minimum":1},"window":{"anyOf":[{"type":"integer","minimum":1,"maximum":2147483647},{"type":"string","pattern":"^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$","examples":["30s"]}],"description":"Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds."},"openFor":{"anyOf":[{"type":"integer","minimum":1,"maximum":2147483647},{"type":"string","pattern":"^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$","examples":["30s"]}],"description":"Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds."}},"additionalProperties":false},{"type":"boolean","const":false}]}},"maxProperties":200},"maxEventLoopDelay":{"anyOf":[{"anyOf":[{"type":"integer","minimum":1,"maximum":2147483647},{"type":"string","pattern":"^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$","examples":["30s"]}],"description":"Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds."},{"type":"boolean","const":false}]},"allow":{"type":"object","properties":{"addresses":{"type":"array","items":{"type":"string","pattern":"^\\s*((25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)(\\.(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)){3}(/(3[0-2]|[12]?\\d))?|[\\da-fA-F]{0,4}(:[\\da-fA-F]{0,4}){2,7}(/(12[0-8]|1[01]\\d|[1-9]?\\d))?)\\s*$","description":"Must be an IP address or a range, such as 192.0.2.7 or 10.0.0.0/8.","examples":["10.0.0.0/8"]},"maxItems":10000},"tenants":{"type":"array","items":{"type":"string","minLength":1},"maxItems":10000},"subjects":{"type":"array","items":{"type":"string","minLength":1},"maxItems":10000}},"additionalProperties":false},"deny":{"type":"object","properties":{"addresses":{"type":"array","items":{"type":"string","pattern":"^\\s*((25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)(\\.(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)){3}(/(3[0-2]|[12]?\\d))?|[\\da-fA-F]{0,4}(:[\\da-fA-F]{0,4}){2,7}(/(12[0-8]|1[01]\\d|[1-9]?\\d))?)\\s*$","description":"Must be an IP address or a range, such as 192.0.2.7 or 10.0.0.0/8.","examples":["10.0.0.0/8"]},"maxItems":10000},"tenants":{"type":"array","items":{"type":"string","minLength":1},"maxItems":10000},"subjects":{"type":"array","items":{"type":"string","minLength":1},"maxItems":10000}},"additionalProperties":false}},"additionalProperties":false}', '{}');
INSERT INTO control.setting_declarations VALUES ('service-tokens', 'depot', 'Where a service''s token may enter a tenant: on any route, or on those that name the role "service".', '{"enum":["any-route","named-routes"]}', '"any-route"');
INSERT INTO control.setting_declarations VALUES ('depot.max-tickets', 'depot', 'The most Ticket rows that a tenant may have, or null for no limit.', '{"anyOf":[{"type":"integer","minimum":0,"maximum":9007199254740991},{"type":"null"}]}', 'null');
INSERT INTO control.setting_declarations VALUES ('flow', 'gateway', 'Rate limits, concurrency limits, circuit breakers, load shedding, and allow and deny lists.', '{"type":"object","properties":{"rateLimits":{"type":"object","patternProperties":{"^.*$":{"anyOf":[{"type":"object","required":["rate"],"properties":{"path":{"type":"string","pattern":"^/[^*?#]*((?<=/)\\*)?$","examples":["/items/:id","/admin/*"]},"methods":{"type":"array","items":{"type":"string","pattern":"^[A-Za-z]+$","examples":["GET"]},"maxItems":10000},"per":{"type":"array","items":{"type":"string","pattern":"^(tenant|subject|address|route|(param|query|header):.+)$","description":"Must be tenant, subject, address, route, param:name, query:name or header:name."},"maxItems":8,"description":"Requests that agree in all of these are counted together."},"rate":{"type":"number","minimum":0.001,"maximum":1000000000,"description":"Requests in each period."},"period":{"anyOf":[{"type":"integer","minimum":1,"maximum":2147483647},{"type":"string","pattern":"^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$","examples":["30s"]}],"description":"Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds."},"burst":{"type":"integer","minimum":1,"maximum":1000000000,"description":"The bucket''s size."}},"additionalProperties":false},{"type":"boolean","const":false}]}},"maxProperties":200},"concurrency":{"anyOf":[{"type":"integer","minimum":1,"description":"One tenant''s requests under way."},{"type":"boolean","const":false}]},"circuitBreakers":{"type":"object","patternProperties":{"^.*$":{"anyOf":[{"type":"object","properties":{"path":{"type":"string","pattern":"^/[^*?#]*((?<=/)\\*)?$","examples":["/items/:id","/admin/*"]},"methods":{"type":"array","items":{"type":"string","pattern":"^[A-Za-z]+$","examples":["GET"]},"maxItems":10000},"per":{"type":"array","items":{"type":"string","pattern":"^(tenant|subject|address|route|(param|query|header):.+)$","description":"Must be tenant, subject, address, route, param:name, query:name or header:name."},"maxItems":8,"description":"Requests that agree in all of these are counted together."},"errorRatio":{"type":"number","exclusiveMinimum":0,"maximum":1},"slowCall":{"anyOf":[{"type":"integer","minimum":1,"maximum":2147483647},{"type":"string","pattern":"^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$","examples":["30s"]}],"description":"Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds."},"slowRatio":{"type":"number","exclusiveMinimum":0,"maximum":1},"minimumCalls":{"type":"integer","minimum":1},"window":{"anyOf":[{"type":"integer","minimum":1,"maximum":2147483647},{"type":"string","pattern":"^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$","examples":["30s"]}],"description":"Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds."},"openFor":{"anyOf":[{"type":"integer","minimum":1,"maximum":2147483647},{"type":"string","pattern":"^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$","examples":["30s"]}],"description":"Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds."}},"additionalProperties":false},{"type":"boolean","const":false}]}},"maxProperties":200},"maxEventLoopDelay":{"anyOf":[{"anyOf":[{"type":"integer","minimum":1,"maximum":2147483647},{"type":"string","pattern":"^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$","examples":["30s"]}],"description":"Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds."},{"type":"boolean","const":false}]},"allow":{"type":"object","properties":{"addresses":{"type":"array","items":{"type":"string","pattern":"^\\s*((25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)(\\.(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)){3}(/(3[0-2]|[12]?\\d))?|[\\da-fA-F]{0,4}(:[\\da-fA-F]{0,4}){2,7}(/(12[0-8]|1[01]\\d|[1-9]?\\d))?)\\s*$","description":"Must be an IP address or a range, such as 192.0.2.7 or 10.0.0.0/8.","examples":["10.0.0.0/8"]},"maxItems":10000},"tenants":{"type":"array","items":{"type":"string","minLength":1},"maxItems":10000},"subjects":{"type":"array","items":{"type":"string","minLength":1},"maxItems":10000}},"additionalProperties":false},"deny":{"type":"object","properties":{"addresses":{"type":"array","items":{"type":"string","pattern":"^\\s*((25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)(\\.(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)){3}(/(3[0-2]|[12]?\\d))?|[\\da-fA-F]{0,4}(:[\\da-fA-F]{0,4}){2,7}(/(12[0-8]|1[01]\\d|[1-9]?\\d))?)\\s*$","description":"Must be an IP address or a range, such as 192.0.2.7 or 10.0.0.0/8.","examples":["10.0.0.0/8"]},"maxItems":10000},"tenants":{"type":"array","items":{"type":"string","minLength":1},"maxItems":10000},"subjects":{"type":"array","items":{"type":"string","minLength":1},"maxItems":10000}},"additionalProperties":false}},"additionalProperties":false}', '{}');
INSERT INTO control.setting_declarations VALUES ('gateway.routes', 'gateway', 'Routes by path, host, header and method. The first match wins; then a service''s name is tried.', '{"type":"array","items":{"type":"object","required":["service"],"properties":{"service":{"type":"string","pattern":"^[a-z]([a-z0-9-]{0,38}[a-z0-9])?$","description":"Must be a service''s name, in a-z, 0-9 and inner hyphens."},"path":{"type":"string","pattern":"^(?=/)(/(?!\\.+(/|$))[\\w.~-]+)*/?$","maxLength":200,"examples":["/api/v1"]},"host":{"type":"string","pattern":"^(\\*\\.)?[\\w.-]+$","examples":["*.example.com"]},"headers":{"type":"object","patternProperties":{"^.*$":{"type":"string"}}},"methods":{"type":"array","items":{"type":"string","pattern":"^[A-Za-z]+$","examples":["GET"]},"minItems":1},"rewrite":{"type":"string","pattern":"^(?=/)(/(?!\\.+(/|$))[\\w.~-]+)*/?$","maxLength":200,"examples":["/api/v1"]},"timeout":{"anyOf":[{"type":"integer","minimum":1,"maximum":2147483647},{"type":"string","pattern":"^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$","examples":["30s"]}],"description":"Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds."}},"additionalProperties":false},"maxItems":1000}', '[]');
INSERT INTO control.setting_declarations VALUES ('gateway.cors', 'gateway', 'The origins whose pages may call the platform.', '{"type":"object","required":["origins"],"properties":{"origins":{"type":"array","items":{"type":"string","pattern":"^(\\*|[A-Za-z]+://(\\*\\.)?[\\w.:[\\]-]+/?)$","examples":["https://app.example.com","https://*.example.com","*"]},"maxItems":1000},"credentials":{"type":"boolean"},"exposeHeaders":{"type":"array","items":{"type":"string","pattern":"^[\\w-]+$","examples":["X-User"]}},"maxAge":{"anyOf":[{"type":"integer","minimum":1,"maximum":2147483647},{"type":"string","pattern":"^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$","examples":["30s"]}],"description":"Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds."}},"additionalProperties":false}', '{"origins":[]}');
INSERT INTO control.setting_declarations VALUES ('gateway.proxy', 'gateway', 'The gateway''s time-outs, retries and body limit, and further headers that clients must not set.', '{"type":"object","properties":{"timeout":{"anyOf":[{"type":"integer","minimum":1,"maximum":2147483647},{"type":"string","pattern":"^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$","examples":["30s"]}],"description":"Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds."},"idleTimeout":{"anyOf":[{"type":"integer","minimum":1,"maximum":2147483647},{"type":"string","pattern":"^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$","examples":["30s"]}],"description":"Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds."},"retries":{"type":"integer","minimum":0,"maximum":5},"retryKeyedPosts":{"type":"boolean"},"maxBodyBytes":{"type":"integer","minimum":0},"stripHeaders":{"type":"array","items":{"type":"string","pattern":"^[\\w-]+$","examples":["X-User"]}}},"additionalProperties":false}', '{}');
INSERT INTO control.setting_versions VALUES ('depot.max-tickets', 1, '', '', 'plan:small', '3', true, 'olga', '2027-01-02 09:49:16.360299+00', NULL);
INSERT INTO control.setting_versions VALUES ('depot.max-tickets', 2, '', '', 'acme', '4', true, 'olga', '2027-01-02 09:49:16.384687+00', '01a2d5cd-a360-79de-bc22-4c05fd3875dc');
INSERT INTO control.tenants VALUES ('bolt', 'schema', NULL, 'active', 'active', '{depot}', NULL, NULL, NULL, NULL, NULL, '2027-01-02 09:49:13.743822+00', '2027-01-02 09:49:14.097349+00', '01a2d5cd-a490-7d90-88ce-0fcbe0160759', 0, false, NULL, NULL, 'small', NULL, '{}', '{}', 7, NULL);
INSERT INTO control.tenants VALUES ('cork', 'database', NULL, 'active', 'active', '{depot}', NULL, NULL, NULL, NULL, NULL, '2027-01-02 09:49:14.251703+00', '2027-01-02 09:49:14.861019+00', '01a2d5cd-a68c-72cc-a238-def113384822', 0, false, NULL, NULL, 'small', NULL, '{}', '{}', 9, NULL);
INSERT INTO control.tenants VALUES ('acme', 'column', NULL, 'active', 'active', '{depot}', NULL, NULL, NULL, NULL, NULL, '2027-01-02 09:49:13.43985+00', '2027-01-02 09:49:16.187159+00', '01a2d5cd-a360-79de-bc22-4c05fd3875dc', 1, false, NULL, 'Åcme & Søn', 'small', 'org_acme', '{rent.acme.example}', '{"colour":"red"}', 5, 'sign-up');
INSERT INTO leasehold.catalog_revision VALUES (0);
INSERT INTO leasehold.consumer_positions VALUES ('control', 'control.commands', 0, 21, 0, '{}');
INSERT INTO leasehold.control_state VALUES (' revocations', '[{"tenant":"acme","name":"key/1","upTo":1798883356497,"until":1830505816000},{"tenant":"acme","name":"token/01a2d5cd-af45-735f-8c5a-9badf78b94ad","upTo":1798883356513,"until":1798926616000},{"tenant":"","name":"subject/otto","upTo":1798883356537,"until":253370764860000}]');
INSERT INTO leasehold.control_state VALUES ('', '{"revision":20,"settings":[{"name":"depot.max-tickets","value":4,"tenant":"acme","life":"01a2d5cd-a360-79de-bc22-4c05fd3875dc"}],"datasources":[],"instances":[{"id":"01a2d5cd-9c9d-7407-bf75-b4ccf56519f1","service":"control","url":"http://127.0.0.1:0","weight":1},{"id":"01a2d5cd-a2f8-7410-85b0-b49fc6471c58","service":"gateway","url":"http://127.0.0.1:0","weight":1}],"planSettings":[{"name":"depot.max-tickets","value":3,"tenant":"plan:small"}],"suspending":[],"reusedIds":[],"profiles":"994ca79e5e14bd6dbcde546ea643683d.13","revocations":"994ca79e5e14bd6dbcde546ea643683d.19"}');
INSERT INTO leasehold.control_state VALUES (' tenant profiles', '{"position":"994ca79e5e14bd6dbcde546ea643683d.13","fromStart":true,"more":false,"removed":[],"changed":[{"tenant":"acme","life":"01a2d5cd-a360-79de-bc22-4c05fd3875dc","domains":["rent.acme.example"],"metadata":{"colour":"red"},"name":"Åcme & Søn","plan":"small","externalId":"org_acme"},{"tenant":"bolt","life":"01a2d5cd-a490-7d90-88ce-0fcbe0160759","domains":[],"metadata":{},"plan":"small"},{"tenant":"cork","life":"01a2d5cd-a68c-72cc-a238-def113384822","domains":[],"metadata":{},"plan":"small"}]}');
INSERT INTO leasehold.erasure_secret VALUES ('834727b0-7457-4a94-8f3e-52ae7b0147d2');
INSERT INTO leasehold.history VALUES (true, '43455ca4-f72e-4d56-9867-679fc3ad1215', 1798883351785, '1798879307188630', '415213/415529', 40, 1798883358689, '[{"mark": 0, "epoch": 0, "batches": 0}]');
INSERT INTO leasehold.inbox VALUES ('_platform', 'onboard/5891419701d06d0fb560d52ad402e97b', 'depot', 'control/control.record-operation', '2027-01-02 09:49:13.672783+00');
INSERT INTO leasehold.inbox VALUES ('_platform', 'onboard/31dcc2354c7e6ec777860b6a346a9679', 'depot', 'control/control.record-operation', '2027-01-02 09:49:14.084713+00');
INSERT INTO leasehold.inbox VALUES ('_platform', 'onboard/34213de981939205cedfe28a7f52ae0e', 'depot', 'control/control.record-operation', '2027-01-02 09:49:14.844472+00');
INSERT INTO leasehold.inbox VALUES ('_platform', 'onboard/2196a287f1127728230835f44ccd3e80', 'depot', 'control/control.record-operation', '2027-01-02 09:49:15.068227+00');
INSERT INTO leasehold.inbox VALUES ('_platform', '01a2d5cd-ab8f-76bb-9563-58564ded0281', 'depot', 'control/control.record-operation', '2027-01-02 09:49:15.559102+00');
INSERT INTO leasehold.inbox VALUES ('_platform', '01a2d5cd-b363-776c-b0c2-e80d377d636c', 'depot', 'control/control.record-operation', '2027-01-02 09:49:17.54785+00');
INSERT INTO leasehold.inbox VALUES ('_platform', '01a2d5cd-b3ff-7102-afe7-088a3fbf434e', 'depot', 'control/control.record-operation', '2027-01-02 09:49:17.869425+00');
INSERT INTO leasehold.inbox VALUES ('_platform', '01a2d5cd-b54c-7648-a098-8448f991f383', 'depot', 'control/control.record-operation', '2027-01-02 09:49:18.040179+00');
INSERT INTO leasehold.inbox VALUES ('_platform', '01a2d5cd-b5a4-71e0-a1da-cbbbbd588db8', 'depot', 'control/control.record-operation', '2027-01-02 09:49:18.127723+00');
INSERT INTO leasehold.inbox VALUES ('_platform', '01a2d5cd-b5d8-7401-b127-1beffdeb7454', 'control', 'control/control.record-operation', '2027-01-02 09:49:18.177738+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/isolation', '2027-01-02 09:49:10.579387+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/catalog', '2027-01-02 09:49:10.588919+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/resident-lives', '2027-01-02 09:49:10.596486+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/catalog-lives', '2027-01-02 09:49:10.598803+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/adoption', '2027-01-02 09:49:10.601599+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/muted-tenants', '2027-01-02 09:49:10.613113+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/row-counts', '2027-01-02 09:49:10.6177+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/rules', '2027-01-02 09:49:10.624182+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/lookups', '2027-01-02 09:49:10.628224+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/history', '2027-01-02 09:49:10.635384+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/rule-plans', '2027-01-02 09:49:10.646377+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'service/0001-control-state', '2027-01-02 09:49:10.650294+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenant-origins/0001-origins', '2027-01-02 09:49:10.65329+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'move-reports/0001-reported-moves', '2027-01-02 09:49:10.656035+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'backups/0001-backups', '2027-01-02 09:49:10.65935+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/outbox-and-inbox', '2027-01-02 09:49:10.669339+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/held-messages', '2027-01-02 09:49:10.685397+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/history', '2027-01-02 09:49:10.698518+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/positions-and-rollbacks', '2027-01-02 09:49:10.704252+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/held-message-lives', '2027-01-02 09:49:10.714231+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/published-changes', '2027-01-02 09:49:10.723316+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'saga/create-tables', '2027-01-02 09:49:10.729144+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'saga/index-running-by-tenant', '2027-01-02 09:49:10.76035+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'saga/waits', '2027-01-02 09:49:10.76627+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'saga/index-for-search', '2027-01-02 09:49:10.775361+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'onboarding/0001-onboardings', '2027-01-02 09:49:10.77945+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'schedules/0001-declarations', '2027-01-02 09:49:10.78519+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'schedules/0002-states', '2027-01-02 09:49:10.790342+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'control/0001-tables', '2027-01-02 09:49:10.794935+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'control/tenant-lives', '2027-01-02 09:49:10.826841+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'control/restores', '2027-01-02 09:49:10.835929+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'control/usage', '2027-01-02 09:49:10.844161+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'control/profiles', '2027-01-02 09:49:10.857993+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'control/access', '2027-01-02 09:49:10.871244+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'control/audit-search', '2027-01-02 09:49:10.893604+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'control/zones', '2027-01-02 09:49:10.899023+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'control/busy-tenants', '2027-01-02 09:49:10.903415+00', NULL);
INSERT INTO leasehold.migrations VALUES ('public', 'crud/idempotency-keys', '2027-01-02 09:49:10.926874+00', NULL);
INSERT INTO leasehold.migrations VALUES ('public', 'events/create-event-store', '2027-01-02 09:49:10.936933+00', NULL);
INSERT INTO leasehold.migrations VALUES ('public', 'events/index-correlations', '2027-01-02 09:49:10.968824+00', NULL);
INSERT INTO leasehold.partition_starts VALUES ('control', 'control.commands', 0, 0, '01a2d5cd-975e-7140-8e40-b3db834dea98', 0);
INSERT INTO leasehold.residents VALUES ('_platform', 'public', NULL, 0);
INSERT INTO leasehold.saga_history VALUES ('_platform', '01a2d5cd-a36b-77a8-9e17-d09aa20d274f', 1, '[{"at":1798883353451,"event":"started","correlationId":"c7062694-28e3-418e-9db7-475549a43d27"},{"at":1798883353451,"event":"sent","step":"provision[0]","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('_platform', '01a2d5cd-a36b-77a8-9e17-d09aa20d274f', 2, '[{"at":1798883353698,"event":"succeeded","step":"provision[0]","phase":"action","attempt":1},{"at":1798883353704,"event":"succeeded","step":"onCompleted","phase":"action","attempt":1},{"at":1798883353704,"event":"completed"}]');
INSERT INTO leasehold.saga_history VALUES ('_platform', '01a2d5cd-a497-7416-a6ee-9f4d354712ac', 1, '[{"at":1798883353751,"event":"started","correlationId":"c020d5d4-411d-451a-b621-d82665e070b9"},{"at":1798883353751,"event":"sent","step":"provision[0]","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('_platform', '01a2d5cd-a497-7416-a6ee-9f4d354712ac', 2, '[{"at":1798883354097,"event":"succeeded","step":"provision[0]","phase":"action","attempt":1},{"at":1798883354109,"event":"succeeded","step":"onCompleted","phase":"action","attempt":1},{"at":1798883354109,"event":"completed"}]');
INSERT INTO leasehold.saga_history VALUES ('_platform', '01a2d5cd-a69e-747f-a16e-b77533c0e68a', 1, '[{"at":1798883354270,"event":"started","correlationId":"0b25e424-ee51-4572-93d0-769e9e2064e5"},{"at":1798883354270,"event":"sent","step":"provision[0]","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('_platform', '01a2d5cd-a69e-747f-a16e-b77533c0e68a', 2, '[{"at":1798883354863,"event":"succeeded","step":"provision[0]","phase":"action","attempt":1},{"at":1798883354871,"event":"succeeded","step":"onCompleted","phase":"action","attempt":1},{"at":1798883354871,"event":"completed"}]');
INSERT INTO leasehold.saga_history VALUES ('_platform', '01a2d5cd-a951-7475-91d1-5e5d5778dd13', 1, '[{"at":1798883354961,"event":"started","correlationId":"2f225013-2258-46c1-9031-9cc3ebb57cac"},{"at":1798883354961,"event":"sent","step":"provision[0]","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('_platform', '01a2d5cd-a951-7475-91d1-5e5d5778dd13', 2, '[{"at":1798883355079,"event":"succeeded","step":"provision[0]","phase":"action","attempt":1},{"at":1798883355086,"event":"succeeded","step":"onCompleted","phase":"action","attempt":1},{"at":1798883355086,"event":"completed"}]');
INSERT INTO leasehold.saga_history VALUES ('_platform', '01a2d5cd-aa53-7437-9416-863008c6d53c', 1, '[{"at":1798883355219,"event":"started","correlationId":"1ba1075f-b6d1-4c5a-b5c6-7d6c60fdbb74"},{"at":1798883355219,"event":"sent","step":"close[0]","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('_platform', '01a2d5cd-aa53-7437-9416-863008c6d53c', 2, '[{"at":1798883355272,"event":"succeeded","step":"close[0]","phase":"action","attempt":1},{"at":1798883355272,"event":"sent","step":"remove[0]","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('_platform', '01a2d5cd-aa53-7437-9416-863008c6d53c', 3, '[{"at":1798883355338,"event":"succeeded","step":"remove[0]","phase":"action","attempt":1},{"at":1798883355342,"event":"succeeded","step":"onCompleted","phase":"action","attempt":1},{"at":1798883355342,"event":"completed"}]');
INSERT INTO leasehold.saga_history VALUES ('_platform', '01a2d5cd-acb9-76df-adf2-62b6fe691f0a', 1, '[{"at":1798883355833,"event":"started","correlationId":"240d4a40-5e27-4240-8f13-30b5f73ae67c"},{"at":1798883355833,"event":"sent","step":"check[0]","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('_platform', '01a2d5cd-acb9-76df-adf2-62b6fe691f0a', 2, '[{"at":1798883355939,"event":"succeeded","step":"check[0]","phase":"action","attempt":1},{"at":1798883355939,"event":"sent","step":"close[0]","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('_platform', '01a2d5cd-acb9-76df-adf2-62b6fe691f0a', 3, '[{"at":1798883355973,"event":"succeeded","step":"close[0]","phase":"action","attempt":1},{"at":1798883355973,"event":"sent","step":"try[0]","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('_platform', '01a2d5cd-acb9-76df-adf2-62b6fe691f0a', 4, '[{"at":1798883356048,"event":"succeeded","step":"try[0]","phase":"action","attempt":1},{"at":1798883356054,"event":"succeeded","step":"decide","phase":"action","attempt":1},{"at":1798883356054,"event":"sent","step":"load[0]","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('_platform', '01a2d5cd-acb9-76df-adf2-62b6fe691f0a', 5, '[{"at":1798883356162,"event":"succeeded","step":"load[0]","phase":"action","attempt":1},{"at":1798883356162,"event":"sent","step":"open[0]","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('_platform', '01a2d5cd-acb9-76df-adf2-62b6fe691f0a', 6, '[{"at":1798883356188,"event":"succeeded","step":"open[0]","phase":"action","attempt":1},{"at":1798883356192,"event":"succeeded","step":"onCompleted","phase":"action","attempt":1},{"at":1798883356192,"event":"completed"}]');
INSERT INTO leasehold.sagas VALUES ('_platform', '01a2d5cd-a36a-741c-bd66-990746213882', '01a2d5cd-a36b-77a8-9e17-d09aa20d274f', 'provision-tenant', 1, 'provision[]', 'completed', NULL, '{"id":"acme","life":"01a2d5cd-a360-79de-bc22-4c05fd3875dc","generation":0,"services":["depot"],"suspended":false,"isolation":"column"}', '{"steps":{"provision":"begun"},"tasks":[{"step":"provision","phase":"action","index":0,"item":"depot","since":1798883353451,"status":"done","attempt":1,"failures":0},{"step":"onCompleted","phase":"action","since":1798883353698,"status":"done","attempt":1,"failures":0}],"ended":true}', 2, NULL, '2027-01-02 09:49:13.435765+00', '2027-01-02 09:49:13.690797+00');
INSERT INTO leasehold.sagas VALUES ('_platform', '01a2d5cd-a496-70d3-8356-94f9faac637f', '01a2d5cd-a497-7416-a6ee-9f4d354712ac', 'provision-tenant', 1, 'provision[]', 'completed', NULL, '{"id":"bolt","life":"01a2d5cd-a490-7d90-88ce-0fcbe0160759","generation":0,"services":["depot"],"suspended":false,"isolation":"schema"}', '{"steps":{"provision":"begun"},"tasks":[{"step":"provision","phase":"action","index":0,"item":"depot","since":1798883353751,"status":"done","attempt":1,"failures":0},{"step":"onCompleted","phase":"action","since":1798883354097,"status":"done","attempt":1,"failures":0}],"ended":true}', 2, NULL, '2027-01-02 09:49:13.741242+00', '2027-01-02 09:49:14.097349+00');
INSERT INTO leasehold.sagas VALUES ('_platform', '01a2d5cd-a69e-747f-a16e-b08ecef2401d', '01a2d5cd-a69e-747f-a16e-b77533c0e68a', 'provision-tenant', 1, 'provision[]', 'completed', NULL, '{"id":"cork","life":"01a2d5cd-a68c-72cc-a238-def113384822","generation":0,"services":["depot"],"suspended":false,"isolation":"database"}', '{"steps":{"provision":"begun"},"tasks":[{"step":"provision","phase":"action","index":0,"item":"depot","since":1798883354270,"status":"done","attempt":1,"failures":0},{"step":"onCompleted","phase":"action","since":1798883354863,"status":"done","attempt":1,"failures":0}],"ended":true}', 2, NULL, '2027-01-02 09:49:14.245714+00', '2027-01-02 09:49:14.861019+00');
INSERT INTO leasehold.sagas VALUES ('_platform', '01a2d5cd-a951-7475-91d1-58d50c79992a', '01a2d5cd-a951-7475-91d1-5e5d5778dd13', 'provision-tenant', 1, 'provision[]', 'completed', NULL, '{"id":"gone","life":"01a2d5cd-a947-7927-a1b7-e127eb124bd0","generation":0,"services":["depot"],"suspended":false,"isolation":"column"}', '{"steps":{"provision":"begun"},"tasks":[{"step":"provision","phase":"action","index":0,"item":"depot","since":1798883354961,"status":"done","attempt":1,"failures":0},{"step":"onCompleted","phase":"action","since":1798883355079,"status":"done","attempt":1,"failures":0}],"ended":true}', 2, NULL, '2027-01-02 09:49:14.944417+00', '2027-01-02 09:49:15.079144+00');
INSERT INTO leasehold.sagas VALUES ('_platform', '01a2d5cd-aa53-7437-9416-812980ed9d04', '01a2d5cd-aa53-7437-9416-863008c6d53c', 'delete-tenant', 1, 'close[] > ! > remove[]', 'completed', NULL, '{"id":"gone","life":"01a2d5cd-a947-7927-a1b7-e127eb124bd0","services":["depot"],"suspended":false}', '{"steps":{"close":"begun","remove":"begun"},"tasks":[{"step":"close","phase":"action","index":0,"item":"depot","since":1798883355219,"status":"done","attempt":1,"failures":0},{"step":"remove","phase":"action","index":0,"item":"depot","since":1798883355272,"status":"done","attempt":1,"failures":0},{"step":"onCompleted","phase":"action","since":1798883355338,"status":"done","attempt":1,"failures":0}],"ended":true}', 3, NULL, '2027-01-02 09:49:15.208909+00', '2027-01-02 09:49:15.338277+00');
INSERT INTO leasehold.sagas VALUES ('_platform', '01a2d5cd-acb9-76df-adf2-5fd9c1b44a8f', '01a2d5cd-acb9-76df-adf2-62b6fe691f0a', 'restore-tenant', 1, 'check[] > close[] > try[] > ! > decide > load[] > open[]', 'completed', NULL, '{"id":"acme","services":["depot"],"restore":"01a2d5cd-ac99-756c-b469-79d44efcb907","created":false,"origin":{"id":"acme","life":"01a2d5cd-a360-79de-bc22-4c05fd3875dc"},"uploaded":["depot"],"generation":1,"muted":false}', '{"steps":{"check":"begun","close":"begun","try":"begun","decide":"begun","load":"begun","open":"begun"},"tasks":[{"step":"check","phase":"action","index":0,"item":"depot","since":1798883355833,"status":"done","attempt":1,"failures":0},{"step":"close","phase":"action","index":0,"item":"depot","since":1798883355939,"status":"done","attempt":1,"failures":0},{"step":"try","phase":"action","index":0,"item":"depot","since":1798883355973,"status":"done","attempt":1,"failures":0},{"step":"decide","phase":"action","since":1798883356048,"status":"done","attempt":1,"failures":0},{"step":"load","phase":"action","index":0,"item":"depot","since":1798883356054,"status":"done","attempt":1,"failures":0},{"step":"open","phase":"action","index":0,"item":"depot","since":1798883356162,"status":"done","attempt":1,"failures":0},{"step":"onCompleted","phase":"action","since":1798883356188,"status":"done","attempt":1,"failures":0}],"ended":true}', 6, NULL, '2027-01-02 09:49:15.824144+00', '2027-01-02 09:49:16.187159+00');
SELECT pg_catalog.setval('leasehold.held_messages_position_seq', 1, false);
SELECT pg_catalog.setval('leasehold.outbox_position_seq', 51, true);
ALTER TABLE ONLY control.audit
    ADD CONSTRAINT audit_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.datasources
    ADD CONSTRAINT datasources_pkey PRIMARY KEY (name);
ALTER TABLE ONLY control.deleted_tenants
    ADD CONSTRAINT deleted_tenants_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.instances
    ADD CONSTRAINT instances_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.lh_api_keys
    ADD CONSTRAINT lh_api_keys_hash_key UNIQUE (hash);
ALTER TABLE ONLY control.lh_api_keys
    ADD CONSTRAINT lh_api_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.lh_api_keys
    ADD CONSTRAINT lh_api_keys_tenant_slot_key UNIQUE (tenant, slot);
ALTER TABLE ONLY control.lh_invitations
    ADD CONSTRAINT lh_invitations_hash_key UNIQUE (hash);
ALTER TABLE ONLY control.lh_invitations
    ADD CONSTRAINT lh_invitations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.lh_members
    ADD CONSTRAINT lh_members_pkey PRIMARY KEY (tenant, subject);
ALTER TABLE ONLY control.lh_removed_profiles
    ADD CONSTRAINT lh_removed_profiles_pkey PRIMARY KEY (tenant);
ALTER TABLE ONLY control.lh_restores
    ADD CONSTRAINT lh_restores_pkey PRIMARY KEY (tenant);
ALTER TABLE ONLY control.lh_revocations
    ADD CONSTRAINT lh_revocations_pkey PRIMARY KEY (tenant, name);
ALTER TABLE ONLY control.lh_revocations
    ADD CONSTRAINT lh_revocations_revision_key UNIQUE (revision);
ALTER TABLE ONLY control.lh_stored_bytes
    ADD CONSTRAINT lh_stored_bytes_pkey PRIMARY KEY (tenant, life, service);
ALTER TABLE ONLY control.lh_tokens
    ADD CONSTRAINT lh_tokens_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.lh_usage
    ADD CONSTRAINT lh_usage_pkey PRIMARY KEY (tenant, life, minute);
ALTER TABLE ONLY control.lh_usage_reports
    ADD CONSTRAINT lh_usage_reports_pkey PRIMARY KEY (id);
ALTER TABLE ONLY control.moves
    ADD CONSTRAINT moves_pkey PRIMARY KEY (tenant);
ALTER TABLE ONLY control.readings
    ADD CONSTRAINT readings_pkey PRIMARY KEY (step, instance);
ALTER TABLE ONLY control.services
    ADD CONSTRAINT services_pkey PRIMARY KEY (name);
ALTER TABLE ONLY control.setting_declarations
    ADD CONSTRAINT setting_declarations_pkey PRIMARY KEY (name, service);
ALTER TABLE ONLY control.setting_versions
    ADD CONSTRAINT setting_versions_pkey PRIMARY KEY (name, version);
ALTER TABLE ONLY control.tenants
    ADD CONSTRAINT tenants_external_id_key UNIQUE (external_id);
ALTER TABLE ONLY control.tenants
    ADD CONSTRAINT tenants_pkey PRIMARY KEY (id);
ALTER TABLE ONLY leasehold.backup_ends
    ADD CONSTRAINT backup_ends_pkey PRIMARY KEY (backup);
ALTER TABLE ONLY leasehold.change_horizons
    ADD CONSTRAINT change_horizons_pkey PRIMARY KEY (tenant_id);
ALTER TABLE ONLY leasehold.changes
    ADD CONSTRAINT changes_pkey PRIMARY KEY (tenant_id, table_name, row_key, at);
ALTER TABLE ONLY leasehold.consumer_positions
    ADD CONSTRAINT consumer_positions_pkey PRIMARY KEY (service, topic, partition);
ALTER TABLE ONLY leasehold.control_state
    ADD CONSTRAINT control_state_pkey PRIMARY KEY (profile);
ALTER TABLE ONLY leasehold.delayed_messages
    ADD CONSTRAINT delayed_messages_pkey PRIMARY KEY (tenant_id, message_id);
ALTER TABLE ONLY leasehold.forgotten_people
    ADD CONSTRAINT forgotten_people_pkey PRIMARY KEY (tenant, key_id, life);
ALTER TABLE ONLY leasehold.held_messages
    ADD CONSTRAINT held_messages_pkey PRIMARY KEY ("position");
ALTER TABLE ONLY leasehold.held_messages
    ADD CONSTRAINT held_messages_tenant_id_service_subscription_source_message_key UNIQUE (tenant_id, service, subscription, source, message_id, life);
ALTER TABLE ONLY leasehold.history
    ADD CONSTRAINT history_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY leasehold.inbox
    ADD CONSTRAINT inbox_pkey PRIMARY KEY (tenant_id, message_id, source, subscriber);
ALTER TABLE ONLY leasehold.migrations
    ADD CONSTRAINT migrations_pkey PRIMARY KEY (schema_name, name);
ALTER TABLE ONLY leasehold.move_claims
    ADD CONSTRAINT move_claims_pkey PRIMARY KEY (tenant, schema_name);
ALTER TABLE ONLY leasehold.moves
    ADD CONSTRAINT moves_pkey PRIMARY KEY (id);
ALTER TABLE ONLY leasehold.muted_tenants
    ADD CONSTRAINT muted_tenants_pkey PRIMARY KEY (tenant_id);
ALTER TABLE ONLY leasehold.onboardings
    ADD CONSTRAINT onboardings_pkey PRIMARY KEY (tenant_id);
ALTER TABLE ONLY leasehold.outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY ("position");
ALTER TABLE ONLY leasehold.partition_starts
    ADD CONSTRAINT partition_starts_pkey PRIMARY KEY (service, topic, partition);
ALTER TABLE ONLY leasehold.reported_moves
    ADD CONSTRAINT reported_moves_pkey PRIMARY KEY (id);
ALTER TABLE ONLY leasehold.residents
    ADD CONSTRAINT residents_pkey PRIMARY KEY (tenant, schema_name);
ALTER TABLE ONLY leasehold.restore_chunks
    ADD CONSTRAINT restore_chunks_pkey PRIMARY KEY (restore, number);
ALTER TABLE ONLY leasehold.restores
    ADD CONSTRAINT restores_pkey PRIMARY KEY (id);
ALTER TABLE ONLY leasehold.rollbacks
    ADD CONSTRAINT rollbacks_pkey PRIMARY KEY (history, lost_epoch);
ALTER TABLE ONLY leasehold.saga_event_keys
    ADD CONSTRAINT saga_event_keys_pkey PRIMARY KEY (tenant_id, type, key, run);
ALTER TABLE ONLY leasehold.saga_fences
    ADD CONSTRAINT saga_fences_pkey PRIMARY KEY (tenant_id, key);
ALTER TABLE ONLY leasehold.saga_history
    ADD CONSTRAINT saga_history_pkey PRIMARY KEY (tenant_id, run, revision);
ALTER TABLE ONLY leasehold.sagas
    ADD CONSTRAINT sagas_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY leasehold.schedule_states
    ADD CONSTRAINT schedule_states_pkey PRIMARY KEY (tenant_id, name);
ALTER TABLE ONLY leasehold.schedules
    ADD CONSTRAINT schedules_pkey PRIMARY KEY (name);
ALTER TABLE ONLY leasehold.tenant_origins
    ADD CONSTRAINT tenant_origins_pkey PRIMARY KEY (id);
ALTER TABLE ONLY leasehold.tenants
    ADD CONSTRAINT tenants_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.lh_commands
    ADD CONSTRAINT lh_commands_pkey PRIMARY KEY (tenant_id, stream, stream_id, command_id);
ALTER TABLE ONLY public.lh_events
    ADD CONSTRAINT lh_events_pkey PRIMARY KEY (tenant_id, stream, stream_id, version);
ALTER TABLE ONLY public.lh_idempotency_keys
    ADD CONSTRAINT lh_idempotency_keys_pkey PRIMARY KEY (tenant_id, subject, key);
ALTER TABLE ONLY public.lh_person_keys
    ADD CONSTRAINT lh_person_keys_pkey PRIMARY KEY (tenant_id, person);
ALTER TABLE ONLY public.lh_person_keys
    ADD CONSTRAINT lh_person_keys_tenant_id_key_id_key UNIQUE (tenant_id, key_id);
ALTER TABLE ONLY public.lh_person_streams
    ADD CONSTRAINT lh_person_streams_pkey PRIMARY KEY (tenant_id, person, stream, stream_id);
ALTER TABLE ONLY public.lh_projection_backlog
    ADD CONSTRAINT lh_projection_backlog_pkey PRIMARY KEY (tenant_id, projection, for_rebuild, stream, stream_id, version);
ALTER TABLE ONLY public.lh_rebuild_rows
    ADD CONSTRAINT lh_rebuild_rows_pkey PRIMARY KEY (tenant_id, projection, id);
ALTER TABLE ONLY public.lh_rebuilds
    ADD CONSTRAINT lh_rebuilds_pkey PRIMARY KEY (tenant_id, projection);
ALTER TABLE ONLY public.lh_snapshots
    ADD CONSTRAINT lh_snapshots_pkey PRIMARY KEY (tenant_id, stream, stream_id, name);
CREATE INDEX audit_action_id_idx ON control.audit USING btree (action, id);
CREATE INDEX audit_at_idx ON control.audit USING btree (at);
CREATE INDEX audit_target_id_idx ON control.audit USING btree (target, id);
CREATE INDEX audit_target_idx ON control.audit USING btree (target) WHERE ((action = 'token.create'::text) AND ((details ->> 'id'::text) IS NULL));
CREATE INDEX audit_tenant_of_id_idx ON control.audit USING btree (control.tenant_of(target, details), id);
CREATE INDEX lh_invitations_tenant_id_idx ON control.lh_invitations USING btree (tenant, id);
CREATE INDEX lh_members_subject_tenant_idx ON control.lh_members USING btree (subject, tenant);
CREATE INDEX lh_removed_profiles_revision_idx ON control.lh_removed_profiles USING btree (revision);
CREATE INDEX lh_tokens_expires_at_idx ON control.lh_tokens USING btree (expires_at);
CREATE INDEX lh_tokens_tenant_subject_idx ON control.lh_tokens USING btree (tenant, subject);
CREATE UNIQUE INDEX setting_versions_name_service_profile_tenant_idx ON control.setting_versions USING btree (name, service, profile, tenant) WHERE is_current;
CREATE INDEX tenants_by_services ON control.tenants USING btree (services);
CREATE INDEX tenants_datasource_idx ON control.tenants USING btree (datasource);
CREATE INDEX tenants_domains_idx ON control.tenants USING gin (domains);
CREATE INDEX tenants_lower_idx ON control.tenants USING btree (lower(external_id));
CREATE INDEX tenants_profile_revision_idx ON control.tenants USING btree (profile_revision);
CREATE INDEX tenants_provisioner_id_idx ON control.tenants USING btree (provisioner, id) WHERE (provisioner IS NOT NULL);
CREATE INDEX tenants_provisioning ON control.tenants USING btree (created_at) WHERE (status = 'provisioning'::text);
CREATE INDEX tenants_suspended ON control.tenants USING btree (status, updated_at) WHERE (wanted = 'suspended'::text);
CREATE INDEX tenants_with_saga ON control.tenants USING btree (isolation) WHERE (saga_id IS NOT NULL);
CREATE INDEX changes_age ON leasehold.changes USING btree (table_name COLLATE "POSIX", at);
CREATE INDEX changes_feed ON leasehold.changes USING btree (run, xid, tenant_id);
CREATE INDEX delayed_messages_due ON leasehold.delayed_messages USING btree (due_at);
CREATE INDEX held_messages_claimed ON leasehold.held_messages USING btree (service, retry_at) WHERE (claim IS NOT NULL);
CREATE INDEX held_messages_due ON leasehold.held_messages USING btree (service, retry_at) WHERE (state = 'retrying'::text);
CREATE INDEX held_messages_key ON leasehold.held_messages USING btree (tenant_id, service, subscription, key, "position");
CREATE INDEX held_messages_state ON leasehold.held_messages USING btree (service, state, "position");
CREATE INDEX inbox_age ON leasehold.inbox USING btree (handled_at);
CREATE INDEX moves_chores_after_idx ON leasehold.moves USING btree (chores_after) WHERE (chores_after IS NOT NULL);
CREATE UNIQUE INDEX moves_tenant_idx ON leasehold.moves USING btree (tenant) WHERE (ended_at IS NULL);
CREATE INDEX moves_tenant_started_at_idx ON leasehold.moves USING btree (tenant, started_at);
CREATE INDEX outbox_refused ON leasehold.outbox USING btree (tenant_id, topic, key, "position") WHERE refused;
CREATE INDEX row_counts_tenant_id_schema_name_quota_idx ON leasehold.row_counts USING btree (tenant_id, schema_name, quota);
CREATE UNIQUE INDEX row_counts_tenant_id_schema_name_quota_idx1 ON leasehold.row_counts USING btree (tenant_id, schema_name, quota) WHERE total;
CREATE INDEX saga_fences_by_age ON leasehold.saga_fences USING btree (created_at);
CREATE INDEX saga_history_by_correlation ON leasehold.saga_history USING btree (lower(("left"(split_part(split_part((entries)::text, '"correlationId":"'::text, 2), '"'::text, 1), 200) COLLATE "C"))) WHERE (revision = 1);
CREATE INDEX sagas_by_id_end ON leasehold.sagas USING btree (((COALESCE("substring"(reverse(lower(id)), '[0-9a-f]{12}(?:-[0-9a-f]{4}){3}-[0-9a-f]{8}'::text), translate(reverse(lower(id)), ':_/.'::text, '----'::text)) || '-'::text)));
CREATE INDEX sagas_by_run ON leasehold.sagas USING btree (run);
CREATE INDEX sagas_running_by_tenant ON leasehold.sagas USING btree (tenant_id) WHERE (status = ANY (ARRAY['running'::text, 'compensating'::text]));
CREATE INDEX sagas_under_way ON leasehold.sagas USING btree (status) WHERE (status = ANY (ARRAY['running'::text, 'compensating'::text, 'stuck'::text]));
CREATE INDEX sagas_waiting ON leasehold.sagas USING btree (name, version) WHERE (status = 'waiting'::text);
CREATE INDEX tenants_revision_idx ON leasehold.tenants USING btree (revision);
CREATE INDEX lh_events_by_correlation ON public.lh_events USING btree (lower(("left"(correlation_id, 200) COLLATE "C"))) WHERE (correlation_id IS NOT NULL);
CREATE INDEX lh_idempotency_keys_age ON public.lh_idempotency_keys USING brin (created_at);
CREATE TRIGGER bind_to_life BEFORE INSERT ON control.audit FOR EACH ROW EXECUTE FUNCTION control.bind_audit_entry();
CREATE TRIGGER bind_to_life BEFORE INSERT ON control.setting_versions FOR EACH ROW EXECUTE FUNCTION control.bind_setting_version();
CREATE TRIGGER note_removed_profile AFTER DELETE ON control.tenants FOR EACH ROW WHEN ((old.profile_revision IS NOT NULL)) EXECUTE FUNCTION control.note_removed_profile();
CREATE TRIGGER next_revision BEFORE INSERT OR UPDATE OF isolation, status, datasource, database_name, schema_name ON leasehold.tenants FOR EACH ROW EXECUTE FUNCTION leasehold.next_revision();
CREATE TRIGGER part_lives BEFORE UPDATE OF status ON leasehold.tenants FOR EACH ROW WHEN (((old.status = 'deleted'::text) <> (new.status = 'deleted'::text))) EXECUTE FUNCTION leasehold.part_lives();
ALTER TABLE ONLY control.instances
    ADD CONSTRAINT instances_service_fkey FOREIGN KEY (service) REFERENCES control.services(name);
ALTER TABLE ONLY control.lh_api_keys
    ADD CONSTRAINT lh_api_keys_tenant_fkey FOREIGN KEY (tenant) REFERENCES control.tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY control.lh_invitations
    ADD CONSTRAINT lh_invitations_tenant_fkey FOREIGN KEY (tenant) REFERENCES control.tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY control.lh_members
    ADD CONSTRAINT lh_members_tenant_fkey FOREIGN KEY (tenant) REFERENCES control.tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY control.lh_tokens
    ADD CONSTRAINT lh_tokens_tenant_fkey FOREIGN KEY (tenant) REFERENCES control.tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY control.moves
    ADD CONSTRAINT moves_tenant_fkey FOREIGN KEY (tenant) REFERENCES control.tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY control.setting_declarations
    ADD CONSTRAINT setting_declarations_service_fkey FOREIGN KEY (service) REFERENCES control.services(name) ON DELETE CASCADE;
ALTER TABLE ONLY control.tenants
    ADD CONSTRAINT tenants_datasource_fkey FOREIGN KEY (datasource) REFERENCES control.datasources(name);
ALTER TABLE ONLY control.tenants
    ADD CONSTRAINT tenants_move_datasource_fkey FOREIGN KEY (move_datasource) REFERENCES control.datasources(name);
ALTER TABLE leasehold.change_horizons ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.changes ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.delayed_messages ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.held_messages ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.inbox ENABLE ROW LEVEL SECURITY;
CREATE POLICY lh_rule_closed ON leasehold.changes AS RESTRICTIVE FOR SELECT TO stored_data_control_request USING (((CURRENT_USER = 'stored_data_control_owner'::name) OR (current_setting('leasehold.reading_changes'::text, true) = 'on'::text)));
CREATE POLICY lh_system ON leasehold.change_horizons TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON leasehold.changes TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON leasehold.delayed_messages TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON leasehold.held_messages TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON leasehold.inbox TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON leasehold.muted_tenants TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON leasehold.onboardings TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON leasehold.outbox TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON leasehold.reported_moves TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON leasehold.row_counts TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON leasehold.saga_event_keys TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON leasehold.saga_fences TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON leasehold.saga_history TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON leasehold.sagas TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON leasehold.schedule_states TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_tenant ON leasehold.change_horizons TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.changes TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.delayed_messages TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.held_messages TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.inbox TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.muted_tenants TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.onboardings TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.outbox TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.reported_moves TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.row_counts TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.saga_event_keys TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.saga_fences TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.saga_history TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.sagas TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.schedule_states TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
ALTER TABLE leasehold.muted_tenants ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.onboardings ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.outbox ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.reported_moves ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.row_counts ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_event_keys ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_fences ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_history ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.sagas ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.schedule_states ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_commands ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_events ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_idempotency_keys ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_person_keys ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_person_streams ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_projection_backlog ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_rebuild_rows ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_rebuilds ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_snapshots ENABLE ROW LEVEL SECURITY;
CREATE POLICY lh_system ON public.lh_commands TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON public.lh_events TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON public.lh_idempotency_keys TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON public.lh_person_keys TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON public.lh_person_streams TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON public.lh_projection_backlog TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON public.lh_rebuild_rows TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON public.lh_rebuilds TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_system ON public.lh_snapshots TO stored_data_control_system, stored_data_control_owner USING (true);
CREATE POLICY lh_tenant ON public.lh_commands TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_events TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_idempotency_keys TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_person_keys TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_person_streams TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_projection_backlog TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_rebuild_rows TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_rebuilds TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_snapshots TO stored_data_control_request USING ((tenant_id = leasehold.current_tenant()));
REVOKE CONNECT,TEMPORARY ON DATABASE stored_data_control FROM PUBLIC;
GRANT CONNECT ON DATABASE stored_data_control TO stored_data_control_request;
GRANT CONNECT,TEMPORARY ON DATABASE stored_data_control TO stored_data_control_system;
GRANT USAGE ON SCHEMA control TO stored_data_control_request;
GRANT USAGE ON SCHEMA leasehold TO stored_data_control_request;
GRANT USAGE ON SCHEMA leasehold TO stored_data_control_system;
GRANT USAGE ON SCHEMA public TO stored_data_control_request;
GRANT USAGE ON SCHEMA public TO stored_data_control_system;
GRANT USAGE ON SCHEMA reference TO stored_data_control_request;
GRANT USAGE ON SCHEMA reference TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE control.tenants TO stored_data_control_request;
REVOKE ALL ON PROCEDURE leasehold.drop_history(IN entity text) FROM PUBLIC;
REVOKE ALL ON FUNCTION leasehold.place_change(tenant text, entity text, which text, was json, is_now json) FROM PUBLIC;
REVOKE ALL ON FUNCTION leasehold.record_change() FROM PUBLIC;
REVOKE ALL ON FUNCTION leasehold.record_rows(entity text, tenant_column text, key text[], omitted text[], one record, other record) FROM PUBLIC;
REVOKE ALL ON PROCEDURE leasehold.reshape_history(IN target regclass, IN entity text, IN key text[], IN names jsonb, IN retyped text[]) FROM PUBLIC;
GRANT SELECT,INSERT ON TABLE control.audit TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE control.datasources TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE control.deleted_tenants TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE control.instances TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE control.lh_api_keys TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE control.lh_invitations TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE control.lh_members TO stored_data_control_request;
GRANT SELECT,INSERT,UPDATE ON TABLE control.lh_removed_profiles TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE control.lh_restores TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE control.lh_revocations TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE control.lh_stored_bytes TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE control.lh_tokens TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE control.lh_usage TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE control.lh_usage_reports TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE control.moves TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE control.readings TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE control.revision TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE control.services TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE control.setting_declarations TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE control.setting_versions TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.backup_ends TO stored_data_control_system;
GRANT SELECT ON TABLE leasehold.catalog_revision TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.change_horizons TO stored_data_control_system;
GRANT SELECT ON TABLE leasehold.changes TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.changes TO stored_data_control_system;
GRANT SELECT,INSERT,UPDATE ON TABLE leasehold.consumer_positions TO stored_data_control_system;
GRANT SELECT,INSERT,UPDATE ON TABLE leasehold.control_state TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.delayed_messages TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.delayed_messages TO stored_data_control_system;
GRANT SELECT ON TABLE leasehold.erasure_secret TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.forgotten_people TO stored_data_control_system;
GRANT SELECT ON TABLE leasehold.held_messages TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.held_messages TO stored_data_control_system;
GRANT USAGE ON SEQUENCE leasehold.held_messages_position_seq TO stored_data_control_request;
GRANT ALL ON SEQUENCE leasehold.held_messages_position_seq TO stored_data_control_system;
GRANT SELECT,UPDATE ON TABLE leasehold.history TO stored_data_control_system;
GRANT SELECT,INSERT ON TABLE leasehold.inbox TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.inbox TO stored_data_control_system;
GRANT SELECT ON TABLE leasehold.migrations TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.move_claims TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.muted_tenants TO stored_data_control_system;
GRANT SELECT,INSERT ON TABLE leasehold.onboardings TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.onboardings TO stored_data_control_system;
GRANT INSERT ON TABLE leasehold.outbox TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.outbox TO stored_data_control_system;
GRANT USAGE ON SEQUENCE leasehold.outbox_position_seq TO stored_data_control_request;
GRANT ALL ON SEQUENCE leasehold.outbox_position_seq TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.partition_starts TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.reported_moves TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.reported_moves TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.residents TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.restore_chunks TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.restores TO stored_data_control_system;
GRANT SELECT,INSERT,UPDATE ON TABLE leasehold.rollbacks TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.row_counts TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE ON TABLE leasehold.saga_event_keys TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.saga_event_keys TO stored_data_control_system;
GRANT SELECT,INSERT,UPDATE ON TABLE leasehold.saga_fences TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.saga_fences TO stored_data_control_system;
GRANT SELECT,INSERT ON TABLE leasehold.saga_history TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.saga_history TO stored_data_control_system;
GRANT SELECT,INSERT,UPDATE ON TABLE leasehold.sagas TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.sagas TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.schedule_states TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.schedule_states TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.schedules TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.tenant_origins TO stored_data_control_system;
GRANT SELECT ON TABLE leasehold.tenant_tables TO stored_data_control_system;
GRANT SELECT ON TABLE leasehold.tenants TO stored_data_control_system;
GRANT SELECT,INSERT ON TABLE public.lh_commands TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_commands TO stored_data_control_system;
GRANT SELECT,INSERT ON TABLE public.lh_events TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_events TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_idempotency_keys TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_idempotency_keys TO stored_data_control_system;
GRANT SELECT,INSERT,UPDATE ON TABLE public.lh_person_keys TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_person_keys TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_person_streams TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_person_streams TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_projection_backlog TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_projection_backlog TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_rebuild_rows TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_rebuild_rows TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_rebuilds TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_rebuilds TO stored_data_control_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_snapshots TO stored_data_control_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_snapshots TO stored_data_control_system;
ALTER DEFAULT PRIVILEGES FOR ROLE stored_data_control_owner GRANT USAGE ON SEQUENCES  TO stored_data_control_request;
ALTER DEFAULT PRIVILEGES FOR ROLE stored_data_control_owner GRANT ALL ON SEQUENCES  TO stored_data_control_system;
SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
\connect postgres
CREATE DATABASE stored_data_depot;
\connect postgres
ALTER DATABASE stored_data_depot OWNER TO stored_data_depot_owner;
\connect stored_data_depot
SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA leasehold;
ALTER SCHEMA leasehold OWNER TO stored_data_depot_owner;
CREATE SCHEMA reference;
ALTER SCHEMA reference OWNER TO stored_data_depot_owner;
CREATE SCHEMA tenant_bolt;
ALTER SCHEMA tenant_bolt OWNER TO stored_data_depot_owner;
CREATE EXTENSION IF NOT EXISTS btree_gin WITH SCHEMA reference;
COMMENT ON EXTENSION btree_gin IS 'support for indexing common datatypes in GIN';
CREATE EXTENSION IF NOT EXISTS pg_trgm WITH SCHEMA reference;
COMMENT ON EXTENSION pg_trgm IS 'text similarity measurement and index searching based on trigrams';
CREATE PROCEDURE leasehold.add_quota(IN target regclass, IN which text, IN tenant_column name DEFAULT 'tenant_id'::name, IN deleted_column name DEFAULT NULL::name)
    LANGUAGE plpgsql
    AS $_$
  declare
    condition constant text := coalesce(quote_ident(deleted_column) || ' is null', 'true');
    keep constant text := format(
      'for each statement execute function leasehold.keep_row_count(%L, %L, %L)', which, tenant_column, condition);
    reset constant text := format('execute function leasehold.reset_row_counts(%L)', which);
  begin
    call leasehold.drop_quota(target);
    execute format('create trigger lh_quota_insert after insert on %s referencing new table as came %s', target, keep);
    execute format('create trigger lh_quota_delete after delete on %s referencing old table as gone %s', target, keep);
    if deleted_column is not null then
      execute format(
        'create trigger lh_quota_update after update on %s referencing old table as gone new table as came %s', target, keep);
    end if;
    execute format('create trigger lh_quota_truncate after truncate on %s %s', target, reset);
    execute format($ddl$create trigger lh_quota_tenant after update of %I on %s
      when (coalesce(current_setting('leasehold.tenant', true), '') = '') %s$ddl$, tenant_column, target, reset);
    delete from leasehold.row_counts where quota = which
      and schema_name = (select nspname::text from pg_class c join pg_namespace n on n.oid = relnamespace where c.oid = target);
  end $_$;
ALTER PROCEDURE leasehold.add_quota(IN target regclass, IN which text, IN tenant_column name, IN deleted_column name) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.add_rows(who text, place text, which text, added bigint, most bigint, inserted boolean, target regclass, tenant_column text, condition text) RETURNS void
    LANGUAGE plpgsql
    AS $_$
  declare
    lock_key constant bigint := hashtextextended('lh_quota/' || place || '/' || which || '/' || who, 0);
    memo_name constant text := 'leasehold.rows_' || md5(which);
    memo constant text[] := string_to_array(current_setting(memo_name, true), ' ');
    held constant boolean := coalesce(memo[1] = lock_key::text, false);
    statement constant text := extract(epoch from statement_timestamp());
    counts boolean := held and memo[3] = statement;
    trusted boolean;
    used bigint;
  begin
    if held then used := memo[2]::bigint + added; end if;
    if added = 0 then
      -- An insert of no rows makes the count if there is none.
      if not inserted or held or exists (select from leasehold.row_counts where (tenant_id, schema_name, quota) = (who, place, which) and total and amount is not null)
      then return; end if;
    elsif not counts and (added < 0 or used <= most) then
      insert into leasehold.row_counts values (who, place, which, false, added);
      if held then perform set_config(memo_name, concat_ws(' ', lock_key, used, '-'), true); end if;
      return;
    end if;
    perform pg_advisory_xact_lock(lock_key);
    with folded as (delete from leasehold.row_counts where (tenant_id, schema_name, quota) = (who, place, which) and not total returning amount)
    update leasehold.row_counts set amount = amount + added + (select coalesce(sum(amount), 0) from folded)
    where (tenant_id, schema_name, quota) = (who, place, which) and total returning amount into used;
    -- A snapshot from before the lock may miss rows. It leaves an empty total, and one that sees that total misses none.
    trusted := current_setting('transaction_isolation') = 'read committed' or (found and not held);
    counts := counts or used is null;
    if counts then
      execute format(
        'with folded as (delete from leasehold.row_counts where (tenant_id, schema_name, quota) = ($1, $2, $3) and not total)
         select count(*) from %s where %I = %L and %s', target, tenant_column, who, condition)
      into used using who, place, which;
      insert into leasehold.row_counts values (who, place, which, true, case when trusted then used end)
      on conflict (tenant_id, schema_name, quota) where total do update set amount = excluded.amount;
    end if;
    if added > 0 and used > most then
      raise exception 'the quota % allows % rows', which, most using errcode = 'LH020',
        detail = json_build_object('quota', which, 'limit', most, 'counted', counts)::text;
    end if;
    perform set_config(memo_name, concat_ws(' ', lock_key, used, case when counts then statement else '-' end), true);
  end $_$;
ALTER FUNCTION leasehold.add_rows(who text, place text, which text, added bigint, most bigint, inserted boolean, target regclass, tenant_column text, condition text) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.add_rule(IN target regclass, IN policy name, IN command text, IN conditions text)
    LANGUAGE plpgsql
    AS $$
  begin
    execute format('create policy %I on %s as restrictive for %s to %I %s',
      policy, target, command, 'stored_data_depot_request', conditions);
  end $$;
ALTER PROCEDURE leasehold.add_rule(IN target regclass, IN policy name, IN command text, IN conditions text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.admit(placement name) RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
  declare
    who text collate "default" := current_setting('leasehold.tenant');
    place text collate "default" := placement;
    pin text collate "default" := nullif(current_setting('leasehold.life', true), '');
    fits boolean;
  begin
    if pg_try_advisory_xact_lock_shared(leasehold.resident_lock(who, place)) then
      if current_setting('transaction_isolation') = 'read committed' or current_setting('transaction_read_only') = 'on' then
        select life = split_part(pin, '/', 1) and generation::text = nullif(split_part(pin, '/', 2), '') into fits
        from leasehold.residents where tenant = who and schema_name = place;
      else
        select life = split_part(pin, '/', 1) and generation::text = nullif(split_part(pin, '/', 2), '') into fits
        from leasehold.residents where tenant = who and schema_name = place for key share;
      end if;
      if found and fits is not false then return; end if;
    end if;
    raise exception 'the tenant % is not admitted here', who using errcode = 'LH001';
  end $$;
ALTER FUNCTION leasehold.admit(placement name) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.adopt(IN tenant_column name, VARIADIC targets regclass[])
    LANGUAGE plpgsql
    AS $$
  declare
    tables regclass[] := array(select distinct coalesce(pg_partition_root(t), t) from unnest(targets) t);
    columns name[] := array_fill(tenant_column, array[cardinality(tables)]);
    target regclass;
    key name;
    place oid;
  begin
    -- What the tenant column points at is the table of tenants, whose key says whose row it is.
    for target, key, place in
      select distinct k.confrelid, theirs.attname, c.relnamespace
      from pg_constraint k join pg_class c on c.oid = k.confrelid
      join pg_attribute own on own.attrelid = k.conrelid and k.conkey = array[own.attnum] and own.attname = tenant_column
      join pg_attribute theirs on theirs.attrelid = k.confrelid and theirs.attnum = k.confkey[1]
      where k.contype = 'f' and k.conparentid = 0 and coalesce(pg_partition_root(k.conrelid), k.conrelid) = any (tables)
        and not exists (select from pg_policy where polrelid = k.confrelid and polname = 'lh_tenant')
    loop
      if place = 'reference'::regnamespace then
        call leasehold.share_own_row(target, key);
        continue;
      end if;
      tables := tables || array(select target where target <> all (tables));
      columns[array_position(tables, target)] := key;
      call leasehold.keep_across_tenants(target, key);
      execute format('alter table %s alter %I drop identity if exists', target, key);
    end loop;
    for target, key in select * from unnest(tables, columns) loop
      call leasehold.protect(target, key);
      call leasehold.guard_triggers(target);
      execute (
        select format('alter table %s alter %I set not null', target, key) || case when attidentity = '' and attgenerated = ''
          then format(', alter %I set default leasehold.current_tenant()::%s', key, format_type(atttypid, null)) else '' end
        from pg_attribute where attrelid = target and attname = key);
    end loop;
    for place in select distinct relnamespace from pg_class where oid = any (tables) loop
      call leasehold.open_sequences(place);
    end loop;
    call leasehold.rebuild_keys(tables, columns, tenant_column);
    call leasehold.share_types(tables);
  end $$;
ALTER PROCEDURE leasehold.adopt(IN tenant_column name, VARIADIC targets regclass[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.caller_has_role(roles text[]) RETURNS boolean
    LANGUAGE plpgsql STABLE PARALLEL SAFE
    AS $$
  begin
    return case when starts_with(current_setting('leasehold.caller', true), '{') and not (current_user <> 'stored_data_depot_request' and pg_has_role('stored_data_depot_system', 'usage'))
      then '*' = any (roles) or (current_setting('leasehold.caller', true)::jsonb ->> 'roles')::text[] && roles
      else false end;
  end $$;
ALTER FUNCTION leasehold.caller_has_role(roles text[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.caller_reaches_all(roles text[], rolling_out boolean) RETURNS boolean
    LANGUAGE plpgsql STABLE PARALLEL SAFE
    AS $$
  declare caller text := current_setting('leasehold.caller', true);
  begin
    if starts_with(caller, '{') then
      return (caller::jsonb ->> 'roles')::text[] && roles or '*' = any (roles) or (current_user <> 'stored_data_depot_request' and pg_has_role('stored_data_depot_system', 'usage'));
    elsif starts_with(caller, '!') or coalesce(caller, '') = '' and rolling_out or (current_user <> 'stored_data_depot_request' and pg_has_role('stored_data_depot_system', 'usage')) then
      return true;
    end if;
    raise exception 'no caller is in scope, and the table has rules' using errcode = 'LH070',
      hint = 'Give withTenant a caller, or use tenancy.withoutRules.';
  end $$;
ALTER FUNCTION leasehold.caller_reaches_all(roles text[], rolling_out boolean) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.caller_values(key text, sample anyelement, role text DEFAULT NULL::text) RETURNS anyarray
    LANGUAGE sql STABLE
    AS $$
    select case when leasehold.is_ruled_out(array[role]) then null else leasehold.values_of_caller(key, sample, role) end
  $$;
ALTER FUNCTION leasehold.caller_values(key text, sample anyelement, role text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.candidates(target regclass, query jsonb, take bigint, counting boolean, OUT parts oid[], OUT tuples tid[], OUT ranks integer[], OUT total bigint) RETURNS record
    LANGUAGE plpgsql STABLE SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET plan_cache_mode TO 'force_generic_plan'
    SET cpu_tuple_cost TO '1'
    SET enable_seqscan TO 'off'
    SET max_parallel_workers_per_gather TO '0'
    SET jit TO 'off'
    SET client_min_messages TO 'error'
    AS $_$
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
        and has_table_privilege(polroles[1], target, 'select') and not exists (
    select from pg_policy other, unnest(other.polroles) role
    where other.polrelid = target and other.polname not in ('lh_tenant', 'lh_system') and other.polcmd in ('r', '*')
      and case when role = 0 then true when other.polpermissive then pg_has_role(own.polroles[1], role, 'usage')
        else pg_has_role(current_user, role, 'usage') end)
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
      execute format(gather, texts.sift, 'limit ' || take) using 5000 + take into parts, tuples, ranks, total;
      if total = 0 or ranks[1] < 5000 + take then
        ranks := null;
        return;
      end if;
    end if;
    execute format(gather, texts.plain, 'limit ' || take) into parts, tuples, ranks, total;
  exception when others then
    -- An error could quote another tenant's row. If the query is at fault, it fails again under the policies.
    total := null;
  end $_$;
ALTER FUNCTION leasehold.candidates(target regclass, query jsonb, take bigint, counting boolean, OUT parts oid[], OUT tuples tid[], OUT ranks integer[], OUT total bigint) OWNER TO stored_data_depot_system;
CREATE FUNCTION leasehold.column_list(target regclass, numbers smallint[]) RETURNS text
    LANGUAGE sql STABLE
    RETURN (SELECT string_agg(quote_ident((pg_attribute.attname)::text), ', '::text ORDER BY n.place) AS string_agg FROM (unnest(column_list.numbers) WITH ORDINALITY n(number, place) JOIN pg_attribute ON (((pg_attribute.attrelid = (column_list.target)::oid) AND (pg_attribute.attnum = n.number)))));
ALTER FUNCTION leasehold.column_list(target regclass, numbers smallint[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.condition_text(target regclass, condition jsonb) RETURNS text
    LANGUAGE plpgsql STABLE
    AS $$
  declare
    sign text := condition ->> 1;
    given constant jsonb := condition -> 2;
    value text := condition ->> 2;
    operand record;
    parts text[] := '{}';
    literals text[] := '{}';
  begin
    if jsonb_typeof(condition) = 'object' then
      sign := case when condition ? 'not' then 'not' when condition ? 'or' then 'or' else 'and' end;
      if condition - sign <> '{}' or not condition ? sign or (sign <> 'not' and jsonb_typeof(condition -> sign) <> 'array') then
        return leasehold.refuse_query('an object must be {"and": [...]}, {"or": [...]} or {"not": ...}');
      end if;
      if sign = 'not' then return format('(%s is not true)', leasehold.condition_text(target, condition -> sign)); end if;
      for n in 0 .. jsonb_array_length(condition -> sign) - 1 loop
        parts := parts || leasehold.condition_text(target, condition -> sign -> n);
      end loop;
      if parts = '{}' then return (sign = 'and')::text; end if;
      return '(' || array_to_string(parts, ' ' || sign || ' ') || ')';
    end if;
    if sign is null or sign <> all ('{in,is null,like,ilike,=,<,<=,>,>=,@>,<@,&&,?,@@}') or (given is null) <> (sign = 'is null') then
      return leasehold.refuse_query('a condition must be [column, "is null"] or [column, operator, value], '
        || 'with one of the operators in like ilike = < <= > >= @> <@ && ? @@');
    end if;
    if jsonb_typeof(condition -> 0) = 'array' then
      for n in 0 .. jsonb_array_length(condition -> 0) - 1 loop
        operand := leasehold.operand_of(target, condition -> 0 ->> n);
        if sign <> all ('{<,<=,>,>=}') or operand.home <> 'pg_catalog' or given -> n is null then
          return leasehold.refuse_query('several columns are compared by <, <=, > or >=, with a value for each, and have built-in types');
        end if;
        parts := parts || operand.expression;
        literals := literals || quote_nullable(given ->> n);
      end loop;
      return format('((%s) operator(pg_catalog.%s) (%s))', array_to_string(parts, ', '), sign, array_to_string(literals, ', '));
    end if;
    operand := leasehold.operand_of(target, condition ->> 0);
    if sign = 'is null' then return format('(%s is null)', operand.expression); end if;
    if sign in ('like', 'ilike') then
      -- PostgreSQL refuses such a pattern only once a row matches the rest of it, which would tell of that row.
      if (length(value) - length(rtrim(value, chr(92)))) % 2 = 1 then
        return leasehold.refuse_query('a pattern must not end with a single backslash');
      end if;
      return format('(%s operator(pg_catalog.%s) %L)', operand.expression, case sign when 'like' then '~~' else '~~*' end, value);
    end if;
    if sign = '@@' then
      return format('(%s operator(pg_catalog.@@) pg_catalog.websearch_to_tsquery(%L, %L))',
        operand.expression, coalesce(condition ->> 3, 'simple'), value);
    end if;
    if operand.is_json and sign not in ('in', '?') then
      value := given::text;
    elsif jsonb_typeof(given) = 'array' then
      value := array(select case when operand.is_json then member::text else member #>> '{}' end from jsonb_array_elements(given) member)::text;
    end if;
    if sign = 'in' then return format('(%s operator(%s.=) any (%L))', operand.expression, operand.home, value); end if;
    return format('(%s operator(%s.%s) %L)', operand.expression, operand.home, sign, value);
  end $$;
ALTER FUNCTION leasehold.condition_text(target regclass, condition jsonb) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.copying() RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN COALESCE((current_setting('leasehold.copying'::text, true) = 'on'::text), false);
ALTER FUNCTION leasehold.copying() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.copying_rows() RETURNS boolean
    LANGUAGE plpgsql STABLE
    AS $$
  begin
    return pg_catalog.current_setting('leasehold.copying', true) is not distinct from 'on'
      and leasehold.is_copying_login();
  end $$;
ALTER FUNCTION leasehold.copying_rows() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.count_rows(target regclass, query jsonb) RETURNS bigint
    LANGUAGE plpgsql STABLE
    AS $$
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
      candidates := leasehold.candidates(target, unordered, 10000, true);
      if candidates.total = 10000 then
        execute format('select count(*) from (%s %s) found', (leasehold.query_texts(target, unordered, false)).plain, 'limit ' || most)
        into total;
        return total;
      end if;
    end if;
    return (select count(*) from leasehold.locate_rows(target, unordered));
  end $$;
ALTER FUNCTION leasehold.count_rows(target regclass, query jsonb) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.current_actor() RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN NULLIF(current_setting('leasehold.actor'::text, true), ''::text);
ALTER FUNCTION leasehold.current_actor() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.no_tenant() RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL SAFE
    AS $$
  begin
    raise exception 'no tenant is in scope' using errcode = 'LH000', hint = 'Use tenancy.db inside withTenant.';
  end $$;
ALTER FUNCTION leasehold.no_tenant() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.current_tenant() RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN CASE WHEN (current_setting('leasehold.tenant'::text, true) <> ''::text) THEN current_setting('leasehold.tenant'::text, true) ELSE leasehold.no_tenant() END;
ALTER FUNCTION leasehold.current_tenant() OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.drop_history(IN entity text)
    LANGUAGE plpgsql
    AS $_$
  begin
    execute 'delete from leasehold.changes where table_name = $1 and ' || case when current_schema() = 'public'
    then 'tenant_id not in (select tenant from leasehold.residents where schema_name <> $2)'
    else 'tenant_id = any (array(select tenant from leasehold.residents where schema_name = $2))' end
    using entity, current_schema()::text collate "default";
  end $_$;
ALTER PROCEDURE leasehold.drop_history(IN entity text) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.drop_quota(IN target regclass)
    LANGUAGE plpgsql
    AS $$
  declare
    found_name name;
  begin
    for found_name in select tgname from pg_trigger where tgrelid = target and starts_with(tgname, 'lh_quota_') loop
      execute format('drop trigger %I on %s', found_name, target);
    end loop;
  end $$;
ALTER PROCEDURE leasehold.drop_quota(IN target regclass) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.ensure_index(IN target regclass, IN numbers smallint[], IN is_key boolean)
    LANGUAGE plpgsql
    AS $$
  declare
    wanted text := (select relname from pg_class where oid = target) || '_'
      || replace(replace(leasehold.column_list(target, numbers[2:]), ', ', '_'), '"', '') || '_lh';
  begin
    if exists (
      select from pg_index join pg_class c on c.oid = indexrelid join pg_am am on am.oid = relam and amname = 'btree'
      where indrelid = target and indisvalid and indpred is null and indnkeyatts >= cardinality(numbers)
        and (indkey::int2[])[0:cardinality(numbers) - 1] @> numbers
        and (not is_key or (indisunique and indimmediate and indnkeyatts = cardinality(numbers)))
    ) then return; end if;
    -- The name is one that no later migration is likely to want. PostgreSQL chooses where it cannot be had.
    execute format('create %s index %s on %s (%s)', case when is_key then 'unique' end,
      case when octet_length(wanted) < 63 and to_regclass(quote_ident(wanted)) is null then quote_ident(wanted) end,
      target, leasehold.column_list(target, numbers));
  end $$;
ALTER PROCEDURE leasehold.ensure_index(IN target regclass, IN numbers smallint[], IN is_key boolean) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.erase_history(entity text, which text, permit text) RETURNS bigint
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
  declare
    erased bigint;
  begin
    if (permit = (select encode(sha256(convert_to(secret || '/' || pg_current_xact_id()::text, 'utf8')), 'hex') from leasehold.erasure_secret)) is not true then
      raise insufficient_privilege using message = 'SQL cannot erase history', hint = 'Use tenancy.history.erase.';
    end if;
    with removed as (
      delete from leasehold.changes
      where tenant_id = leasehold.current_tenant() and table_name = entity and row_key = which
      returning tenant_id, run, xid
    ), noted as (
  insert into leasehold.change_horizons as known (tenant_id, run, xid, remover)
  select tenant_id, run, max(xid), pg_current_xact_id() from removed
  where run = pg_postmaster_start_time() group by 1, 2 order by 1
  on conflict (tenant_id) do update set run = excluded.run, remover = excluded.remover,
    xid = case when known.run = excluded.run then greatest(known.xid, excluded.xid) else excluded.xid end)
    select count(*) into erased from removed;
    return erased;
  end $$;
ALTER FUNCTION leasehold.erase_history(entity text, which text, permit text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.find_rows(sample anyelement, query jsonb) RETURNS SETOF anyelement
    LANGUAGE plpgsql STABLE ROWS 20
    AS $_$
  declare
    target constant regclass := nullif((select typrelid from pg_catalog.pg_type where oid = pg_typeof(sample)), 0);
  begin
    if target is null then perform leasehold.refuse_query('the first argument must be a row of a table, such as null::item'); end if;
    return query execute format($$
      select t.* from leasehold.locate_rows($1, $2) with ordinality found (part, tuple, rank, n)
      cross join lateral (select * from %s t where t.ctid = found.tuple and t.tableoid = found.part offset 0) t
      order by found.n$$, target)
    using target, query;
  end $_$;
ALTER FUNCTION leasehold.find_rows(sample anyelement, query jsonb) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.forget_rows(who text, place text, which text) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
  begin
    if not pg_try_advisory_xact_lock_shared(hashtextextended('lh_quota/' || place || '/' || which || '/' || who, 0)) then perform pg_advisory_xact_lock_shared(hashtextextended('lh_quota/' || place || '/' || which || '/' || who, 0)); end if;
    if not current_setting('transaction_isolation') = 'read committed' then
      -- A total that is newer than the snapshot can only be found by running into it, which fails the transaction.
      begin
        insert into leasehold.row_counts values (who, place, which, true, null) on conflict do nothing;
        if found then raise sqlstate 'LH021'; end if;
      exception when sqlstate 'LH021' then return false;
      end;
    end if;
    delete from leasehold.row_counts where (tenant_id, schema_name, quota) = (who, place, which);
    return found;
  end $$;
ALTER FUNCTION leasehold.forget_rows(who text, place text, which text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.group_by_tenant(definition text, target regclass, key name, tenant_column name) RETURNS text
    LANGUAGE plpgsql
    AS $_$
  declare
    special constant text := '([^[:alnum:]_])';
    alias text;
  begin
    for alias in
      select coalesce(nullif(hit[1], 'ON'), quote_ident(relname)) || '.'
      from pg_class, regexp_matches(definition,
        '[ (]' || regexp_replace(target::text, special, '\\\1', 'g') || '(?: ("(?:[^"]|"")+"|\w+))?(?=[\s,;)]|$)', 'g') hit
      where oid = target
      union select ''
    loop
      definition := regexp_replace(definition,
        '^( *GROUP BY (?:.*, )?)(' || regexp_replace(alias || quote_ident(key), special, '\\\1', 'g') || ')(?=[,;)]|$)',
        '\1' || replace(alias || quote_ident(tenant_column), '\', '\\') || ', \2', 'gn');
    end loop;
    return definition;
  end $_$;
ALTER FUNCTION leasehold.group_by_tenant(definition text, target regclass, key name, tenant_column name) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.guard_triggers(IN target regclass)
    LANGUAGE plpgsql
    AS $$
  declare
    found_trigger record;
    head text;
  begin
    for found_trigger in
      select tgname, tgrelid::regclass as owner, tgenabled, tgqual is not null as conditional,
        pg_get_triggerdef(t.oid) as definition, obj_description(t.oid, 'pg_trigger') as comment
      from pg_trigger t
      where tgrelid = any (array(select target union select relid from pg_partition_tree(target)))
        and not tgisinternal and tgparentid = 0 and not starts_with(tgname, 'lh_')
        and pg_get_triggerdef(t.oid) !~ 'WHEN .*leasehold[.](copying|tenant)'
    loop
      head := substring(found_trigger.definition from '^.*? FOR EACH (?:ROW|STATEMENT) ');
      execute format('drop trigger %I on %s', found_trigger.tgname, found_trigger.owner);
      execute head || case when found_trigger.conditional
        then 'WHEN (not leasehold.copying() and ' || substr(found_trigger.definition, length(head || 'WHEN (') + 1)
        else 'WHEN (not leasehold.copying()) ' || substr(found_trigger.definition, length(head) + 1) end;
      execute format('alter table %s %s trigger %I', found_trigger.owner,
        case found_trigger.tgenabled when 'D' then 'disable' when 'R' then 'enable replica' when 'A' then 'enable always' else 'enable' end,
        found_trigger.tgname);
      execute format('comment on trigger %I on %s is %L', found_trigger.tgname, found_trigger.owner, found_trigger.comment);
    end loop;
  end $$;
ALTER PROCEDURE leasehold.guard_triggers(IN target regclass) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.has_restrictive_policy(target regclass) RETURNS boolean
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
  begin
    return exists (select from pg_policy where polrelid = target and not polpermissive and polcmd in ('r', '*'));
  end $$;
ALTER FUNCTION leasehold.has_restrictive_policy(target regclass) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.is_ruled_out(roles text[]) RETURNS boolean
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    AS $_$
  declare stack text;
  begin
    if coalesce(strpos(current_query(), '/* caller lacks '), 0) = 0 or (current_user <> 'stored_data_depot_request' and pg_has_role('stored_data_depot_system', 'usage')) then return false; end if;
    get diagnostics stack = pg_context;
    if cardinality(string_to_array(stack, chr(10))) > 2 then return false; end if;
    return coalesce(roles <@ string_to_array(
      substring(split_part(current_query(), '/* caller lacks ', -1) from '^([^*]*) [*]/$'), ' '), false);
  end $_$;
ALTER FUNCTION leasehold.is_ruled_out(roles text[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.has_role(roles text[]) RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN ((NOT leasehold.is_ruled_out(roles)) AND leasehold.caller_has_role(roles));
ALTER FUNCTION leasehold.has_role(roles text[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.image_key(image json, key text[]) RETURNS text
    LANGUAGE plpgsql IMMUTABLE STRICT
    AS $$
  begin
    if cardinality(key) = 1 then return image ->> key[1]; end if;
    return array(select image ->> name from unnest(key) name)::text;
  end $$;
ALTER FUNCTION leasehold.image_key(image json, key text[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.image_without(image json, omitted text[]) RETURNS json
    LANGUAGE plpgsql IMMUTABLE STRICT
    AS $$
  begin
    return (select json_object_agg(key, value) from json_each(image) where key <> all (omitted));
  end $$;
ALTER FUNCTION leasehold.image_without(image json, omitted text[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.is_copying_login() RETURNS boolean
    LANGUAGE sql STABLE
    RETURN (SESSION_USER = ANY (ARRAY['stored_data_depot_owner'::name, 'stored_data_depot_system'::name]));
ALTER FUNCTION leasehold.is_copying_login() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.is_recent(instant timestamp with time zone) RETURNS boolean
    LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE
    AS $$begin return clock_timestamp() < instant + interval '200 milliseconds'; end$$;
ALTER FUNCTION leasehold.is_recent(instant timestamp with time zone) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.planned_at() RETURNS timestamp with time zone
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    AS $$
  declare stack text;
  begin
    if strpos(current_query(), '/* by key */ /* caller lacks ') > 0 then
      get diagnostics stack = pg_context;
      if not cardinality(string_to_array(stack, chr(10))) > 2 then return null; end if;
    end if;
    return clock_timestamp();
  end $$;
ALTER FUNCTION leasehold.planned_at() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.planned_in() RETURNS timestamp with time zone
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    AS $$
  declare stack text;
  begin
    if strpos(current_query(), '/* by key */ /* caller lacks ') > 0 then
      get diagnostics stack = pg_context;
      if not cardinality(string_to_array(stack, chr(10))) > 2 then return null; end if;
    end if;
    return statement_timestamp();
  end $$;
ALTER FUNCTION leasehold.planned_in() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.is_planning() RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN ((statement_timestamp() = leasehold.planned_in()) AND leasehold.is_recent(leasehold.planned_at()));
ALTER FUNCTION leasehold.is_planning() OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.keep_across_tenants(IN target regclass, IN tenant_column name)
    LANGUAGE plpgsql
    AS $_$
  declare
    statement text;
  begin
    for statement in
      select format('alter index %s rename to %I', indexrelid::regclass,
        case when octet_length(relname) + 15 <= 63 then relname else 'key_' || md5(relname) end || '_across_tenants')
      from pg_index join pg_class c on c.oid = indexrelid join pg_attribute a on a.attrelid = target and a.attname = tenant_column
      where indrelid = target and (indisunique or indisexclusion) and not indisprimary
        and a.attnum <> all ((indkey::int2[])[0:indnkeyatts - 1]) and relname !~ '_across_tenants$'
    loop
      execute statement;
    end loop;
  end $_$;
ALTER PROCEDURE leasehold.keep_across_tenants(IN target regclass, IN tenant_column name) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.keep_row_count() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
  declare
    who text collate "default" := current_setting('leasehold.tenant', true);
    place text collate "default" := tg_table_schema;
    confined boolean := who <> '' and session_user not in ('stored_data_depot_owner', 'stored_data_depot_system');
    most bigint;
    added bigint;
    changes text;
  begin
    if confined then
      most := nullif(current_setting('leasehold.quotas', true), '')::jsonb ->> tg_argv[0];
      if most is null then
        -- An assignment is quicker than PERFORM.
        confined := leasehold.forget_rows(who, place, tg_argv[0]);
        return null;
      end if;
    end if;
    changes := concat_ws(' union all ',
      case when tg_op <> 'DELETE' then format('select %I::text, 1 from came where %s', tg_argv[1], tg_argv[2]) end,
      case when tg_op <> 'INSERT' then format('select %I::text, -1 from gone where %s', tg_argv[1], tg_argv[2]) end);
    changes := '(' || changes || ') changes (tenant, change)';
    if confined then
      if tg_op = 'INSERT' and tg_argv[2] = 'true' then select count(*) into added from came;
      else execute 'select coalesce(sum(change), 0) from ' || changes into added;
      end if;
      perform leasehold.add_rows(who, place, tg_argv[0], added, most, tg_op = 'INSERT', tg_relid, tg_argv[1], tg_argv[2]);
    elsif leasehold.copying() then
      execute 'delete from leasehold.row_counts where (schema_name, quota) = ($1, $2)
        and tenant_id = any (array(select distinct tenant from ' || changes || '))' using place, tg_argv[0];
    else
      execute 'insert into leasehold.row_counts select tenant, $1, $2, false, sum(change) from ' || changes
        || ' group by tenant having sum(change) <> 0' using place, tg_argv[0];
    end if;
    return null;
  end $_$;
ALTER FUNCTION leasehold.keep_row_count() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.key_text(value anyelement) RETURNS text
    LANGUAGE sql STABLE
    SET "TimeZone" TO 'UTC'
    SET "DateStyle" TO 'ISO'
    SET "IntervalStyle" TO 'postgres'
    SET extra_float_digits TO '1'
    SET bytea_output TO 'hex'
    AS $$select to_json(value) #>> '{}'$$;
ALTER FUNCTION leasehold.key_text(value anyelement) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.key_within_tenant(k pg_constraint, own smallint, theirs smallint) RETURNS text
    LANGUAGE sql STABLE
    RETURN format('add constraint %I foreign key (%s) references %s (%s) on update %s on delete %s %s %s %s %s'::text, (k).conname, leasehold.column_list(((k).conrelid)::regclass, (own || (k).conkey)), ((k).confrelid)::regclass, leasehold.column_list(((k).confrelid)::regclass, (theirs || (k).confkey)), CASE (k).confupdtype WHEN 'r'::"char" THEN 'restrict'::text WHEN 'c'::"char" THEN 'cascade'::text WHEN 'n'::"char" THEN 'set null'::text WHEN 'd'::"char" THEN 'set default'::text ELSE 'no action'::text END, CASE (k).confdeltype WHEN 'r'::"char" THEN 'restrict'::text WHEN 'c'::"char" THEN 'cascade'::text WHEN 'n'::"char" THEN 'set null'::text WHEN 'd'::"char" THEN 'set default'::text ELSE 'no action'::text END, CASE WHEN ((k).confdeltype = ANY (ARRAY['n'::"char", 'd'::"char"])) THEN (('('::text || leasehold.column_list(((k).conrelid)::regclass, COALESCE((k).confdelsetcols, (k).conkey))) || ')'::text) ELSE NULL::text END, CASE WHEN (k).condeferred THEN 'deferrable initially deferred'::text WHEN (k).condeferrable THEN 'deferrable'::text ELSE NULL::text END, CASE WHEN (NOT (k).convalidated) THEN 'not valid'::text ELSE NULL::text END, CASE WHEN (((k).confmatchtype = 'f'::"char") AND (cardinality((k).conkey) > 1)) THEN format(', add check (num_nulls(%s) in (0, %s))'::text, leasehold.column_list(((k).conrelid)::regclass, (k).conkey), cardinality((k).conkey)) ELSE NULL::text END);
ALTER FUNCTION leasehold.key_within_tenant(k pg_constraint, own smallint, theirs smallint) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.lives_in(who text, target oid) RETURNS boolean
    LANGUAGE plpgsql STABLE
    AS $$
  begin
    return exists (select from leasehold.residents where tenant = who and schema_name in ('', (
      select nspname::text collate "default" from pg_catalog.pg_class c join pg_catalog.pg_namespace n on n.oid = relnamespace
      where c.oid = coalesce(pg_catalog.pg_partition_root(target)::oid, target))));
  end $$;
ALTER FUNCTION leasehold.lives_in(who text, target oid) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.locate_rows(target regclass, query jsonb) RETURNS TABLE(part oid, tuple tid, rank integer)
    LANGUAGE plpgsql STABLE ROWS 20
    AS $_$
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
      exit when take > 20000 and not searching;
    end loop;
    return query execute format('%s limit %L offset %s', (leasehold.query_texts(target, query, false)).plain, wanted - skipped, skipped);
  end $_$;
ALTER FUNCTION leasehold.locate_rows(target regclass, query jsonb) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.lower_case(original text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN lower((original COLLATE "und-x-icu"));
ALTER FUNCTION leasehold.lower_case(original text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.new_id() RETURNS uuid
    LANGUAGE sql PARALLEL SAFE
    RETURN (encode(set_bit(set_bit(OVERLAY(uuid_send(gen_random_uuid()) PLACING SUBSTRING(int8send(((EXTRACT(epoch FROM clock_timestamp()) * (1000)::numeric))::bigint) FROM 3) FROM 1 FOR 6), (52)::bigint, 1), (53)::bigint, 1), 'hex'::text))::uuid;
ALTER FUNCTION leasehold.new_id() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.next_revision() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
  begin
    update leasehold.catalog_revision set revision = revision + 1 returning revision into new.revision;
    return new;
  end $$;
ALTER FUNCTION leasehold.next_revision() OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.open_sequences(IN schema_oid oid)
    LANGUAGE plpgsql
    AS $_$
  declare 
    request_role constant text := 'stored_data_depot_request';
    system_role constant text := 'stored_data_depot_system';
    owner_role constant text := 'stored_data_depot_owner';
    closed regclass;
  begin
    for closed in
      select seqrelid from pg_sequence join pg_class c on c.oid = seqrelid
      where relnamespace = schema_oid and pg_has_role(relowner, 'usage')
        and not (has_sequence_privilege(request_role, seqrelid, 'usage') and has_sequence_privilege(system_role, seqrelid, 'update'))
    loop
      execute format('grant usage on sequence %1$s to %2$I; grant all on sequence %1$s to %3$I', closed, request_role, system_role);
    end loop;
  end $_$;
ALTER PROCEDURE leasehold.open_sequences(IN schema_oid oid) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.operand_of(target regclass, wanted text, OUT expression text, OUT is_json boolean, OUT home text) RETURNS record
    LANGUAGE plpgsql STABLE
    AS $_$
  declare
    type_id oid;
    kind "char";
  begin
    if wanted = '$rank' then
      expression := 'ranks."$rank"';
      type_id := 'bigint'::regtype;
    else
      select 't.' || quote_ident(attname), atttypid into expression, type_id
      from pg_attribute where attrelid = target and attname = wanted::name and attnum > 0 and not attisdropped;
    end if;
    if expression is null then
      select '(' || pg_get_indexdef(indexrelid, n + 1, false) || ')', (select opcintype from pg_opclass where oid = indclass[n])
      into expression, type_id
      from pg_index join pg_class c on c.oid = indexrelid, generate_series(0, indnkeyatts - 1) n
      where indrelid = target and relname = wanted::name and indisvalid and indkey[n] = 0 order by n limit 1;
    end if;
    if expression is null then
      perform leasehold.refuse_query(format('%s has no column, and no index on an expression, named %L', target, wanted));
    end if;
    loop
      select typtype, typbasetype, oid = 'jsonb'::regtype,
        case when typtype = 'b' and typcategory <> 'A' then typnamespace::regnamespace::text else 'pg_catalog' end
      into kind, type_id, is_json, home from pg_type where oid = type_id;
      exit when kind is distinct from 'd';
    end loop;
  end $_$;
ALTER FUNCTION leasehold.operand_of(target regclass, wanted text, OUT expression text, OUT is_json boolean, OUT home text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.part_lives() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
  begin
    if new.status = 'deleted' then
      new.since := clock_timestamp();
    else
      new.life := null;
      new.generation := null;
      new.restored_at := null;
    end if;
    return new;
  end $$;
ALTER FUNCTION leasehold.part_lives() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.place_change(tenant text, entity text, which text, was json, is_now json) RETURNS timestamp with time zone
    LANGUAGE plpgsql
    AS $$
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
  end $$;
ALTER FUNCTION leasehold.place_change(tenant text, entity text, which text, was json, is_now json) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.protect(IN target regclass, IN tenant_column name DEFAULT 'tenant_id'::name, IN grants text DEFAULT 'select, insert, update, delete'::text)
    LANGUAGE plpgsql
    AS $_$
  declare 
    request_role constant text := 'stored_data_depot_request';
    system_role constant text := 'stored_data_depot_system';
    owner_role constant text := 'stored_data_depot_owner';
    column_type text;
    tenant text;
    part regclass;
  begin
    select format_type(atttypid, null) into column_type
    from pg_attribute where attrelid = target and attname = tenant_column and not attisdropped;
    if column_type is null or column_type not in ('text', 'character varying', 'uuid', 'bigint', 'integer') then
      raise exception '% needs the tenant column %, of type text, uuid or bigint', target, tenant_column;
    end if;
    tenant := 'leasehold.current_tenant()'
      || case when column_type in ('text', 'character varying') then '' else '::' || column_type end;
    -- Partitions get no grants, but they get the policies, in case someone grants them later.
    for part in select target union select relid from pg_partition_tree(target) loop
      execute format('alter table %s enable row level security, force row level security', part);
      if exists (select from pg_policy where polrelid = part) then
        execute format('drop policy if exists lh_tenant on %1$s; drop policy if exists lh_system on %1$s', part);
      end if;
      execute format('create policy lh_tenant on %s to %I using (%I = %s)', part, request_role, tenant_column, tenant);
      execute format('create policy lh_system on %s to %I, %I using (true)', part, system_role, owner_role);
    end loop;
    execute format('revoke all on %s from public, %I', target, request_role);
    if grants <> '' then execute format('grant %s on %s to %I', grants, target, request_role); end if;
    execute format('grant select, insert, update, delete on %s to %I', target, system_role);
  end $_$;
ALTER PROCEDURE leasehold.protect(IN target regclass, IN tenant_column name, IN grants text) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.protect_view(IN target regclass)
    LANGUAGE plpgsql
    AS $$
  declare 
    request_role constant text := 'stored_data_depot_request';
    system_role constant text := 'stored_data_depot_system';
    owner_role constant text := 'stored_data_depot_owner';
  begin
    execute format('alter view %s set (security_invoker = true)', target);
    execute format('grant select on %s to %I, %I', target, request_role, system_role);
  end $$;
ALTER PROCEDURE leasehold.protect_view(IN target regclass) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.publish_change() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET "TimeZone" TO 'UTC'
    SET "DateStyle" TO 'ISO'
    SET "IntervalStyle" TO 'postgres'
    SET extra_float_digits TO '1'
    SET bytea_output TO 'hex'
    SET client_min_messages TO 'notice'
    AS $$
  declare
    event constant json := tg_argv[3];
    was constant json := case when to_json(old) ->> tg_argv[2] is null then to_json(old) end;
    is_now constant json := case when to_json(new) ->> tg_argv[2] is null then to_json(new) end;
    old_key constant text := leasehold.image_key(was, tg_argv[1]::text[]);
    new_key constant text := leasehold.image_key(is_now, tg_argv[1]::text[]);
    old_values constant json := leasehold.published_row(was, event -> 'fields');
    new_values constant json := leasehold.published_row(is_now, event -> 'fields');
  begin
    if leasehold.is_copying_login()
    and not leasehold.lives_in(coalesce(to_json(new), to_json(old)) ->> tg_argv[0], tg_relid) then
      return null;
    elsif old_key = new_key and was ->> tg_argv[0] = is_now ->> tg_argv[0] then
      perform leasehold.publish_row(is_now ->> tg_argv[0], new_key, event, old_values, new_values);
    else
      perform leasehold.publish_row(was ->> tg_argv[0], old_key, event, old_values, null);
      perform leasehold.publish_row(is_now ->> tg_argv[0], new_key, event, null, new_values);
    end if;
    return null;
  end $$;
ALTER FUNCTION leasehold.publish_change() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.publish_row(who text, which text, event json, was json, is_now json) RETURNS void
    LANGUAGE plpgsql
    AS $$
  declare
    id constant text := leasehold.new_id();
    action constant text := case when was is null then 'create' when is_now is null then 'delete' else 'update' end;
    payload text := json_build_object('action', action, 'id', which, 'before', was, 'after', is_now);
    headers json;
  begin
    if was::text is not distinct from is_now::text then return; end if;
    if octet_length(payload) > 500000 then
      payload := json_build_object('action', action, 'id', which, 'before', null, 'after', null, 'tooLarge', true);
    end if;
    headers := json_strip_nulls(json_build_object('content-type', 'application/json', 'ce_specversion', '1.0',
      'ce_id', id, 'ce_source', event ->> 'source', 'ce_type', event ->> 'type', 'ce_dataversion', event ->> 'version',
      'ce_time', to_char(clock_timestamp(), 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"'), 'ce_actor', leasehold.current_actor(),
      'ce_correlationid', nullif(current_setting('leasehold.request', true), '')));
    insert into leasehold.outbox (tenant_id, message_id, topic, key, headers, payload, bytes)
    values (who, id, event ->> 'topic', which, headers, payload,
      octet_length(payload || headers::text || which) + 200);
    -- The process learns from this notice that it has to wake its relay. One is enough for a transaction.
    if current_setting('leasehold.signalled', true) is distinct from 'on' then
      perform set_config('leasehold.signalled', 'on', true);
      raise notice using errcode = 'LH080', message = 'a change was published';
    end if;
  end $$;
ALTER FUNCTION leasehold.publish_row(who text, which text, event json, was json, is_now json) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.published_row(image json, fields json) RETURNS json
    LANGUAGE plpgsql IMMUTABLE STRICT
    AS $$
  begin
    return (
      select json_object_agg(key, case value ->> 1
        when 'digits' then regexp_replace(stored::text, '-?\d[\d.]*', '"\&"', 'g')::json
        when 'instant' then regexp_replace(regexp_replace(regexp_replace(stored::text,
          '(T\d\d:\d\d:\d\d)(?:[.](\d+))?(?:[+]00:00)?"', '\1.\2000000Z"', 'g'),
          '([.]\d{6})\d*Z', '\1Z', 'g'), '([.]\d{3})000Z', '\1Z', 'g')::json
        else stored end)
      from json_each(fields), lateral (select image -> (value ->> 0) as stored) found);
  end $$;
ALTER FUNCTION leasehold.published_row(image json, fields json) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.query_texts(target regclass, query jsonb, unconfined boolean, OUT plain text, OUT walk text, OUT sift text) RETURNS record
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $_$
  declare
    tenant_column constant name := leasehold.tenant_column_of(target);
    tenant constant text := case when tenant_column is null then '' else leasehold.current_tenant() end;
    steering text := case when unconfined then format('t.%I = %L', tenant_column, tenant) else 'true' end;
    filtering text := 'true';
    selected text := 'select t.tableoid as "$part", t.ctid as "$tuple", 0 as "$place"';
    source text := format('%s t', target);
    fields text[];
    walked text[];
    member jsonb;
    ordering text;
  begin
    if jsonb_typeof(query) is distinct from 'object' or query - '{where,after,search,orderBy,limit,offset}'::text[] <> '{}'
      or jsonb_typeof(query -> 'where') <> 'array' or jsonb_typeof(query -> 'orderBy') <> 'array' then
      perform leasehold.refuse_query('it must be an object of the lists where and orderBy, and of after, search, limit and offset');
    end if;
    for n in 0 .. coalesce(jsonb_array_length(query -> 'orderBy'), 0) - 1 loop
      member := query -> 'orderBy' -> n;
      if coalesce(member ->> 1, 'asc') not in ('asc', 'desc') then
        perform leasehold.refuse_query('a member of orderBy must be a column, or [column, "desc"]');
      end if;
      ordering := coalesce(ordering || ', ', 'order by ') || (leasehold.operand_of(target, member ->> 0)).expression
        || case member ->> 1 when 'desc' then ' desc' else '' end;
    end loop;
    if query ? 'search' then
      fields := array(select jsonb_array_elements_text(query #> '{search,in}'));
      if fields = '{}' or not query -> 'search' ? 'for' then
        perform leasehold.refuse_query('search must be {"for": words, "in": [column, ...]}');
      end if;
      selected := 'select t.tableoid as "$part", t.ctid as "$tuple", ranks."$rank"::integer as "$place"';
      -- Working out a row's terms is slow. Either form keeps the planner from doing it more often than it must:
      -- the first leaves it no index but the search index, and the second is for when the policy rules that one out.
      source := format(case when unconfined or tenant_column is null
        then '%1$s cross join lateral (select *, tableoid, ctid from %2$s where (%4$s) is true and %3$s @@ ranks."$query" offset 0) t'
        else '(select *, tableoid, ctid, %3$s as "$terms" from %2$s offset 0) t join %1$s on "$terms" @@ ranks."$query"' end,
        format('pg_catalog.unnest(%L::pg_catalog.tsquery[]) with ordinality ranks ("$query", "$rank")',
          leasehold.search_ranks(tenant, fields, query #>> '{search,for}')),
        source, leasehold.terms_text(target, tenant_column, fields), steering);
    elsif unconfined and ordering is not null and query -> 'where' <> '[]' then
      walked := leasehold.walk_columns(target, tenant_column, query -> 'orderBy' -> 0 ->> 0);
    end if;
    if query ? 'after' then steering := steering || ' and ' || leasehold.condition_text(target, query -> 'after'); end if;
    for n in 0 .. coalesce(jsonb_array_length(query -> 'where'), 0) - 1 loop
      member := query -> 'where' -> n;
      if member -> 0 ->> 0 = any (walked) and member ->> 1 = any (case member -> 0 ->> 0
        when query -> 'orderBy' -> 0 ->> 0 then '{=,<,<=,>,>=}' else '{=}' end::text[]) then
        steering := steering || ' and ' || leasehold.condition_text(target, member);
      else
        filtering := filtering || ' and ' || leasehold.condition_text(target, member);
      end if;
    end loop;
    plain := format('%s from %s where %s and %s %s', selected, source, steering, filtering, ordering);
    if query ? 'search' or filtering = 'true' or (ordering is not null and walked is null) then return; end if;
    sift := format('(select *, tableoid, ctid from %s where %s and %s offset 0) t', source, steering, filtering);
    if ordering is null then
      plain := selected || ' from ' || sift;
      sift := null;
      return;
    end if;
    sift := format('select t.tableoid as "$part", t.ctid as "$tuple", count(*) over ()::integer as "$place"
      from (select * from %s limit $1) t %s', sift, ordering);
    walk := format('%s from (select *, tableoid, ctid from %s where %s %s limit $1) t where %s %4$s',
      selected, source, steering, ordering, filtering);
  end $_$;
ALTER FUNCTION leasehold.query_texts(target regclass, query jsonb, unconfined boolean, OUT plain text, OUT walk text, OUT sift text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.reach_of(target regclass) RETURNS text
    LANGUAGE plpgsql
    AS $$
  declare plan json;
  begin
    execute format('explain (format json) select from %s', target) into plan;
    return floor(log(4, greatest((plan -> 0 -> 'Plan' ->> 'Plan Rows')::numeric, 1)))
      || case when strpos(plan::text, '"BitmapOr"') > 0 then ' by index' else '' end;
  end $$;
ALTER FUNCTION leasehold.reach_of(target regclass) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.reaches_all(roles text[], rolling_out boolean) RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN ((NOT leasehold.is_ruled_out(roles)) AND leasehold.caller_reaches_all(roles, rolling_out));
ALTER FUNCTION leasehold.reaches_all(roles text[], rolling_out boolean) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.rebuild_keys(IN tables regclass[], IN columns name[], IN tenant_column name)
    LANGUAGE plpgsql
    AS $_$
  declare
    parts regclass[];
    part_columns name[];
    found_key record;
    later text[];
    statement text;
  begin
    select array_agg(part), array_agg(t.tenant) into parts, part_columns
    from unnest(tables, columns) t (oid, tenant), lateral (select t.oid union select relid from pg_partition_tree(t.oid)) p (part);
    later := leasehold.suspend_views(parts, part_columns);
    -- Foreign keys lean on the keys below, so they go first and come back last.
    for found_key in
      select k.conname, k.conrelid::regclass as owner, k.confrelid::regclass as parent, own.attnum is null as lacks_column,
        theirs.refobjsubid::int2 || k.confkey as parent_key,
        leasehold.key_within_tenant(k, own.attnum, theirs.refobjsubid::int2) as definition
      from pg_constraint k
      cross join lateral (
        select refobjsubid from pg_policy p join pg_depend d on d.classid = 'pg_policy'::regclass and d.objid = p.oid
        where polrelid = k.confrelid and polname = 'lh_tenant' and refobjsubid > 0 limit 1) theirs
      -- A table that a later call adopts has no policy yet, and its tenant column is known by its name.
      left join pg_attribute own on own.attrelid = k.conrelid and own.attname = coalesce((
        select attname from pg_policy p join pg_depend d on d.classid = 'pg_policy'::regclass and d.objid = p.oid
        join pg_attribute on attrelid = polrelid and attnum = refobjsubid
        where polrelid = k.conrelid and polname = 'lh_tenant' and refobjsubid > 0 limit 1), tenant_column)
      where k.contype = 'f' and k.conparentid = 0 and (k.conrelid = any (parts) or k.confrelid = any (parts))
        and theirs.refobjsubid <> all (k.confkey)
    loop
      if found_key.lacks_column then
        raise exception 'the table % points at the tenants'' table %, and has no column %. Add and fill the column, or drop the key %',
          found_key.owner, found_key.parent, tenant_column, found_key.conname;
      end if;
      execute format('alter table %s drop constraint %I', found_key.owner, found_key.conname);
      later := later || format('call leasehold.ensure_index(%L, %L, true)', found_key.parent, found_key.parent_key)
        || format('alter table %s %s', found_key.owner, found_key.definition);
    end loop;
    for statement in
      select case when k.oid is null
          then format('drop index %s; %s', i.indexrelid::regclass,
            regexp_replace(replace(pg_get_indexdef(i.indexrelid), ' ON ONLY ', ' ON '), ' USING btree \(', '\&' || lead || ', '))
          else case when k.contype = 'x' and amname = 'gist' then 'create extension if not exists btree_gist schema reference;' else '' end
            || format('alter table %s drop constraint %2$I, add constraint %2$I %3$s', i.indrelid::regclass, k.conname,
              regexp_replace(pg_get_constraintdef(k.oid), '\(', '(' || lead || case k.contype when 'x' then ' with =, ' else ', ' end)) end
        || case when i.indisreplident then format('; alter table %s replica identity using index %I', i.indrelid::regclass, c.relname) else '' end
      from unnest(parts, part_columns) t (oid, tenant)
      join pg_index i on i.indrelid = t.oid
      join pg_class c on c.oid = i.indexrelid and not c.relispartition
      join pg_am am on am.oid = c.relam
      join pg_attribute a on a.attrelid = t.oid and a.attname = t.tenant
      left join pg_constraint k on k.conindid = i.indexrelid and k.contype in ('p', 'u', 'x')
      cross join replace(quote_ident(t.tenant), '\', '\\') lead
      where (indisunique or indisexclusion) and a.attnum <> all ((indkey::int2[])[0:indnkeyatts - 1]) and c.relname !~ '_across_tenants$'
    loop
      execute statement;
    end loop;
    foreach statement in array later loop
      execute statement;
    end loop;
    -- Without its index, a foreign key scans the tenant's rows for each row that is deleted. The longest come first,
    -- since they also serve the keys that they begin with.
    for found_key in
      select t.oid as owner, a.attnum || array_remove(k.conkey, a.attnum) as numbers
      from unnest(parts, part_columns) with ordinality t (oid, tenant, place)
      join pg_attribute a on a.attrelid = t.oid and a.attname = t.tenant
      join lateral (
        select conkey from pg_constraint where conrelid = t.oid and contype = 'f' and conparentid = 0
        union select array[a.attnum] where t.oid = any (tables)) k on true
      order by cardinality(array_remove(k.conkey, a.attnum)) desc, t.oid <> all (tables), place, k.conkey
    loop
      call leasehold.ensure_index(found_key.owner, found_key.numbers, false);
    end loop;
  end $_$;
ALTER PROCEDURE leasehold.rebuild_keys(IN tables regclass[], IN columns name[], IN tenant_column name) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.record_change() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
  begin
    if leasehold.is_copying_login()
    and not leasehold.lives_in(coalesce(to_json(new), to_json(old)) ->> coalesce(tg_argv[1], 'tenant_id'), tg_relid) then
      return null;
    elsif tg_nargs > 1 then
      perform leasehold.record_rows(tg_argv[0], tg_argv[1], tg_argv[2]::text[], tg_argv[3]::text[], old, new);
    elsif old.id <> new.id or old.tenant_id <> new.tenant_id or not current_setting('datestyle') ^@ 'ISO'
      or current_setting('intervalstyle') <> 'postgres' or current_setting('extra_float_digits')::integer < 1 then
      perform leasehold.record_rows(tg_argv[0], 'tenant_id', '{id}', '{}', old, new);
    elsif tg_op = 'DELETE' then
      
  insert into leasehold.changes values (old.tenant_id, tg_argv[0], old.id::text,
    coalesce((
      select case when xid = pg_current_xact_id() then leasehold.place_change(tenant_id, table_name, row_key, to_json(old), null)
        else greatest(at + interval '10 microseconds', clock_timestamp()) end
      from leasehold.changes where tenant_id = old.tenant_id and table_name = tg_argv[0] and row_key = old.id::text
      order by at desc limit 1), clock_timestamp()),
    pg_postmaster_start_time(), pg_current_xact_id(), nullif(current_setting('leasehold.actor', true), ''),
    nullif(current_setting('leasehold.request', true), ''), to_json(old), null);
    else
      
  insert into leasehold.changes values (new.tenant_id, tg_argv[0], new.id::text,
    coalesce((
      select case when xid = pg_current_xact_id() then leasehold.place_change(tenant_id, table_name, row_key, to_json(old), to_json(new))
        else greatest(at + interval '10 microseconds', clock_timestamp()) end
      from leasehold.changes where tenant_id = new.tenant_id and table_name = tg_argv[0] and row_key = new.id::text
      order by at desc limit 1), clock_timestamp()),
    pg_postmaster_start_time(), pg_current_xact_id(), nullif(current_setting('leasehold.actor', true), ''),
    nullif(current_setting('leasehold.request', true), ''), to_json(old), to_json(new));
    end if;
    return null;
  end $$;
ALTER FUNCTION leasehold.record_change() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.record_rows(entity text, tenant_column text, key text[], omitted text[], one record, other record) RETURNS void
    LANGUAGE plpgsql
    SET "TimeZone" TO 'UTC'
    SET "DateStyle" TO 'ISO'
    SET "IntervalStyle" TO 'postgres'
    SET extra_float_digits TO '1'
    SET bytea_output TO 'hex'
    AS $$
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
      
  insert into leasehold.changes values (old_tenant, entity, old_key,
    coalesce((
      select case when xid = pg_current_xact_id() then leasehold.place_change(tenant_id, table_name, row_key, was, null)
        else greatest(at + interval '10 microseconds', clock_timestamp()) end
      from leasehold.changes where tenant_id = old_tenant and table_name = entity and row_key = old_key
      order by at desc limit 1), clock_timestamp()),
    pg_postmaster_start_time(), pg_current_xact_id(), nullif(current_setting('leasehold.actor', true), ''),
    nullif(current_setting('leasehold.request', true), ''), was, null);
      was := null;
    end if;
    if is_now is not null then 
  insert into leasehold.changes values (new_tenant, entity, new_key,
    coalesce((
      select case when xid = pg_current_xact_id() then leasehold.place_change(tenant_id, table_name, row_key, was, is_now)
        else greatest(at + interval '10 microseconds', clock_timestamp()) end
      from leasehold.changes where tenant_id = new_tenant and table_name = entity and row_key = new_key
      order by at desc limit 1), clock_timestamp()),
    pg_postmaster_start_time(), pg_current_xact_id(), nullif(current_setting('leasehold.actor', true), ''),
    nullif(current_setting('leasehold.request', true), ''), was, is_now); end if;
  end $$;
ALTER FUNCTION leasehold.record_rows(entity text, tenant_column text, key text[], omitted text[], one record, other record) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.refit_value(value json, type text) RETURNS json
    LANGUAGE plpgsql
    AS $_$
  begin
    execute format('select to_json(v) from json_to_record($1) as r (v %s)', type) into value
    using json_build_object('v', value);
    return value;
  exception when data_exception or integrity_constraint_violation then return null;
  end $_$;
ALTER FUNCTION leasehold.refit_value(value json, type text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.refuse_query(fault text) RETURNS text
    LANGUAGE plpgsql STABLE
    AS $$
  begin
    raise exception 'the query is not valid: %', fault using errcode = 'invalid_parameter_value';
  end $$;
ALTER FUNCTION leasehold.refuse_query(fault text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.require_server(runs text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
      begin
        if (extract(epoch from pg_postmaster_start_time()) * 1000000)::bigint::text = any(string_to_array(runs, ',')) or pg_is_in_recovery() then return; end if;
        raise exception 'the server has restarted' using errcode = 'LH010';
      end $$;
ALTER FUNCTION leasehold.require_server(runs text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.reset_row_counts() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
  begin
    delete from leasehold.row_counts where (schema_name, quota) = (tg_table_schema::text, tg_argv[0]);
    return null;
  end $$;
ALTER FUNCTION leasehold.reset_row_counts() OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.reshape_history(IN target regclass, IN entity text, IN key text[], IN names jsonb, IN retyped text[])
    LANGUAGE plpgsql
    SET "TimeZone" TO 'UTC'
    SET "DateStyle" TO 'ISO'
    SET "IntervalStyle" TO 'postgres'
    SET extra_float_digits TO '1'
    SET bytea_output TO 'hex'
    AS $_$
  declare
    types constant jsonb := (select coalesce(jsonb_object_agg(attname, format_type(atttypid, atttypmod)), '{}')
      from pg_attribute where attrelid = target and attname = any (retyped));
  begin
    execute 'update leasehold.changes set (table_name, row_key, old_row, new_row) = (
        select $3, coalesce(leasehold.image_key(coalesce(is_now, was), $4), row_key), was, is_now
        from leasehold.reshape_image(old_row, $5, $6) was, leasehold.reshape_image(new_row, $5, $6) is_now)
      where table_name = $1 and ' || case when current_schema() = 'public'
    then 'tenant_id not in (select tenant from leasehold.residents where schema_name <> $2)'
    else 'tenant_id = any (array(select tenant from leasehold.residents where schema_name = $2))' end
    using entity, current_schema()::text collate "default", (select relname::text from pg_class where oid = target), key, names, types;
  end $_$;
ALTER PROCEDURE leasehold.reshape_history(IN target regclass, IN entity text, IN key text[], IN names jsonb, IN retyped text[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.reshape_image(image json, names jsonb, types jsonb) RETURNS json
    LANGUAGE sql STRICT
    AS $$
    select json_object_agg(name, case when types ? name then leasehold.refit_value(value, types ->> name) else value end)
    from (select case when names ? key then names ->> key else key end as name, value from json_each(image)) members
    where name is not null
  $$;
ALTER FUNCTION leasehold.reshape_image(image json, names jsonb, types jsonb) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.resident_lock(tenant text, schema_name text) RETURNS bigint
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN hashtextextended(((('leasehold/resident/'::text || schema_name) || '/'::text) || tenant), (0)::bigint);
ALTER FUNCTION leasehold.resident_lock(tenant text, schema_name text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.search_ranks(tenant text, fields text[], wanted text) RETURNS tsquery[]
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
  declare
    words constant text[] := (string_to_array(leasehold.search_words(wanted), ' '))[:32];
    ranks tsquery[] := '{}';
    unfinished boolean;
    field text;
    choices text[];
    matching text;
    better text;
    whole text;
  begin
    if coalesce(cardinality(words), 0) = 0 then return ranks; end if;
    foreach unfinished in array array[false, true] loop
      choices := '{}';
      better := null;
      foreach field in array fields loop
        for n in 1 .. cardinality(words) loop
          choices[n] := concat_ws('|', choices[n], quote_literal(leasehold.search_tag(tenant, field) || left(words[n], 250))
            || case when (unfinished and n = cardinality(words)) or words[n] ~ $$^[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff]$$ and length(words[n]) = 1
              then ':*' else '' end);
        end loop;
        matching := '((' || array_to_string(choices, ')&(') || '))';
        ranks := ranks || concat_ws('&!', matching, better, whole)::tsquery;
        better := matching;
      end loop;
      whole := matching;
    end loop;
    return ranks;
  end $_$;
ALTER FUNCTION leasehold.search_ranks(tenant text, fields text[], wanted text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.search_tag(tenant text, field text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN (to_hex(hashtext((((tenant COLLATE "C") || '/'::text) || (field COLLATE "C")))) || ':'::text);
ALTER FUNCTION leasehold.search_tag(tenant text, field text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.search_terms(tenant text, fields text[], texts text[]) RETURNS tsvector
    LANGUAGE plpgsql IMMUTABLE COST 1000 PARALLEL SAFE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
  declare
    tag text collate "C";
    words text collate "C";
    terms text collate "C" := '';
  begin
    for n in 1 .. cardinality(fields) loop
      words := leasehold.search_words(texts[n] collate "C");
      continue when coalesce(words, '') = '';
      tag := ' ' || leasehold.search_tag(tenant, fields[n]);
      terms := terms || tag || replace(words, ' ', tag);
    end loop;
    if octet_length(terms) <= 2000 then return array_to_tsvector(string_to_array(ltrim(terms), ' ')); end if;
    -- A tsvector holds 1 MB, in terms of up to 2 kB. No text may make a write fail.
    return array_to_tsvector(array(
      select term from (
        select left(term, 300) as term, sum(octet_length(left(term, 300))) over (order by min(n)) as used
        from unnest(string_to_array(ltrim(terms), ' ')) with ordinality given (term, n) group by left(term, 300)) counted
      where used < 1000000));
  end $$;
ALTER FUNCTION leasehold.search_terms(tenant text, fields text[], texts text[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.search_words(original text) RETURNS text
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    AS $_$
  declare
    words text collate "C" := left(original, 100000);
  begin
    if octet_length(words) = length(words) then
      return btrim(regexp_replace(lower(words), $$[\x01-\x2f\x3a-\x60\x7b-\x7f]+$$, ' ', 'g'));
    end if;
    words := leasehold.lower_case(normalize(words, nfkd));
    words := normalize(regexp_replace(words, $$[\u00ad\u0300-\u036f\u0591-\u05bd\u05bf-\u05c7\u064b-\u065f]$$, '', 'g'), nfc);
    -- Letters that Unicode does not take apart.
    words := translate(words, unistr($$\00f8\0142\0111\00f0\0127\0131\03c2$$), unistr($$olddhi\03c3$$));
    words := replace(replace(replace(words, chr(223), 'ss'), chr(230), 'ae'), chr(339), 'oe');
    words := regexp_replace(words, $$[\x01-\x2f\x3a-\x60\x7b-\x7f\u0080-\u00bf\u060c\u061b\u061f\u0964\u0965\u2000-\u206f\u3000-\u3004\u3008-\u3020\u30fb\ufeff]+$$, ' ', 'g');
    -- Where a script has no spaces, each pair of neighbours is a word: ABC becomes A AB BC C.
    words := regexp_replace(regexp_replace(words, $$[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff]+$$, $$ \& $$, 'g'), $$[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff]$$, $$\& \&$$, 'g');
    return btrim(regexp_replace(words, '  +', ' ', 'g'));
  end $_$;
ALTER FUNCTION leasehold.search_words(original text) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.share(IN target regclass)
    LANGUAGE plpgsql
    AS $$
  declare 
    request_role constant text := 'stored_data_depot_request';
    system_role constant text := 'stored_data_depot_system';
    owner_role constant text := 'stored_data_depot_owner';
  begin
    execute format('revoke all on %s from public, %I', target, request_role);
    execute format('grant select on %s to %I', target, request_role);
    execute format('grant select, insert, update, delete on %s to %I', target, system_role);
  end $$;
ALTER PROCEDURE leasehold.share(IN target regclass) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.share_own_row(IN target regclass, IN tenant_column name)
    LANGUAGE plpgsql
    AS $$
  declare 
    request_role constant text := 'stored_data_depot_request';
    system_role constant text := 'stored_data_depot_system';
    owner_role constant text := 'stored_data_depot_owner';
  begin
    -- With the policy in place there is nothing to do, and a new schema tenant takes no lock on the table.
    if exists (select from pg_policy where polrelid = target and polname = 'lh_own_row') then return; end if;
    execute format('alter table %s enable row level security', target);
    execute format('create policy lh_own_row on %s to %I using (%I = leasehold.current_tenant()::%s)',
      target, request_role, tenant_column,
      (select format_type(atttypid, null) from pg_attribute where attrelid = target and attname = tenant_column));
    execute format('create policy lh_system on %s to %I, %I using (true)', target, system_role, owner_role);
  end $$;
ALTER PROCEDURE leasehold.share_own_row(IN target regclass, IN tenant_column name) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.share_types(IN targets regclass[])
    LANGUAGE plpgsql
    AS $$
  declare
    statement text;
  begin
    for statement in
      with recursive used (oid) as (
        select atttypid from pg_attribute where attrelid = any (targets) and attnum > 0
        union
        select part from used join pg_type t using (oid), lateral (
          select typelem union all select typbasetype
          union all select atttypid from pg_attribute where attrelid = typrelid and attnum > 0
          union all select unnest(array[rngsubtype, rngtypid, rngmultitypid]) from pg_range where t.oid in (rngtypid, rngmultitypid)
        ) parts (part))
      select distinct case when e.oid is null then format('alter type %s', t.oid::regtype) else format('alter extension %I', extname) end
      from used join pg_type t using (oid)
      left join pg_depend d on d.classid = 'pg_type'::regclass and d.objid = t.oid and d.deptype = 'e'
      left join pg_extension e on e.oid = d.refobjid
      where typnamespace = to_regnamespace('public') and coalesce(extrelocatable, true)
        and not exists (select from pg_type element where element.oid = t.typelem and element.typarray = t.oid)
        and not exists (select from pg_class c where c.oid = typrelid and relkind <> 'c')
        and not exists (select from pg_type where typname = t.typname and typnamespace = 'reference'::regnamespace)
    loop
      begin
        execute statement || ' set schema reference';
      exception when insufficient_privilege then
        -- Most extensions take a superuser. Column tenants work as it is, and doctor names the statement.
        null;
      end;
    end loop;
  end $$;
ALTER PROCEDURE leasehold.share_types(IN targets regclass[]) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.stamp(IN target regclass)
    LANGUAGE plpgsql
    AS $_$
  begin
    execute format($ddl$create or replace trigger lh_stamp before update on %s for each row
      when (current_setting('leasehold.tenant', true) <> '') execute function leasehold.stamp_update()$ddl$, target);
  end $_$;
ALTER PROCEDURE leasehold.stamp(IN target regclass) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.stamp_update() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
  begin
    new.version := old.version + 1;
    new.created_at := old.created_at;
    new.created_by := old.created_by;
    new.updated_at := now();
    new.updated_by := nullif(current_setting('leasehold.actor', true), '');
    return new;
  end $$;
ALTER FUNCTION leasehold.stamp_update() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.suspend_views(tables regclass[], columns name[]) RETURNS text[]
    LANGUAGE plpgsql
    AS $$
  declare
    dependent record;
    definition text;
    restore text[] := '{}';
  begin
    for dependent in
      select v.oid::regclass as name, v.relkind, v.relispopulated,
        coalesce(' with (' || array_to_string(v.reloptions, ', ') || ')', '') as options,
        array_agg(t.oid) as tables, array_agg(first.attname) as keys, array_agg(t.tenant) as tenants
      from unnest(tables, columns) t (oid, tenant)
      join pg_attribute tenant on tenant.attrelid = t.oid and tenant.attname = t.tenant
      join pg_constraint k on k.conrelid = t.oid and k.contype = 'p' and tenant.attnum <> all (k.conkey)
      join pg_attribute first on first.attrelid = t.oid and first.attnum = k.conkey[1]
      join pg_depend d on d.refclassid = 'pg_constraint'::regclass and d.refobjid = k.oid and d.classid = 'pg_rewrite'::regclass
      join pg_rewrite w on w.oid = d.objid and w.rulename = '_RETURN'
      join pg_class v on v.oid = w.ev_class
      group by v.oid
    loop
      definition := rtrim(pg_get_viewdef(dependent.name), ';');
      for at in 1 .. cardinality(dependent.tables) loop
        definition := leasehold.group_by_tenant(definition, dependent.tables[at], dependent.keys[at], dependent.tenants[at]);
      end loop;
      if dependent.relkind = 'm' then
        restore := restore
          || format('create materialized view %s%s as %s with %s data', dependent.name, dependent.options, definition,
            case when not dependent.relispopulated then 'no' end)
          || array(select pg_get_indexdef(indexrelid) from pg_index where indrelid = dependent.name);
        execute format('drop materialized view %s', dependent.name);
      else
        -- An empty view of the same columns stands in, so that whatever depends on this one can stay.
        restore := restore || format('create or replace view %s%s as %s', dependent.name, dependent.options, definition);
        execute format('create or replace view %s as select %s', dependent.name, (
          select string_agg(format('null::%s %s as %I', format_type(atttypid, atttypmod),
            'collate ' || nullif(attcollation, 0)::regcollation, attname), ', ' order by attnum)
          from pg_attribute where attrelid = dependent.name and attnum > 0));
      end if;
    end loop;
    return restore;
  end $$;
ALTER FUNCTION leasehold.suspend_views(tables regclass[], columns name[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.tenant_column_of(target regclass) RETURNS name
    LANGUAGE plpgsql STABLE
    AS $$
  begin
    return (select attname from pg_attribute where attrelid = target and attnum = (
      select refobjsubid from pg_depend where classid = 'pg_policy'::regclass and refobjsubid > 0
        and objid = (select oid from pg_policy where polrelid = target and polname = 'lh_tenant') limit 1));
  end $$;
ALTER FUNCTION leasehold.tenant_column_of(target regclass) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.terms_text(target regclass, tenant_column name, fields text[]) RETURNS text
    LANGUAGE plpgsql STABLE
    AS $$
  begin
    return coalesce(
      (select expression from pg_index, pg_get_indexdef(indexrelid, 1, false) expression
       where indrelid = target and indisvalid and indkey[0] = 0 and starts_with(expression, 'leasehold.search_terms(')
         and not exists (select from unnest(fields) field where strpos(expression, quote_literal(field) || '::text') = 0)
       limit 1),
      (select format('leasehold.search_terms(%s, %L, array[%s])', coalesce('t.' || quote_ident(tenant_column) || '::text', ''''''),
         fields, string_agg((leasehold.operand_of(target, field)).expression || '::text', ', ' order by n))
       from unnest(fields) with ordinality given (field, n)));
  end $$;
ALTER FUNCTION leasehold.terms_text(target regclass, tenant_column name, fields text[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.values_of_caller(key text, sample anyelement, role text) RETURNS anyarray
    LANGUAGE plpgsql STABLE
    AS $_$
  declare
    result alias for $0;
    given text := case when role is null or case when starts_with(current_setting('leasehold.caller', true), '{') and not (current_user <> 'stored_data_depot_request' and pg_has_role('stored_data_depot_system', 'usage'))
        then role = '*' or role = any ((current_setting('leasehold.caller', true)::jsonb ->> 'roles')::text[]) end
      then nullif(ltrim(current_setting('leasehold.caller', true), '!'), '')::jsonb ->> key end;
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
  end $_$;
ALTER FUNCTION leasehold.values_of_caller(key text, sample anyelement, role text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.walk_columns(target regclass, tenant_column name, first text) RETURNS text[]
    LANGUAGE plpgsql STABLE
    AS $$
  declare
    keys record;
    second name;
    columns text[] := '{}';
  begin
    for keys in
      select indexrelid, indkey[1] as second, indkey[1] = sorted as is_sorted from pg_index,
        (select attnum from pg_attribute where attrelid = target and attname = first::name) first_key (sorted)
      where indrelid = target and sorted in (indkey[1], indkey[2]) and indisvalid and indpred is null
        and indkey[0] = (select attnum from pg_attribute where attrelid = target and attname = tenant_column)
    loop
      continue when not pg_index_column_has_property(keys.indexrelid, 2, 'orderable');
      if keys.is_sorted then
        columns := columns || first;
      else
        select attname into second from pg_attribute where attrelid = target and attnum = keys.second
          and atttypid = any ('{text,varchar,uuid,int2,int4,int8,bool,date}'::regtype[]);
        if found then columns := columns || second::text; end if;
      end if;
    end loop;
    return case when first = any (columns) then columns end;
  end $$;
ALTER FUNCTION leasehold.walk_columns(target regclass, tenant_column name, first text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION public.lh_lookup_50a2037ed21a() RETURNS text[]
    LANGUAGE plpgsql STABLE
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
  declare lh_caller text := current_setting('leasehold.caller', true); lh_found text[];
  begin
    lh_found := array(select r0."team" from "seat" r0 where r0."subject" = any ((select leasehold.caller_values('subject', null::text))::text[]));
    return lh_found;
  end $$;
ALTER FUNCTION public.lh_lookup_50a2037ed21a() OWNER TO stored_data_depot_owner;
CREATE FUNCTION public.lh_lookup_6f6959438fcc() RETURNS boolean
    LANGUAGE plpgsql IMMUTABLE
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
  declare lh_caller text := current_setting('leasehold.caller', true); lh_found boolean;
  begin
    if not leasehold.has_role(array['guest']) then return true; end if;
    lh_found := strpos(coalesce(current_query(), ''), '/* by key */') = 0 and not exists (select from "seat" r0 where r0."subject" = any ((select leasehold.caller_values('subject', null::text))::text[]) offset 1000);
    return lh_found;
  end $$;
ALTER FUNCTION public.lh_lookup_6f6959438fcc() OWNER TO stored_data_depot_owner;
CREATE FUNCTION tenant_bolt.lh_lookup_50a2037ed21a() RETURNS text[]
    LANGUAGE plpgsql STABLE
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
  declare lh_caller text := current_setting('leasehold.caller', true); lh_found text[];
  begin
    lh_found := array(select r0."team" from "seat" r0 where r0."subject" = any ((select leasehold.caller_values('subject', null::text))::text[]));
    return lh_found;
  end $$;
ALTER FUNCTION tenant_bolt.lh_lookup_50a2037ed21a() OWNER TO stored_data_depot_owner;
CREATE FUNCTION tenant_bolt.lh_lookup_6f6959438fcc() RETURNS boolean
    LANGUAGE plpgsql IMMUTABLE
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
  declare lh_caller text := current_setting('leasehold.caller', true); lh_found boolean;
  begin
    if not leasehold.has_role(array['guest']) then return true; end if;
    lh_found := strpos(coalesce(current_query(), ''), '/* by key */') = 0 and not exists (select from "seat" r0 where r0."subject" = any ((select leasehold.caller_values('subject', null::text))::text[]) offset 1000);
    return lh_found;
  end $$;
ALTER FUNCTION tenant_bolt.lh_lookup_6f6959438fcc() OWNER TO stored_data_depot_owner;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE leasehold.backup_ends (
    backup uuid NOT NULL,
    ends json NOT NULL,
    at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE leasehold.backup_ends OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.catalog_revision (
    revision bigint NOT NULL
);
ALTER TABLE leasehold.catalog_revision OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.change_horizons (
    tenant_id text NOT NULL,
    run timestamp with time zone NOT NULL,
    xid xid8 NOT NULL,
    remover xid8 NOT NULL
);
ALTER TABLE ONLY leasehold.change_horizons FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.change_horizons OWNER TO stored_data_depot_owner;
COMMENT ON TABLE leasehold.change_horizons IS 'Leasehold: stays at home';
CREATE TABLE leasehold.changes (
    tenant_id text NOT NULL,
    table_name text NOT NULL COLLATE pg_catalog."C",
    row_key text NOT NULL COLLATE pg_catalog."C",
    at timestamp with time zone NOT NULL,
    run timestamp with time zone NOT NULL,
    xid xid8 NOT NULL,
    actor text,
    request_id text,
    old_row json,
    new_row json
);
ALTER TABLE ONLY leasehold.changes FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.changes OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.consumer_positions (
    service text NOT NULL,
    topic text NOT NULL,
    partition integer NOT NULL,
    "position" bigint NOT NULL,
    replay_below bigint DEFAULT 0 NOT NULL,
    replay_tenants text[] DEFAULT '{}'::text[] NOT NULL
)
WITH (fillfactor='50');
ALTER TABLE leasehold.consumer_positions OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.control_state (
    profile text NOT NULL,
    state json NOT NULL
);
ALTER TABLE leasehold.control_state OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.delayed_messages (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    message_id text NOT NULL COLLATE pg_catalog."C",
    topic text NOT NULL,
    key text NOT NULL,
    headers json NOT NULL,
    payload text NOT NULL,
    bytes integer NOT NULL,
    due_at timestamp with time zone NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='5000', autovacuum_vacuum_cost_delay='0', vacuum_truncate='false');
ALTER TABLE ONLY leasehold.delayed_messages FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.delayed_messages OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.erasure_secret (
    secret text NOT NULL
);
ALTER TABLE leasehold.erasure_secret OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.forgotten_people (
    tenant text NOT NULL,
    key_id text NOT NULL COLLATE pg_catalog."C",
    life text NOT NULL,
    person text NOT NULL
);
ALTER TABLE leasehold.forgotten_people OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.held_messages (
    "position" bigint NOT NULL,
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    service text NOT NULL,
    direction text DEFAULT 'incoming'::text NOT NULL,
    subscription text NOT NULL,
    key text NOT NULL,
    source text NOT NULL,
    message_id text NOT NULL,
    type text,
    topic text NOT NULL,
    partition integer,
    headers json NOT NULL,
    payload bytea,
    state text NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    outages integer DEFAULT 0 NOT NULL,
    deaths integer DEFAULT 0 NOT NULL,
    exhausted boolean DEFAULT false NOT NULL,
    reason text,
    claim uuid,
    retry_at timestamp with time zone,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    life text DEFAULT ''::text NOT NULL,
    CONSTRAINT held_messages_direction_check CHECK ((direction = ANY (ARRAY['incoming'::text, 'outgoing'::text]))),
    CONSTRAINT held_messages_state_check CHECK ((state = ANY (ARRAY['parked'::text, 'retrying'::text, 'waiting'::text])))
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='5000', autovacuum_vacuum_cost_delay='0', vacuum_truncate='false');
ALTER TABLE ONLY leasehold.held_messages FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.held_messages OWNER TO stored_data_depot_owner;
COMMENT ON TABLE leasehold.held_messages IS 'Leasehold: stays at home';
ALTER TABLE leasehold.held_messages ALTER COLUMN "position" ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME leasehold.held_messages_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE leasehold.history (
    only_row boolean DEFAULT true NOT NULL,
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    epoch bigint DEFAULT 0 NOT NULL,
    run text DEFAULT ''::text NOT NULL,
    copy text DEFAULT ''::text NOT NULL,
    batches bigint DEFAULT 0 NOT NULL,
    mark bigint DEFAULT 0 NOT NULL,
    earlier jsonb DEFAULT '[]'::jsonb NOT NULL,
    CONSTRAINT history_only_row_check CHECK (only_row)
)
WITH (fillfactor='20');
ALTER TABLE leasehold.history OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.inbox (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    message_id text NOT NULL COLLATE pg_catalog."C",
    source text NOT NULL COLLATE pg_catalog."C",
    subscriber text NOT NULL COLLATE pg_catalog."C",
    handled_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY leasehold.inbox FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.inbox OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.migrations (
    schema_name text NOT NULL,
    name text NOT NULL,
    applied_at timestamp with time zone DEFAULT now() NOT NULL,
    fingerprint text
);
ALTER TABLE leasehold.migrations OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.move_claims (
    tenant text NOT NULL,
    schema_name text NOT NULL,
    epoch bigint NOT NULL,
    arriving uuid,
    copied text,
    verified boolean DEFAULT false NOT NULL
);
ALTER TABLE leasehold.move_claims OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.moves (
    id uuid NOT NULL,
    tenant text NOT NULL,
    origin jsonb NOT NULL,
    destination jsonb NOT NULL,
    phase text DEFAULT 'preparing'::text NOT NULL,
    held boolean NOT NULL,
    ending text,
    error text,
    failures integer DEFAULT 0 NOT NULL,
    epoch bigint DEFAULT 0 NOT NULL,
    cleared boolean DEFAULT false NOT NULL,
    rows_copied bigint DEFAULT 0 NOT NULL,
    rows_total bigint DEFAULT 0 NOT NULL,
    pause_ms integer,
    grace_ms bigint NOT NULL,
    max_pause_ms integer NOT NULL,
    started_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    ended_at timestamp with time zone,
    triggers_left boolean DEFAULT false NOT NULL,
    drop_at timestamp with time zone,
    chores_after timestamp with time zone
);
ALTER TABLE leasehold.moves OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.muted_tenants (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL
);
ALTER TABLE ONLY leasehold.muted_tenants FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.muted_tenants OWNER TO stored_data_depot_owner;
COMMENT ON TABLE leasehold.muted_tenants IS 'Leasehold: stays at home';
CREATE TABLE leasehold.onboardings (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY leasehold.onboardings FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.onboardings OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.outbox (
    "position" bigint NOT NULL,
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    message_id text NOT NULL,
    topic text NOT NULL,
    key text NOT NULL,
    headers json NOT NULL,
    payload text NOT NULL,
    bytes integer NOT NULL,
    created_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    refused boolean DEFAULT false NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='5000', autovacuum_vacuum_cost_delay='0');
ALTER TABLE ONLY leasehold.outbox FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.outbox OWNER TO stored_data_depot_owner;
ALTER TABLE leasehold.outbox ALTER COLUMN "position" ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME leasehold.outbox_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE leasehold.partition_starts (
    service text NOT NULL,
    topic text NOT NULL,
    partition integer NOT NULL,
    start_offset bigint NOT NULL,
    instance uuid NOT NULL,
    repeats integer DEFAULT 0 NOT NULL
);
ALTER TABLE leasehold.partition_starts OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.reported_moves (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id text NOT NULL,
    move text NOT NULL,
    last_report text
);
ALTER TABLE ONLY leasehold.reported_moves FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.reported_moves OWNER TO stored_data_depot_owner;
COMMENT ON TABLE leasehold.reported_moves IS 'Leasehold: stays at home';
CREATE TABLE leasehold.residents (
    tenant text NOT NULL,
    schema_name text NOT NULL,
    life text,
    generation integer
);
ALTER TABLE leasehold.residents OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.restore_chunks (
    restore uuid NOT NULL,
    number integer NOT NULL,
    bytes bytea NOT NULL,
    at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE leasehold.restore_chunks OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.restores (
    id uuid NOT NULL,
    tenant text NOT NULL,
    was_open boolean NOT NULL,
    stage text NOT NULL,
    done bigint DEFAULT 0 NOT NULL,
    total bigint DEFAULT 0 NOT NULL
);
ALTER TABLE leasehold.restores OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.rollbacks (
    history uuid NOT NULL,
    lost_epoch bigint NOT NULL,
    database text NOT NULL,
    datasource text NOT NULL,
    back_to timestamp with time zone NOT NULL,
    had_reached timestamp with time zone NOT NULL,
    settled_at timestamp with time zone
);
ALTER TABLE leasehold.rollbacks OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.row_counts (
    tenant_id text NOT NULL,
    schema_name text NOT NULL,
    quota text NOT NULL,
    total boolean NOT NULL,
    amount bigint
);
ALTER TABLE ONLY leasehold.row_counts FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.row_counts OWNER TO stored_data_depot_owner;
COMMENT ON TABLE leasehold.row_counts IS 'Leasehold: stays at home';
CREATE TABLE leasehold.saga_event_keys (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    type text NOT NULL COLLATE pg_catalog."C",
    key text NOT NULL COLLATE pg_catalog."C",
    run uuid NOT NULL,
    saga text NOT NULL
);
ALTER TABLE ONLY leasehold.saga_event_keys FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_event_keys OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.saga_fences (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    key text NOT NULL COLLATE pg_catalog."C",
    fence json NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    updated_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY leasehold.saga_fences FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_fences OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.saga_history (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    run uuid NOT NULL,
    revision integer NOT NULL,
    entries json NOT NULL
);
ALTER TABLE ONLY leasehold.saga_history FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_history OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.sagas (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    run uuid NOT NULL,
    name text NOT NULL,
    version integer NOT NULL,
    outline text NOT NULL,
    status text NOT NULL,
    failure json,
    input json NOT NULL,
    state json NOT NULL,
    revision integer NOT NULL,
    timer_at bigint,
    started_at timestamp with time zone DEFAULT now() NOT NULL,
    updated_at timestamp with time zone DEFAULT now() NOT NULL
)
WITH (fillfactor='70');
ALTER TABLE ONLY leasehold.sagas FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.sagas OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.schedule_states (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    state jsonb NOT NULL
)
WITH (fillfactor='50');
ALTER TABLE ONLY leasehold.schedule_states FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.schedule_states OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.schedules (
    name text NOT NULL,
    declaration jsonb NOT NULL,
    since timestamp with time zone NOT NULL,
    paused boolean DEFAULT false NOT NULL,
    asked_at timestamp with time zone,
    last_run_at timestamp with time zone,
    contested_at timestamp with time zone
);
ALTER TABLE leasehold.schedules OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.tenant_origins (
    id text NOT NULL,
    command text NOT NULL
);
ALTER TABLE leasehold.tenant_origins OWNER TO stored_data_depot_owner;
CREATE VIEW leasehold.tenant_tables AS
 SELECT DISTINCT (n.nspname)::text AS schema_name,
    (c.relname)::text AS table_name,
    c.oid AS table_oid,
    (a.attname)::text AS tenant_column,
    format_type(a.atttypid, NULL::integer) AS tenant_type
   FROM ((((pg_policy p
     JOIN pg_class c ON (((c.oid = p.polrelid) AND (NOT c.relispartition))))
     JOIN pg_namespace n ON ((n.oid = c.relnamespace)))
     JOIN pg_depend d ON (((d.classid = ('pg_policy'::regclass)::oid) AND (d.objid = p.oid) AND (d.refobjid = c.oid) AND (d.refobjsubid > 0))))
     JOIN pg_attribute a ON (((a.attrelid = c.oid) AND (a.attnum = d.refobjsubid))))
  WHERE (p.polname = 'lh_tenant'::name);
ALTER TABLE leasehold.tenant_tables OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.tenants (
    id text NOT NULL,
    isolation text NOT NULL,
    status text NOT NULL,
    datasource text NOT NULL,
    database_name text,
    schema_name text NOT NULL,
    migrated text,
    revision bigint NOT NULL,
    life text,
    generation integer,
    since timestamp with time zone,
    restored_at timestamp with time zone
);
ALTER TABLE leasehold.tenants OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.webhook_deliveries (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid NOT NULL,
    endpoint_id uuid NOT NULL,
    type text NOT NULL,
    data json NOT NULL,
    occurred_at timestamp with time zone NOT NULL,
    status text NOT NULL,
    queued_at timestamp with time zone NOT NULL,
    failures integer DEFAULT 0 NOT NULL,
    attempts json DEFAULT '[]'::json NOT NULL,
    error text,
    claim uuid,
    due_at timestamp with time zone,
    CONSTRAINT webhook_deliveries_check CHECK (((due_at IS NOT NULL) = (status = 'pending'::text))),
    CONSTRAINT webhook_deliveries_status_check CHECK ((status = ANY (ARRAY['pending'::text, 'delivered'::text, 'failed'::text])))
);
ALTER TABLE ONLY leasehold.webhook_deliveries FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.webhook_deliveries OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.webhook_endpoints (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid NOT NULL,
    url text NOT NULL,
    types text[] NOT NULL,
    description text NOT NULL,
    secrets json NOT NULL,
    created_at timestamp with time zone NOT NULL,
    disabled_at timestamp with time zone,
    disabled_reason text,
    failing_since timestamp with time zone,
    failed_at timestamp with time zone,
    failing_ms double precision DEFAULT 0 NOT NULL,
    last_error text,
    held_since timestamp with time zone,
    timer_id text
)
WITH (fillfactor='70');
ALTER TABLE ONLY leasehold.webhook_endpoints FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.webhook_endpoints OWNER TO stored_data_depot_owner;
CREATE TABLE public.bin (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    label text NOT NULL,
    stock integer NOT NULL,
    pin text NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY public.bin FORCE ROW LEVEL SECURITY;
ALTER TABLE public.bin OWNER TO stored_data_depot_owner;
CREATE TABLE public.crate (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    label text NOT NULL,
    price numeric NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY public.crate FORCE ROW LEVEL SECURITY;
ALTER TABLE public.crate OWNER TO stored_data_depot_owner;
CREATE TABLE public.effect (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    what text NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY public.effect FORCE ROW LEVEL SECURITY;
ALTER TABLE public.effect OWNER TO stored_data_depot_owner;
CREATE TABLE public.lh_commands (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C",
    command_id text NOT NULL,
    version_before integer NOT NULL,
    version_after integer NOT NULL
);
ALTER TABLE ONLY public.lh_commands FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_commands OWNER TO stored_data_depot_owner;
CREATE TABLE public.lh_events (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C",
    version integer NOT NULL,
    id uuid NOT NULL,
    recorded_at timestamp with time zone NOT NULL,
    type text NOT NULL,
    type_version integer NOT NULL,
    data json NOT NULL,
    sealed json,
    actor text,
    correlation_id text,
    causation_id text
);
ALTER TABLE ONLY public.lh_events FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_events OWNER TO stored_data_depot_owner;
CREATE TABLE public.lh_idempotency_keys (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    subject text NOT NULL,
    key text NOT NULL,
    fingerprint bytea NOT NULL,
    status smallint,
    headers jsonb,
    body bytea,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY public.lh_idempotency_keys FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_idempotency_keys OWNER TO stored_data_depot_owner;
CREATE TABLE public.lh_person_keys (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    person text NOT NULL,
    key_id text NOT NULL,
    key text,
    forgotten_at timestamp with time zone
);
ALTER TABLE ONLY public.lh_person_keys FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_person_keys OWNER TO stored_data_depot_owner;
CREATE TABLE public.lh_person_streams (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    person text NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C"
);
ALTER TABLE ONLY public.lh_person_streams FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_person_streams OWNER TO stored_data_depot_owner;
CREATE TABLE public.lh_projection_backlog (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    projection text NOT NULL,
    for_rebuild boolean NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C",
    version integer NOT NULL,
    added_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY public.lh_projection_backlog FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_projection_backlog OWNER TO stored_data_depot_owner;
CREATE TABLE public.lh_rebuild_rows (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    projection text NOT NULL,
    id text NOT NULL,
    content jsonb NOT NULL
);
ALTER TABLE ONLY public.lh_rebuild_rows FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_rebuild_rows OWNER TO stored_data_depot_owner;
CREATE TABLE public.lh_rebuilds (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    projection text NOT NULL,
    projection_version integer NOT NULL,
    cursor json,
    done bigint NOT NULL,
    total bigint NOT NULL
);
ALTER TABLE ONLY public.lh_rebuilds FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_rebuilds OWNER TO stored_data_depot_owner;
CREATE TABLE public.lh_snapshots (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    state_version integer NOT NULL,
    version integer NOT NULL,
    key_ids text[] NOT NULL,
    state text NOT NULL
);
ALTER TABLE ONLY public.lh_snapshots FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_snapshots OWNER TO stored_data_depot_owner;
CREATE TABLE public.memo (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    what text NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY public.memo FORCE ROW LEVEL SECURITY;
ALTER TABLE public.memo OWNER TO stored_data_depot_owner;
CREATE TABLE public.seat (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    subject text NOT NULL,
    team text NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY public.seat FORCE ROW LEVEL SECURITY;
ALTER TABLE public.seat OWNER TO stored_data_depot_owner;
CREATE TABLE public.tally (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    visits integer NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY public.tally FORCE ROW LEVEL SECURITY;
ALTER TABLE public.tally OWNER TO stored_data_depot_owner;
CREATE TABLE public.ticket (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    title text NOT NULL,
    team text NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY public.ticket FORCE ROW LEVEL SECURITY;
ALTER TABLE public.ticket OWNER TO stored_data_depot_owner;
CREATE TABLE tenant_bolt.bin (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    label text NOT NULL,
    stock integer NOT NULL,
    pin text NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY tenant_bolt.bin FORCE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.bin OWNER TO stored_data_depot_owner;
CREATE TABLE tenant_bolt.crate (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    label text NOT NULL,
    price numeric NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY tenant_bolt.crate FORCE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.crate OWNER TO stored_data_depot_owner;
CREATE TABLE tenant_bolt.effect (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    what text NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY tenant_bolt.effect FORCE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.effect OWNER TO stored_data_depot_owner;
CREATE TABLE tenant_bolt.lh_commands (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C",
    command_id text NOT NULL,
    version_before integer NOT NULL,
    version_after integer NOT NULL
);
ALTER TABLE ONLY tenant_bolt.lh_commands FORCE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.lh_commands OWNER TO stored_data_depot_owner;
CREATE TABLE tenant_bolt.lh_events (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C",
    version integer NOT NULL,
    id uuid NOT NULL,
    recorded_at timestamp with time zone NOT NULL,
    type text NOT NULL,
    type_version integer NOT NULL,
    data json NOT NULL,
    sealed json,
    actor text,
    correlation_id text,
    causation_id text
);
ALTER TABLE ONLY tenant_bolt.lh_events FORCE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.lh_events OWNER TO stored_data_depot_owner;
CREATE TABLE tenant_bolt.lh_idempotency_keys (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    subject text NOT NULL,
    key text NOT NULL,
    fingerprint bytea NOT NULL,
    status smallint,
    headers jsonb,
    body bytea,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY tenant_bolt.lh_idempotency_keys FORCE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.lh_idempotency_keys OWNER TO stored_data_depot_owner;
CREATE TABLE tenant_bolt.lh_person_keys (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    person text NOT NULL,
    key_id text NOT NULL,
    key text,
    forgotten_at timestamp with time zone
);
ALTER TABLE ONLY tenant_bolt.lh_person_keys FORCE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.lh_person_keys OWNER TO stored_data_depot_owner;
CREATE TABLE tenant_bolt.lh_person_streams (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    person text NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C"
);
ALTER TABLE ONLY tenant_bolt.lh_person_streams FORCE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.lh_person_streams OWNER TO stored_data_depot_owner;
CREATE TABLE tenant_bolt.lh_projection_backlog (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    projection text NOT NULL,
    for_rebuild boolean NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C",
    version integer NOT NULL,
    added_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY tenant_bolt.lh_projection_backlog FORCE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.lh_projection_backlog OWNER TO stored_data_depot_owner;
CREATE TABLE tenant_bolt.lh_rebuild_rows (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    projection text NOT NULL,
    id text NOT NULL,
    content jsonb NOT NULL
);
ALTER TABLE ONLY tenant_bolt.lh_rebuild_rows FORCE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.lh_rebuild_rows OWNER TO stored_data_depot_owner;
CREATE TABLE tenant_bolt.lh_rebuilds (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    projection text NOT NULL,
    projection_version integer NOT NULL,
    cursor json,
    done bigint NOT NULL,
    total bigint NOT NULL
);
ALTER TABLE ONLY tenant_bolt.lh_rebuilds FORCE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.lh_rebuilds OWNER TO stored_data_depot_owner;
CREATE TABLE tenant_bolt.lh_snapshots (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    state_version integer NOT NULL,
    version integer NOT NULL,
    key_ids text[] NOT NULL,
    state text NOT NULL
);
ALTER TABLE ONLY tenant_bolt.lh_snapshots FORCE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.lh_snapshots OWNER TO stored_data_depot_owner;
CREATE TABLE tenant_bolt.memo (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    what text NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY tenant_bolt.memo FORCE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.memo OWNER TO stored_data_depot_owner;
CREATE TABLE tenant_bolt.seat (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    subject text NOT NULL,
    team text NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY tenant_bolt.seat FORCE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.seat OWNER TO stored_data_depot_owner;
CREATE TABLE tenant_bolt.tally (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    visits integer NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY tenant_bolt.tally FORCE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.tally OWNER TO stored_data_depot_owner;
CREATE TABLE tenant_bolt.ticket (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    title text NOT NULL,
    team text NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY tenant_bolt.ticket FORCE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.ticket OWNER TO stored_data_depot_owner;
INSERT INTO leasehold.backup_ends VALUES ('01a2d5cd-ab6f-7600-a5bb-b5e7bfbd01e0', '{"depot.commands":{"0":6},"depot-projections.events":{"0":0},"depot.events":{"0":0},"depot-schedules.commands":{"0":0},"depot-webhooks.events":{"0":0}}', '2027-01-02 09:49:15.697748+00');
INSERT INTO leasehold.catalog_revision VALUES (17);
INSERT INTO leasehold.change_horizons VALUES ('acme', '2027-01-02 08:41:47.18863+00', '256242', '256244');
INSERT INTO leasehold.change_horizons VALUES ('bolt', '2027-01-02 08:41:47.18863+00', '256276', '256279');
INSERT INTO leasehold.changes VALUES ('acme', 'bin', '00000000-0000-7000-8000-00000000000a', '2027-01-02 09:49:17.492935+00', '2027-01-02 08:41:47.18863+00', '256241', 'ann', 'stored-request', NULL, '{ "tenant_id" : "acme", "id" : "00000000-0000-7000-8000-00000000000a", "label" : "kept", "stock" : 5, "version" : 1, "created_at" : "2027-01-02T09:49:17.489+00:00", "created_by" : "ann", "updated_at" : "2027-01-02T09:49:17.489+00:00", "updated_by" : "ann" }');
INSERT INTO leasehold.changes VALUES ('acme', 'bin', '00000000-0000-7000-8000-00000000000a', '2027-01-02 09:49:17.507169+00', '2027-01-02 08:41:47.18863+00', '256243', 'ann', 'stored-request', '{ "tenant_id" : "acme", "id" : "00000000-0000-7000-8000-00000000000a", "label" : "kept", "stock" : 5, "version" : 1, "created_at" : "2027-01-02T09:49:17.489+00:00", "created_by" : "ann", "updated_at" : "2027-01-02T09:49:17.489+00:00", "updated_by" : "ann" }', '{ "tenant_id" : "acme", "id" : "00000000-0000-7000-8000-00000000000a", "label" : "kept", "stock" : 4, "version" : 2, "created_at" : "2027-01-02T09:49:17.489+00:00", "created_by" : "ann", "updated_at" : "2027-01-02T09:49:17.506+00:00", "updated_by" : "ann" }');
INSERT INTO leasehold.changes VALUES ('bolt', 'bin', '00000000-0000-7000-8000-00000000000a', '2027-01-02 09:49:17.665654+00', '2027-01-02 08:41:47.18863+00', '256275', 'ann', 'stored-request', NULL, '{ "tenant_id" : "bolt", "id" : "00000000-0000-7000-8000-00000000000a", "label" : "kept", "stock" : 5, "version" : 1, "created_at" : "2027-01-02T09:49:17.661+00:00", "created_by" : "ann", "updated_at" : "2027-01-02T09:49:17.661+00:00", "updated_by" : "ann" }');
INSERT INTO leasehold.changes VALUES ('bolt', 'bin', '00000000-0000-7000-8000-00000000000a', '2027-01-02 09:49:17.672878+00', '2027-01-02 08:41:47.18863+00', '256277', 'ann', 'stored-request', '{ "tenant_id" : "bolt", "id" : "00000000-0000-7000-8000-00000000000a", "label" : "kept", "stock" : 5, "version" : 1, "created_at" : "2027-01-02T09:49:17.661+00:00", "created_by" : "ann", "updated_at" : "2027-01-02T09:49:17.661+00:00", "updated_by" : "ann" }', '{ "tenant_id" : "bolt", "id" : "00000000-0000-7000-8000-00000000000a", "label" : "kept", "stock" : 4, "version" : 2, "created_at" : "2027-01-02T09:49:17.661+00:00", "created_by" : "ann", "updated_at" : "2027-01-02T09:49:17.672+00:00", "updated_by" : "ann" }');
INSERT INTO leasehold.changes VALUES ('acme', 'bin', '01a2d5cd-b85d-7d40-88ef-6bf482eae486', '2027-01-02 09:49:18.815685+00', '2027-01-02 08:41:47.18863+00', '256385', NULL, NULL, NULL, '{ "tenant_id" : "acme", "id" : "01a2d5cd-b85d-7d40-88ef-6bf482eae486", "label" : "late", "stock" : 1, "version" : 1, "created_at" : "2027-01-02T09:49:18.813+00:00", "created_by" : null, "updated_at" : "2027-01-02T09:49:18.813+00:00", "updated_by" : null }');
INSERT INTO leasehold.changes VALUES ('bolt', 'bin', '01a2d5cd-b86b-7b02-8e73-74566df6ca1a', '2027-01-02 09:49:18.829926+00', '2027-01-02 08:41:47.18863+00', '256389', NULL, NULL, NULL, '{ "tenant_id" : "bolt", "id" : "01a2d5cd-b86b-7b02-8e73-74566df6ca1a", "label" : "late", "stock" : 1, "version" : 1, "created_at" : "2027-01-02T09:49:18.827+00:00", "created_by" : null, "updated_at" : "2027-01-02T09:49:18.827+00:00", "updated_by" : null }');
INSERT INTO leasehold.consumer_positions VALUES ('depot', 'depot.commands', 0, 29, 0, '{}');
INSERT INTO leasehold.consumer_positions VALUES ('depot', 'depot-projections.events', 0, 9, 0, '{}');
INSERT INTO leasehold.consumer_positions VALUES ('depot', 'depot-webhooks.events', 0, 6, 0, '{}');
INSERT INTO leasehold.consumer_positions VALUES ('depot', 'depot.events', 0, 23, 0, '{}');
INSERT INTO leasehold.consumer_positions VALUES ('depot', 'depot-schedules.commands', 0, 6, 0, '{}');
INSERT INTO leasehold.control_state VALUES ('', '{"revision":20,"settings":[{"name":"depot.max-tickets","value":4,"tenant":"acme","life":"01a2d5cd-a360-79de-bc22-4c05fd3875dc"}],"datasources":[],"instances":[{"id":"01a2d5cd-9c9d-7407-bf75-b4ccf56519f1","service":"control","url":"http://127.0.0.1:0","weight":1},{"id":"01a2d5cd-a2f8-7410-85b0-b49fc6471c58","service":"gateway","url":"http://127.0.0.1:0","weight":1}],"planSettings":[{"name":"depot.max-tickets","value":3,"tenant":"plan:small"}],"suspending":[],"reusedIds":[],"profiles":"994ca79e5e14bd6dbcde546ea643683d.13","revocations":"994ca79e5e14bd6dbcde546ea643683d.19"}');
INSERT INTO leasehold.control_state VALUES (' revocations', '[{"tenant":"acme","name":"key/1","upTo":1798883356497,"until":1830505816000},{"tenant":"acme","name":"token/01a2d5cd-af45-735f-8c5a-9badf78b94ad","upTo":1798883356513,"until":1798926616000},{"tenant":"","name":"subject/otto","upTo":1798883356537,"until":253370764860000}]');
INSERT INTO leasehold.control_state VALUES (' tenant profiles', '{"position":"994ca79e5e14bd6dbcde546ea643683d.13","fromStart":true,"more":false,"removed":[],"changed":[{"tenant":"acme","life":"01a2d5cd-a360-79de-bc22-4c05fd3875dc","domains":["rent.acme.example"],"metadata":{"colour":"red"},"name":"Åcme & Søn","plan":"small","externalId":"org_acme"},{"tenant":"bolt","life":"01a2d5cd-a490-7d90-88ce-0fcbe0160759","domains":[],"metadata":{},"plan":"small"},{"tenant":"cork","life":"01a2d5cd-a68c-72cc-a238-def113384822","domains":[],"metadata":{},"plan":"small"}]}');
INSERT INTO leasehold.delayed_messages VALUES ('acme', '01a2d5cd-afef-75b7-9508-413f0e72c939@4390883356655', 'depot.commands', '01a2d5cd-afef-75b7-9508-413f0e72c939', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-afef-75b7-9508-413f0e72c939@4390883356655","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2027-01-02T09:49:16.658Z","ce_dataversion":"1","ce_correlationid":"stored-request","ce_actor":"ann"}', '{"saga":"event","run":"01a2d5cd-afef-75b7-9508-413f0e72c939","at":4390883356655}', 595, '2109-02-21 09:49:16.655+00');
INSERT INTO leasehold.delayed_messages VALUES ('bolt', '01a2d5cd-b001-71f3-9266-666f1cc7820b@4390883356673', 'depot.commands', '01a2d5cd-b001-71f3-9266-666f1cc7820b', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b001-71f3-9266-666f1cc7820b@4390883356673","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2027-01-02T09:49:16.674Z","ce_dataversion":"1","ce_correlationid":"stored-request","ce_actor":"ann"}', '{"saga":"event","run":"01a2d5cd-b001-71f3-9266-666f1cc7820b","at":4390883356673}', 595, '2109-02-21 09:49:16.673+00');
INSERT INTO leasehold.delayed_messages VALUES ('acme', '01a2d5cd-aff5-72f4-9c6b-921477a13f9d@3786912000000', 'depot.commands', '01a2d5cd-aff5-72f4-9c6b-921477a13f9d', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-aff5-72f4-9c6b-921477a13f9d@3786912000000","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2027-01-02T09:49:16.737Z","ce_dataversion":"1","ce_correlationid":"stored-request","ce_causationid":"01a2d5cd-b014-746f-8f7f-e27f8af0ad4b","ce_actor":"ann"}', '{"saga":"instant","run":"01a2d5cd-aff5-72f4-9c6b-921477a13f9d","at":3786912000000}', 653, '2090-01-01 00:00:00+00');
INSERT INTO leasehold.delayed_messages VALUES ('bolt', '01a2d5cd-b007-7688-9d9b-15d9bdb44af4@3786912000000', 'depot.commands', '01a2d5cd-b007-7688-9d9b-15d9bdb44af4', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b007-7688-9d9b-15d9bdb44af4@3786912000000","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2027-01-02T09:49:16.741Z","ce_dataversion":"1","ce_correlationid":"stored-request","ce_causationid":"01a2d5cd-b02c-712e-8f7a-ffc072656fb4","ce_actor":"ann"}', '{"saga":"instant","run":"01a2d5cd-b007-7688-9d9b-15d9bdb44af4","at":3786912000000}', 653, '2090-01-01 00:00:00+00');
INSERT INTO leasehold.delayed_messages VALUES ('acme', '01a2d5cd-b15d-775b-8346-8e113b6e2665@1798883367142', 'depot.commands', '01a2d5cd-b15d-775b-8346-8e113b6e2665', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b15d-775b-8346-8e113b6e2665@1798883367142","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2027-01-02T09:49:17.060Z","ce_dataversion":"1","ce_correlationid":"01a2d5cd-b15f-765e-9e36-e3e0b664d08e","ce_causationid":"01a2d5cd-b17d-7001-b505-ef64ab64e4d4"}', '{"saga":"halfway","run":"01a2d5cd-b15d-775b-8346-8e113b6e2665","at":1798883367142}', 658, '2027-01-02 09:49:27.142+00');
INSERT INTO leasehold.delayed_messages VALUES ('bolt', '01a2d5cd-b21d-710f-b8b5-a299e9255774@1798883374009', 'depot.commands', '01a2d5cd-b21d-710f-b8b5-a299e9255774', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b21d-710f-b8b5-a299e9255774@1798883374009","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2027-01-02T09:49:17.247Z","ce_dataversion":"1","ce_correlationid":"01a2d5cd-b21e-748b-89a3-e46bb40079b0","ce_causationid":"01a2d5cd-b237-70aa-ab46-698e0a9aacdd"}', '{"saga":"halfway","run":"01a2d5cd-b21d-710f-b8b5-a299e9255774","at":1798883374009}', 658, '2027-01-02 09:49:34.009+00');
INSERT INTO leasehold.delayed_messages VALUES ('acme', '01a2d5cd-b37c-7166-a1b6-eefc75fbcad7', 'depot-schedules.commands', '01a2d5cd-b37c-7166-a1b6-eefc75fbcad7', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b37c-7166-a1b6-eefc75fbcad7","ce_source":"depot","ce_type":"depot-schedules.timer","ce_time":"2027-01-02T09:49:17.564Z","ce_dataversion":"1","ce_actor":"schedule:stocktake"}', '{"schedule":"stocktake"}', 509, '2076-12-20 09:49:17.563+00');
INSERT INTO leasehold.delayed_messages VALUES ('acme', '01a2d5cd-b3c9-7270-86b6-7ffb2915b8cc', 'depot-webhooks.events', '01a2d5cd-b3c9-7270-86b6-7ffb2915b8cc', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b3c9-7270-86b6-7ffb2915b8cc","ce_source":"depot","ce_type":"depot-webhooks.deliveries-due","ce_time":"2027-01-02T09:49:17.641Z","ce_dataversion":"1","ce_correlationid":"01a2d5cd-b3a3-7345-a626-bd0d1c5eb3e5","ce_causationid":"01a2d5cd-b3af-7171-9cfb-b4b16500f723"}', '{"endpoint":"01a2d5cd-b371-7639-ba59-1e3c3c74ed2e"}', 626, '2027-01-02 10:49:17.641624+00');
INSERT INTO leasehold.delayed_messages VALUES ('bolt', '01a2d5cd-b4ad-77ba-a21a-d505ddace300', 'depot-schedules.commands', '01a2d5cd-b4ad-77ba-a21a-d505ddace300', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b4ad-77ba-a21a-d505ddace300","ce_source":"depot","ce_type":"depot-schedules.timer","ce_time":"2027-01-02T09:49:17.869Z","ce_dataversion":"1","ce_actor":"schedule:stocktake"}', '{"schedule":"stocktake"}', 509, '2076-12-20 09:49:17.869+00');
INSERT INTO leasehold.delayed_messages VALUES ('bolt', '01a2d5cd-b4f6-7090-bde2-b0a77fa94be9', 'depot-webhooks.events', '01a2d5cd-b4f6-7090-bde2-b0a77fa94be9', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b4f6-7090-bde2-b0a77fa94be9","ce_source":"depot","ce_type":"depot-webhooks.deliveries-due","ce_time":"2027-01-02T09:49:17.942Z","ce_dataversion":"1","ce_correlationid":"01a2d5cd-b414-73dd-b917-408d208b3b8b","ce_causationid":"01a2d5cd-b4d7-72b2-908f-6d11e7e9a3ea"}', '{"endpoint":"01a2d5cd-b409-722d-b6c8-e66d98c68bf1"}', 626, '2027-01-02 10:49:17.943242+00');
INSERT INTO leasehold.delayed_messages VALUES ('acme', '01a2d5cd-b859-7080-b404-ef5dd7564cd2@4390883358810', 'depot.commands', '01a2d5cd-b859-7080-b404-ef5dd7564cd2', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b859-7080-b404-ef5dd7564cd2@4390883358810","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2027-01-02T09:49:18.811Z","ce_dataversion":"1"}', '{"saga":"begun","run":"01a2d5cd-b859-7080-b404-ef5dd7564cd2","at":4390883358810}', 542, '2109-02-21 09:49:18.81+00');
INSERT INTO leasehold.delayed_messages VALUES ('bolt', '01a2d5cd-b868-70bc-8393-2c2c5167e609@4390883358824', 'depot.commands', '01a2d5cd-b868-70bc-8393-2c2c5167e609', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b868-70bc-8393-2c2c5167e609@4390883358824","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2027-01-02T09:49:18.825Z","ce_dataversion":"1"}', '{"saga":"begun","run":"01a2d5cd-b868-70bc-8393-2c2c5167e609","at":4390883358824}', 542, '2109-02-21 09:49:18.824+00');
INSERT INTO leasehold.erasure_secret VALUES ('a0f7b3d5-8c35-46fe-9178-360c07b8b6ce');
INSERT INTO leasehold.held_messages VALUES (1, 'acme', 'depot', 'incoming', 'depot.signed', 'register', 'depot', '01a2d5cd-b2f8-70f5-a0d2-f20eb6fe6180', 'depot.signed', 'depot.events', 0, '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b2f8-70f5-a0d2-f20eb6fe6180","ce_source":"depot","ce_type":"depot.signed","ce_time":"2027-01-02T09:49:17.432Z","ce_dataversion":"1","ce_tenant":"acme","ce_tenantlife":"01a2d5cd-a360-79de-bc22-4c05fd3875dc","ce_tenantgeneration":"1","ce_recordedtime":"2027-01-02T09:49:17.441Z"}', '\x7b226e616d6573223a5b227365616c65643a39666333363838352d333437392d343133382d383664312d3436376463366636323436353a454e432832626432616235353a5a63715777444a5f33635068636f38576f496e77416835396b7437472d364b65694c316730686f4c417729222c227365616c65643a63336630646666322d666634342d343937352d393930352d3230653938363236626261383a454e432862336630303362663a5a745f31763356775554567a5a38644373707162616b39556f424e39424f77676e556a476a59446d5f4129225d7d', 'parked', 1, 0, 0, true, 'No pen.', NULL, NULL, '2027-01-02 09:49:17.449431+00', '01a2d5cd-a360-79de-bc22-4c05fd3875dc/1');
INSERT INTO leasehold.history VALUES (true, 'a18294cc-846c-4a7c-9cc1-cfbe2a56249e', 1798883353098, '1798879307188630', '415209/416307', 50, 1798883358204, '[{"mark": 0, "epoch": 0, "batches": 0}]');
INSERT INTO leasehold.inbox VALUES ('acme', '01a2d5cd-aff7-7122-b83f-b1f928b99c0b', 'depot', 'depot/saga-wait.depot.paid', '2027-01-02 09:49:16.681512+00');
INSERT INTO leasehold.inbox VALUES ('acme', '01a2d5cd-aff7-7122-b83f-b53ce596b65b', 'depot', 'depot/saga-wait.depot.paid', '2027-01-02 09:49:16.689491+00');
INSERT INTO leasehold.inbox VALUES ('bolt', '01a2d5cd-b00b-71e1-ab27-265a61f3b78a', 'depot', 'depot/saga-wait.depot.paid', '2027-01-02 09:49:16.710316+00');
INSERT INTO leasehold.inbox VALUES ('bolt', '01a2d5cd-b00e-708f-828f-79567355a405', 'depot', 'depot/saga-wait.depot.paid', '2027-01-02 09:49:16.711946+00');
INSERT INTO leasehold.inbox VALUES ('acme', '01a2d5cd-b00c-7140-a291-8eeba35c8893', 'depot', 'depot/depot.saga-event', '2027-01-02 09:49:16.716326+00');
INSERT INTO leasehold.inbox VALUES ('acme', '01a2d5cd-b014-746f-8f7f-e27f8af0ad4b', 'depot', 'depot/depot.saga-event', '2027-01-02 09:49:16.734579+00');
INSERT INTO leasehold.inbox VALUES ('bolt', '01a2d5cd-b02c-712e-8f7a-ffc072656fb4', 'depot', 'depot/depot.saga-event', '2027-01-02 09:49:16.735072+00');
INSERT INTO leasehold.inbox VALUES ('bolt', '01a2d5cd-b02f-715d-8328-0964ade0f457', 'depot', 'depot/depot.saga-event', '2027-01-02 09:49:16.754073+00');
INSERT INTO leasehold.inbox VALUES ('acme', '01a2d5cd-b33a-7dac-8743-ff29d0fb0a79', 'depot', 'depot/depot.bin-changed', '2027-01-02 09:49:17.511436+00');
INSERT INTO leasehold.inbox VALUES ('acme', '01a2d5cd-b340-7e5c-b544-72a9286355d7', 'depot', 'depot/depot.bin-changed', '2027-01-02 09:49:17.519082+00');
INSERT INTO leasehold.inbox VALUES ('acme', '01a2d5cd-b344-7b7b-a41f-afe86b0af1ad', 'depot', 'depot/depot.bin-changed', '2027-01-02 09:49:17.519876+00');
INSERT INTO leasehold.inbox VALUES ('acme', 'stocktake/2027-01-02T09:49:17.533Z/manual', 'depot', 'depot/schedule-runs', '2027-01-02 09:49:17.574302+00');
INSERT INTO leasehold.inbox VALUES ('bolt', '01a2d5cd-b3e3-78d5-a14a-e198a7cb3139', 'depot', 'depot/depot.bin-changed', '2027-01-02 09:49:17.844497+00');
INSERT INTO leasehold.inbox VALUES ('bolt', '01a2d5cd-b3e5-7bbc-a3ea-c9b67ec79066', 'depot', 'depot/depot.bin-changed', '2027-01-02 09:49:17.855667+00');
INSERT INTO leasehold.inbox VALUES ('bolt', '01a2d5cd-b3e9-7203-ad46-812d0bf42e81', 'depot', 'depot/depot.bin-changed', '2027-01-02 09:49:17.856004+00');
INSERT INTO leasehold.inbox VALUES ('bolt', 'stocktake/2027-01-02T09:49:17.690Z/manual', 'depot', 'depot/schedule-runs', '2027-01-02 09:49:17.889923+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/isolation', '2027-01-02 09:49:12.549933+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/catalog', '2027-01-02 09:49:12.560113+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/resident-lives', '2027-01-02 09:49:12.567401+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/catalog-lives', '2027-01-02 09:49:12.569263+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/adoption', '2027-01-02 09:49:12.571496+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/muted-tenants', '2027-01-02 09:49:12.577164+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/row-counts', '2027-01-02 09:49:12.581594+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/rules', '2027-01-02 09:49:12.587047+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/lookups', '2027-01-02 09:49:12.589471+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/history', '2027-01-02 09:49:12.595619+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/rule-plans', '2027-01-02 09:49:12.606175+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'service/0001-control-state', '2027-01-02 09:49:12.608481+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenant-origins/0001-origins', '2027-01-02 09:49:12.612721+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'move-reports/0001-reported-moves', '2027-01-02 09:49:12.615171+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'backups/0001-backups', '2027-01-02 09:49:12.620793+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/outbox-and-inbox', '2027-01-02 09:49:12.628652+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/held-messages', '2027-01-02 09:49:12.636479+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/history', '2027-01-02 09:49:12.643192+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/positions-and-rollbacks', '2027-01-02 09:49:12.647716+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/held-message-lives', '2027-01-02 09:49:12.651538+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/published-changes', '2027-01-02 09:49:12.654885+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'saga/create-tables', '2027-01-02 09:49:12.656759+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'saga/index-running-by-tenant', '2027-01-02 09:49:12.664319+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'saga/waits', '2027-01-02 09:49:12.666331+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'saga/index-for-search', '2027-01-02 09:49:12.670644+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'onboarding/0001-onboardings', '2027-01-02 09:49:12.673821+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'schedules/0001-declarations', '2027-01-02 09:49:12.676729+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'schedules/0002-states', '2027-01-02 09:49:12.679261+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'webhooks/endpoints-and-deliveries', '2027-01-02 09:49:12.683225+00', NULL);
INSERT INTO leasehold.migrations VALUES ('reference', '0002-desk', '2027-01-02 09:49:12.690437+00', '5P2FwC019k-hPOA3jvVCKnWgvblha0qVdg2-uakkfLk');
INSERT INTO leasehold.migrations VALUES ('public', 'crud/idempotency-keys', '2027-01-02 09:49:12.718721+00', NULL);
INSERT INTO leasehold.migrations VALUES ('public', 'events/create-event-store', '2027-01-02 09:49:12.723296+00', NULL);
INSERT INTO leasehold.migrations VALUES ('public', 'events/index-correlations', '2027-01-02 09:49:12.738346+00', NULL);
INSERT INTO leasehold.migrations VALUES ('public', '0001-initial', '2027-01-02 09:49:12.742289+00', 'sskSite8TCaketkw6QqHE4NO0wI25uDgCy0EDUJU_gI');
INSERT INTO leasehold.migrations VALUES ('public', '0002-desk', '2027-01-02 09:49:12.756965+00', '96lXNvFuwK6UeXt4kd-PC4DVoKRtcHnUrbDO0hi9Fnw');
INSERT INTO leasehold.migrations VALUES ('public', '0003-yard', '2027-01-02 09:49:12.780585+00', 'wAdjPdYoc8_clmE_d7koPpS4YvUr2W2VPPdNRkc2u-w');
INSERT INTO leasehold.migrations VALUES ('tenant_bolt', 'crud/idempotency-keys', '2027-01-02 09:49:13.831896+00', NULL);
INSERT INTO leasehold.migrations VALUES ('tenant_bolt', 'events/create-event-store', '2027-01-02 09:49:13.843015+00', NULL);
INSERT INTO leasehold.migrations VALUES ('tenant_bolt', 'events/index-correlations', '2027-01-02 09:49:13.880621+00', NULL);
INSERT INTO leasehold.migrations VALUES ('tenant_bolt', '0001-initial', '2027-01-02 09:49:13.882807+00', 'sskSite8TCaketkw6QqHE4NO0wI25uDgCy0EDUJU_gI');
INSERT INTO leasehold.migrations VALUES ('tenant_bolt', '0002-desk', '2027-01-02 09:49:13.924278+00', '96lXNvFuwK6UeXt4kd-PC4DVoKRtcHnUrbDO0hi9Fnw');
INSERT INTO leasehold.migrations VALUES ('tenant_bolt', '0003-yard', '2027-01-02 09:49:13.981364+00', 'wAdjPdYoc8_clmE_d7koPpS4YvUr2W2VPPdNRkc2u-w');
INSERT INTO leasehold.onboardings VALUES ('bolt', '2027-01-02 09:49:14.054126+00');
INSERT INTO leasehold.onboardings VALUES ('acme', '2027-01-02 09:49:13.626007+00');
INSERT INTO leasehold.outbox VALUES (63, 'acme', '01a2d5cd-b857-7223-9861-d5d8e3304fb9', 'depot-projections.events', 'tallies/visits/guest', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b857-7223-9861-d5d8e3304fb9","ce_source":"depot","ce_type":"depot-projections.stream-advanced","ce_time":"2027-01-02T09:49:18.807Z","ce_dataversion":"1"}', '{"projection":"tallies","stream":"visits","streamId":"guest"}', 510, '2027-01-02 09:49:18.809666+00', false);
INSERT INTO leasehold.outbox VALUES (64, 'acme', '01a2d5cd-b85b-7108-b287-be6b2afe91f4', 'depot.commands', 'begun', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b85b-7108-b287-be6b2afe91f4","ce_source":"depot","ce_type":"depot.pack","ce_time":"2027-01-02T09:49:18.811Z","ce_dataversion":"1","leasehold-saga":"{\"saga\":\"begun\",\"run\":\"01a2d5cd-b859-7080-b404-ef5dd7564cd2\",\"task\":\"pack\",\"phase\":\"action\",\"attempt\":1,\"replyTo\":\"depot\",\"since\":1798883358810,\"deadline\":4390883358810}"}', '{"id":"begun"}', 640, '2027-01-02 09:49:18.811587+00', false);
INSERT INTO leasehold.outbox VALUES (65, 'acme', '01a2d5cd-b85c-7302-80ff-374c3db1b88f', 'depot.events', 'pending', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b85c-7302-80ff-374c3db1b88f","ce_source":"depot","ce_type":"depot.noted","ce_time":"2027-01-02T09:49:18.812Z","ce_dataversion":"1"}', '{"id":"pending"}', 430, '2027-01-02 09:49:18.812667+00', false);
INSERT INTO leasehold.outbox VALUES (66, 'acme', '01a2d5cd-b861-79df-b906-8f249ff4281e', 'depot.events', '01a2d5cd-b85d-7d40-88ef-6bf482eae486', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b861-79df-b906-8f249ff4281e","ce_source":"depot","ce_type":"depot.bin-changed","ce_dataversion":"1","ce_time":"2027-01-02T09:49:18.817Z"}', '{"action" : "create", "id" : "01a2d5cd-b85d-7d40-88ef-6bf482eae486", "before" : null, "after" : { "label" : "late", "stock" : 1 }}', 579, '2027-01-02 09:49:18.817522+00', false);
INSERT INTO leasehold.outbox VALUES (67, 'bolt', '01a2d5cd-b866-76a6-b9bf-647a345065bc', 'depot-projections.events', 'tallies/visits/guest', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b866-76a6-b9bf-647a345065bc","ce_source":"depot","ce_type":"depot-projections.stream-advanced","ce_time":"2027-01-02T09:49:18.822Z","ce_dataversion":"1"}', '{"projection":"tallies","stream":"visits","streamId":"guest"}', 510, '2027-01-02 09:49:18.824298+00', false);
INSERT INTO leasehold.outbox VALUES (68, 'bolt', '01a2d5cd-b869-72ae-838e-48d29e4c212e', 'depot.commands', 'begun', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b869-72ae-838e-48d29e4c212e","ce_source":"depot","ce_type":"depot.pack","ce_time":"2027-01-02T09:49:18.825Z","ce_dataversion":"1","leasehold-saga":"{\"saga\":\"begun\",\"run\":\"01a2d5cd-b868-70bc-8393-2c2c5167e609\",\"task\":\"pack\",\"phase\":\"action\",\"attempt\":1,\"replyTo\":\"depot\",\"since\":1798883358824,\"deadline\":4390883358824}"}', '{"id":"begun"}', 640, '2027-01-02 09:49:18.825836+00', false);
INSERT INTO leasehold.outbox VALUES (69, 'bolt', '01a2d5cd-b86a-75a5-b03e-f09caa0807c3', 'depot.events', 'pending', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b86a-75a5-b03e-f09caa0807c3","ce_source":"depot","ce_type":"depot.noted","ce_time":"2027-01-02T09:49:18.826Z","ce_dataversion":"1"}', '{"id":"pending"}', 430, '2027-01-02 09:49:18.826705+00', false);
INSERT INTO leasehold.outbox VALUES (70, 'bolt', '01a2d5cd-b86f-7dbd-b065-b83566a728c0', 'depot.events', '01a2d5cd-b86b-7b02-8e73-74566df6ca1a', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b86f-7dbd-b065-b83566a728c0","ce_source":"depot","ce_type":"depot.bin-changed","ce_dataversion":"1","ce_time":"2027-01-02T09:49:18.830Z"}', '{"action" : "create", "id" : "01a2d5cd-b86b-7b02-8e73-74566df6ca1a", "before" : null, "after" : { "label" : "late", "stock" : 1 }}', 579, '2027-01-02 09:49:18.830778+00', false);
INSERT INTO leasehold.partition_starts VALUES ('depot', 'depot.commands', 0, 0, '01a2d5cd-9e4e-7797-91b3-586ee6ffb41f', 0);
INSERT INTO leasehold.partition_starts VALUES ('depot', 'depot.events', 0, 0, '01a2d5cd-9e4e-7797-91b3-586ee6ffb41f', 0);
INSERT INTO leasehold.partition_starts VALUES ('depot', 'depot-projections.events', 0, 0, '01a2d5cd-9e4e-7797-91b3-586ee6ffb41f', 0);
INSERT INTO leasehold.partition_starts VALUES ('depot', 'depot-schedules.commands', 0, 0, '01a2d5cd-9e4e-7797-91b3-586ee6ffb41f', 0);
INSERT INTO leasehold.partition_starts VALUES ('depot', 'depot-webhooks.events', 0, 0, '01a2d5cd-9e4e-7797-91b3-586ee6ffb41f', 0);
INSERT INTO leasehold.residents VALUES ('_platform', 'public', NULL, 0);
INSERT INTO leasehold.residents VALUES ('bolt', 'tenant_bolt', '01a2d5cd-a490-7d90-88ce-0fcbe0160759', 0);
INSERT INTO leasehold.residents VALUES ('acme', 'public', '01a2d5cd-a360-79de-bc22-4c05fd3875dc', 1);
INSERT INTO leasehold.row_counts VALUES ('acme', 'public', 'depot.max-tickets', true, 3);
INSERT INTO leasehold.row_counts VALUES ('bolt', 'tenant_bolt', 'depot.max-tickets', true, 3);
INSERT INTO leasehold.saga_event_keys VALUES ('acme', 'depot.paid', 'event', '01a2d5cd-afef-75b7-9508-413f0e72c939', 'event');
INSERT INTO leasehold.saga_event_keys VALUES ('bolt', 'depot.paid', 'event', '01a2d5cd-b001-71f3-9266-666f1cc7820b', 'event');
INSERT INTO leasehold.saga_fences VALUES ('_platform', '01a2d5cd-a36b-77a8-9e17-d09aa20d274f/provision[0]', '{"state":"applied","answer":{"kind":"succeeded"},"calls":1,"origin":"control/01a2d5cd-a36a-741c-bd66-990746213882"}', '2027-01-02 09:49:13.563877+00', '2027-01-02 09:49:13.646062+00');
INSERT INTO leasehold.saga_fences VALUES ('_platform', '01a2d5cd-a497-7416-a6ee-9f4d354712ac/provision[0]', '{"state":"applied","answer":{"kind":"succeeded"},"calls":1,"origin":"control/01a2d5cd-a496-70d3-8356-94f9faac637f"}', '2027-01-02 09:49:13.767584+00', '2027-01-02 09:49:14.073647+00');
INSERT INTO leasehold.saga_fences VALUES ('_platform', '01a2d5cd-a69e-747f-a16e-b77533c0e68a/provision[0]', '{"state":"applied","answer":{"kind":"succeeded"},"calls":1,"origin":"control/01a2d5cd-a69e-747f-a16e-b08ecef2401d"}', '2027-01-02 09:49:14.293793+00', '2027-01-02 09:49:14.832586+00');
INSERT INTO leasehold.saga_fences VALUES ('_platform', '01a2d5cd-a951-7475-91d1-5e5d5778dd13/provision[0]', '{"state":"applied","answer":{"kind":"succeeded"},"calls":1,"origin":"control/01a2d5cd-a951-7475-91d1-58d50c79992a"}', '2027-01-02 09:49:15.003269+00', '2027-01-02 09:49:15.058515+00');
INSERT INTO leasehold.saga_fences VALUES ('_platform', '01a2d5cd-aa53-7437-9416-863008c6d53c/close[0]', '{"state":"applied","answer":{"kind":"succeeded"},"calls":1,"origin":"control/01a2d5cd-aa53-7437-9416-812980ed9d04"}', '2027-01-02 09:49:15.261171+00', '2027-01-02 09:49:15.264532+00');
INSERT INTO leasehold.saga_fences VALUES ('_platform', '01a2d5cd-aa53-7437-9416-863008c6d53c/remove[0]', '{"state":"applied","answer":{"kind":"succeeded"},"calls":1,"origin":"control/01a2d5cd-aa53-7437-9416-812980ed9d04"}', '2027-01-02 09:49:15.288686+00', '2027-01-02 09:49:15.333643+00');
INSERT INTO leasehold.saga_fences VALUES ('_platform', '01a2d5cd-acb9-76df-adf2-62b6fe691f0a/check[0]', '{"state":"applied","answer":{"kind":"succeeded"},"calls":1,"origin":"control/01a2d5cd-acb9-76df-adf2-5fd9c1b44a8f"}', '2027-01-02 09:49:15.899121+00', '2027-01-02 09:49:15.91995+00');
INSERT INTO leasehold.saga_fences VALUES ('_platform', '01a2d5cd-acb9-76df-adf2-62b6fe691f0a/close[0]', '{"state":"applied","answer":{"kind":"succeeded"},"calls":1,"origin":"control/01a2d5cd-acb9-76df-adf2-5fd9c1b44a8f"}', '2027-01-02 09:49:15.954955+00', '2027-01-02 09:49:15.968313+00');
INSERT INTO leasehold.saga_fences VALUES ('_platform', '01a2d5cd-acb9-76df-adf2-62b6fe691f0a/try[0]', '{"state":"applied","answer":{"kind":"succeeded"},"calls":1,"origin":"control/01a2d5cd-acb9-76df-adf2-5fd9c1b44a8f"}', '2027-01-02 09:49:15.984986+00', '2027-01-02 09:49:16.042611+00');
INSERT INTO leasehold.saga_fences VALUES ('_platform', '01a2d5cd-acb9-76df-adf2-62b6fe691f0a/load[0]', '{"state":"applied","answer":{"kind":"succeeded"},"calls":1,"origin":"control/01a2d5cd-acb9-76df-adf2-5fd9c1b44a8f"}', '2027-01-02 09:49:16.060067+00', '2027-01-02 09:49:16.150078+00');
INSERT INTO leasehold.saga_fences VALUES ('_platform', '01a2d5cd-acb9-76df-adf2-62b6fe691f0a/open[0]', '{"state":"applied","answer":{"kind":"succeeded"},"calls":1,"origin":"control/01a2d5cd-acb9-76df-adf2-5fd9c1b44a8f"}', '2027-01-02 09:49:16.167556+00', '2027-01-02 09:49:16.181708+00');
INSERT INTO leasehold.saga_fences VALUES ('acme', '01a2d5cd-b15d-775b-8346-8e113b6e2665/pack', '{"state":"applied","answer":{"kind":"succeeded"},"origin":"depot/halfway"}', '2027-01-02 09:49:17.031865+00', '2027-01-02 09:49:17.031865+00');
INSERT INTO leasehold.saga_fences VALUES ('bolt', '01a2d5cd-b21d-710f-b8b5-a299e9255774/pack', '{"state":"applied","answer":{"kind":"succeeded"},"origin":"depot/halfway"}', '2027-01-02 09:49:17.223159+00', '2027-01-02 09:49:17.223159+00');
INSERT INTO leasehold.saga_history VALUES ('acme', '01a2d5cd-afef-75b7-9508-413f0e72c939', 1, '[{"at":1798883356655,"event":"started","correlationId":"stored-request"},{"at":1798883356655,"event":"waiting","step":"payment","phase":"action","attempt":1,"detail":"depot.paid"}]');
INSERT INTO leasehold.saga_history VALUES ('acme', '01a2d5cd-aff3-75cb-9aa1-ea1999d0ef26', 1, '[{"at":1798883356659,"event":"started","correlationId":"stored-request"},{"at":1798883356659,"event":"waiting","step":"payment","phase":"action","attempt":1,"detail":"depot.paid"}]');
INSERT INTO leasehold.saga_history VALUES ('acme', '01a2d5cd-aff5-72f4-9c6b-921477a13f9d', 1, '[{"at":1798883356661,"event":"started","correlationId":"stored-request"},{"at":1798883356661,"event":"waiting","step":"payment","phase":"action","attempt":1,"detail":"depot.paid"}]');
INSERT INTO leasehold.saga_history VALUES ('acme', '01a2d5cd-afef-75b7-9508-413f0e72c939', 2, '[{"at":1798883356665,"event":"received","step":"approval","detail":"approval","actor":"ann"}]');
INSERT INTO leasehold.saga_history VALUES ('acme', '01a2d5cd-aff5-72f4-9c6b-921477a13f9d', 2, '[{"at":1798883356668,"event":"received","step":"approval","detail":"approval","actor":"ann"}]');
INSERT INTO leasehold.saga_history VALUES ('bolt', '01a2d5cd-b001-71f3-9266-666f1cc7820b', 1, '[{"at":1798883356673,"event":"started","correlationId":"stored-request"},{"at":1798883356673,"event":"waiting","step":"payment","phase":"action","attempt":1,"detail":"depot.paid"}]');
INSERT INTO leasehold.saga_history VALUES ('bolt', '01a2d5cd-b005-703c-994f-6a48a5df38a2', 1, '[{"at":1798883356677,"event":"started","correlationId":"stored-request"},{"at":1798883356677,"event":"waiting","step":"payment","phase":"action","attempt":1,"detail":"depot.paid"}]');
INSERT INTO leasehold.saga_history VALUES ('bolt', '01a2d5cd-b007-7688-9d9b-15d9bdb44af4', 1, '[{"at":1798883356679,"event":"started","correlationId":"stored-request"},{"at":1798883356679,"event":"waiting","step":"payment","phase":"action","attempt":1,"detail":"depot.paid"}]');
INSERT INTO leasehold.saga_history VALUES ('bolt', '01a2d5cd-b001-71f3-9266-666f1cc7820b', 2, '[{"at":1798883356691,"event":"received","step":"approval","detail":"approval","actor":"ann"}]');
INSERT INTO leasehold.saga_history VALUES ('bolt', '01a2d5cd-b007-7688-9d9b-15d9bdb44af4', 2, '[{"at":1798883356693,"event":"received","step":"approval","detail":"approval","actor":"ann"}]');
INSERT INTO leasehold.saga_history VALUES ('acme', '01a2d5cd-aff3-75cb-9aa1-ea1999d0ef26', 2, '[{"at":1798883356722,"event":"received","step":"payment","detail":"depot.paid"},{"at":1798883356722,"event":"succeeded","step":"payment","phase":"action","attempt":1},{"at":1798883356722,"event":"waiting","step":"approval","phase":"action","attempt":1,"detail":"approval"}]');
INSERT INTO leasehold.saga_history VALUES ('acme', '01a2d5cd-aff5-72f4-9c6b-921477a13f9d', 3, '[{"at":1798883356737,"event":"received","step":"payment","detail":"depot.paid"},{"at":1798883356737,"event":"succeeded","step":"payment","phase":"action","attempt":1},{"at":1798883356737,"event":"succeeded","step":"approval","phase":"action","attempt":1},{"at":1798883356737,"event":"waiting","step":"due","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('bolt', '01a2d5cd-b007-7688-9d9b-15d9bdb44af4', 3, '[{"at":1798883356740,"event":"received","step":"payment","detail":"depot.paid"},{"at":1798883356740,"event":"succeeded","step":"payment","phase":"action","attempt":1},{"at":1798883356740,"event":"succeeded","step":"approval","phase":"action","attempt":1},{"at":1798883356740,"event":"waiting","step":"due","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('bolt', '01a2d5cd-b005-703c-994f-6a48a5df38a2', 2, '[{"at":1798883356762,"event":"received","step":"payment","detail":"depot.paid"},{"at":1798883356762,"event":"succeeded","step":"payment","phase":"action","attempt":1},{"at":1798883356762,"event":"waiting","step":"approval","phase":"action","attempt":1,"detail":"approval"}]');
INSERT INTO leasehold.saga_history VALUES ('acme', '01a2d5cd-b15d-775b-8346-8e113b6e2665', 1, '[{"at":1798883357021,"event":"started"},{"at":1798883357021,"event":"sent","step":"pack","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('acme', '01a2d5cd-b15d-775b-8346-8e113b6e2665', 2, '[{"at":1798883357043,"event":"succeeded","step":"pack","phase":"action","attempt":1},{"at":1798883357043,"event":"sent","step":"ship","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('acme', '01a2d5cd-b15d-775b-8346-8e113b6e2665', 3, '[{"at":1798883357060,"event":"failed","step":"ship","phase":"action","attempt":1,"detail":"No van."}]');
INSERT INTO leasehold.saga_history VALUES ('bolt', '01a2d5cd-b21d-710f-b8b5-a299e9255774', 1, '[{"at":1798883357214,"event":"started"},{"at":1798883357214,"event":"sent","step":"pack","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('bolt', '01a2d5cd-b21d-710f-b8b5-a299e9255774', 2, '[{"at":1798883357229,"event":"succeeded","step":"pack","phase":"action","attempt":1},{"at":1798883357229,"event":"sent","step":"ship","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('bolt', '01a2d5cd-b21d-710f-b8b5-a299e9255774', 3, '[{"at":1798883357247,"event":"failed","step":"ship","phase":"action","attempt":1,"detail":"No van."}]');
INSERT INTO leasehold.saga_history VALUES ('acme', '01a2d5cd-b859-7080-b404-ef5dd7564cd2', 1, '[{"at":1798883358810,"event":"started"},{"at":1798883358810,"event":"sent","step":"pack","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('bolt', '01a2d5cd-b868-70bc-8393-2c2c5167e609', 1, '[{"at":1798883358824,"event":"started"},{"at":1798883358824,"event":"sent","step":"pack","phase":"action","attempt":1}]');
INSERT INTO leasehold.sagas VALUES ('acme', 'event', '01a2d5cd-afef-75b7-9508-413f0e72c939', 'settle', 1, 'payment?depot.paid > approval?approval > due? > check', 'waiting', NULL, '{"id":"event"}', '{"steps":{"payment":"begun"},"tasks":[{"step":"payment","phase":"action","since":1798883356655,"status":"waiting","attempt":1,"failures":0,"dueAt":4390883356655}],"eventKeys":[{"step":"payment","type":"depot.paid","key":"event"}],"kept":[{"step":"approval","data":{"by":"ann"}}]}', 2, 4390883356655, '2027-01-02 09:49:16.656455+00', '2027-01-02 09:49:16.665138+00');
INSERT INTO leasehold.sagas VALUES ('bolt', 'signal', '01a2d5cd-b005-703c-994f-6a48a5df38a2', 'settle', 1, 'payment?depot.paid > approval?approval > due? > check', 'waiting', NULL, '{"id":"signal"}', '{"steps":{"payment":"begun","approval":"begun"},"tasks":[{"step":"payment","phase":"action","since":1798883356677,"status":"done","attempt":1,"failures":0,"result":{"id":"signal"}},{"step":"approval","phase":"action","since":1798883356762,"status":"waiting","attempt":1,"failures":0}],"eventKeys":[]}', 2, NULL, '2027-01-02 09:49:16.677809+00', '2027-01-02 09:49:16.754073+00');
INSERT INTO leasehold.sagas VALUES ('bolt', 'event', '01a2d5cd-b001-71f3-9266-666f1cc7820b', 'settle', 1, 'payment?depot.paid > approval?approval > due? > check', 'waiting', NULL, '{"id":"event"}', '{"steps":{"payment":"begun"},"tasks":[{"step":"payment","phase":"action","since":1798883356673,"status":"waiting","attempt":1,"failures":0,"dueAt":4390883356673}],"eventKeys":[{"step":"payment","type":"depot.paid","key":"event"}],"kept":[{"step":"approval","data":{"by":"ann"}}]}', 2, 4390883356673, '2027-01-02 09:49:16.673847+00', '2027-01-02 09:49:16.689751+00');
INSERT INTO leasehold.sagas VALUES ('acme', 'signal', '01a2d5cd-aff3-75cb-9aa1-ea1999d0ef26', 'settle', 1, 'payment?depot.paid > approval?approval > due? > check', 'waiting', NULL, '{"id":"signal"}', '{"steps":{"payment":"begun","approval":"begun"},"tasks":[{"step":"payment","phase":"action","since":1798883356659,"status":"done","attempt":1,"failures":0,"result":{"id":"signal"}},{"step":"approval","phase":"action","since":1798883356722,"status":"waiting","attempt":1,"failures":0}],"eventKeys":[]}', 2, NULL, '2027-01-02 09:49:16.659903+00', '2027-01-02 09:49:16.716326+00');
INSERT INTO leasehold.sagas VALUES ('acme', 'instant', '01a2d5cd-aff5-72f4-9c6b-921477a13f9d', 'settle', 1, 'payment?depot.paid > approval?approval > due? > check', 'waiting', NULL, '{"id":"instant"}', '{"steps":{"payment":"begun","approval":"begun","due":"begun"},"tasks":[{"step":"payment","phase":"action","since":1798883356661,"status":"done","attempt":1,"failures":0,"result":{"id":"instant"}},{"step":"approval","phase":"action","since":1798883356737,"status":"done","attempt":1,"failures":0,"result":{"by":"ann"}},{"step":"due","phase":"action","since":1798883356737,"status":"waiting","attempt":1,"failures":0,"dueAt":3786912000000}],"eventKeys":[],"kept":[]}', 3, 3786912000000, '2027-01-02 09:49:16.662077+00', '2027-01-02 09:49:16.734579+00');
INSERT INTO leasehold.sagas VALUES ('bolt', 'instant', '01a2d5cd-b007-7688-9d9b-15d9bdb44af4', 'settle', 1, 'payment?depot.paid > approval?approval > due? > check', 'waiting', NULL, '{"id":"instant"}', '{"steps":{"payment":"begun","approval":"begun","due":"begun"},"tasks":[{"step":"payment","phase":"action","since":1798883356679,"status":"done","attempt":1,"failures":0,"result":{"id":"instant"}},{"step":"approval","phase":"action","since":1798883356740,"status":"done","attempt":1,"failures":0,"result":{"by":"ann"}},{"step":"due","phase":"action","since":1798883356740,"status":"waiting","attempt":1,"failures":0,"dueAt":3786912000000}],"eventKeys":[],"kept":[]}', 3, 3786912000000, '2027-01-02 09:49:16.679904+00', '2027-01-02 09:49:16.735072+00');
INSERT INTO leasehold.sagas VALUES ('acme', 'begun', '01a2d5cd-b859-7080-b404-ef5dd7564cd2', 'deliver', 1, 'pack > ship', 'running', NULL, '{"id":"begun"}', '{"steps":{"pack":"begun"},"tasks":[{"step":"pack","phase":"action","since":1798883358810,"status":"sent","attempt":1,"failures":0,"dueAt":4390883358810}]}', 1, 4390883358810, '2027-01-02 09:49:18.810256+00', '2027-01-02 09:49:18.810256+00');
INSERT INTO leasehold.sagas VALUES ('acme', 'halfway', '01a2d5cd-b15d-775b-8346-8e113b6e2665', 'deliver', 1, 'pack > ship', 'running', NULL, '{"id":"halfway"}', '{"steps":{"pack":"begun","ship":"begun"},"tasks":[{"step":"pack","phase":"action","since":1798883357021,"status":"done","attempt":1,"failures":0},{"step":"ship","phase":"action","since":1798883357043,"status":"backing-off","attempt":1,"failures":1,"dueAt":1798883367142,"error":"No van."}]}', 3, 1798883367142, '2027-01-02 09:49:17.022621+00', '2027-01-02 09:49:17.061004+00');
INSERT INTO leasehold.sagas VALUES ('bolt', 'begun', '01a2d5cd-b868-70bc-8393-2c2c5167e609', 'deliver', 1, 'pack > ship', 'running', NULL, '{"id":"begun"}', '{"steps":{"pack":"begun"},"tasks":[{"step":"pack","phase":"action","since":1798883358824,"status":"sent","attempt":1,"failures":0,"dueAt":4390883358824}]}', 1, 4390883358824, '2027-01-02 09:49:18.824808+00', '2027-01-02 09:49:18.824808+00');
INSERT INTO leasehold.sagas VALUES ('bolt', 'halfway', '01a2d5cd-b21d-710f-b8b5-a299e9255774', 'deliver', 1, 'pack > ship', 'running', NULL, '{"id":"halfway"}', '{"steps":{"pack":"begun","ship":"begun"},"tasks":[{"step":"pack","phase":"action","since":1798883357214,"status":"done","attempt":1,"failures":0},{"step":"ship","phase":"action","since":1798883357229,"status":"backing-off","attempt":1,"failures":1,"dueAt":1798883374009,"error":"No van."}]}', 3, 1798883374009, '2027-01-02 09:49:17.214237+00', '2027-01-02 09:49:17.248184+00');
INSERT INTO leasehold.schedule_states VALUES ('bolt', 'stocktake', '{"when": "0 0 0 1 6 * 2089", "after": 1798883353744, "timer": {"id": "01a2d5cd-b4ad-77ba-a21a-d505ddace300", "aim": 3768422400000, "dueAt": 3375683357869}, "nextAt": 3768422400000, "paused": false, "askedAt": null, "running": null, "timeZone": "UTC", "lastRunAt": 1798883357898, "previousAt": null, "lastFailure": null, "seenAskedAt": null, "lastSkippedAt": null}');
INSERT INTO leasehold.schedule_states VALUES ('acme', 'stocktake', '{"when": "0 0 0 1 6 * 2089", "after": 1798883353440, "timer": {"id": "01a2d5cd-b37c-7166-a1b6-eefc75fbcad7", "aim": 3768422400000, "dueAt": 3375683357563}, "nextAt": 3768422400000, "paused": true, "askedAt": null, "running": null, "timeZone": "UTC", "lastRunAt": 1798883357598, "previousAt": null, "lastFailure": null, "seenAskedAt": null, "lastSkippedAt": null}');
INSERT INTO leasehold.schedules VALUES ('stocktake', '{"per": "tenant", "when": "0 0 0 1 6 * 2089", "missed": "latest", "spread": null, "overlap": "wait", "timeZone": "UTC", "lateAfter": 300000}', '2027-01-02 09:49:12.913+00', false, NULL, '2027-01-02 09:49:18.058+00', NULL);
INSERT INTO leasehold.tenant_origins VALUES ('acme', '5891419701d06d0fb560d52ad402e97b');
INSERT INTO leasehold.tenant_origins VALUES ('bolt', '31dcc2354c7e6ec777860b6a346a9679');
INSERT INTO leasehold.tenant_origins VALUES ('cork', '34213de981939205cedfe28a7f52ae0e');
INSERT INTO leasehold.tenants VALUES ('bolt', 'schema', 'active', 'home', NULL, 'tenant_bolt', 'f-FiDh7MBRHGOhks3OjybUDIrmcviAuI6SYULUlb8wU', 6, '01a2d5cd-a490-7d90-88ce-0fcbe0160759', 0, NULL, NULL);
INSERT INTO leasehold.tenants VALUES ('cork', 'database', 'active', 'home', 'stored_data_depot__cork', 'public', 'f-FiDh7MBRHGOhks3OjybUDIrmcviAuI6SYULUlb8wU', 9, '01a2d5cd-a68c-72cc-a238-def113384822', 0, NULL, NULL);
INSERT INTO leasehold.tenants VALUES ('gone', 'column', 'deleted', 'home', NULL, 'public', 'f-FiDh7MBRHGOhks3OjybUDIrmcviAuI6SYULUlb8wU', 16, '01a2d5cd-a947-7927-a1b7-e127eb124bd0', 0, '2027-01-02 09:49:15.331397+00', NULL);
INSERT INTO leasehold.tenants VALUES ('acme', 'column', 'active', 'home', NULL, 'public', 'f-FiDh7MBRHGOhks3OjybUDIrmcviAuI6SYULUlb8wU', 17, '01a2d5cd-a360-79de-bc22-4c05fd3875dc', 1, NULL, '2027-01-02 09:49:16.068771+00');
INSERT INTO leasehold.webhook_deliveries VALUES ('acme', '2ff19f72-8755-5ff5-b41a-ce81001c38b4', '01a2d5cd-b371-7639-ba59-1e3c3c74ed2e', 'depot.loaded', '{"van":"first"}', '2027-01-02 09:49:17.601+00', 'delivered', '2027-01-02 09:49:17.612+00', 0, '[{"at":"2027-01-02T09:49:17.630Z","status":204,"error":null,"durationMs":5}]', NULL, NULL, NULL);
INSERT INTO leasehold.webhook_deliveries VALUES ('acme', '94b3f422-f530-5781-bb55-b2e7414cea95', '01a2d5cd-b371-7639-ba59-1e3c3c74ed2e', 'depot.loaded', '{"van":"second"}', '2027-01-02 09:49:17.603+00', 'pending', '2027-01-02 09:49:17.612+00', 1, '[{"at":"2027-01-02T09:49:17.630Z","status":503,"error":"The endpoint answered 503.","durationMs":6}]', 'The endpoint answered 503.', NULL, '2027-01-02 10:49:17.638+00');
INSERT INTO leasehold.webhook_deliveries VALUES ('bolt', '6596805e-a090-50a2-9331-33ff485af283', '01a2d5cd-b409-722d-b6c8-e66d98c68bf1', 'depot.loaded', '{"van":"first"}', '2027-01-02 09:49:17.714+00', 'delivered', '2027-01-02 09:49:17.858+00', 0, '[{"at":"2027-01-02T09:49:17.888Z","status":204,"error":null,"durationMs":4}]', NULL, NULL, NULL);
INSERT INTO leasehold.webhook_deliveries VALUES ('bolt', '72c317d6-a4de-5f74-b313-3d332c5e3fd3', '01a2d5cd-b409-722d-b6c8-e66d98c68bf1', 'depot.loaded', '{"van":"second"}', '2027-01-02 09:49:17.716+00', 'pending', '2027-01-02 09:49:17.909+00', 1, '[{"at":"2027-01-02T09:49:17.937Z","status":503,"error":"The endpoint answered 503.","durationMs":1}]', 'The endpoint answered 503.', NULL, '2027-01-02 10:49:17.94+00');
INSERT INTO leasehold.webhook_endpoints VALUES ('acme', '01a2d5cd-b371-7639-ba59-1e3c3c74ed2e', 'http://127.0.0.1:0/stored-hook', '{depot.loaded}', '', '[{"encrypted":"ENC(5f6145be:29NsqjKew3gn1P_BQL-ipzip3YON7WfDp8GgtdrCNB4_3h4eCqXOExzFA2ZZBnjIQfs_8yIv6zStiIudifkUQTd994sxVdqto4fktLS8)"},{"encrypted":"ENC(5f6145be:k9WxIkkFacPyx1LsCtCCbR0PMTjMqjsSql4qfitBWL4N0JkzNnDg-LrnWbGW0auDv8dJR85ip6Duykzuvx0D6C1qBxI35BtiSuUimCuf)","until":1799488157572}]', '2027-01-02 09:49:17.55+00', NULL, NULL, '2027-01-02 09:49:17.638+00', '2027-01-02 09:49:17.638+00', 0, 'The endpoint answered 503.', NULL, '01a2d5cd-b3c9-7270-86b6-7ffb2915b8cc');
INSERT INTO leasehold.webhook_endpoints VALUES ('bolt', '01a2d5cd-b409-722d-b6c8-e66d98c68bf1', 'http://127.0.0.1:0/stored-hook', '{depot.loaded}', '', '[{"encrypted":"ENC(5f6145be:tzvIyec4FOTbi8nNT41SIY-k3VD60Xphq0JFt4pmI79D6DM0b1gDonPC2rNsWzVNC8FHZ82vCxId3wfvW82Cef6J6lVP0MXc_3QrlYfg)"},{"encrypted":"ENC(5f6145be:--9XucqsswitapJA2_Yqryv7P54oyBe4OwEcA7S3y9QlTsXR2BMUDCrHPh-PGYTZIuhVh_pWvPcyP_1eEvLexEtVgAd85jynPzkmPZB-)","until":1799488157710}]', '2027-01-02 09:49:17.703+00', NULL, NULL, '2027-01-02 09:49:17.94+00', '2027-01-02 09:49:17.94+00', 0, 'The endpoint answered 503.', NULL, '01a2d5cd-b4f6-7090-bde2-b0a77fa94be9');
INSERT INTO public.bin VALUES ('acme', '00000000-0000-7000-8000-00000000000b', 'erased', 5, 'hush', 1, '2027-01-02 09:49:17.503+00', 'ann', '2027-01-02 09:49:17.503+00', 'ann');
INSERT INTO public.bin VALUES ('acme', '00000000-0000-7000-8000-00000000000a', 'kept', 4, 'hush', 2, '2027-01-02 09:49:17.489+00', 'ann', '2027-01-02 09:49:17.506+00', 'ann');
INSERT INTO public.bin VALUES ('acme', '01a2d5cd-b85d-7d40-88ef-6bf482eae486', 'late', 1, 'hush', 1, '2027-01-02 09:49:18.813+00', NULL, '2027-01-02 09:49:18.813+00', NULL);
INSERT INTO public.crate VALUES ('acme', '01a2d5cd-b0ef-77ea-ad2f-87ce6488c11d', 'Zoë’s "best" \ crate', 12345678901234567890.50, 1, '2027-01-02 09:49:16.903+00', 'ann', '2027-01-02 09:49:16.903+00', 'ann');
INSERT INTO public.effect VALUES ('acme', '01a2d5cd-b169-776f-a816-bae3e8904485', 'packed halfway', 1, '2027-01-02 09:49:17.032+00', NULL, '2027-01-02 09:49:17.032+00', NULL);
INSERT INTO public.lh_commands VALUES ('acme', 'visits', 'guest', 'one', 0, 1);
INSERT INTO public.lh_commands VALUES ('acme', 'visits', 'guest', 'two', 1, 2);
INSERT INTO public.lh_commands VALUES ('acme', 'visits', 'guest', 'three', 2, 3);
INSERT INTO public.lh_events VALUES ('acme', 'visits', 'guest', 1, '01a2d5cd-b101-71eb-96a5-9b8b7c1f2909', '2027-01-02 09:49:16.929+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:a16854e5-5123-4e96-8471-7eaa326957c2:ENC(6fd8b994:ibn9VGsVCKuAG4iqQfogwvjdZObNR4Fbrwz02Pz8JoHGc02g)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_events VALUES ('acme', 'visits', 'guest', 2, '01a2d5cd-b121-726e-93f7-3f3472ff4f58', '2027-01-02 09:49:16.961+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:a16854e5-5123-4e96-8471-7eaa326957c2:ENC(6fd8b994:0Ouk1vNAerKk5ium5zvpZobEXX-dPR8yfwh7cE0D9-UsT7SX)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_events VALUES ('acme', 'visits', 'guest', 3, '01a2d5cd-b140-7506-aa3a-14128870dbbc', '2027-01-02 09:49:16.992+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:a16854e5-5123-4e96-8471-7eaa326957c2:ENC(6fd8b994:pi63GkCdfSNjUqxho8lddL1msn3D00_8MEKiJ3--455PYxECapY)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_events VALUES ('acme', 'visits', 'guest', 4, '01a2d5cd-b856-75f3-9ef1-6fb095dfda2d', '2027-01-02 09:49:18.806+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:a16854e5-5123-4e96-8471-7eaa326957c2:ENC(6fd8b994:a7dysU1TFF9adTxw5p3alyqPAsWBBhsItCj9Lf-zX64Zfmq8Bg)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_idempotency_keys VALUES ('acme', 'ann', 'first', '\xe21c0bf655acfd35bd2d33df3d2f3a3ba936f6b64314159373ef8479f6b63a6f', 201, '{"etag": "\"1\"", "content-type": "application/json; charset=utf-8", "cache-control": "no-store", "leasehold-caller": "Skj5YdRtIY7hAU7Vj3eMnAxh1TAH-9wAkAAMvKbQhxQ"}', '\x7b226964223a2230316132643563642d623065662d373765612d616432662d383763653634383863313164222c226c6162656c223a225a6fc3abe2809973205c22626573745c22205c5c206372617465222c227072696365223a2231323334353637383930313233343536373839302e3530222c2276657273696f6e223a312c22637265617465644174223a22323032372d30312d30325430393a34393a31362e3930335a222c22637265617465644279223a22616e6e222c22757064617465644174223a22323032372d30312d30325430393a34393a31362e3930335a222c22757064617465644279223a22616e6e227d', '2027-01-02 09:49:16.90335+00');
INSERT INTO public.lh_person_keys VALUES ('acme', 'guest', 'a16854e5-5123-4e96-8471-7eaa326957c2', 'ENC(5f6145be:xLseejOHiYoqnBsq2cUx5ek523rzrb0KI3-l2KTmdEJ3d0QWTxezIA-RX4iF2mKFq6BIMKsEJPCE43mN9k82ShYGlhtsLyc)', NULL);
INSERT INTO public.lh_person_keys VALUES ('acme', 'ann', '9fc36885-3479-4138-86d1-467dc6f62465', 'ENC(5f6145be:xCMJS7qXfFqGidBMYWhKFeowkxLCzzlYvmgaIrew5U46zo9ZqtPV0M5eeKxCcQ5s4jwyotDKii35whI5bN9pV9X3QvnvuJY)', NULL);
INSERT INTO public.lh_person_keys VALUES ('acme', 'bob', 'c3f0dff2-ff44-4975-9905-20e98626bba8', NULL, '2027-01-02 09:49:17.428595+00');
INSERT INTO public.lh_person_streams VALUES ('acme', 'guest', 'visits', 'guest');
INSERT INTO public.lh_projection_backlog VALUES ('acme', 'tallies', false, 'visits', 'guest', 4, '2027-01-02 09:49:18.801085+00');
INSERT INTO public.lh_snapshots VALUES ('acme', 'visits', 'guest', 'guest', 1, 2, '{a16854e5-5123-4e96-8471-7eaa326957c2}', 'ENC(21009af4:wnjRSs3Nq_wUAe3jO5jPLBZxKDxu5akvp_oOOeNcKV8dscYZIOGpg4V4t1MPROwAUMelmf0cIJvcNQTDcjKQP36rT3_CRC7fdRduZvGwxGs)');
INSERT INTO public.memo VALUES ('acme', '01a2d5cd-b349-775a-b4e9-17baa683c374', 'create kept 5', 1, '2027-01-02 09:49:17.511+00', 'ann', '2027-01-02 09:49:17.511+00', 'ann');
INSERT INTO public.memo VALUES ('acme', '01a2d5cd-b351-733b-9bcc-82cc81b0ffbb', 'create erased 5', 1, '2027-01-02 09:49:17.519+00', 'ann', '2027-01-02 09:49:17.519+00', 'ann');
INSERT INTO public.memo VALUES ('acme', '01a2d5cd-b353-75a4-9e4f-6cb94c70e3df', 'update kept 4', 1, '2027-01-02 09:49:17.52+00', 'ann', '2027-01-02 09:49:17.52+00', 'ann');
INSERT INTO public.memo VALUES ('acme', '01a2d5cd-b389-7518-9954-cde34fc679fb', 'stocktake on request', 1, '2027-01-02 09:49:17.574+00', 'schedule:stocktake', '2027-01-02 09:49:17.574+00', 'schedule:stocktake');
INSERT INTO public.seat VALUES ('acme', '01a2d5cd-afe5-7566-994d-03d8a7bf3570', 'gus', 'sales', 1, '2027-01-02 09:49:16.644+00', 'ann', '2027-01-02 09:49:16.644+00', 'ann');
INSERT INTO public.tally VALUES ('acme', 'bbb668bf-8897-508e-989e-ed6880285c31', 3, 3, '2027-01-02 09:49:16.949+00', NULL, '2027-01-02 09:49:17.005+00', NULL);
INSERT INTO public.ticket VALUES ('acme', '01a2d5cd-a41d-700e-be3e-7b4c69665518', 'Welcome', 'all', 1, '2027-01-02 09:49:13.626+00', 'onboarding', '2027-01-02 09:49:13.626+00', 'onboarding');
INSERT INTO public.ticket VALUES ('acme', '01a2d5cd-afe8-74f6-9d97-5e5a2e950c84', 'Café invoice', 'billing', 1, '2027-01-02 09:49:16.646+00', 'ann', '2027-01-02 09:49:16.646+00', 'ann');
INSERT INTO public.ticket VALUES ('acme', '01a2d5cd-afe9-7ee9-a076-899312647fa9', 'Café offer', 'sales', 1, '2027-01-02 09:49:16.646+00', 'ann', '2027-01-02 09:49:16.646+00', 'ann');
INSERT INTO tenant_bolt.bin VALUES ('bolt', '00000000-0000-7000-8000-00000000000b', 'erased', 5, 'hush', 1, '2027-01-02 09:49:17.668+00', 'ann', '2027-01-02 09:49:17.668+00', 'ann');
INSERT INTO tenant_bolt.bin VALUES ('bolt', '00000000-0000-7000-8000-00000000000a', 'kept', 4, 'hush', 2, '2027-01-02 09:49:17.661+00', 'ann', '2027-01-02 09:49:17.672+00', 'ann');
INSERT INTO tenant_bolt.bin VALUES ('bolt', '01a2d5cd-b86b-7b02-8e73-74566df6ca1a', 'late', 1, 'hush', 1, '2027-01-02 09:49:18.827+00', NULL, '2027-01-02 09:49:18.827+00', NULL);
INSERT INTO tenant_bolt.crate VALUES ('bolt', '01a2d5cd-b1a5-7005-bd48-81461dc3d9e5', 'Zoë’s "best" \ crate', 12345678901234567890.50, 1, '2027-01-02 09:49:17.092+00', 'ann', '2027-01-02 09:49:17.092+00', 'ann');
INSERT INTO tenant_bolt.effect VALUES ('bolt', '01a2d5cd-b229-76e2-9277-cf73c8e6bbeb', 'packed halfway', 1, '2027-01-02 09:49:17.223+00', NULL, '2027-01-02 09:49:17.223+00', NULL);
INSERT INTO tenant_bolt.lh_commands VALUES ('bolt', 'visits', 'guest', 'one', 0, 1);
INSERT INTO tenant_bolt.lh_commands VALUES ('bolt', 'visits', 'guest', 'two', 1, 2);
INSERT INTO tenant_bolt.lh_commands VALUES ('bolt', 'visits', 'guest', 'three', 2, 3);
INSERT INTO tenant_bolt.lh_events VALUES ('bolt', 'visits', 'guest', 1, '01a2d5cd-b1b1-7000-b7cb-d4fba4afc36f', '2027-01-02 09:49:17.104+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:3f8b816d-a18d-432f-9b19-0081614c3640:ENC(1b438a02:Xdl8otAtzW7vNLrjmjoU1TLkikoX-h_YmTswHVTl_XsfojtJ)"]]', NULL, NULL, NULL);
INSERT INTO tenant_bolt.lh_events VALUES ('bolt', 'visits', 'guest', 2, '01a2d5cd-b1f7-70a9-a7d8-5e9bd4e41532', '2027-01-02 09:49:17.175+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:3f8b816d-a18d-432f-9b19-0081614c3640:ENC(1b438a02:T5P-lD6E4pmplZvcZW-OuPwbxUzvK2HC3x3xf_6_uErDimd4)"]]', NULL, NULL, NULL);
INSERT INTO tenant_bolt.lh_events VALUES ('bolt', 'visits', 'guest', 3, '01a2d5cd-b210-741e-a8f2-84b98d06312d', '2027-01-02 09:49:17.2+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:3f8b816d-a18d-432f-9b19-0081614c3640:ENC(1b438a02:IbDnc1gEeom6UgkKelwrqo3YpfdG7r2moYJJQ9mcw3AusQ95OOE)"]]', NULL, NULL, NULL);
INSERT INTO tenant_bolt.lh_events VALUES ('bolt', 'visits', 'guest', 4, '01a2d5cd-b865-770a-80d0-9a1f17b88bbe', '2027-01-02 09:49:18.821+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:3f8b816d-a18d-432f-9b19-0081614c3640:ENC(1b438a02:rxiHuMP6sg4_Puj9y7yRTcfvFVmAH2C_6cLxyFRrZFAm5-mQpQ)"]]', NULL, NULL, NULL);
INSERT INTO tenant_bolt.lh_idempotency_keys VALUES ('bolt', 'ann', 'first', '\xe21c0bf655acfd35bd2d33df3d2f3a3ba936f6b64314159373ef8479f6b63a6f', 201, '{"etag": "\"1\"", "content-type": "application/json; charset=utf-8", "cache-control": "no-store", "leasehold-caller": "Skj5YdRtIY7hAU7Vj3eMnAxh1TAH-9wAkAAMvKbQhxQ"}', '\x7b226964223a2230316132643563642d623161352d373030352d626434382d383134363164633364396535222c226c6162656c223a225a6fc3abe2809973205c22626573745c22205c5c206372617465222c227072696365223a2231323334353637383930313233343536373839302e3530222c2276657273696f6e223a312c22637265617465644174223a22323032372d30312d30325430393a34393a31372e3039325a222c22637265617465644279223a22616e6e222c22757064617465644174223a22323032372d30312d30325430393a34393a31372e3039325a222c22757064617465644279223a22616e6e227d', '2027-01-02 09:49:17.092244+00');
INSERT INTO tenant_bolt.lh_person_keys VALUES ('bolt', 'guest', '3f8b816d-a18d-432f-9b19-0081614c3640', 'ENC(5f6145be:0pgpooNzi8mIy3-L_MWwlnsIxtw_x3H-XmKXsRCTTeCETp2Oy5femAXxzqoKr4VpAX5zH4jtUS-ygJMze6gGfNAdcpsges0)', NULL);
INSERT INTO tenant_bolt.lh_person_streams VALUES ('bolt', 'guest', 'visits', 'guest');
INSERT INTO tenant_bolt.lh_projection_backlog VALUES ('bolt', 'tallies', false, 'visits', 'guest', 4, '2027-01-02 09:49:18.818108+00');
INSERT INTO tenant_bolt.lh_snapshots VALUES ('bolt', 'visits', 'guest', 'guest', 1, 2, '{3f8b816d-a18d-432f-9b19-0081614c3640}', 'ENC(e268bf29:tnJTxz92Hf-ABZ_8SIDROMXwJgX4zFGUyHRBag576oZNHEIhfzskntLUQnbGuSWe6na2Bp-bsClM3nMzrtXIJO39t_BPGOLzduCN81m-Cww)');
INSERT INTO tenant_bolt.memo VALUES ('bolt', '01a2d5cd-b496-77b2-a9d6-91c29f20b9db', 'create kept 5', 1, '2027-01-02 09:49:17.844+00', 'ann', '2027-01-02 09:49:17.844+00', 'ann');
INSERT INTO tenant_bolt.memo VALUES ('bolt', '01a2d5cd-b4a2-75b0-b38c-22e0a857b58a', 'create erased 5', 1, '2027-01-02 09:49:17.856+00', 'ann', '2027-01-02 09:49:17.856+00', 'ann');
INSERT INTO tenant_bolt.memo VALUES ('bolt', '01a2d5cd-b4a4-78cf-8559-4c428053e503', 'update kept 4', 1, '2027-01-02 09:49:17.856+00', 'ann', '2027-01-02 09:49:17.856+00', 'ann');
INSERT INTO tenant_bolt.memo VALUES ('bolt', '01a2d5cd-b4c7-7acd-bdd6-a03206fde098', 'stocktake on request', 1, '2027-01-02 09:49:17.89+00', 'schedule:stocktake', '2027-01-02 09:49:17.89+00', 'schedule:stocktake');
INSERT INTO tenant_bolt.seat VALUES ('bolt', '01a2d5cd-affe-783b-b54c-518646d929e1', 'gus', 'sales', 1, '2027-01-02 09:49:16.669+00', 'ann', '2027-01-02 09:49:16.669+00', 'ann');
INSERT INTO tenant_bolt.tally VALUES ('bolt', 'bbb668bf-8897-508e-989e-ed6880285c31', 3, 3, '2027-01-02 09:49:17.119+00', NULL, '2027-01-02 09:49:17.207+00', NULL);
INSERT INTO tenant_bolt.ticket VALUES ('bolt', '01a2d5cd-a5cc-706b-9aff-e9169a9e45ed', 'Welcome', 'all', 1, '2027-01-02 09:49:14.054+00', 'onboarding', '2027-01-02 09:49:14.054+00', 'onboarding');
INSERT INTO tenant_bolt.ticket VALUES ('bolt', '01a2d5cd-afff-7286-8420-c83bac286631', 'Café invoice', 'billing', 1, '2027-01-02 09:49:16.67+00', 'ann', '2027-01-02 09:49:16.67+00', 'ann');
INSERT INTO tenant_bolt.ticket VALUES ('bolt', '01a2d5cd-b000-75eb-ab93-540f7363b714', 'Café offer', 'sales', 1, '2027-01-02 09:49:16.67+00', 'ann', '2027-01-02 09:49:16.67+00', 'ann');
SELECT pg_catalog.setval('leasehold.held_messages_position_seq', 1, true);
SELECT pg_catalog.setval('leasehold.outbox_position_seq', 70, true);
ALTER TABLE ONLY leasehold.backup_ends
    ADD CONSTRAINT backup_ends_pkey PRIMARY KEY (backup);
ALTER TABLE ONLY leasehold.change_horizons
    ADD CONSTRAINT change_horizons_pkey PRIMARY KEY (tenant_id);
ALTER TABLE ONLY leasehold.changes
    ADD CONSTRAINT changes_pkey PRIMARY KEY (tenant_id, table_name, row_key, at);
ALTER TABLE ONLY leasehold.consumer_positions
    ADD CONSTRAINT consumer_positions_pkey PRIMARY KEY (service, topic, partition);
ALTER TABLE ONLY leasehold.control_state
    ADD CONSTRAINT control_state_pkey PRIMARY KEY (profile);
ALTER TABLE ONLY leasehold.delayed_messages
    ADD CONSTRAINT delayed_messages_pkey PRIMARY KEY (tenant_id, message_id);
ALTER TABLE ONLY leasehold.forgotten_people
    ADD CONSTRAINT forgotten_people_pkey PRIMARY KEY (tenant, key_id, life);
ALTER TABLE ONLY leasehold.held_messages
    ADD CONSTRAINT held_messages_pkey PRIMARY KEY ("position");
ALTER TABLE ONLY leasehold.held_messages
    ADD CONSTRAINT held_messages_tenant_id_service_subscription_source_message_key UNIQUE (tenant_id, service, subscription, source, message_id, life);
ALTER TABLE ONLY leasehold.history
    ADD CONSTRAINT history_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY leasehold.inbox
    ADD CONSTRAINT inbox_pkey PRIMARY KEY (tenant_id, message_id, source, subscriber);
ALTER TABLE ONLY leasehold.migrations
    ADD CONSTRAINT migrations_pkey PRIMARY KEY (schema_name, name);
ALTER TABLE ONLY leasehold.move_claims
    ADD CONSTRAINT move_claims_pkey PRIMARY KEY (tenant, schema_name);
ALTER TABLE ONLY leasehold.moves
    ADD CONSTRAINT moves_pkey PRIMARY KEY (id);
ALTER TABLE ONLY leasehold.muted_tenants
    ADD CONSTRAINT muted_tenants_pkey PRIMARY KEY (tenant_id);
ALTER TABLE ONLY leasehold.onboardings
    ADD CONSTRAINT onboardings_pkey PRIMARY KEY (tenant_id);
ALTER TABLE ONLY leasehold.outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY ("position");
ALTER TABLE ONLY leasehold.partition_starts
    ADD CONSTRAINT partition_starts_pkey PRIMARY KEY (service, topic, partition);
ALTER TABLE ONLY leasehold.reported_moves
    ADD CONSTRAINT reported_moves_pkey PRIMARY KEY (id);
ALTER TABLE ONLY leasehold.residents
    ADD CONSTRAINT residents_pkey PRIMARY KEY (tenant, schema_name);
ALTER TABLE ONLY leasehold.restore_chunks
    ADD CONSTRAINT restore_chunks_pkey PRIMARY KEY (restore, number);
ALTER TABLE ONLY leasehold.restores
    ADD CONSTRAINT restores_pkey PRIMARY KEY (id);
ALTER TABLE ONLY leasehold.rollbacks
    ADD CONSTRAINT rollbacks_pkey PRIMARY KEY (history, lost_epoch);
ALTER TABLE ONLY leasehold.saga_event_keys
    ADD CONSTRAINT saga_event_keys_pkey PRIMARY KEY (tenant_id, type, key, run);
ALTER TABLE ONLY leasehold.saga_fences
    ADD CONSTRAINT saga_fences_pkey PRIMARY KEY (tenant_id, key);
ALTER TABLE ONLY leasehold.saga_history
    ADD CONSTRAINT saga_history_pkey PRIMARY KEY (tenant_id, run, revision);
ALTER TABLE ONLY leasehold.sagas
    ADD CONSTRAINT sagas_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY leasehold.schedule_states
    ADD CONSTRAINT schedule_states_pkey PRIMARY KEY (tenant_id, name);
ALTER TABLE ONLY leasehold.schedules
    ADD CONSTRAINT schedules_pkey PRIMARY KEY (name);
ALTER TABLE ONLY leasehold.tenant_origins
    ADD CONSTRAINT tenant_origins_pkey PRIMARY KEY (id);
ALTER TABLE ONLY leasehold.tenants
    ADD CONSTRAINT tenants_pkey PRIMARY KEY (id);
ALTER TABLE ONLY leasehold.webhook_deliveries
    ADD CONSTRAINT webhook_deliveries_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY leasehold.webhook_endpoints
    ADD CONSTRAINT webhook_endpoints_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY public.bin
    ADD CONSTRAINT bin_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY public.crate
    ADD CONSTRAINT crate_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY public.effect
    ADD CONSTRAINT effect_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY public.lh_commands
    ADD CONSTRAINT lh_commands_pkey PRIMARY KEY (tenant_id, stream, stream_id, command_id);
ALTER TABLE ONLY public.lh_events
    ADD CONSTRAINT lh_events_pkey PRIMARY KEY (tenant_id, stream, stream_id, version);
ALTER TABLE ONLY public.lh_idempotency_keys
    ADD CONSTRAINT lh_idempotency_keys_pkey PRIMARY KEY (tenant_id, subject, key);
ALTER TABLE ONLY public.lh_person_keys
    ADD CONSTRAINT lh_person_keys_pkey PRIMARY KEY (tenant_id, person);
ALTER TABLE ONLY public.lh_person_keys
    ADD CONSTRAINT lh_person_keys_tenant_id_key_id_key UNIQUE (tenant_id, key_id);
ALTER TABLE ONLY public.lh_person_streams
    ADD CONSTRAINT lh_person_streams_pkey PRIMARY KEY (tenant_id, person, stream, stream_id);
ALTER TABLE ONLY public.lh_projection_backlog
    ADD CONSTRAINT lh_projection_backlog_pkey PRIMARY KEY (tenant_id, projection, for_rebuild, stream, stream_id, version);
ALTER TABLE ONLY public.lh_rebuild_rows
    ADD CONSTRAINT lh_rebuild_rows_pkey PRIMARY KEY (tenant_id, projection, id);
ALTER TABLE ONLY public.lh_rebuilds
    ADD CONSTRAINT lh_rebuilds_pkey PRIMARY KEY (tenant_id, projection);
ALTER TABLE ONLY public.lh_snapshots
    ADD CONSTRAINT lh_snapshots_pkey PRIMARY KEY (tenant_id, stream, stream_id, name);
ALTER TABLE ONLY public.memo
    ADD CONSTRAINT memo_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY public.seat
    ADD CONSTRAINT seat_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY public.tally
    ADD CONSTRAINT tally_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY public.ticket
    ADD CONSTRAINT ticket_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY tenant_bolt.bin
    ADD CONSTRAINT bin_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY tenant_bolt.crate
    ADD CONSTRAINT crate_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY tenant_bolt.effect
    ADD CONSTRAINT effect_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY tenant_bolt.lh_commands
    ADD CONSTRAINT lh_commands_pkey PRIMARY KEY (tenant_id, stream, stream_id, command_id);
ALTER TABLE ONLY tenant_bolt.lh_events
    ADD CONSTRAINT lh_events_pkey PRIMARY KEY (tenant_id, stream, stream_id, version);
ALTER TABLE ONLY tenant_bolt.lh_idempotency_keys
    ADD CONSTRAINT lh_idempotency_keys_pkey PRIMARY KEY (tenant_id, subject, key);
ALTER TABLE ONLY tenant_bolt.lh_person_keys
    ADD CONSTRAINT lh_person_keys_pkey PRIMARY KEY (tenant_id, person);
ALTER TABLE ONLY tenant_bolt.lh_person_keys
    ADD CONSTRAINT lh_person_keys_tenant_id_key_id_key UNIQUE (tenant_id, key_id);
ALTER TABLE ONLY tenant_bolt.lh_person_streams
    ADD CONSTRAINT lh_person_streams_pkey PRIMARY KEY (tenant_id, person, stream, stream_id);
ALTER TABLE ONLY tenant_bolt.lh_projection_backlog
    ADD CONSTRAINT lh_projection_backlog_pkey PRIMARY KEY (tenant_id, projection, for_rebuild, stream, stream_id, version);
ALTER TABLE ONLY tenant_bolt.lh_rebuild_rows
    ADD CONSTRAINT lh_rebuild_rows_pkey PRIMARY KEY (tenant_id, projection, id);
ALTER TABLE ONLY tenant_bolt.lh_rebuilds
    ADD CONSTRAINT lh_rebuilds_pkey PRIMARY KEY (tenant_id, projection);
ALTER TABLE ONLY tenant_bolt.lh_snapshots
    ADD CONSTRAINT lh_snapshots_pkey PRIMARY KEY (tenant_id, stream, stream_id, name);
ALTER TABLE ONLY tenant_bolt.memo
    ADD CONSTRAINT memo_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY tenant_bolt.seat
    ADD CONSTRAINT seat_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY tenant_bolt.tally
    ADD CONSTRAINT tally_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY tenant_bolt.ticket
    ADD CONSTRAINT ticket_pkey PRIMARY KEY (tenant_id, id);
CREATE INDEX changes_age ON leasehold.changes USING btree (table_name COLLATE "POSIX", at);
CREATE INDEX changes_feed ON leasehold.changes USING btree (run, xid, tenant_id);
CREATE INDEX delayed_messages_due ON leasehold.delayed_messages USING btree (due_at);
CREATE INDEX held_messages_claimed ON leasehold.held_messages USING btree (service, retry_at) WHERE (claim IS NOT NULL);
CREATE INDEX held_messages_due ON leasehold.held_messages USING btree (service, retry_at) WHERE (state = 'retrying'::text);
CREATE INDEX held_messages_key ON leasehold.held_messages USING btree (tenant_id, service, subscription, key, "position");
CREATE INDEX held_messages_state ON leasehold.held_messages USING btree (service, state, "position");
CREATE INDEX inbox_age ON leasehold.inbox USING btree (handled_at);
CREATE INDEX moves_chores_after_idx ON leasehold.moves USING btree (chores_after) WHERE (chores_after IS NOT NULL);
CREATE UNIQUE INDEX moves_tenant_idx ON leasehold.moves USING btree (tenant) WHERE (ended_at IS NULL);
CREATE INDEX moves_tenant_started_at_idx ON leasehold.moves USING btree (tenant, started_at);
CREATE INDEX outbox_refused ON leasehold.outbox USING btree (tenant_id, topic, key, "position") WHERE refused;
CREATE INDEX row_counts_tenant_id_schema_name_quota_idx ON leasehold.row_counts USING btree (tenant_id, schema_name, quota);
CREATE UNIQUE INDEX row_counts_tenant_id_schema_name_quota_idx1 ON leasehold.row_counts USING btree (tenant_id, schema_name, quota) WHERE total;
CREATE INDEX saga_fences_by_age ON leasehold.saga_fences USING btree (created_at);
CREATE INDEX saga_history_by_correlation ON leasehold.saga_history USING btree (lower(("left"(split_part(split_part((entries)::text, '"correlationId":"'::text, 2), '"'::text, 1), 200) COLLATE "C"))) WHERE (revision = 1);
CREATE INDEX sagas_by_id_end ON leasehold.sagas USING btree (((COALESCE("substring"(reverse(lower(id)), '[0-9a-f]{12}(?:-[0-9a-f]{4}){3}-[0-9a-f]{8}'::text), translate(reverse(lower(id)), ':_/.'::text, '----'::text)) || '-'::text)));
CREATE INDEX sagas_by_run ON leasehold.sagas USING btree (run);
CREATE INDEX sagas_running_by_tenant ON leasehold.sagas USING btree (tenant_id) WHERE (status = ANY (ARRAY['running'::text, 'compensating'::text]));
CREATE INDEX sagas_under_way ON leasehold.sagas USING btree (status) WHERE (status = ANY (ARRAY['running'::text, 'compensating'::text, 'stuck'::text]));
CREATE INDEX sagas_waiting ON leasehold.sagas USING btree (name, version) WHERE (status = 'waiting'::text);
CREATE INDEX tenants_revision_idx ON leasehold.tenants USING btree (revision);
CREATE INDEX webhook_deliveries_age ON leasehold.webhook_deliveries USING btree (queued_at);
CREATE INDEX webhook_deliveries_claimed ON leasehold.webhook_deliveries USING btree (tenant_id, endpoint_id) WHERE (claim IS NOT NULL);
CREATE INDEX webhook_deliveries_due ON leasehold.webhook_deliveries USING btree (tenant_id, endpoint_id, due_at) WHERE (due_at IS NOT NULL);
CREATE INDEX webhook_deliveries_log ON leasehold.webhook_deliveries USING btree (tenant_id, endpoint_id, occurred_at, id);
CREATE INDEX webhook_deliveries_undelivered ON leasehold.webhook_deliveries USING btree (tenant_id, endpoint_id, status, occurred_at, id) WHERE (status <> 'delivered'::text);
CREATE INDEX lh_events_by_correlation ON public.lh_events USING btree (lower(("left"(correlation_id, 200) COLLATE "C"))) WHERE (correlation_id IS NOT NULL);
CREATE INDEX lh_idempotency_keys_age ON public.lh_idempotency_keys USING brin (created_at);
CREATE INDEX seat_subject_rule_index ON public.seat USING btree (tenant_id, subject);
CREATE INDEX seat_team_rule_index ON public.seat USING btree (tenant_id, team);
CREATE INDEX ticket_search_terms ON public.ticket USING gin (leasehold.search_terms(tenant_id, ARRAY['title'::text], ARRAY[title])) WITH (fastupdate=off);
CREATE INDEX ticket_team_rule_index ON public.ticket USING btree (tenant_id, team);
CREATE INDEX ticket_title_index ON public.ticket USING gin (tenant_id, title reference.gin_trgm_ops);
CREATE INDEX lh_events_by_correlation ON tenant_bolt.lh_events USING btree (lower(("left"(correlation_id, 200) COLLATE "C"))) WHERE (correlation_id IS NOT NULL);
CREATE INDEX lh_idempotency_keys_age ON tenant_bolt.lh_idempotency_keys USING brin (created_at);
CREATE INDEX seat_subject_rule_index ON tenant_bolt.seat USING btree (tenant_id, subject);
CREATE INDEX seat_team_rule_index ON tenant_bolt.seat USING btree (tenant_id, team);
CREATE INDEX ticket_search_terms ON tenant_bolt.ticket USING gin (leasehold.search_terms(tenant_id, ARRAY['title'::text], ARRAY[title])) WITH (fastupdate=off);
CREATE INDEX ticket_team_rule_index ON tenant_bolt.ticket USING btree (tenant_id, team);
CREATE INDEX ticket_title_index ON tenant_bolt.ticket USING gin (tenant_id, title reference.gin_trgm_ops);
CREATE TRIGGER next_revision BEFORE INSERT OR UPDATE OF isolation, status, datasource, database_name, schema_name ON leasehold.tenants FOR EACH ROW EXECUTE FUNCTION leasehold.next_revision();
CREATE TRIGGER part_lives BEFORE UPDATE OF status ON leasehold.tenants FOR EACH ROW WHEN (((old.status = 'deleted'::text) <> (new.status = 'deleted'::text))) EXECUTE FUNCTION leasehold.part_lives();
CREATE TRIGGER lh_history AFTER INSERT OR DELETE OR UPDATE ON public.bin FOR EACH ROW WHEN ((NOT leasehold.copying_rows())) EXECUTE FUNCTION leasehold.record_change('bin', 'tenant_id', '{id}', '{pin}');
CREATE TRIGGER lh_publish AFTER INSERT OR DELETE OR UPDATE ON public.bin FOR EACH ROW WHEN ((NOT leasehold.copying_rows())) EXECUTE FUNCTION leasehold.publish_change('tenant_id', '{id}', '', '{"source":"depot","type":"depot.bin-changed","topic":"depot.events","version":1,"fields":{"label":["label"],"stock":["stock"]}}');
CREATE TRIGGER lh_quota_delete AFTER DELETE ON public.ticket REFERENCING OLD TABLE AS gone FOR EACH STATEMENT EXECUTE FUNCTION leasehold.keep_row_count('depot.max-tickets', 'tenant_id', 'true');
CREATE TRIGGER lh_quota_insert AFTER INSERT ON public.ticket REFERENCING NEW TABLE AS came FOR EACH STATEMENT EXECUTE FUNCTION leasehold.keep_row_count('depot.max-tickets', 'tenant_id', 'true');
CREATE TRIGGER lh_quota_tenant AFTER UPDATE OF tenant_id ON public.ticket FOR EACH STATEMENT WHEN ((COALESCE(current_setting('leasehold.tenant'::text, true), ''::text) = ''::text)) EXECUTE FUNCTION leasehold.reset_row_counts('depot.max-tickets');
CREATE TRIGGER lh_quota_truncate AFTER TRUNCATE ON public.ticket FOR EACH STATEMENT EXECUTE FUNCTION leasehold.reset_row_counts('depot.max-tickets');
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.bin FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.crate FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.effect FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.memo FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.seat FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.tally FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.ticket FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_history AFTER INSERT OR DELETE OR UPDATE ON tenant_bolt.bin FOR EACH ROW WHEN ((NOT leasehold.copying_rows())) EXECUTE FUNCTION leasehold.record_change('bin', 'tenant_id', '{id}', '{pin}');
CREATE TRIGGER lh_publish AFTER INSERT OR DELETE OR UPDATE ON tenant_bolt.bin FOR EACH ROW WHEN ((NOT leasehold.copying_rows())) EXECUTE FUNCTION leasehold.publish_change('tenant_id', '{id}', '', '{"source":"depot","type":"depot.bin-changed","topic":"depot.events","version":1,"fields":{"label":["label"],"stock":["stock"]}}');
CREATE TRIGGER lh_quota_delete AFTER DELETE ON tenant_bolt.ticket REFERENCING OLD TABLE AS gone FOR EACH STATEMENT EXECUTE FUNCTION leasehold.keep_row_count('depot.max-tickets', 'tenant_id', 'true');
CREATE TRIGGER lh_quota_insert AFTER INSERT ON tenant_bolt.ticket REFERENCING NEW TABLE AS came FOR EACH STATEMENT EXECUTE FUNCTION leasehold.keep_row_count('depot.max-tickets', 'tenant_id', 'true');
CREATE TRIGGER lh_quota_tenant AFTER UPDATE OF tenant_id ON tenant_bolt.ticket FOR EACH STATEMENT WHEN ((COALESCE(current_setting('leasehold.tenant'::text, true), ''::text) = ''::text)) EXECUTE FUNCTION leasehold.reset_row_counts('depot.max-tickets');
CREATE TRIGGER lh_quota_truncate AFTER TRUNCATE ON tenant_bolt.ticket FOR EACH STATEMENT EXECUTE FUNCTION leasehold.reset_row_counts('depot.max-tickets');
CREATE TRIGGER lh_stamp BEFORE UPDATE ON tenant_bolt.bin FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON tenant_bolt.crate FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON tenant_bolt.effect FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON tenant_bolt.memo FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON tenant_bolt.seat FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON tenant_bolt.tally FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON tenant_bolt.ticket FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
ALTER TABLE leasehold.change_horizons ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.changes ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.delayed_messages ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.held_messages ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.inbox ENABLE ROW LEVEL SECURITY;
CREATE POLICY lh_rule_closed ON leasehold.changes AS RESTRICTIVE FOR SELECT TO stored_data_depot_request USING (((CURRENT_USER = 'stored_data_depot_owner'::name) OR (current_setting('leasehold.reading_changes'::text, true) = 'on'::text)));
CREATE POLICY lh_system ON leasehold.change_horizons TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.changes TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.delayed_messages TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.held_messages TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.inbox TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.muted_tenants TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.onboardings TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.outbox TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.reported_moves TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.row_counts TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.saga_event_keys TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.saga_fences TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.saga_history TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.sagas TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.schedule_states TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.webhook_deliveries TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.webhook_endpoints TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_tenant ON leasehold.change_horizons TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.changes TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.delayed_messages TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.held_messages TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.inbox TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.muted_tenants TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.onboardings TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.outbox TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.reported_moves TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.row_counts TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.saga_event_keys TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.saga_fences TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.saga_history TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.sagas TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.schedule_states TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.webhook_deliveries TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.webhook_endpoints TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
ALTER TABLE leasehold.muted_tenants ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.onboardings ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.outbox ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.reported_moves ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.row_counts ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_event_keys ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_fences ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_history ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.sagas ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.schedule_states ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.webhook_deliveries ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.webhook_endpoints ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.bin ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.crate ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.effect ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_commands ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_events ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_idempotency_keys ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_person_keys ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_person_streams ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_projection_backlog ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_rebuild_rows ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_rebuilds ENABLE ROW LEVEL SECURITY;
CREATE POLICY lh_rule_create_f29b79304f4b ON public.ticket AS RESTRICTIVE FOR INSERT TO stored_data_depot_request WITH CHECK ((tenant_id >=
CASE
    WHEN leasehold.is_planning() THEN
    CASE
        WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
        ELSE NULL::text
    END
    ELSE ( SELECT
            CASE
                WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
                ELSE NULL::text
            END AS "case")
END));
CREATE POLICY lh_rule_delete_4512e7a47836 ON public.ticket AS RESTRICTIVE FOR DELETE TO stored_data_depot_request USING ((tenant_id >=
CASE
    WHEN leasehold.is_planning() THEN
    CASE
        WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
        ELSE NULL::text
    END
    ELSE ( SELECT
            CASE
                WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
                ELSE NULL::text
            END AS "case")
END));
CREATE POLICY lh_rule_read_50aca93fad66 ON public.ticket AS RESTRICTIVE TO stored_data_depot_request USING (((tenant_id >=
CASE
    WHEN leasehold.is_planning() THEN
    CASE
        WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
        ELSE NULL::text
    END
    ELSE ( SELECT
            CASE
                WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
                ELSE NULL::text
            END AS "case")
END) OR (team = ANY (
CASE
    WHEN leasehold.is_planning() THEN leasehold.caller_values('@teams'::text, NULL::text, 'agent'::text)
    ELSE ( SELECT leasehold.caller_values('@teams'::text, NULL::text, 'agent'::text) AS caller_values)
END)) OR ((tenant_id >=
CASE
    WHEN leasehold.is_planning() THEN
    CASE
        WHEN leasehold.has_role(ARRAY['guest'::text]) THEN ''::text
        ELSE NULL::text
    END
    ELSE ( SELECT
            CASE
                WHEN leasehold.has_role(ARRAY['guest'::text]) THEN ''::text
                ELSE NULL::text
            END AS "case")
END) AND
CASE
    WHEN public.lh_lookup_6f6959438fcc() THEN (team = ANY (
    CASE
        WHEN leasehold.is_planning() THEN
        CASE
            WHEN leasehold.has_role(ARRAY['guest'::text]) THEN public.lh_lookup_50a2037ed21a()
            ELSE NULL::text[]
        END
        ELSE ( SELECT
                CASE
                    WHEN leasehold.has_role(ARRAY['guest'::text]) THEN public.lh_lookup_50a2037ed21a()
                    ELSE NULL::text[]
                END AS "case")
    END))
    ELSE (EXISTS ( SELECT
       FROM public.seat r1
      WHERE ((r1.team = ticket.team) AND (r1.subject = ANY (
            CASE
                WHEN leasehold.is_planning() THEN leasehold.caller_values('subject'::text, NULL::text, 'guest'::text)
                ELSE ( SELECT leasehold.caller_values('subject'::text, NULL::text, 'guest'::text) AS caller_values)
            END)))))
END)));
CREATE POLICY lh_rule_update_4cabf720093c ON public.ticket AS RESTRICTIVE FOR UPDATE TO stored_data_depot_request USING ((tenant_id >=
CASE
    WHEN leasehold.is_planning() THEN
    CASE
        WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
        ELSE NULL::text
    END
    ELSE ( SELECT
            CASE
                WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
                ELSE NULL::text
            END AS "case")
END));
ALTER TABLE public.lh_snapshots ENABLE ROW LEVEL SECURITY;
CREATE POLICY lh_system ON public.bin TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.crate TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.effect TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.lh_commands TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.lh_events TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.lh_idempotency_keys TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.lh_person_keys TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.lh_person_streams TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.lh_projection_backlog TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.lh_rebuild_rows TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.lh_rebuilds TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.lh_snapshots TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.memo TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.seat TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.tally TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.ticket TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_tenant ON public.bin TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.crate TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.effect TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_commands TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_events TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_idempotency_keys TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_person_keys TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_person_streams TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_projection_backlog TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_rebuild_rows TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_rebuilds TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_snapshots TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.memo TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.seat TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.tally TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.ticket TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
ALTER TABLE public.memo ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.seat ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.tally ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.ticket ENABLE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.bin ENABLE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.crate ENABLE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.effect ENABLE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.lh_commands ENABLE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.lh_events ENABLE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.lh_idempotency_keys ENABLE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.lh_person_keys ENABLE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.lh_person_streams ENABLE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.lh_projection_backlog ENABLE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.lh_rebuild_rows ENABLE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.lh_rebuilds ENABLE ROW LEVEL SECURITY;
CREATE POLICY lh_rule_create_f29b79304f4b ON tenant_bolt.ticket AS RESTRICTIVE FOR INSERT TO stored_data_depot_request WITH CHECK ((tenant_id >=
CASE
    WHEN leasehold.is_planning() THEN
    CASE
        WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
        ELSE NULL::text
    END
    ELSE ( SELECT
            CASE
                WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
                ELSE NULL::text
            END AS "case")
END));
CREATE POLICY lh_rule_delete_4512e7a47836 ON tenant_bolt.ticket AS RESTRICTIVE FOR DELETE TO stored_data_depot_request USING ((tenant_id >=
CASE
    WHEN leasehold.is_planning() THEN
    CASE
        WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
        ELSE NULL::text
    END
    ELSE ( SELECT
            CASE
                WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
                ELSE NULL::text
            END AS "case")
END));
CREATE POLICY lh_rule_read_50aca93fad66 ON tenant_bolt.ticket AS RESTRICTIVE TO stored_data_depot_request USING (((tenant_id >=
CASE
    WHEN leasehold.is_planning() THEN
    CASE
        WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
        ELSE NULL::text
    END
    ELSE ( SELECT
            CASE
                WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
                ELSE NULL::text
            END AS "case")
END) OR (team = ANY (
CASE
    WHEN leasehold.is_planning() THEN leasehold.caller_values('@teams'::text, NULL::text, 'agent'::text)
    ELSE ( SELECT leasehold.caller_values('@teams'::text, NULL::text, 'agent'::text) AS caller_values)
END)) OR ((tenant_id >=
CASE
    WHEN leasehold.is_planning() THEN
    CASE
        WHEN leasehold.has_role(ARRAY['guest'::text]) THEN ''::text
        ELSE NULL::text
    END
    ELSE ( SELECT
            CASE
                WHEN leasehold.has_role(ARRAY['guest'::text]) THEN ''::text
                ELSE NULL::text
            END AS "case")
END) AND
CASE
    WHEN tenant_bolt.lh_lookup_6f6959438fcc() THEN (team = ANY (
    CASE
        WHEN leasehold.is_planning() THEN
        CASE
            WHEN leasehold.has_role(ARRAY['guest'::text]) THEN tenant_bolt.lh_lookup_50a2037ed21a()
            ELSE NULL::text[]
        END
        ELSE ( SELECT
                CASE
                    WHEN leasehold.has_role(ARRAY['guest'::text]) THEN tenant_bolt.lh_lookup_50a2037ed21a()
                    ELSE NULL::text[]
                END AS "case")
    END))
    ELSE (EXISTS ( SELECT
       FROM tenant_bolt.seat r1
      WHERE ((r1.team = ticket.team) AND (r1.subject = ANY (
            CASE
                WHEN leasehold.is_planning() THEN leasehold.caller_values('subject'::text, NULL::text, 'guest'::text)
                ELSE ( SELECT leasehold.caller_values('subject'::text, NULL::text, 'guest'::text) AS caller_values)
            END)))))
END)));
CREATE POLICY lh_rule_update_4cabf720093c ON tenant_bolt.ticket AS RESTRICTIVE FOR UPDATE TO stored_data_depot_request USING ((tenant_id >=
CASE
    WHEN leasehold.is_planning() THEN
    CASE
        WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
        ELSE NULL::text
    END
    ELSE ( SELECT
            CASE
                WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
                ELSE NULL::text
            END AS "case")
END));
ALTER TABLE tenant_bolt.lh_snapshots ENABLE ROW LEVEL SECURITY;
CREATE POLICY lh_system ON tenant_bolt.bin TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON tenant_bolt.crate TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON tenant_bolt.effect TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON tenant_bolt.lh_commands TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON tenant_bolt.lh_events TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON tenant_bolt.lh_idempotency_keys TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON tenant_bolt.lh_person_keys TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON tenant_bolt.lh_person_streams TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON tenant_bolt.lh_projection_backlog TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON tenant_bolt.lh_rebuild_rows TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON tenant_bolt.lh_rebuilds TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON tenant_bolt.lh_snapshots TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON tenant_bolt.memo TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON tenant_bolt.seat TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON tenant_bolt.tally TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON tenant_bolt.ticket TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_tenant ON tenant_bolt.bin TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON tenant_bolt.crate TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON tenant_bolt.effect TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON tenant_bolt.lh_commands TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON tenant_bolt.lh_events TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON tenant_bolt.lh_idempotency_keys TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON tenant_bolt.lh_person_keys TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON tenant_bolt.lh_person_streams TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON tenant_bolt.lh_projection_backlog TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON tenant_bolt.lh_rebuild_rows TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON tenant_bolt.lh_rebuilds TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON tenant_bolt.lh_snapshots TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON tenant_bolt.memo TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON tenant_bolt.seat TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON tenant_bolt.tally TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON tenant_bolt.ticket TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
ALTER TABLE tenant_bolt.memo ENABLE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.seat ENABLE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.tally ENABLE ROW LEVEL SECURITY;
ALTER TABLE tenant_bolt.ticket ENABLE ROW LEVEL SECURITY;
REVOKE CONNECT,TEMPORARY ON DATABASE stored_data_depot FROM PUBLIC;
GRANT CONNECT ON DATABASE stored_data_depot TO stored_data_depot_request;
GRANT CONNECT,TEMPORARY ON DATABASE stored_data_depot TO stored_data_depot_system;
GRANT USAGE ON SCHEMA leasehold TO stored_data_depot_request;
GRANT USAGE ON SCHEMA leasehold TO stored_data_depot_system;
GRANT USAGE ON SCHEMA public TO stored_data_depot_request;
GRANT USAGE ON SCHEMA public TO stored_data_depot_system;
GRANT USAGE ON SCHEMA reference TO stored_data_depot_request;
GRANT USAGE ON SCHEMA reference TO stored_data_depot_system;
GRANT USAGE ON SCHEMA tenant_bolt TO stored_data_depot_request;
GRANT USAGE ON SCHEMA tenant_bolt TO stored_data_depot_system;
REVOKE ALL ON PROCEDURE leasehold.drop_history(IN entity text) FROM PUBLIC;
REVOKE ALL ON FUNCTION leasehold.place_change(tenant text, entity text, which text, was json, is_now json) FROM PUBLIC;
REVOKE ALL ON FUNCTION leasehold.record_change() FROM PUBLIC;
REVOKE ALL ON FUNCTION leasehold.record_rows(entity text, tenant_column text, key text[], omitted text[], one record, other record) FROM PUBLIC;
REVOKE ALL ON PROCEDURE leasehold.reshape_history(IN target regclass, IN entity text, IN key text[], IN names jsonb, IN retyped text[]) FROM PUBLIC;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.backup_ends TO stored_data_depot_system;
GRANT SELECT ON TABLE leasehold.catalog_revision TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.change_horizons TO stored_data_depot_system;
GRANT SELECT ON TABLE leasehold.changes TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.changes TO stored_data_depot_system;
GRANT SELECT,INSERT,UPDATE ON TABLE leasehold.consumer_positions TO stored_data_depot_system;
GRANT SELECT,INSERT,UPDATE ON TABLE leasehold.control_state TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.delayed_messages TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.delayed_messages TO stored_data_depot_system;
GRANT SELECT ON TABLE leasehold.erasure_secret TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.forgotten_people TO stored_data_depot_system;
GRANT SELECT ON TABLE leasehold.held_messages TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.held_messages TO stored_data_depot_system;
GRANT USAGE ON SEQUENCE leasehold.held_messages_position_seq TO stored_data_depot_request;
GRANT ALL ON SEQUENCE leasehold.held_messages_position_seq TO stored_data_depot_system;
GRANT SELECT,UPDATE ON TABLE leasehold.history TO stored_data_depot_system;
GRANT SELECT,INSERT ON TABLE leasehold.inbox TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.inbox TO stored_data_depot_system;
GRANT SELECT ON TABLE leasehold.migrations TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.move_claims TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.muted_tenants TO stored_data_depot_system;
GRANT SELECT,INSERT ON TABLE leasehold.onboardings TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.onboardings TO stored_data_depot_system;
GRANT INSERT ON TABLE leasehold.outbox TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.outbox TO stored_data_depot_system;
GRANT USAGE ON SEQUENCE leasehold.outbox_position_seq TO stored_data_depot_request;
GRANT ALL ON SEQUENCE leasehold.outbox_position_seq TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.partition_starts TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.reported_moves TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.reported_moves TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.residents TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.restore_chunks TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.restores TO stored_data_depot_system;
GRANT SELECT,INSERT,UPDATE ON TABLE leasehold.rollbacks TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.row_counts TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE ON TABLE leasehold.saga_event_keys TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.saga_event_keys TO stored_data_depot_system;
GRANT SELECT,INSERT,UPDATE ON TABLE leasehold.saga_fences TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.saga_fences TO stored_data_depot_system;
GRANT SELECT,INSERT ON TABLE leasehold.saga_history TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.saga_history TO stored_data_depot_system;
GRANT SELECT,INSERT,UPDATE ON TABLE leasehold.sagas TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.sagas TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.schedule_states TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.schedule_states TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.schedules TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.tenant_origins TO stored_data_depot_system;
GRANT SELECT ON TABLE leasehold.tenant_tables TO stored_data_depot_system;
GRANT SELECT ON TABLE leasehold.tenants TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.webhook_deliveries TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.webhook_deliveries TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.webhook_endpoints TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.webhook_endpoints TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.bin TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.bin TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.crate TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.crate TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.effect TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.effect TO stored_data_depot_system;
GRANT SELECT,INSERT ON TABLE public.lh_commands TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_commands TO stored_data_depot_system;
GRANT SELECT,INSERT ON TABLE public.lh_events TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_events TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_idempotency_keys TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_idempotency_keys TO stored_data_depot_system;
GRANT SELECT,INSERT,UPDATE ON TABLE public.lh_person_keys TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_person_keys TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_person_streams TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_person_streams TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_projection_backlog TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_projection_backlog TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_rebuild_rows TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_rebuild_rows TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_rebuilds TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_rebuilds TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_snapshots TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_snapshots TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.memo TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.memo TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.seat TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.seat TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.tally TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.tally TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.ticket TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.ticket TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.bin TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.bin TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.crate TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.crate TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.effect TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.effect TO stored_data_depot_system;
GRANT SELECT,INSERT ON TABLE tenant_bolt.lh_commands TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.lh_commands TO stored_data_depot_system;
GRANT SELECT,INSERT ON TABLE tenant_bolt.lh_events TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.lh_events TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.lh_idempotency_keys TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.lh_idempotency_keys TO stored_data_depot_system;
GRANT SELECT,INSERT,UPDATE ON TABLE tenant_bolt.lh_person_keys TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.lh_person_keys TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.lh_person_streams TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.lh_person_streams TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.lh_projection_backlog TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.lh_projection_backlog TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.lh_rebuild_rows TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.lh_rebuild_rows TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.lh_rebuilds TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.lh_rebuilds TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.lh_snapshots TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.lh_snapshots TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.memo TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.memo TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.seat TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.seat TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.tally TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.tally TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.ticket TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.ticket TO stored_data_depot_system;
ALTER DEFAULT PRIVILEGES FOR ROLE stored_data_depot_owner GRANT USAGE ON SEQUENCES  TO stored_data_depot_request;
ALTER DEFAULT PRIVILEGES FOR ROLE stored_data_depot_owner GRANT ALL ON SEQUENCES  TO stored_data_depot_system;
SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
\connect postgres
CREATE DATABASE stored_data_depot__cork;
\connect postgres
ALTER DATABASE stored_data_depot__cork OWNER TO stored_data_depot_owner;
\connect stored_data_depot__cork
SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA leasehold;
ALTER SCHEMA leasehold OWNER TO stored_data_depot_owner;
CREATE SCHEMA reference;
ALTER SCHEMA reference OWNER TO stored_data_depot_owner;
CREATE EXTENSION IF NOT EXISTS btree_gin WITH SCHEMA reference;
COMMENT ON EXTENSION btree_gin IS 'support for indexing common datatypes in GIN';
CREATE EXTENSION IF NOT EXISTS pg_trgm WITH SCHEMA reference;
COMMENT ON EXTENSION pg_trgm IS 'text similarity measurement and index searching based on trigrams';
CREATE PROCEDURE leasehold.add_quota(IN target regclass, IN which text, IN tenant_column name DEFAULT 'tenant_id'::name, IN deleted_column name DEFAULT NULL::name)
    LANGUAGE plpgsql
    AS $_$
  declare
    condition constant text := coalesce(quote_ident(deleted_column) || ' is null', 'true');
    keep constant text := format(
      'for each statement execute function leasehold.keep_row_count(%L, %L, %L)', which, tenant_column, condition);
    reset constant text := format('execute function leasehold.reset_row_counts(%L)', which);
  begin
    call leasehold.drop_quota(target);
    execute format('create trigger lh_quota_insert after insert on %s referencing new table as came %s', target, keep);
    execute format('create trigger lh_quota_delete after delete on %s referencing old table as gone %s', target, keep);
    if deleted_column is not null then
      execute format(
        'create trigger lh_quota_update after update on %s referencing old table as gone new table as came %s', target, keep);
    end if;
    execute format('create trigger lh_quota_truncate after truncate on %s %s', target, reset);
    execute format($ddl$create trigger lh_quota_tenant after update of %I on %s
      when (coalesce(current_setting('leasehold.tenant', true), '') = '') %s$ddl$, tenant_column, target, reset);
    delete from leasehold.row_counts where quota = which
      and schema_name = (select nspname::text from pg_class c join pg_namespace n on n.oid = relnamespace where c.oid = target);
  end $_$;
ALTER PROCEDURE leasehold.add_quota(IN target regclass, IN which text, IN tenant_column name, IN deleted_column name) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.add_rows(who text, place text, which text, added bigint, most bigint, inserted boolean, target regclass, tenant_column text, condition text) RETURNS void
    LANGUAGE plpgsql
    AS $_$
  declare
    lock_key constant bigint := hashtextextended('lh_quota/' || place || '/' || which || '/' || who, 0);
    memo_name constant text := 'leasehold.rows_' || md5(which);
    memo constant text[] := string_to_array(current_setting(memo_name, true), ' ');
    held constant boolean := coalesce(memo[1] = lock_key::text, false);
    statement constant text := extract(epoch from statement_timestamp());
    counts boolean := held and memo[3] = statement;
    trusted boolean;
    used bigint;
  begin
    if held then used := memo[2]::bigint + added; end if;
    if added = 0 then
      -- An insert of no rows makes the count if there is none.
      if not inserted or held or exists (select from leasehold.row_counts where (tenant_id, schema_name, quota) = (who, place, which) and total and amount is not null)
      then return; end if;
    elsif not counts and (added < 0 or used <= most) then
      insert into leasehold.row_counts values (who, place, which, false, added);
      if held then perform set_config(memo_name, concat_ws(' ', lock_key, used, '-'), true); end if;
      return;
    end if;
    perform pg_advisory_xact_lock(lock_key);
    with folded as (delete from leasehold.row_counts where (tenant_id, schema_name, quota) = (who, place, which) and not total returning amount)
    update leasehold.row_counts set amount = amount + added + (select coalesce(sum(amount), 0) from folded)
    where (tenant_id, schema_name, quota) = (who, place, which) and total returning amount into used;
    -- A snapshot from before the lock may miss rows. It leaves an empty total, and one that sees that total misses none.
    trusted := current_setting('transaction_isolation') = 'read committed' or (found and not held);
    counts := counts or used is null;
    if counts then
      execute format(
        'with folded as (delete from leasehold.row_counts where (tenant_id, schema_name, quota) = ($1, $2, $3) and not total)
         select count(*) from %s where %I = %L and %s', target, tenant_column, who, condition)
      into used using who, place, which;
      insert into leasehold.row_counts values (who, place, which, true, case when trusted then used end)
      on conflict (tenant_id, schema_name, quota) where total do update set amount = excluded.amount;
    end if;
    if added > 0 and used > most then
      raise exception 'the quota % allows % rows', which, most using errcode = 'LH020',
        detail = json_build_object('quota', which, 'limit', most, 'counted', counts)::text;
    end if;
    perform set_config(memo_name, concat_ws(' ', lock_key, used, case when counts then statement else '-' end), true);
  end $_$;
ALTER FUNCTION leasehold.add_rows(who text, place text, which text, added bigint, most bigint, inserted boolean, target regclass, tenant_column text, condition text) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.add_rule(IN target regclass, IN policy name, IN command text, IN conditions text)
    LANGUAGE plpgsql
    AS $$
  begin
    execute format('create policy %I on %s as restrictive for %s to %I %s',
      policy, target, command, 'stored_data_depot_request', conditions);
  end $$;
ALTER PROCEDURE leasehold.add_rule(IN target regclass, IN policy name, IN command text, IN conditions text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.admit(placement name) RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
  declare
    who text collate "default" := current_setting('leasehold.tenant');
    place text collate "default" := placement;
    pin text collate "default" := nullif(current_setting('leasehold.life', true), '');
    fits boolean;
  begin
    if pg_try_advisory_xact_lock_shared(leasehold.resident_lock(who, place)) then
      if current_setting('transaction_isolation') = 'read committed' or current_setting('transaction_read_only') = 'on' then
        select life = split_part(pin, '/', 1) and generation::text = nullif(split_part(pin, '/', 2), '') into fits
        from leasehold.residents where tenant = who and schema_name = place;
      else
        select life = split_part(pin, '/', 1) and generation::text = nullif(split_part(pin, '/', 2), '') into fits
        from leasehold.residents where tenant = who and schema_name = place for key share;
      end if;
      if found and fits is not false then return; end if;
    end if;
    raise exception 'the tenant % is not admitted here', who using errcode = 'LH001';
  end $$;
ALTER FUNCTION leasehold.admit(placement name) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.adopt(IN tenant_column name, VARIADIC targets regclass[])
    LANGUAGE plpgsql
    AS $$
  declare
    tables regclass[] := array(select distinct coalesce(pg_partition_root(t), t) from unnest(targets) t);
    columns name[] := array_fill(tenant_column, array[cardinality(tables)]);
    target regclass;
    key name;
    place oid;
  begin
    -- What the tenant column points at is the table of tenants, whose key says whose row it is.
    for target, key, place in
      select distinct k.confrelid, theirs.attname, c.relnamespace
      from pg_constraint k join pg_class c on c.oid = k.confrelid
      join pg_attribute own on own.attrelid = k.conrelid and k.conkey = array[own.attnum] and own.attname = tenant_column
      join pg_attribute theirs on theirs.attrelid = k.confrelid and theirs.attnum = k.confkey[1]
      where k.contype = 'f' and k.conparentid = 0 and coalesce(pg_partition_root(k.conrelid), k.conrelid) = any (tables)
        and not exists (select from pg_policy where polrelid = k.confrelid and polname = 'lh_tenant')
    loop
      if place = 'reference'::regnamespace then
        call leasehold.share_own_row(target, key);
        continue;
      end if;
      tables := tables || array(select target where target <> all (tables));
      columns[array_position(tables, target)] := key;
      call leasehold.keep_across_tenants(target, key);
      execute format('alter table %s alter %I drop identity if exists', target, key);
    end loop;
    for target, key in select * from unnest(tables, columns) loop
      call leasehold.protect(target, key);
      call leasehold.guard_triggers(target);
      execute (
        select format('alter table %s alter %I set not null', target, key) || case when attidentity = '' and attgenerated = ''
          then format(', alter %I set default leasehold.current_tenant()::%s', key, format_type(atttypid, null)) else '' end
        from pg_attribute where attrelid = target and attname = key);
    end loop;
    for place in select distinct relnamespace from pg_class where oid = any (tables) loop
      call leasehold.open_sequences(place);
    end loop;
    call leasehold.rebuild_keys(tables, columns, tenant_column);
    call leasehold.share_types(tables);
  end $$;
ALTER PROCEDURE leasehold.adopt(IN tenant_column name, VARIADIC targets regclass[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.caller_has_role(roles text[]) RETURNS boolean
    LANGUAGE plpgsql STABLE PARALLEL SAFE
    AS $$
  begin
    return case when starts_with(current_setting('leasehold.caller', true), '{') and not (current_user <> 'stored_data_depot_request' and pg_has_role('stored_data_depot_system', 'usage'))
      then '*' = any (roles) or (current_setting('leasehold.caller', true)::jsonb ->> 'roles')::text[] && roles
      else false end;
  end $$;
ALTER FUNCTION leasehold.caller_has_role(roles text[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.caller_reaches_all(roles text[], rolling_out boolean) RETURNS boolean
    LANGUAGE plpgsql STABLE PARALLEL SAFE
    AS $$
  declare caller text := current_setting('leasehold.caller', true);
  begin
    if starts_with(caller, '{') then
      return (caller::jsonb ->> 'roles')::text[] && roles or '*' = any (roles) or (current_user <> 'stored_data_depot_request' and pg_has_role('stored_data_depot_system', 'usage'));
    elsif starts_with(caller, '!') or coalesce(caller, '') = '' and rolling_out or (current_user <> 'stored_data_depot_request' and pg_has_role('stored_data_depot_system', 'usage')) then
      return true;
    end if;
    raise exception 'no caller is in scope, and the table has rules' using errcode = 'LH070',
      hint = 'Give withTenant a caller, or use tenancy.withoutRules.';
  end $$;
ALTER FUNCTION leasehold.caller_reaches_all(roles text[], rolling_out boolean) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.caller_values(key text, sample anyelement, role text DEFAULT NULL::text) RETURNS anyarray
    LANGUAGE sql STABLE
    AS $$
    select case when leasehold.is_ruled_out(array[role]) then null else leasehold.values_of_caller(key, sample, role) end
  $$;
ALTER FUNCTION leasehold.caller_values(key text, sample anyelement, role text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.candidates(target regclass, query jsonb, take bigint, counting boolean, OUT parts oid[], OUT tuples tid[], OUT ranks integer[], OUT total bigint) RETURNS record
    LANGUAGE plpgsql STABLE SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET plan_cache_mode TO 'force_generic_plan'
    SET cpu_tuple_cost TO '1'
    SET enable_seqscan TO 'off'
    SET max_parallel_workers_per_gather TO '0'
    SET jit TO 'off'
    SET client_min_messages TO 'error'
    AS $_$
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
        and has_table_privilege(polroles[1], target, 'select') and not exists (
    select from pg_policy other, unnest(other.polroles) role
    where other.polrelid = target and other.polname not in ('lh_tenant', 'lh_system') and other.polcmd in ('r', '*')
      and case when role = 0 then true when other.polpermissive then pg_has_role(own.polroles[1], role, 'usage')
        else pg_has_role(current_user, role, 'usage') end)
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
      execute format(gather, texts.sift, 'limit ' || take) using 5000 + take into parts, tuples, ranks, total;
      if total = 0 or ranks[1] < 5000 + take then
        ranks := null;
        return;
      end if;
    end if;
    execute format(gather, texts.plain, 'limit ' || take) into parts, tuples, ranks, total;
  exception when others then
    -- An error could quote another tenant's row. If the query is at fault, it fails again under the policies.
    total := null;
  end $_$;
ALTER FUNCTION leasehold.candidates(target regclass, query jsonb, take bigint, counting boolean, OUT parts oid[], OUT tuples tid[], OUT ranks integer[], OUT total bigint) OWNER TO stored_data_depot_system;
CREATE FUNCTION leasehold.column_list(target regclass, numbers smallint[]) RETURNS text
    LANGUAGE sql STABLE
    RETURN (SELECT string_agg(quote_ident((pg_attribute.attname)::text), ', '::text ORDER BY n.place) AS string_agg FROM (unnest(column_list.numbers) WITH ORDINALITY n(number, place) JOIN pg_attribute ON (((pg_attribute.attrelid = (column_list.target)::oid) AND (pg_attribute.attnum = n.number)))));
ALTER FUNCTION leasehold.column_list(target regclass, numbers smallint[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.condition_text(target regclass, condition jsonb) RETURNS text
    LANGUAGE plpgsql STABLE
    AS $$
  declare
    sign text := condition ->> 1;
    given constant jsonb := condition -> 2;
    value text := condition ->> 2;
    operand record;
    parts text[] := '{}';
    literals text[] := '{}';
  begin
    if jsonb_typeof(condition) = 'object' then
      sign := case when condition ? 'not' then 'not' when condition ? 'or' then 'or' else 'and' end;
      if condition - sign <> '{}' or not condition ? sign or (sign <> 'not' and jsonb_typeof(condition -> sign) <> 'array') then
        return leasehold.refuse_query('an object must be {"and": [...]}, {"or": [...]} or {"not": ...}');
      end if;
      if sign = 'not' then return format('(%s is not true)', leasehold.condition_text(target, condition -> sign)); end if;
      for n in 0 .. jsonb_array_length(condition -> sign) - 1 loop
        parts := parts || leasehold.condition_text(target, condition -> sign -> n);
      end loop;
      if parts = '{}' then return (sign = 'and')::text; end if;
      return '(' || array_to_string(parts, ' ' || sign || ' ') || ')';
    end if;
    if sign is null or sign <> all ('{in,is null,like,ilike,=,<,<=,>,>=,@>,<@,&&,?,@@}') or (given is null) <> (sign = 'is null') then
      return leasehold.refuse_query('a condition must be [column, "is null"] or [column, operator, value], '
        || 'with one of the operators in like ilike = < <= > >= @> <@ && ? @@');
    end if;
    if jsonb_typeof(condition -> 0) = 'array' then
      for n in 0 .. jsonb_array_length(condition -> 0) - 1 loop
        operand := leasehold.operand_of(target, condition -> 0 ->> n);
        if sign <> all ('{<,<=,>,>=}') or operand.home <> 'pg_catalog' or given -> n is null then
          return leasehold.refuse_query('several columns are compared by <, <=, > or >=, with a value for each, and have built-in types');
        end if;
        parts := parts || operand.expression;
        literals := literals || quote_nullable(given ->> n);
      end loop;
      return format('((%s) operator(pg_catalog.%s) (%s))', array_to_string(parts, ', '), sign, array_to_string(literals, ', '));
    end if;
    operand := leasehold.operand_of(target, condition ->> 0);
    if sign = 'is null' then return format('(%s is null)', operand.expression); end if;
    if sign in ('like', 'ilike') then
      -- PostgreSQL refuses such a pattern only once a row matches the rest of it, which would tell of that row.
      if (length(value) - length(rtrim(value, chr(92)))) % 2 = 1 then
        return leasehold.refuse_query('a pattern must not end with a single backslash');
      end if;
      return format('(%s operator(pg_catalog.%s) %L)', operand.expression, case sign when 'like' then '~~' else '~~*' end, value);
    end if;
    if sign = '@@' then
      return format('(%s operator(pg_catalog.@@) pg_catalog.websearch_to_tsquery(%L, %L))',
        operand.expression, coalesce(condition ->> 3, 'simple'), value);
    end if;
    if operand.is_json and sign not in ('in', '?') then
      value := given::text;
    elsif jsonb_typeof(given) = 'array' then
      value := array(select case when operand.is_json then member::text else member #>> '{}' end from jsonb_array_elements(given) member)::text;
    end if;
    if sign = 'in' then return format('(%s operator(%s.=) any (%L))', operand.expression, operand.home, value); end if;
    return format('(%s operator(%s.%s) %L)', operand.expression, operand.home, sign, value);
  end $$;
ALTER FUNCTION leasehold.condition_text(target regclass, condition jsonb) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.copying() RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN COALESCE((current_setting('leasehold.copying'::text, true) = 'on'::text), false);
ALTER FUNCTION leasehold.copying() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.copying_rows() RETURNS boolean
    LANGUAGE plpgsql STABLE
    AS $$
  begin
    return pg_catalog.current_setting('leasehold.copying', true) is not distinct from 'on'
      and leasehold.is_copying_login();
  end $$;
ALTER FUNCTION leasehold.copying_rows() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.count_rows(target regclass, query jsonb) RETURNS bigint
    LANGUAGE plpgsql STABLE
    AS $$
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
      candidates := leasehold.candidates(target, unordered, 10000, true);
      if candidates.total = 10000 then
        execute format('select count(*) from (%s %s) found', (leasehold.query_texts(target, unordered, false)).plain, 'limit ' || most)
        into total;
        return total;
      end if;
    end if;
    return (select count(*) from leasehold.locate_rows(target, unordered));
  end $$;
ALTER FUNCTION leasehold.count_rows(target regclass, query jsonb) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.current_actor() RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN NULLIF(current_setting('leasehold.actor'::text, true), ''::text);
ALTER FUNCTION leasehold.current_actor() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.no_tenant() RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL SAFE
    AS $$
  begin
    raise exception 'no tenant is in scope' using errcode = 'LH000', hint = 'Use tenancy.db inside withTenant.';
  end $$;
ALTER FUNCTION leasehold.no_tenant() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.current_tenant() RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN CASE WHEN (current_setting('leasehold.tenant'::text, true) <> ''::text) THEN current_setting('leasehold.tenant'::text, true) ELSE leasehold.no_tenant() END;
ALTER FUNCTION leasehold.current_tenant() OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.drop_history(IN entity text)
    LANGUAGE plpgsql
    AS $_$
  begin
    execute 'delete from leasehold.changes where table_name = $1 and ' || case when current_schema() = 'public'
    then 'tenant_id not in (select tenant from leasehold.residents where schema_name <> $2)'
    else 'tenant_id = any (array(select tenant from leasehold.residents where schema_name = $2))' end
    using entity, current_schema()::text collate "default";
  end $_$;
ALTER PROCEDURE leasehold.drop_history(IN entity text) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.drop_quota(IN target regclass)
    LANGUAGE plpgsql
    AS $$
  declare
    found_name name;
  begin
    for found_name in select tgname from pg_trigger where tgrelid = target and starts_with(tgname, 'lh_quota_') loop
      execute format('drop trigger %I on %s', found_name, target);
    end loop;
  end $$;
ALTER PROCEDURE leasehold.drop_quota(IN target regclass) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.ensure_index(IN target regclass, IN numbers smallint[], IN is_key boolean)
    LANGUAGE plpgsql
    AS $$
  declare
    wanted text := (select relname from pg_class where oid = target) || '_'
      || replace(replace(leasehold.column_list(target, numbers[2:]), ', ', '_'), '"', '') || '_lh';
  begin
    if exists (
      select from pg_index join pg_class c on c.oid = indexrelid join pg_am am on am.oid = relam and amname = 'btree'
      where indrelid = target and indisvalid and indpred is null and indnkeyatts >= cardinality(numbers)
        and (indkey::int2[])[0:cardinality(numbers) - 1] @> numbers
        and (not is_key or (indisunique and indimmediate and indnkeyatts = cardinality(numbers)))
    ) then return; end if;
    -- The name is one that no later migration is likely to want. PostgreSQL chooses where it cannot be had.
    execute format('create %s index %s on %s (%s)', case when is_key then 'unique' end,
      case when octet_length(wanted) < 63 and to_regclass(quote_ident(wanted)) is null then quote_ident(wanted) end,
      target, leasehold.column_list(target, numbers));
  end $$;
ALTER PROCEDURE leasehold.ensure_index(IN target regclass, IN numbers smallint[], IN is_key boolean) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.erase_history(entity text, which text, permit text) RETURNS bigint
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
  declare
    erased bigint;
  begin
    if (permit = (select encode(sha256(convert_to(secret || '/' || pg_current_xact_id()::text, 'utf8')), 'hex') from leasehold.erasure_secret)) is not true then
      raise insufficient_privilege using message = 'SQL cannot erase history', hint = 'Use tenancy.history.erase.';
    end if;
    with removed as (
      delete from leasehold.changes
      where tenant_id = leasehold.current_tenant() and table_name = entity and row_key = which
      returning tenant_id, run, xid
    ), noted as (
  insert into leasehold.change_horizons as known (tenant_id, run, xid, remover)
  select tenant_id, run, max(xid), pg_current_xact_id() from removed
  where run = pg_postmaster_start_time() group by 1, 2 order by 1
  on conflict (tenant_id) do update set run = excluded.run, remover = excluded.remover,
    xid = case when known.run = excluded.run then greatest(known.xid, excluded.xid) else excluded.xid end)
    select count(*) into erased from removed;
    return erased;
  end $$;
ALTER FUNCTION leasehold.erase_history(entity text, which text, permit text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.find_rows(sample anyelement, query jsonb) RETURNS SETOF anyelement
    LANGUAGE plpgsql STABLE ROWS 20
    AS $_$
  declare
    target constant regclass := nullif((select typrelid from pg_catalog.pg_type where oid = pg_typeof(sample)), 0);
  begin
    if target is null then perform leasehold.refuse_query('the first argument must be a row of a table, such as null::item'); end if;
    return query execute format($$
      select t.* from leasehold.locate_rows($1, $2) with ordinality found (part, tuple, rank, n)
      cross join lateral (select * from %s t where t.ctid = found.tuple and t.tableoid = found.part offset 0) t
      order by found.n$$, target)
    using target, query;
  end $_$;
ALTER FUNCTION leasehold.find_rows(sample anyelement, query jsonb) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.forget_rows(who text, place text, which text) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
  begin
    if not pg_try_advisory_xact_lock_shared(hashtextextended('lh_quota/' || place || '/' || which || '/' || who, 0)) then perform pg_advisory_xact_lock_shared(hashtextextended('lh_quota/' || place || '/' || which || '/' || who, 0)); end if;
    if not current_setting('transaction_isolation') = 'read committed' then
      -- A total that is newer than the snapshot can only be found by running into it, which fails the transaction.
      begin
        insert into leasehold.row_counts values (who, place, which, true, null) on conflict do nothing;
        if found then raise sqlstate 'LH021'; end if;
      exception when sqlstate 'LH021' then return false;
      end;
    end if;
    delete from leasehold.row_counts where (tenant_id, schema_name, quota) = (who, place, which);
    return found;
  end $$;
ALTER FUNCTION leasehold.forget_rows(who text, place text, which text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.group_by_tenant(definition text, target regclass, key name, tenant_column name) RETURNS text
    LANGUAGE plpgsql
    AS $_$
  declare
    special constant text := '([^[:alnum:]_])';
    alias text;
  begin
    for alias in
      select coalesce(nullif(hit[1], 'ON'), quote_ident(relname)) || '.'
      from pg_class, regexp_matches(definition,
        '[ (]' || regexp_replace(target::text, special, '\\\1', 'g') || '(?: ("(?:[^"]|"")+"|\w+))?(?=[\s,;)]|$)', 'g') hit
      where oid = target
      union select ''
    loop
      definition := regexp_replace(definition,
        '^( *GROUP BY (?:.*, )?)(' || regexp_replace(alias || quote_ident(key), special, '\\\1', 'g') || ')(?=[,;)]|$)',
        '\1' || replace(alias || quote_ident(tenant_column), '\', '\\') || ', \2', 'gn');
    end loop;
    return definition;
  end $_$;
ALTER FUNCTION leasehold.group_by_tenant(definition text, target regclass, key name, tenant_column name) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.guard_triggers(IN target regclass)
    LANGUAGE plpgsql
    AS $$
  declare
    found_trigger record;
    head text;
  begin
    for found_trigger in
      select tgname, tgrelid::regclass as owner, tgenabled, tgqual is not null as conditional,
        pg_get_triggerdef(t.oid) as definition, obj_description(t.oid, 'pg_trigger') as comment
      from pg_trigger t
      where tgrelid = any (array(select target union select relid from pg_partition_tree(target)))
        and not tgisinternal and tgparentid = 0 and not starts_with(tgname, 'lh_')
        and pg_get_triggerdef(t.oid) !~ 'WHEN .*leasehold[.](copying|tenant)'
    loop
      head := substring(found_trigger.definition from '^.*? FOR EACH (?:ROW|STATEMENT) ');
      execute format('drop trigger %I on %s', found_trigger.tgname, found_trigger.owner);
      execute head || case when found_trigger.conditional
        then 'WHEN (not leasehold.copying() and ' || substr(found_trigger.definition, length(head || 'WHEN (') + 1)
        else 'WHEN (not leasehold.copying()) ' || substr(found_trigger.definition, length(head) + 1) end;
      execute format('alter table %s %s trigger %I', found_trigger.owner,
        case found_trigger.tgenabled when 'D' then 'disable' when 'R' then 'enable replica' when 'A' then 'enable always' else 'enable' end,
        found_trigger.tgname);
      execute format('comment on trigger %I on %s is %L', found_trigger.tgname, found_trigger.owner, found_trigger.comment);
    end loop;
  end $$;
ALTER PROCEDURE leasehold.guard_triggers(IN target regclass) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.has_restrictive_policy(target regclass) RETURNS boolean
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
  begin
    return exists (select from pg_policy where polrelid = target and not polpermissive and polcmd in ('r', '*'));
  end $$;
ALTER FUNCTION leasehold.has_restrictive_policy(target regclass) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.is_ruled_out(roles text[]) RETURNS boolean
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    AS $_$
  declare stack text;
  begin
    if coalesce(strpos(current_query(), '/* caller lacks '), 0) = 0 or (current_user <> 'stored_data_depot_request' and pg_has_role('stored_data_depot_system', 'usage')) then return false; end if;
    get diagnostics stack = pg_context;
    if cardinality(string_to_array(stack, chr(10))) > 2 then return false; end if;
    return coalesce(roles <@ string_to_array(
      substring(split_part(current_query(), '/* caller lacks ', -1) from '^([^*]*) [*]/$'), ' '), false);
  end $_$;
ALTER FUNCTION leasehold.is_ruled_out(roles text[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.has_role(roles text[]) RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN ((NOT leasehold.is_ruled_out(roles)) AND leasehold.caller_has_role(roles));
ALTER FUNCTION leasehold.has_role(roles text[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.image_key(image json, key text[]) RETURNS text
    LANGUAGE plpgsql IMMUTABLE STRICT
    AS $$
  begin
    if cardinality(key) = 1 then return image ->> key[1]; end if;
    return array(select image ->> name from unnest(key) name)::text;
  end $$;
ALTER FUNCTION leasehold.image_key(image json, key text[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.image_without(image json, omitted text[]) RETURNS json
    LANGUAGE plpgsql IMMUTABLE STRICT
    AS $$
  begin
    return (select json_object_agg(key, value) from json_each(image) where key <> all (omitted));
  end $$;
ALTER FUNCTION leasehold.image_without(image json, omitted text[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.is_copying_login() RETURNS boolean
    LANGUAGE sql STABLE
    RETURN (SESSION_USER = ANY (ARRAY['stored_data_depot_owner'::name, 'stored_data_depot_system'::name]));
ALTER FUNCTION leasehold.is_copying_login() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.is_recent(instant timestamp with time zone) RETURNS boolean
    LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE
    AS $$begin return clock_timestamp() < instant + interval '200 milliseconds'; end$$;
ALTER FUNCTION leasehold.is_recent(instant timestamp with time zone) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.planned_at() RETURNS timestamp with time zone
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    AS $$
  declare stack text;
  begin
    if strpos(current_query(), '/* by key */ /* caller lacks ') > 0 then
      get diagnostics stack = pg_context;
      if not cardinality(string_to_array(stack, chr(10))) > 2 then return null; end if;
    end if;
    return clock_timestamp();
  end $$;
ALTER FUNCTION leasehold.planned_at() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.planned_in() RETURNS timestamp with time zone
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    AS $$
  declare stack text;
  begin
    if strpos(current_query(), '/* by key */ /* caller lacks ') > 0 then
      get diagnostics stack = pg_context;
      if not cardinality(string_to_array(stack, chr(10))) > 2 then return null; end if;
    end if;
    return statement_timestamp();
  end $$;
ALTER FUNCTION leasehold.planned_in() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.is_planning() RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN ((statement_timestamp() = leasehold.planned_in()) AND leasehold.is_recent(leasehold.planned_at()));
ALTER FUNCTION leasehold.is_planning() OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.keep_across_tenants(IN target regclass, IN tenant_column name)
    LANGUAGE plpgsql
    AS $_$
  declare
    statement text;
  begin
    for statement in
      select format('alter index %s rename to %I', indexrelid::regclass,
        case when octet_length(relname) + 15 <= 63 then relname else 'key_' || md5(relname) end || '_across_tenants')
      from pg_index join pg_class c on c.oid = indexrelid join pg_attribute a on a.attrelid = target and a.attname = tenant_column
      where indrelid = target and (indisunique or indisexclusion) and not indisprimary
        and a.attnum <> all ((indkey::int2[])[0:indnkeyatts - 1]) and relname !~ '_across_tenants$'
    loop
      execute statement;
    end loop;
  end $_$;
ALTER PROCEDURE leasehold.keep_across_tenants(IN target regclass, IN tenant_column name) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.keep_row_count() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
  declare
    who text collate "default" := current_setting('leasehold.tenant', true);
    place text collate "default" := tg_table_schema;
    confined boolean := who <> '' and session_user not in ('stored_data_depot_owner', 'stored_data_depot_system');
    most bigint;
    added bigint;
    changes text;
  begin
    if confined then
      most := nullif(current_setting('leasehold.quotas', true), '')::jsonb ->> tg_argv[0];
      if most is null then
        -- An assignment is quicker than PERFORM.
        confined := leasehold.forget_rows(who, place, tg_argv[0]);
        return null;
      end if;
    end if;
    changes := concat_ws(' union all ',
      case when tg_op <> 'DELETE' then format('select %I::text, 1 from came where %s', tg_argv[1], tg_argv[2]) end,
      case when tg_op <> 'INSERT' then format('select %I::text, -1 from gone where %s', tg_argv[1], tg_argv[2]) end);
    changes := '(' || changes || ') changes (tenant, change)';
    if confined then
      if tg_op = 'INSERT' and tg_argv[2] = 'true' then select count(*) into added from came;
      else execute 'select coalesce(sum(change), 0) from ' || changes into added;
      end if;
      perform leasehold.add_rows(who, place, tg_argv[0], added, most, tg_op = 'INSERT', tg_relid, tg_argv[1], tg_argv[2]);
    elsif leasehold.copying() then
      execute 'delete from leasehold.row_counts where (schema_name, quota) = ($1, $2)
        and tenant_id = any (array(select distinct tenant from ' || changes || '))' using place, tg_argv[0];
    else
      execute 'insert into leasehold.row_counts select tenant, $1, $2, false, sum(change) from ' || changes
        || ' group by tenant having sum(change) <> 0' using place, tg_argv[0];
    end if;
    return null;
  end $_$;
ALTER FUNCTION leasehold.keep_row_count() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.key_text(value anyelement) RETURNS text
    LANGUAGE sql STABLE
    SET "TimeZone" TO 'UTC'
    SET "DateStyle" TO 'ISO'
    SET "IntervalStyle" TO 'postgres'
    SET extra_float_digits TO '1'
    SET bytea_output TO 'hex'
    AS $$select to_json(value) #>> '{}'$$;
ALTER FUNCTION leasehold.key_text(value anyelement) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.key_within_tenant(k pg_constraint, own smallint, theirs smallint) RETURNS text
    LANGUAGE sql STABLE
    RETURN format('add constraint %I foreign key (%s) references %s (%s) on update %s on delete %s %s %s %s %s'::text, (k).conname, leasehold.column_list(((k).conrelid)::regclass, (own || (k).conkey)), ((k).confrelid)::regclass, leasehold.column_list(((k).confrelid)::regclass, (theirs || (k).confkey)), CASE (k).confupdtype WHEN 'r'::"char" THEN 'restrict'::text WHEN 'c'::"char" THEN 'cascade'::text WHEN 'n'::"char" THEN 'set null'::text WHEN 'd'::"char" THEN 'set default'::text ELSE 'no action'::text END, CASE (k).confdeltype WHEN 'r'::"char" THEN 'restrict'::text WHEN 'c'::"char" THEN 'cascade'::text WHEN 'n'::"char" THEN 'set null'::text WHEN 'd'::"char" THEN 'set default'::text ELSE 'no action'::text END, CASE WHEN ((k).confdeltype = ANY (ARRAY['n'::"char", 'd'::"char"])) THEN (('('::text || leasehold.column_list(((k).conrelid)::regclass, COALESCE((k).confdelsetcols, (k).conkey))) || ')'::text) ELSE NULL::text END, CASE WHEN (k).condeferred THEN 'deferrable initially deferred'::text WHEN (k).condeferrable THEN 'deferrable'::text ELSE NULL::text END, CASE WHEN (NOT (k).convalidated) THEN 'not valid'::text ELSE NULL::text END, CASE WHEN (((k).confmatchtype = 'f'::"char") AND (cardinality((k).conkey) > 1)) THEN format(', add check (num_nulls(%s) in (0, %s))'::text, leasehold.column_list(((k).conrelid)::regclass, (k).conkey), cardinality((k).conkey)) ELSE NULL::text END);
ALTER FUNCTION leasehold.key_within_tenant(k pg_constraint, own smallint, theirs smallint) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.lives_in(who text, target oid) RETURNS boolean
    LANGUAGE plpgsql STABLE
    AS $$
  begin
    return exists (select from leasehold.residents where tenant = who and schema_name in ('', (
      select nspname::text collate "default" from pg_catalog.pg_class c join pg_catalog.pg_namespace n on n.oid = relnamespace
      where c.oid = coalesce(pg_catalog.pg_partition_root(target)::oid, target))));
  end $$;
ALTER FUNCTION leasehold.lives_in(who text, target oid) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.locate_rows(target regclass, query jsonb) RETURNS TABLE(part oid, tuple tid, rank integer)
    LANGUAGE plpgsql STABLE ROWS 20
    AS $_$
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
      exit when take > 20000 and not searching;
    end loop;
    return query execute format('%s limit %L offset %s', (leasehold.query_texts(target, query, false)).plain, wanted - skipped, skipped);
  end $_$;
ALTER FUNCTION leasehold.locate_rows(target regclass, query jsonb) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.lower_case(original text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN lower((original COLLATE "und-x-icu"));
ALTER FUNCTION leasehold.lower_case(original text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.new_id() RETURNS uuid
    LANGUAGE sql PARALLEL SAFE
    RETURN (encode(set_bit(set_bit(OVERLAY(uuid_send(gen_random_uuid()) PLACING SUBSTRING(int8send(((EXTRACT(epoch FROM clock_timestamp()) * (1000)::numeric))::bigint) FROM 3) FROM 1 FOR 6), (52)::bigint, 1), (53)::bigint, 1), 'hex'::text))::uuid;
ALTER FUNCTION leasehold.new_id() OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.open_sequences(IN schema_oid oid)
    LANGUAGE plpgsql
    AS $_$
  declare 
    request_role constant text := 'stored_data_depot_request';
    system_role constant text := 'stored_data_depot_system';
    owner_role constant text := 'stored_data_depot_owner';
    closed regclass;
  begin
    for closed in
      select seqrelid from pg_sequence join pg_class c on c.oid = seqrelid
      where relnamespace = schema_oid and pg_has_role(relowner, 'usage')
        and not (has_sequence_privilege(request_role, seqrelid, 'usage') and has_sequence_privilege(system_role, seqrelid, 'update'))
    loop
      execute format('grant usage on sequence %1$s to %2$I; grant all on sequence %1$s to %3$I', closed, request_role, system_role);
    end loop;
  end $_$;
ALTER PROCEDURE leasehold.open_sequences(IN schema_oid oid) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.operand_of(target regclass, wanted text, OUT expression text, OUT is_json boolean, OUT home text) RETURNS record
    LANGUAGE plpgsql STABLE
    AS $_$
  declare
    type_id oid;
    kind "char";
  begin
    if wanted = '$rank' then
      expression := 'ranks."$rank"';
      type_id := 'bigint'::regtype;
    else
      select 't.' || quote_ident(attname), atttypid into expression, type_id
      from pg_attribute where attrelid = target and attname = wanted::name and attnum > 0 and not attisdropped;
    end if;
    if expression is null then
      select '(' || pg_get_indexdef(indexrelid, n + 1, false) || ')', (select opcintype from pg_opclass where oid = indclass[n])
      into expression, type_id
      from pg_index join pg_class c on c.oid = indexrelid, generate_series(0, indnkeyatts - 1) n
      where indrelid = target and relname = wanted::name and indisvalid and indkey[n] = 0 order by n limit 1;
    end if;
    if expression is null then
      perform leasehold.refuse_query(format('%s has no column, and no index on an expression, named %L', target, wanted));
    end if;
    loop
      select typtype, typbasetype, oid = 'jsonb'::regtype,
        case when typtype = 'b' and typcategory <> 'A' then typnamespace::regnamespace::text else 'pg_catalog' end
      into kind, type_id, is_json, home from pg_type where oid = type_id;
      exit when kind is distinct from 'd';
    end loop;
  end $_$;
ALTER FUNCTION leasehold.operand_of(target regclass, wanted text, OUT expression text, OUT is_json boolean, OUT home text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.place_change(tenant text, entity text, which text, was json, is_now json) RETURNS timestamp with time zone
    LANGUAGE plpgsql
    AS $$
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
  end $$;
ALTER FUNCTION leasehold.place_change(tenant text, entity text, which text, was json, is_now json) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.protect(IN target regclass, IN tenant_column name DEFAULT 'tenant_id'::name, IN grants text DEFAULT 'select, insert, update, delete'::text)
    LANGUAGE plpgsql
    AS $_$
  declare 
    request_role constant text := 'stored_data_depot_request';
    system_role constant text := 'stored_data_depot_system';
    owner_role constant text := 'stored_data_depot_owner';
    column_type text;
    tenant text;
    part regclass;
  begin
    select format_type(atttypid, null) into column_type
    from pg_attribute where attrelid = target and attname = tenant_column and not attisdropped;
    if column_type is null or column_type not in ('text', 'character varying', 'uuid', 'bigint', 'integer') then
      raise exception '% needs the tenant column %, of type text, uuid or bigint', target, tenant_column;
    end if;
    tenant := 'leasehold.current_tenant()'
      || case when column_type in ('text', 'character varying') then '' else '::' || column_type end;
    -- Partitions get no grants, but they get the policies, in case someone grants them later.
    for part in select target union select relid from pg_partition_tree(target) loop
      execute format('alter table %s enable row level security, force row level security', part);
      if exists (select from pg_policy where polrelid = part) then
        execute format('drop policy if exists lh_tenant on %1$s; drop policy if exists lh_system on %1$s', part);
      end if;
      execute format('create policy lh_tenant on %s to %I using (%I = %s)', part, request_role, tenant_column, tenant);
      execute format('create policy lh_system on %s to %I, %I using (true)', part, system_role, owner_role);
    end loop;
    execute format('revoke all on %s from public, %I', target, request_role);
    if grants <> '' then execute format('grant %s on %s to %I', grants, target, request_role); end if;
    execute format('grant select, insert, update, delete on %s to %I', target, system_role);
  end $_$;
ALTER PROCEDURE leasehold.protect(IN target regclass, IN tenant_column name, IN grants text) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.protect_view(IN target regclass)
    LANGUAGE plpgsql
    AS $$
  declare 
    request_role constant text := 'stored_data_depot_request';
    system_role constant text := 'stored_data_depot_system';
    owner_role constant text := 'stored_data_depot_owner';
  begin
    execute format('alter view %s set (security_invoker = true)', target);
    execute format('grant select on %s to %I, %I', target, request_role, system_role);
  end $$;
ALTER PROCEDURE leasehold.protect_view(IN target regclass) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.publish_change() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET "TimeZone" TO 'UTC'
    SET "DateStyle" TO 'ISO'
    SET "IntervalStyle" TO 'postgres'
    SET extra_float_digits TO '1'
    SET bytea_output TO 'hex'
    SET client_min_messages TO 'notice'
    AS $$
  declare
    event constant json := tg_argv[3];
    was constant json := case when to_json(old) ->> tg_argv[2] is null then to_json(old) end;
    is_now constant json := case when to_json(new) ->> tg_argv[2] is null then to_json(new) end;
    old_key constant text := leasehold.image_key(was, tg_argv[1]::text[]);
    new_key constant text := leasehold.image_key(is_now, tg_argv[1]::text[]);
    old_values constant json := leasehold.published_row(was, event -> 'fields');
    new_values constant json := leasehold.published_row(is_now, event -> 'fields');
  begin
    if leasehold.is_copying_login()
    and not leasehold.lives_in(coalesce(to_json(new), to_json(old)) ->> tg_argv[0], tg_relid) then
      return null;
    elsif old_key = new_key and was ->> tg_argv[0] = is_now ->> tg_argv[0] then
      perform leasehold.publish_row(is_now ->> tg_argv[0], new_key, event, old_values, new_values);
    else
      perform leasehold.publish_row(was ->> tg_argv[0], old_key, event, old_values, null);
      perform leasehold.publish_row(is_now ->> tg_argv[0], new_key, event, null, new_values);
    end if;
    return null;
  end $$;
ALTER FUNCTION leasehold.publish_change() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.publish_row(who text, which text, event json, was json, is_now json) RETURNS void
    LANGUAGE plpgsql
    AS $$
  declare
    id constant text := leasehold.new_id();
    action constant text := case when was is null then 'create' when is_now is null then 'delete' else 'update' end;
    payload text := json_build_object('action', action, 'id', which, 'before', was, 'after', is_now);
    headers json;
  begin
    if was::text is not distinct from is_now::text then return; end if;
    if octet_length(payload) > 500000 then
      payload := json_build_object('action', action, 'id', which, 'before', null, 'after', null, 'tooLarge', true);
    end if;
    headers := json_strip_nulls(json_build_object('content-type', 'application/json', 'ce_specversion', '1.0',
      'ce_id', id, 'ce_source', event ->> 'source', 'ce_type', event ->> 'type', 'ce_dataversion', event ->> 'version',
      'ce_time', to_char(clock_timestamp(), 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"'), 'ce_actor', leasehold.current_actor(),
      'ce_correlationid', nullif(current_setting('leasehold.request', true), '')));
    insert into leasehold.outbox (tenant_id, message_id, topic, key, headers, payload, bytes)
    values (who, id, event ->> 'topic', which, headers, payload,
      octet_length(payload || headers::text || which) + 200);
    -- The process learns from this notice that it has to wake its relay. One is enough for a transaction.
    if current_setting('leasehold.signalled', true) is distinct from 'on' then
      perform set_config('leasehold.signalled', 'on', true);
      raise notice using errcode = 'LH080', message = 'a change was published';
    end if;
  end $$;
ALTER FUNCTION leasehold.publish_row(who text, which text, event json, was json, is_now json) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.published_row(image json, fields json) RETURNS json
    LANGUAGE plpgsql IMMUTABLE STRICT
    AS $$
  begin
    return (
      select json_object_agg(key, case value ->> 1
        when 'digits' then regexp_replace(stored::text, '-?\d[\d.]*', '"\&"', 'g')::json
        when 'instant' then regexp_replace(regexp_replace(regexp_replace(stored::text,
          '(T\d\d:\d\d:\d\d)(?:[.](\d+))?(?:[+]00:00)?"', '\1.\2000000Z"', 'g'),
          '([.]\d{6})\d*Z', '\1Z', 'g'), '([.]\d{3})000Z', '\1Z', 'g')::json
        else stored end)
      from json_each(fields), lateral (select image -> (value ->> 0) as stored) found);
  end $$;
ALTER FUNCTION leasehold.published_row(image json, fields json) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.query_texts(target regclass, query jsonb, unconfined boolean, OUT plain text, OUT walk text, OUT sift text) RETURNS record
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $_$
  declare
    tenant_column constant name := leasehold.tenant_column_of(target);
    tenant constant text := case when tenant_column is null then '' else leasehold.current_tenant() end;
    steering text := case when unconfined then format('t.%I = %L', tenant_column, tenant) else 'true' end;
    filtering text := 'true';
    selected text := 'select t.tableoid as "$part", t.ctid as "$tuple", 0 as "$place"';
    source text := format('%s t', target);
    fields text[];
    walked text[];
    member jsonb;
    ordering text;
  begin
    if jsonb_typeof(query) is distinct from 'object' or query - '{where,after,search,orderBy,limit,offset}'::text[] <> '{}'
      or jsonb_typeof(query -> 'where') <> 'array' or jsonb_typeof(query -> 'orderBy') <> 'array' then
      perform leasehold.refuse_query('it must be an object of the lists where and orderBy, and of after, search, limit and offset');
    end if;
    for n in 0 .. coalesce(jsonb_array_length(query -> 'orderBy'), 0) - 1 loop
      member := query -> 'orderBy' -> n;
      if coalesce(member ->> 1, 'asc') not in ('asc', 'desc') then
        perform leasehold.refuse_query('a member of orderBy must be a column, or [column, "desc"]');
      end if;
      ordering := coalesce(ordering || ', ', 'order by ') || (leasehold.operand_of(target, member ->> 0)).expression
        || case member ->> 1 when 'desc' then ' desc' else '' end;
    end loop;
    if query ? 'search' then
      fields := array(select jsonb_array_elements_text(query #> '{search,in}'));
      if fields = '{}' or not query -> 'search' ? 'for' then
        perform leasehold.refuse_query('search must be {"for": words, "in": [column, ...]}');
      end if;
      selected := 'select t.tableoid as "$part", t.ctid as "$tuple", ranks."$rank"::integer as "$place"';
      -- Working out a row's terms is slow. Either form keeps the planner from doing it more often than it must:
      -- the first leaves it no index but the search index, and the second is for when the policy rules that one out.
      source := format(case when unconfined or tenant_column is null
        then '%1$s cross join lateral (select *, tableoid, ctid from %2$s where (%4$s) is true and %3$s @@ ranks."$query" offset 0) t'
        else '(select *, tableoid, ctid, %3$s as "$terms" from %2$s offset 0) t join %1$s on "$terms" @@ ranks."$query"' end,
        format('pg_catalog.unnest(%L::pg_catalog.tsquery[]) with ordinality ranks ("$query", "$rank")',
          leasehold.search_ranks(tenant, fields, query #>> '{search,for}')),
        source, leasehold.terms_text(target, tenant_column, fields), steering);
    elsif unconfined and ordering is not null and query -> 'where' <> '[]' then
      walked := leasehold.walk_columns(target, tenant_column, query -> 'orderBy' -> 0 ->> 0);
    end if;
    if query ? 'after' then steering := steering || ' and ' || leasehold.condition_text(target, query -> 'after'); end if;
    for n in 0 .. coalesce(jsonb_array_length(query -> 'where'), 0) - 1 loop
      member := query -> 'where' -> n;
      if member -> 0 ->> 0 = any (walked) and member ->> 1 = any (case member -> 0 ->> 0
        when query -> 'orderBy' -> 0 ->> 0 then '{=,<,<=,>,>=}' else '{=}' end::text[]) then
        steering := steering || ' and ' || leasehold.condition_text(target, member);
      else
        filtering := filtering || ' and ' || leasehold.condition_text(target, member);
      end if;
    end loop;
    plain := format('%s from %s where %s and %s %s', selected, source, steering, filtering, ordering);
    if query ? 'search' or filtering = 'true' or (ordering is not null and walked is null) then return; end if;
    sift := format('(select *, tableoid, ctid from %s where %s and %s offset 0) t', source, steering, filtering);
    if ordering is null then
      plain := selected || ' from ' || sift;
      sift := null;
      return;
    end if;
    sift := format('select t.tableoid as "$part", t.ctid as "$tuple", count(*) over ()::integer as "$place"
      from (select * from %s limit $1) t %s', sift, ordering);
    walk := format('%s from (select *, tableoid, ctid from %s where %s %s limit $1) t where %s %4$s',
      selected, source, steering, ordering, filtering);
  end $_$;
ALTER FUNCTION leasehold.query_texts(target regclass, query jsonb, unconfined boolean, OUT plain text, OUT walk text, OUT sift text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.reach_of(target regclass) RETURNS text
    LANGUAGE plpgsql
    AS $$
  declare plan json;
  begin
    execute format('explain (format json) select from %s', target) into plan;
    return floor(log(4, greatest((plan -> 0 -> 'Plan' ->> 'Plan Rows')::numeric, 1)))
      || case when strpos(plan::text, '"BitmapOr"') > 0 then ' by index' else '' end;
  end $$;
ALTER FUNCTION leasehold.reach_of(target regclass) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.reaches_all(roles text[], rolling_out boolean) RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN ((NOT leasehold.is_ruled_out(roles)) AND leasehold.caller_reaches_all(roles, rolling_out));
ALTER FUNCTION leasehold.reaches_all(roles text[], rolling_out boolean) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.rebuild_keys(IN tables regclass[], IN columns name[], IN tenant_column name)
    LANGUAGE plpgsql
    AS $_$
  declare
    parts regclass[];
    part_columns name[];
    found_key record;
    later text[];
    statement text;
  begin
    select array_agg(part), array_agg(t.tenant) into parts, part_columns
    from unnest(tables, columns) t (oid, tenant), lateral (select t.oid union select relid from pg_partition_tree(t.oid)) p (part);
    later := leasehold.suspend_views(parts, part_columns);
    -- Foreign keys lean on the keys below, so they go first and come back last.
    for found_key in
      select k.conname, k.conrelid::regclass as owner, k.confrelid::regclass as parent, own.attnum is null as lacks_column,
        theirs.refobjsubid::int2 || k.confkey as parent_key,
        leasehold.key_within_tenant(k, own.attnum, theirs.refobjsubid::int2) as definition
      from pg_constraint k
      cross join lateral (
        select refobjsubid from pg_policy p join pg_depend d on d.classid = 'pg_policy'::regclass and d.objid = p.oid
        where polrelid = k.confrelid and polname = 'lh_tenant' and refobjsubid > 0 limit 1) theirs
      -- A table that a later call adopts has no policy yet, and its tenant column is known by its name.
      left join pg_attribute own on own.attrelid = k.conrelid and own.attname = coalesce((
        select attname from pg_policy p join pg_depend d on d.classid = 'pg_policy'::regclass and d.objid = p.oid
        join pg_attribute on attrelid = polrelid and attnum = refobjsubid
        where polrelid = k.conrelid and polname = 'lh_tenant' and refobjsubid > 0 limit 1), tenant_column)
      where k.contype = 'f' and k.conparentid = 0 and (k.conrelid = any (parts) or k.confrelid = any (parts))
        and theirs.refobjsubid <> all (k.confkey)
    loop
      if found_key.lacks_column then
        raise exception 'the table % points at the tenants'' table %, and has no column %. Add and fill the column, or drop the key %',
          found_key.owner, found_key.parent, tenant_column, found_key.conname;
      end if;
      execute format('alter table %s drop constraint %I', found_key.owner, found_key.conname);
      later := later || format('call leasehold.ensure_index(%L, %L, true)', found_key.parent, found_key.parent_key)
        || format('alter table %s %s', found_key.owner, found_key.definition);
    end loop;
    for statement in
      select case when k.oid is null
          then format('drop index %s; %s', i.indexrelid::regclass,
            regexp_replace(replace(pg_get_indexdef(i.indexrelid), ' ON ONLY ', ' ON '), ' USING btree \(', '\&' || lead || ', '))
          else case when k.contype = 'x' and amname = 'gist' then 'create extension if not exists btree_gist schema reference;' else '' end
            || format('alter table %s drop constraint %2$I, add constraint %2$I %3$s', i.indrelid::regclass, k.conname,
              regexp_replace(pg_get_constraintdef(k.oid), '\(', '(' || lead || case k.contype when 'x' then ' with =, ' else ', ' end)) end
        || case when i.indisreplident then format('; alter table %s replica identity using index %I', i.indrelid::regclass, c.relname) else '' end
      from unnest(parts, part_columns) t (oid, tenant)
      join pg_index i on i.indrelid = t.oid
      join pg_class c on c.oid = i.indexrelid and not c.relispartition
      join pg_am am on am.oid = c.relam
      join pg_attribute a on a.attrelid = t.oid and a.attname = t.tenant
      left join pg_constraint k on k.conindid = i.indexrelid and k.contype in ('p', 'u', 'x')
      cross join replace(quote_ident(t.tenant), '\', '\\') lead
      where (indisunique or indisexclusion) and a.attnum <> all ((indkey::int2[])[0:indnkeyatts - 1]) and c.relname !~ '_across_tenants$'
    loop
      execute statement;
    end loop;
    foreach statement in array later loop
      execute statement;
    end loop;
    -- Without its index, a foreign key scans the tenant's rows for each row that is deleted. The longest come first,
    -- since they also serve the keys that they begin with.
    for found_key in
      select t.oid as owner, a.attnum || array_remove(k.conkey, a.attnum) as numbers
      from unnest(parts, part_columns) with ordinality t (oid, tenant, place)
      join pg_attribute a on a.attrelid = t.oid and a.attname = t.tenant
      join lateral (
        select conkey from pg_constraint where conrelid = t.oid and contype = 'f' and conparentid = 0
        union select array[a.attnum] where t.oid = any (tables)) k on true
      order by cardinality(array_remove(k.conkey, a.attnum)) desc, t.oid <> all (tables), place, k.conkey
    loop
      call leasehold.ensure_index(found_key.owner, found_key.numbers, false);
    end loop;
  end $_$;
ALTER PROCEDURE leasehold.rebuild_keys(IN tables regclass[], IN columns name[], IN tenant_column name) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.record_change() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
  begin
    if leasehold.is_copying_login()
    and not leasehold.lives_in(coalesce(to_json(new), to_json(old)) ->> coalesce(tg_argv[1], 'tenant_id'), tg_relid) then
      return null;
    elsif tg_nargs > 1 then
      perform leasehold.record_rows(tg_argv[0], tg_argv[1], tg_argv[2]::text[], tg_argv[3]::text[], old, new);
    elsif old.id <> new.id or old.tenant_id <> new.tenant_id or not current_setting('datestyle') ^@ 'ISO'
      or current_setting('intervalstyle') <> 'postgres' or current_setting('extra_float_digits')::integer < 1 then
      perform leasehold.record_rows(tg_argv[0], 'tenant_id', '{id}', '{}', old, new);
    elsif tg_op = 'DELETE' then
      
  insert into leasehold.changes values (old.tenant_id, tg_argv[0], old.id::text,
    coalesce((
      select case when xid = pg_current_xact_id() then leasehold.place_change(tenant_id, table_name, row_key, to_json(old), null)
        else greatest(at + interval '10 microseconds', clock_timestamp()) end
      from leasehold.changes where tenant_id = old.tenant_id and table_name = tg_argv[0] and row_key = old.id::text
      order by at desc limit 1), clock_timestamp()),
    pg_postmaster_start_time(), pg_current_xact_id(), nullif(current_setting('leasehold.actor', true), ''),
    nullif(current_setting('leasehold.request', true), ''), to_json(old), null);
    else
      
  insert into leasehold.changes values (new.tenant_id, tg_argv[0], new.id::text,
    coalesce((
      select case when xid = pg_current_xact_id() then leasehold.place_change(tenant_id, table_name, row_key, to_json(old), to_json(new))
        else greatest(at + interval '10 microseconds', clock_timestamp()) end
      from leasehold.changes where tenant_id = new.tenant_id and table_name = tg_argv[0] and row_key = new.id::text
      order by at desc limit 1), clock_timestamp()),
    pg_postmaster_start_time(), pg_current_xact_id(), nullif(current_setting('leasehold.actor', true), ''),
    nullif(current_setting('leasehold.request', true), ''), to_json(old), to_json(new));
    end if;
    return null;
  end $$;
ALTER FUNCTION leasehold.record_change() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.record_rows(entity text, tenant_column text, key text[], omitted text[], one record, other record) RETURNS void
    LANGUAGE plpgsql
    SET "TimeZone" TO 'UTC'
    SET "DateStyle" TO 'ISO'
    SET "IntervalStyle" TO 'postgres'
    SET extra_float_digits TO '1'
    SET bytea_output TO 'hex'
    AS $$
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
      
  insert into leasehold.changes values (old_tenant, entity, old_key,
    coalesce((
      select case when xid = pg_current_xact_id() then leasehold.place_change(tenant_id, table_name, row_key, was, null)
        else greatest(at + interval '10 microseconds', clock_timestamp()) end
      from leasehold.changes where tenant_id = old_tenant and table_name = entity and row_key = old_key
      order by at desc limit 1), clock_timestamp()),
    pg_postmaster_start_time(), pg_current_xact_id(), nullif(current_setting('leasehold.actor', true), ''),
    nullif(current_setting('leasehold.request', true), ''), was, null);
      was := null;
    end if;
    if is_now is not null then 
  insert into leasehold.changes values (new_tenant, entity, new_key,
    coalesce((
      select case when xid = pg_current_xact_id() then leasehold.place_change(tenant_id, table_name, row_key, was, is_now)
        else greatest(at + interval '10 microseconds', clock_timestamp()) end
      from leasehold.changes where tenant_id = new_tenant and table_name = entity and row_key = new_key
      order by at desc limit 1), clock_timestamp()),
    pg_postmaster_start_time(), pg_current_xact_id(), nullif(current_setting('leasehold.actor', true), ''),
    nullif(current_setting('leasehold.request', true), ''), was, is_now); end if;
  end $$;
ALTER FUNCTION leasehold.record_rows(entity text, tenant_column text, key text[], omitted text[], one record, other record) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.refit_value(value json, type text) RETURNS json
    LANGUAGE plpgsql
    AS $_$
  begin
    execute format('select to_json(v) from json_to_record($1) as r (v %s)', type) into value
    using json_build_object('v', value);
    return value;
  exception when data_exception or integrity_constraint_violation then return null;
  end $_$;
ALTER FUNCTION leasehold.refit_value(value json, type text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.refuse_query(fault text) RETURNS text
    LANGUAGE plpgsql STABLE
    AS $$
  begin
    raise exception 'the query is not valid: %', fault using errcode = 'invalid_parameter_value';
  end $$;
ALTER FUNCTION leasehold.refuse_query(fault text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.require_server(runs text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
      begin
        if (extract(epoch from pg_postmaster_start_time()) * 1000000)::bigint::text = any(string_to_array(runs, ',')) or pg_is_in_recovery() then return; end if;
        raise exception 'the server has restarted' using errcode = 'LH010';
      end $$;
ALTER FUNCTION leasehold.require_server(runs text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.reset_row_counts() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
  begin
    delete from leasehold.row_counts where (schema_name, quota) = (tg_table_schema::text, tg_argv[0]);
    return null;
  end $$;
ALTER FUNCTION leasehold.reset_row_counts() OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.reshape_history(IN target regclass, IN entity text, IN key text[], IN names jsonb, IN retyped text[])
    LANGUAGE plpgsql
    SET "TimeZone" TO 'UTC'
    SET "DateStyle" TO 'ISO'
    SET "IntervalStyle" TO 'postgres'
    SET extra_float_digits TO '1'
    SET bytea_output TO 'hex'
    AS $_$
  declare
    types constant jsonb := (select coalesce(jsonb_object_agg(attname, format_type(atttypid, atttypmod)), '{}')
      from pg_attribute where attrelid = target and attname = any (retyped));
  begin
    execute 'update leasehold.changes set (table_name, row_key, old_row, new_row) = (
        select $3, coalesce(leasehold.image_key(coalesce(is_now, was), $4), row_key), was, is_now
        from leasehold.reshape_image(old_row, $5, $6) was, leasehold.reshape_image(new_row, $5, $6) is_now)
      where table_name = $1 and ' || case when current_schema() = 'public'
    then 'tenant_id not in (select tenant from leasehold.residents where schema_name <> $2)'
    else 'tenant_id = any (array(select tenant from leasehold.residents where schema_name = $2))' end
    using entity, current_schema()::text collate "default", (select relname::text from pg_class where oid = target), key, names, types;
  end $_$;
ALTER PROCEDURE leasehold.reshape_history(IN target regclass, IN entity text, IN key text[], IN names jsonb, IN retyped text[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.reshape_image(image json, names jsonb, types jsonb) RETURNS json
    LANGUAGE sql STRICT
    AS $$
    select json_object_agg(name, case when types ? name then leasehold.refit_value(value, types ->> name) else value end)
    from (select case when names ? key then names ->> key else key end as name, value from json_each(image)) members
    where name is not null
  $$;
ALTER FUNCTION leasehold.reshape_image(image json, names jsonb, types jsonb) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.resident_lock(tenant text, schema_name text) RETURNS bigint
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN hashtextextended(((('leasehold/resident/'::text || schema_name) || '/'::text) || tenant), (0)::bigint);
ALTER FUNCTION leasehold.resident_lock(tenant text, schema_name text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.search_ranks(tenant text, fields text[], wanted text) RETURNS tsquery[]
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
  declare
    words constant text[] := (string_to_array(leasehold.search_words(wanted), ' '))[:32];
    ranks tsquery[] := '{}';
    unfinished boolean;
    field text;
    choices text[];
    matching text;
    better text;
    whole text;
  begin
    if coalesce(cardinality(words), 0) = 0 then return ranks; end if;
    foreach unfinished in array array[false, true] loop
      choices := '{}';
      better := null;
      foreach field in array fields loop
        for n in 1 .. cardinality(words) loop
          choices[n] := concat_ws('|', choices[n], quote_literal(leasehold.search_tag(tenant, field) || left(words[n], 250))
            || case when (unfinished and n = cardinality(words)) or words[n] ~ $$^[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff]$$ and length(words[n]) = 1
              then ':*' else '' end);
        end loop;
        matching := '((' || array_to_string(choices, ')&(') || '))';
        ranks := ranks || concat_ws('&!', matching, better, whole)::tsquery;
        better := matching;
      end loop;
      whole := matching;
    end loop;
    return ranks;
  end $_$;
ALTER FUNCTION leasehold.search_ranks(tenant text, fields text[], wanted text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.search_tag(tenant text, field text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN (to_hex(hashtext((((tenant COLLATE "C") || '/'::text) || (field COLLATE "C")))) || ':'::text);
ALTER FUNCTION leasehold.search_tag(tenant text, field text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.search_terms(tenant text, fields text[], texts text[]) RETURNS tsvector
    LANGUAGE plpgsql IMMUTABLE COST 1000 PARALLEL SAFE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
  declare
    tag text collate "C";
    words text collate "C";
    terms text collate "C" := '';
  begin
    for n in 1 .. cardinality(fields) loop
      words := leasehold.search_words(texts[n] collate "C");
      continue when coalesce(words, '') = '';
      tag := ' ' || leasehold.search_tag(tenant, fields[n]);
      terms := terms || tag || replace(words, ' ', tag);
    end loop;
    if octet_length(terms) <= 2000 then return array_to_tsvector(string_to_array(ltrim(terms), ' ')); end if;
    -- A tsvector holds 1 MB, in terms of up to 2 kB. No text may make a write fail.
    return array_to_tsvector(array(
      select term from (
        select left(term, 300) as term, sum(octet_length(left(term, 300))) over (order by min(n)) as used
        from unnest(string_to_array(ltrim(terms), ' ')) with ordinality given (term, n) group by left(term, 300)) counted
      where used < 1000000));
  end $$;
ALTER FUNCTION leasehold.search_terms(tenant text, fields text[], texts text[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.search_words(original text) RETURNS text
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    AS $_$
  declare
    words text collate "C" := left(original, 100000);
  begin
    if octet_length(words) = length(words) then
      return btrim(regexp_replace(lower(words), $$[\x01-\x2f\x3a-\x60\x7b-\x7f]+$$, ' ', 'g'));
    end if;
    words := leasehold.lower_case(normalize(words, nfkd));
    words := normalize(regexp_replace(words, $$[\u00ad\u0300-\u036f\u0591-\u05bd\u05bf-\u05c7\u064b-\u065f]$$, '', 'g'), nfc);
    -- Letters that Unicode does not take apart.
    words := translate(words, unistr($$\00f8\0142\0111\00f0\0127\0131\03c2$$), unistr($$olddhi\03c3$$));
    words := replace(replace(replace(words, chr(223), 'ss'), chr(230), 'ae'), chr(339), 'oe');
    words := regexp_replace(words, $$[\x01-\x2f\x3a-\x60\x7b-\x7f\u0080-\u00bf\u060c\u061b\u061f\u0964\u0965\u2000-\u206f\u3000-\u3004\u3008-\u3020\u30fb\ufeff]+$$, ' ', 'g');
    -- Where a script has no spaces, each pair of neighbours is a word: ABC becomes A AB BC C.
    words := regexp_replace(regexp_replace(words, $$[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff]+$$, $$ \& $$, 'g'), $$[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff]$$, $$\& \&$$, 'g');
    return btrim(regexp_replace(words, '  +', ' ', 'g'));
  end $_$;
ALTER FUNCTION leasehold.search_words(original text) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.share(IN target regclass)
    LANGUAGE plpgsql
    AS $$
  declare 
    request_role constant text := 'stored_data_depot_request';
    system_role constant text := 'stored_data_depot_system';
    owner_role constant text := 'stored_data_depot_owner';
  begin
    execute format('revoke all on %s from public, %I', target, request_role);
    execute format('grant select on %s to %I', target, request_role);
    execute format('grant select, insert, update, delete on %s to %I', target, system_role);
  end $$;
ALTER PROCEDURE leasehold.share(IN target regclass) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.share_own_row(IN target regclass, IN tenant_column name)
    LANGUAGE plpgsql
    AS $$
  declare 
    request_role constant text := 'stored_data_depot_request';
    system_role constant text := 'stored_data_depot_system';
    owner_role constant text := 'stored_data_depot_owner';
  begin
    -- With the policy in place there is nothing to do, and a new schema tenant takes no lock on the table.
    if exists (select from pg_policy where polrelid = target and polname = 'lh_own_row') then return; end if;
    execute format('alter table %s enable row level security', target);
    execute format('create policy lh_own_row on %s to %I using (%I = leasehold.current_tenant()::%s)',
      target, request_role, tenant_column,
      (select format_type(atttypid, null) from pg_attribute where attrelid = target and attname = tenant_column));
    execute format('create policy lh_system on %s to %I, %I using (true)', target, system_role, owner_role);
  end $$;
ALTER PROCEDURE leasehold.share_own_row(IN target regclass, IN tenant_column name) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.share_types(IN targets regclass[])
    LANGUAGE plpgsql
    AS $$
  declare
    statement text;
  begin
    for statement in
      with recursive used (oid) as (
        select atttypid from pg_attribute where attrelid = any (targets) and attnum > 0
        union
        select part from used join pg_type t using (oid), lateral (
          select typelem union all select typbasetype
          union all select atttypid from pg_attribute where attrelid = typrelid and attnum > 0
          union all select unnest(array[rngsubtype, rngtypid, rngmultitypid]) from pg_range where t.oid in (rngtypid, rngmultitypid)
        ) parts (part))
      select distinct case when e.oid is null then format('alter type %s', t.oid::regtype) else format('alter extension %I', extname) end
      from used join pg_type t using (oid)
      left join pg_depend d on d.classid = 'pg_type'::regclass and d.objid = t.oid and d.deptype = 'e'
      left join pg_extension e on e.oid = d.refobjid
      where typnamespace = to_regnamespace('public') and coalesce(extrelocatable, true)
        and not exists (select from pg_type element where element.oid = t.typelem and element.typarray = t.oid)
        and not exists (select from pg_class c where c.oid = typrelid and relkind <> 'c')
        and not exists (select from pg_type where typname = t.typname and typnamespace = 'reference'::regnamespace)
    loop
      begin
        execute statement || ' set schema reference';
      exception when insufficient_privilege then
        -- Most extensions take a superuser. Column tenants work as it is, and doctor names the statement.
        null;
      end;
    end loop;
  end $$;
ALTER PROCEDURE leasehold.share_types(IN targets regclass[]) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.stamp(IN target regclass)
    LANGUAGE plpgsql
    AS $_$
  begin
    execute format($ddl$create or replace trigger lh_stamp before update on %s for each row
      when (current_setting('leasehold.tenant', true) <> '') execute function leasehold.stamp_update()$ddl$, target);
  end $_$;
ALTER PROCEDURE leasehold.stamp(IN target regclass) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.stamp_update() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
  begin
    new.version := old.version + 1;
    new.created_at := old.created_at;
    new.created_by := old.created_by;
    new.updated_at := now();
    new.updated_by := nullif(current_setting('leasehold.actor', true), '');
    return new;
  end $$;
ALTER FUNCTION leasehold.stamp_update() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.suspend_views(tables regclass[], columns name[]) RETURNS text[]
    LANGUAGE plpgsql
    AS $$
  declare
    dependent record;
    definition text;
    restore text[] := '{}';
  begin
    for dependent in
      select v.oid::regclass as name, v.relkind, v.relispopulated,
        coalesce(' with (' || array_to_string(v.reloptions, ', ') || ')', '') as options,
        array_agg(t.oid) as tables, array_agg(first.attname) as keys, array_agg(t.tenant) as tenants
      from unnest(tables, columns) t (oid, tenant)
      join pg_attribute tenant on tenant.attrelid = t.oid and tenant.attname = t.tenant
      join pg_constraint k on k.conrelid = t.oid and k.contype = 'p' and tenant.attnum <> all (k.conkey)
      join pg_attribute first on first.attrelid = t.oid and first.attnum = k.conkey[1]
      join pg_depend d on d.refclassid = 'pg_constraint'::regclass and d.refobjid = k.oid and d.classid = 'pg_rewrite'::regclass
      join pg_rewrite w on w.oid = d.objid and w.rulename = '_RETURN'
      join pg_class v on v.oid = w.ev_class
      group by v.oid
    loop
      definition := rtrim(pg_get_viewdef(dependent.name), ';');
      for at in 1 .. cardinality(dependent.tables) loop
        definition := leasehold.group_by_tenant(definition, dependent.tables[at], dependent.keys[at], dependent.tenants[at]);
      end loop;
      if dependent.relkind = 'm' then
        restore := restore
          || format('create materialized view %s%s as %s with %s data', dependent.name, dependent.options, definition,
            case when not dependent.relispopulated then 'no' end)
          || array(select pg_get_indexdef(indexrelid) from pg_index where indrelid = dependent.name);
        execute format('drop materialized view %s', dependent.name);
      else
        -- An empty view of the same columns stands in, so that whatever depends on this one can stay.
        restore := restore || format('create or replace view %s%s as %s', dependent.name, dependent.options, definition);
        execute format('create or replace view %s as select %s', dependent.name, (
          select string_agg(format('null::%s %s as %I', format_type(atttypid, atttypmod),
            'collate ' || nullif(attcollation, 0)::regcollation, attname), ', ' order by attnum)
          from pg_attribute where attrelid = dependent.name and attnum > 0));
      end if;
    end loop;
    return restore;
  end $$;
ALTER FUNCTION leasehold.suspend_views(tables regclass[], columns name[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.tenant_column_of(target regclass) RETURNS name
    LANGUAGE plpgsql STABLE
    AS $$
  begin
    return (select attname from pg_attribute where attrelid = target and attnum = (
      select refobjsubid from pg_depend where classid = 'pg_policy'::regclass and refobjsubid > 0
        and objid = (select oid from pg_policy where polrelid = target and polname = 'lh_tenant') limit 1));
  end $$;
ALTER FUNCTION leasehold.tenant_column_of(target regclass) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.terms_text(target regclass, tenant_column name, fields text[]) RETURNS text
    LANGUAGE plpgsql STABLE
    AS $$
  begin
    return coalesce(
      (select expression from pg_index, pg_get_indexdef(indexrelid, 1, false) expression
       where indrelid = target and indisvalid and indkey[0] = 0 and starts_with(expression, 'leasehold.search_terms(')
         and not exists (select from unnest(fields) field where strpos(expression, quote_literal(field) || '::text') = 0)
       limit 1),
      (select format('leasehold.search_terms(%s, %L, array[%s])', coalesce('t.' || quote_ident(tenant_column) || '::text', ''''''),
         fields, string_agg((leasehold.operand_of(target, field)).expression || '::text', ', ' order by n))
       from unnest(fields) with ordinality given (field, n)));
  end $$;
ALTER FUNCTION leasehold.terms_text(target regclass, tenant_column name, fields text[]) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.values_of_caller(key text, sample anyelement, role text) RETURNS anyarray
    LANGUAGE plpgsql STABLE
    AS $_$
  declare
    result alias for $0;
    given text := case when role is null or case when starts_with(current_setting('leasehold.caller', true), '{') and not (current_user <> 'stored_data_depot_request' and pg_has_role('stored_data_depot_system', 'usage'))
        then role = '*' or role = any ((current_setting('leasehold.caller', true)::jsonb ->> 'roles')::text[]) end
      then nullif(ltrim(current_setting('leasehold.caller', true), '!'), '')::jsonb ->> key end;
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
  end $_$;
ALTER FUNCTION leasehold.values_of_caller(key text, sample anyelement, role text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.walk_columns(target regclass, tenant_column name, first text) RETURNS text[]
    LANGUAGE plpgsql STABLE
    AS $$
  declare
    keys record;
    second name;
    columns text[] := '{}';
  begin
    for keys in
      select indexrelid, indkey[1] as second, indkey[1] = sorted as is_sorted from pg_index,
        (select attnum from pg_attribute where attrelid = target and attname = first::name) first_key (sorted)
      where indrelid = target and sorted in (indkey[1], indkey[2]) and indisvalid and indpred is null
        and indkey[0] = (select attnum from pg_attribute where attrelid = target and attname = tenant_column)
    loop
      continue when not pg_index_column_has_property(keys.indexrelid, 2, 'orderable');
      if keys.is_sorted then
        columns := columns || first;
      else
        select attname into second from pg_attribute where attrelid = target and attnum = keys.second
          and atttypid = any ('{text,varchar,uuid,int2,int4,int8,bool,date}'::regtype[]);
        if found then columns := columns || second::text; end if;
      end if;
    end loop;
    return case when first = any (columns) then columns end;
  end $$;
ALTER FUNCTION leasehold.walk_columns(target regclass, tenant_column name, first text) OWNER TO stored_data_depot_owner;
CREATE FUNCTION public.lh_lookup_50a2037ed21a() RETURNS text[]
    LANGUAGE plpgsql STABLE
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
  declare lh_caller text := current_setting('leasehold.caller', true); lh_found text[];
  begin
    lh_found := array(select r0."team" from "seat" r0 where r0."subject" = any ((select leasehold.caller_values('subject', null::text))::text[]));
    return lh_found;
  end $$;
ALTER FUNCTION public.lh_lookup_50a2037ed21a() OWNER TO stored_data_depot_owner;
CREATE FUNCTION public.lh_lookup_6f6959438fcc() RETURNS boolean
    LANGUAGE plpgsql IMMUTABLE
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
  declare lh_caller text := current_setting('leasehold.caller', true); lh_found boolean;
  begin
    if not leasehold.has_role(array['guest']) then return true; end if;
    lh_found := strpos(coalesce(current_query(), ''), '/* by key */') = 0 and not exists (select from "seat" r0 where r0."subject" = any ((select leasehold.caller_values('subject', null::text))::text[]) offset 1000);
    return lh_found;
  end $$;
ALTER FUNCTION public.lh_lookup_6f6959438fcc() OWNER TO stored_data_depot_owner;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE leasehold.change_horizons (
    tenant_id text NOT NULL,
    run timestamp with time zone NOT NULL,
    xid xid8 NOT NULL,
    remover xid8 NOT NULL
);
ALTER TABLE ONLY leasehold.change_horizons FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.change_horizons OWNER TO stored_data_depot_owner;
COMMENT ON TABLE leasehold.change_horizons IS 'Leasehold: stays at home';
CREATE TABLE leasehold.changes (
    tenant_id text NOT NULL,
    table_name text NOT NULL COLLATE pg_catalog."C",
    row_key text NOT NULL COLLATE pg_catalog."C",
    at timestamp with time zone NOT NULL,
    run timestamp with time zone NOT NULL,
    xid xid8 NOT NULL,
    actor text,
    request_id text,
    old_row json,
    new_row json
);
ALTER TABLE ONLY leasehold.changes FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.changes OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.delayed_messages (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    message_id text NOT NULL COLLATE pg_catalog."C",
    topic text NOT NULL,
    key text NOT NULL,
    headers json NOT NULL,
    payload text NOT NULL,
    bytes integer NOT NULL,
    due_at timestamp with time zone NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='5000', autovacuum_vacuum_cost_delay='0', vacuum_truncate='false');
ALTER TABLE ONLY leasehold.delayed_messages FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.delayed_messages OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.erasure_secret (
    secret text NOT NULL
);
ALTER TABLE leasehold.erasure_secret OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.history (
    only_row boolean DEFAULT true NOT NULL,
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    epoch bigint DEFAULT 0 NOT NULL,
    run text DEFAULT ''::text NOT NULL,
    copy text DEFAULT ''::text NOT NULL,
    batches bigint DEFAULT 0 NOT NULL,
    mark bigint DEFAULT 0 NOT NULL,
    earlier jsonb DEFAULT '[]'::jsonb NOT NULL,
    CONSTRAINT history_only_row_check CHECK (only_row)
)
WITH (fillfactor='20');
ALTER TABLE leasehold.history OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.inbox (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    message_id text NOT NULL COLLATE pg_catalog."C",
    source text NOT NULL COLLATE pg_catalog."C",
    subscriber text NOT NULL COLLATE pg_catalog."C",
    handled_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY leasehold.inbox FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.inbox OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.migrations (
    schema_name text NOT NULL,
    name text NOT NULL,
    applied_at timestamp with time zone DEFAULT now() NOT NULL,
    fingerprint text
);
ALTER TABLE leasehold.migrations OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.move_claims (
    tenant text NOT NULL,
    schema_name text NOT NULL,
    epoch bigint NOT NULL,
    arriving uuid,
    copied text,
    verified boolean DEFAULT false NOT NULL
);
ALTER TABLE leasehold.move_claims OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.onboardings (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY leasehold.onboardings FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.onboardings OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.outbox (
    "position" bigint NOT NULL,
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    message_id text NOT NULL,
    topic text NOT NULL,
    key text NOT NULL,
    headers json NOT NULL,
    payload text NOT NULL,
    bytes integer NOT NULL,
    created_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    refused boolean DEFAULT false NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='5000', autovacuum_vacuum_cost_delay='0');
ALTER TABLE ONLY leasehold.outbox FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.outbox OWNER TO stored_data_depot_owner;
ALTER TABLE leasehold.outbox ALTER COLUMN "position" ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME leasehold.outbox_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE leasehold.residents (
    tenant text NOT NULL,
    schema_name text NOT NULL,
    life text,
    generation integer
);
ALTER TABLE leasehold.residents OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.row_counts (
    tenant_id text NOT NULL,
    schema_name text NOT NULL,
    quota text NOT NULL,
    total boolean NOT NULL,
    amount bigint
);
ALTER TABLE ONLY leasehold.row_counts FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.row_counts OWNER TO stored_data_depot_owner;
COMMENT ON TABLE leasehold.row_counts IS 'Leasehold: stays at home';
CREATE TABLE leasehold.saga_event_keys (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    type text NOT NULL COLLATE pg_catalog."C",
    key text NOT NULL COLLATE pg_catalog."C",
    run uuid NOT NULL,
    saga text NOT NULL
);
ALTER TABLE ONLY leasehold.saga_event_keys FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_event_keys OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.saga_fences (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    key text NOT NULL COLLATE pg_catalog."C",
    fence json NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    updated_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY leasehold.saga_fences FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_fences OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.saga_history (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    run uuid NOT NULL,
    revision integer NOT NULL,
    entries json NOT NULL
);
ALTER TABLE ONLY leasehold.saga_history FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_history OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.sagas (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    run uuid NOT NULL,
    name text NOT NULL,
    version integer NOT NULL,
    outline text NOT NULL,
    status text NOT NULL,
    failure json,
    input json NOT NULL,
    state json NOT NULL,
    revision integer NOT NULL,
    timer_at bigint,
    started_at timestamp with time zone DEFAULT now() NOT NULL,
    updated_at timestamp with time zone DEFAULT now() NOT NULL
)
WITH (fillfactor='70');
ALTER TABLE ONLY leasehold.sagas FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.sagas OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.schedule_states (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    state jsonb NOT NULL
)
WITH (fillfactor='50');
ALTER TABLE ONLY leasehold.schedule_states FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.schedule_states OWNER TO stored_data_depot_owner;
CREATE VIEW leasehold.tenant_tables AS
 SELECT DISTINCT (n.nspname)::text AS schema_name,
    (c.relname)::text AS table_name,
    c.oid AS table_oid,
    (a.attname)::text AS tenant_column,
    format_type(a.atttypid, NULL::integer) AS tenant_type
   FROM ((((pg_policy p
     JOIN pg_class c ON (((c.oid = p.polrelid) AND (NOT c.relispartition))))
     JOIN pg_namespace n ON ((n.oid = c.relnamespace)))
     JOIN pg_depend d ON (((d.classid = ('pg_policy'::regclass)::oid) AND (d.objid = p.oid) AND (d.refobjid = c.oid) AND (d.refobjsubid > 0))))
     JOIN pg_attribute a ON (((a.attrelid = c.oid) AND (a.attnum = d.refobjsubid))))
  WHERE (p.polname = 'lh_tenant'::name);
ALTER TABLE leasehold.tenant_tables OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.webhook_deliveries (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid NOT NULL,
    endpoint_id uuid NOT NULL,
    type text NOT NULL,
    data json NOT NULL,
    occurred_at timestamp with time zone NOT NULL,
    status text NOT NULL,
    queued_at timestamp with time zone NOT NULL,
    failures integer DEFAULT 0 NOT NULL,
    attempts json DEFAULT '[]'::json NOT NULL,
    error text,
    claim uuid,
    due_at timestamp with time zone,
    CONSTRAINT webhook_deliveries_check CHECK (((due_at IS NOT NULL) = (status = 'pending'::text))),
    CONSTRAINT webhook_deliveries_status_check CHECK ((status = ANY (ARRAY['pending'::text, 'delivered'::text, 'failed'::text])))
);
ALTER TABLE ONLY leasehold.webhook_deliveries FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.webhook_deliveries OWNER TO stored_data_depot_owner;
CREATE TABLE leasehold.webhook_endpoints (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid NOT NULL,
    url text NOT NULL,
    types text[] NOT NULL,
    description text NOT NULL,
    secrets json NOT NULL,
    created_at timestamp with time zone NOT NULL,
    disabled_at timestamp with time zone,
    disabled_reason text,
    failing_since timestamp with time zone,
    failed_at timestamp with time zone,
    failing_ms double precision DEFAULT 0 NOT NULL,
    last_error text,
    held_since timestamp with time zone,
    timer_id text
)
WITH (fillfactor='70');
ALTER TABLE ONLY leasehold.webhook_endpoints FORCE ROW LEVEL SECURITY;
ALTER TABLE leasehold.webhook_endpoints OWNER TO stored_data_depot_owner;
CREATE TABLE public.bin (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    label text NOT NULL,
    stock integer NOT NULL,
    pin text NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY public.bin FORCE ROW LEVEL SECURITY;
ALTER TABLE public.bin OWNER TO stored_data_depot_owner;
CREATE TABLE public.crate (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    label text NOT NULL,
    price numeric NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY public.crate FORCE ROW LEVEL SECURITY;
ALTER TABLE public.crate OWNER TO stored_data_depot_owner;
CREATE TABLE public.effect (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    what text NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY public.effect FORCE ROW LEVEL SECURITY;
ALTER TABLE public.effect OWNER TO stored_data_depot_owner;
CREATE TABLE public.lh_commands (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C",
    command_id text NOT NULL,
    version_before integer NOT NULL,
    version_after integer NOT NULL
);
ALTER TABLE ONLY public.lh_commands FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_commands OWNER TO stored_data_depot_owner;
CREATE TABLE public.lh_events (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C",
    version integer NOT NULL,
    id uuid NOT NULL,
    recorded_at timestamp with time zone NOT NULL,
    type text NOT NULL,
    type_version integer NOT NULL,
    data json NOT NULL,
    sealed json,
    actor text,
    correlation_id text,
    causation_id text
);
ALTER TABLE ONLY public.lh_events FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_events OWNER TO stored_data_depot_owner;
CREATE TABLE public.lh_idempotency_keys (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    subject text NOT NULL,
    key text NOT NULL,
    fingerprint bytea NOT NULL,
    status smallint,
    headers jsonb,
    body bytea,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY public.lh_idempotency_keys FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_idempotency_keys OWNER TO stored_data_depot_owner;
CREATE TABLE public.lh_person_keys (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    person text NOT NULL,
    key_id text NOT NULL,
    key text,
    forgotten_at timestamp with time zone
);
ALTER TABLE ONLY public.lh_person_keys FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_person_keys OWNER TO stored_data_depot_owner;
CREATE TABLE public.lh_person_streams (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    person text NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C"
);
ALTER TABLE ONLY public.lh_person_streams FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_person_streams OWNER TO stored_data_depot_owner;
CREATE TABLE public.lh_projection_backlog (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    projection text NOT NULL,
    for_rebuild boolean NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C",
    version integer NOT NULL,
    added_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY public.lh_projection_backlog FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_projection_backlog OWNER TO stored_data_depot_owner;
CREATE TABLE public.lh_rebuild_rows (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    projection text NOT NULL,
    id text NOT NULL,
    content jsonb NOT NULL
);
ALTER TABLE ONLY public.lh_rebuild_rows FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_rebuild_rows OWNER TO stored_data_depot_owner;
CREATE TABLE public.lh_rebuilds (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    projection text NOT NULL,
    projection_version integer NOT NULL,
    cursor json,
    done bigint NOT NULL,
    total bigint NOT NULL
);
ALTER TABLE ONLY public.lh_rebuilds FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_rebuilds OWNER TO stored_data_depot_owner;
CREATE TABLE public.lh_snapshots (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    stream_id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    state_version integer NOT NULL,
    version integer NOT NULL,
    key_ids text[] NOT NULL,
    state text NOT NULL
);
ALTER TABLE ONLY public.lh_snapshots FORCE ROW LEVEL SECURITY;
ALTER TABLE public.lh_snapshots OWNER TO stored_data_depot_owner;
CREATE TABLE public.memo (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    what text NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY public.memo FORCE ROW LEVEL SECURITY;
ALTER TABLE public.memo OWNER TO stored_data_depot_owner;
CREATE TABLE public.seat (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    subject text NOT NULL,
    team text NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY public.seat FORCE ROW LEVEL SECURITY;
ALTER TABLE public.seat OWNER TO stored_data_depot_owner;
CREATE TABLE public.tally (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    visits integer NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY public.tally FORCE ROW LEVEL SECURITY;
ALTER TABLE public.tally OWNER TO stored_data_depot_owner;
CREATE TABLE public.ticket (
    tenant_id text DEFAULT leasehold.current_tenant() NOT NULL,
    id uuid DEFAULT leasehold.new_id() NOT NULL,
    title text NOT NULL,
    team text NOT NULL,
    version integer DEFAULT 1 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_by text DEFAULT leasehold.current_actor(),
    updated_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    updated_by text DEFAULT leasehold.current_actor()
);
ALTER TABLE ONLY public.ticket FORCE ROW LEVEL SECURITY;
ALTER TABLE public.ticket OWNER TO stored_data_depot_owner;
INSERT INTO leasehold.change_horizons VALUES ('cork', '2027-01-02 08:41:47.18863+00', '256315', '256319');
INSERT INTO leasehold.changes VALUES ('cork', 'bin', '00000000-0000-7000-8000-00000000000a', '2027-01-02 09:49:17.989029+00', '2027-01-02 08:41:47.18863+00', '256314', 'ann', 'stored-request', NULL, '{ "tenant_id" : "cork", "id" : "00000000-0000-7000-8000-00000000000a", "label" : "kept", "stock" : 5, "version" : 1, "created_at" : "2027-01-02T09:49:17.986+00:00", "created_by" : "ann", "updated_at" : "2027-01-02T09:49:17.986+00:00", "updated_by" : "ann" }');
INSERT INTO leasehold.changes VALUES ('cork', 'bin', '00000000-0000-7000-8000-00000000000a', '2027-01-02 09:49:17.997626+00', '2027-01-02 08:41:47.18863+00', '256316', 'ann', 'stored-request', '{ "tenant_id" : "cork", "id" : "00000000-0000-7000-8000-00000000000a", "label" : "kept", "stock" : 5, "version" : 1, "created_at" : "2027-01-02T09:49:17.986+00:00", "created_by" : "ann", "updated_at" : "2027-01-02T09:49:17.986+00:00", "updated_by" : "ann" }', '{ "tenant_id" : "cork", "id" : "00000000-0000-7000-8000-00000000000a", "label" : "kept", "stock" : 4, "version" : 2, "created_at" : "2027-01-02T09:49:17.986+00:00", "created_by" : "ann", "updated_at" : "2027-01-02T09:49:17.996+00:00", "updated_by" : "ann" }');
INSERT INTO leasehold.changes VALUES ('cork', 'bin', '01a2d5cd-b884-7151-a4ea-5d3eb9c43d61', '2027-01-02 09:49:18.854624+00', '2027-01-02 08:41:47.18863+00', '256393', NULL, NULL, NULL, '{ "tenant_id" : "cork", "id" : "01a2d5cd-b884-7151-a4ea-5d3eb9c43d61", "label" : "late", "stock" : 1, "version" : 1, "created_at" : "2027-01-02T09:49:18.852+00:00", "created_by" : null, "updated_at" : "2027-01-02T09:49:18.852+00:00", "updated_by" : null }');
INSERT INTO leasehold.delayed_messages VALUES ('cork', '01a2d5cd-b030-739c-9cdf-e9af5e1b3df5@4390883356720', 'depot.commands', '01a2d5cd-b030-739c-9cdf-e9af5e1b3df5', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b030-739c-9cdf-e9af5e1b3df5@4390883356720","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2027-01-02T09:49:16.726Z","ce_dataversion":"1","ce_correlationid":"stored-request","ce_actor":"ann"}', '{"saga":"event","run":"01a2d5cd-b030-739c-9cdf-e9af5e1b3df5","at":4390883356720}', 595, '2109-02-21 09:49:16.72+00');
INSERT INTO leasehold.delayed_messages VALUES ('cork', '01a2d5cd-b039-7276-87b8-1e53df98c1b0@3786912000000', 'depot.commands', '01a2d5cd-b039-7276-87b8-1e53df98c1b0', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b039-7276-87b8-1e53df98c1b0@3786912000000","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2027-01-02T09:49:16.830Z","ce_dataversion":"1","ce_correlationid":"stored-request","ce_causationid":"01a2d5cd-b08c-77e2-b84e-ca96abb37a4b","ce_actor":"ann"}', '{"saga":"instant","run":"01a2d5cd-b039-7276-87b8-1e53df98c1b0","at":3786912000000}', 653, '2090-01-01 00:00:00+00');
INSERT INTO leasehold.delayed_messages VALUES ('cork', '01a2d5cd-b2b8-7014-a60b-0895f33cc65b@1798883372670', 'depot.commands', '01a2d5cd-b2b8-7014-a60b-0895f33cc65b', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b2b8-7014-a60b-0895f33cc65b@1798883372670","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2027-01-02T09:49:17.398Z","ce_dataversion":"1","ce_correlationid":"01a2d5cd-b2ba-7362-8b63-6377b2324261","ce_causationid":"01a2d5cd-b2d2-72cb-9e96-ebcded9c3878"}', '{"saga":"halfway","run":"01a2d5cd-b2b8-7014-a60b-0895f33cc65b","at":1798883372670}', 658, '2027-01-02 09:49:32.67+00');
INSERT INTO leasehold.delayed_messages VALUES ('cork', '01a2d5cd-b558-74b6-b314-c1d5a9d1b0d9', 'depot-schedules.commands', '01a2d5cd-b558-74b6-b314-c1d5a9d1b0d9', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b558-74b6-b314-c1d5a9d1b0d9","ce_source":"depot","ce_type":"depot-schedules.timer","ce_time":"2027-01-02T09:49:18.040Z","ce_dataversion":"1","ce_actor":"schedule:stocktake"}', '{"schedule":"stocktake"}', 509, '2076-12-20 09:49:18.039+00');
INSERT INTO leasehold.delayed_messages VALUES ('cork', '01a2d5cd-b584-739a-8176-479e529424d3', 'depot-webhooks.events', '01a2d5cd-b584-739a-8176-479e529424d3', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b584-739a-8176-479e529424d3","ce_source":"depot","ce_type":"depot-webhooks.deliveries-due","ce_time":"2027-01-02T09:49:18.084Z","ce_dataversion":"1","ce_correlationid":"01a2d5cd-b566-75c9-ab05-f4c2cc41b839","ce_causationid":"01a2d5cd-b572-742a-9b06-412f094f59bf"}', '{"endpoint":"01a2d5cd-b55c-7254-aa19-216356212ccb"}', 626, '2027-01-02 10:49:18.085053+00');
INSERT INTO leasehold.delayed_messages VALUES ('cork', '01a2d5cd-b880-70b6-954d-77e9dc698aed@4390883358848', 'depot.commands', '01a2d5cd-b880-70b6-954d-77e9dc698aed', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b880-70b6-954d-77e9dc698aed@4390883358848","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2027-01-02T09:49:18.849Z","ce_dataversion":"1"}', '{"saga":"begun","run":"01a2d5cd-b880-70b6-954d-77e9dc698aed","at":4390883358848}', 542, '2109-02-21 09:49:18.848+00');
INSERT INTO leasehold.erasure_secret VALUES ('ad3ea76f-a408-4e4a-9698-75898ccc7aca');
INSERT INTO leasehold.history VALUES (true, 'f87f2478-0025-455d-9a02-2c9cd10ab01c', 1798883356773, '1798879307188630', '417440/417623', 19, 1798883356773, '[{"mark": 0, "epoch": 0, "batches": 0}]');
INSERT INTO leasehold.inbox VALUES ('cork', '01a2d5cd-b03a-7549-9f1f-ed4f836cffd9', 'depot', 'depot/saga-wait.depot.paid', '2027-01-02 09:49:16.792418+00');
INSERT INTO leasehold.inbox VALUES ('cork', '01a2d5cd-b03b-74ad-9f85-4adf6098153f', 'depot', 'depot/saga-wait.depot.paid', '2027-01-02 09:49:16.794223+00');
INSERT INTO leasehold.inbox VALUES ('cork', '01a2d5cd-b07c-7336-b28e-5f27557071e8', 'depot', 'depot/depot.saga-event', '2027-01-02 09:49:16.811346+00');
INSERT INTO leasehold.inbox VALUES ('cork', '01a2d5cd-b08c-77e2-b84e-ca96abb37a4b', 'depot', 'depot/depot.saga-event', '2027-01-02 09:49:16.826499+00');
INSERT INTO leasehold.inbox VALUES ('cork', '01a2d5cd-b527-77b1-a419-f2e21be952ec', 'depot', 'depot/depot.bin-changed', '2027-01-02 09:49:17.997882+00');
INSERT INTO leasehold.inbox VALUES ('cork', '01a2d5cd-b52a-72e2-83d6-2469f7fad49e', 'depot', 'depot/depot.bin-changed', '2027-01-02 09:49:18.009534+00');
INSERT INTO leasehold.inbox VALUES ('cork', '01a2d5cd-b52e-76e2-b3e1-32205b329ed3', 'depot', 'depot/depot.bin-changed', '2027-01-02 09:49:18.018149+00');
INSERT INTO leasehold.inbox VALUES ('cork', 'stocktake/2027-01-02T09:49:18.022Z/manual', 'depot', 'depot/schedule-runs', '2027-01-02 09:49:18.052842+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/isolation', '2027-01-02 09:49:14.456301+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/resident-lives', '2027-01-02 09:49:14.47618+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/adoption', '2027-01-02 09:49:14.47852+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/row-counts', '2027-01-02 09:49:14.484875+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/rules', '2027-01-02 09:49:14.491274+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/lookups', '2027-01-02 09:49:14.49458+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/history', '2027-01-02 09:49:14.502175+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/rule-plans', '2027-01-02 09:49:14.516845+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/outbox-and-inbox', '2027-01-02 09:49:14.520226+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/history', '2027-01-02 09:49:14.545366+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/published-changes', '2027-01-02 09:49:14.55644+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'saga/create-tables', '2027-01-02 09:49:14.558809+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'saga/index-running-by-tenant', '2027-01-02 09:49:14.575151+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'saga/waits', '2027-01-02 09:49:14.577989+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'saga/index-for-search', '2027-01-02 09:49:14.581937+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'onboarding/0001-onboardings', '2027-01-02 09:49:14.585435+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'schedules/0002-states', '2027-01-02 09:49:14.589308+00', NULL);
INSERT INTO leasehold.migrations VALUES ('leasehold', 'webhooks/endpoints-and-deliveries', '2027-01-02 09:49:14.594297+00', NULL);
INSERT INTO leasehold.migrations VALUES ('reference', '0002-desk', '2027-01-02 09:49:14.605373+00', '5P2FwC019k-hPOA3jvVCKnWgvblha0qVdg2-uakkfLk');
INSERT INTO leasehold.migrations VALUES ('public', 'crud/idempotency-keys', '2027-01-02 09:49:14.637171+00', NULL);
INSERT INTO leasehold.migrations VALUES ('public', 'events/create-event-store', '2027-01-02 09:49:14.646413+00', NULL);
INSERT INTO leasehold.migrations VALUES ('public', 'events/index-correlations', '2027-01-02 09:49:14.689651+00', NULL);
INSERT INTO leasehold.migrations VALUES ('public', '0001-initial', '2027-01-02 09:49:14.694157+00', 'sskSite8TCaketkw6QqHE4NO0wI25uDgCy0EDUJU_gI');
INSERT INTO leasehold.migrations VALUES ('public', '0002-desk', '2027-01-02 09:49:14.72423+00', '96lXNvFuwK6UeXt4kd-PC4DVoKRtcHnUrbDO0hi9Fnw');
INSERT INTO leasehold.migrations VALUES ('public', '0003-yard', '2027-01-02 09:49:14.741316+00', 'wAdjPdYoc8_clmE_d7koPpS4YvUr2W2VPPdNRkc2u-w');
INSERT INTO leasehold.onboardings VALUES ('cork', '2027-01-02 09:49:14.810807+00');
INSERT INTO leasehold.outbox VALUES (21, 'cork', '01a2d5cd-b87e-74af-a2b2-d6bd3a9bea69', 'depot-projections.events', 'tallies/visits/guest', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b87e-74af-a2b2-d6bd3a9bea69","ce_source":"depot","ce_type":"depot-projections.stream-advanced","ce_time":"2027-01-02T09:49:18.846Z","ce_dataversion":"1"}', '{"projection":"tallies","stream":"visits","streamId":"guest"}', 510, '2027-01-02 09:49:18.848182+00', false);
INSERT INTO leasehold.outbox VALUES (22, 'cork', '01a2d5cd-b881-76f9-abf4-cbf1d3e3b0de', 'depot.commands', 'begun', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b881-76f9-abf4-cbf1d3e3b0de","ce_source":"depot","ce_type":"depot.pack","ce_time":"2027-01-02T09:49:18.849Z","ce_dataversion":"1","leasehold-saga":"{\"saga\":\"begun\",\"run\":\"01a2d5cd-b880-70b6-954d-77e9dc698aed\",\"task\":\"pack\",\"phase\":\"action\",\"attempt\":1,\"replyTo\":\"depot\",\"since\":1798883358848,\"deadline\":4390883358848}"}', '{"id":"begun"}', 640, '2027-01-02 09:49:18.85023+00', false);
INSERT INTO leasehold.outbox VALUES (23, 'cork', '01a2d5cd-b882-733d-86ab-2c672d8b0d5f', 'depot.events', 'pending', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b882-733d-86ab-2c672d8b0d5f","ce_source":"depot","ce_type":"depot.noted","ce_time":"2027-01-02T09:49:18.850Z","ce_dataversion":"1"}', '{"id":"pending"}', 430, '2027-01-02 09:49:18.851652+00', false);
INSERT INTO leasehold.outbox VALUES (24, 'cork', '01a2d5cd-b888-7160-8fc7-3b99ccb7cbe8', 'depot.events', '01a2d5cd-b884-7151-a4ea-5d3eb9c43d61', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2d5cd-b888-7160-8fc7-3b99ccb7cbe8","ce_source":"depot","ce_type":"depot.bin-changed","ce_dataversion":"1","ce_time":"2027-01-02T09:49:18.856Z"}', '{"action" : "create", "id" : "01a2d5cd-b884-7151-a4ea-5d3eb9c43d61", "before" : null, "after" : { "label" : "late", "stock" : 1 }}', 579, '2027-01-02 09:49:18.856721+00', false);
INSERT INTO leasehold.residents VALUES ('cork', 'public', '01a2d5cd-a68c-72cc-a238-def113384822', 0);
INSERT INTO leasehold.row_counts VALUES ('cork', 'public', 'depot.max-tickets', true, 3);
INSERT INTO leasehold.saga_event_keys VALUES ('cork', 'depot.paid', 'event', '01a2d5cd-b030-739c-9cdf-e9af5e1b3df5', 'event');
INSERT INTO leasehold.saga_fences VALUES ('cork', '01a2d5cd-b2b8-7014-a60b-0895f33cc65b/pack', '{"state":"applied","answer":{"kind":"succeeded"},"origin":"depot/halfway"}', '2027-01-02 09:49:17.377756+00', '2027-01-02 09:49:17.377756+00');
INSERT INTO leasehold.saga_history VALUES ('cork', '01a2d5cd-b030-739c-9cdf-e9af5e1b3df5', 1, '[{"at":1798883356720,"event":"started","correlationId":"stored-request"},{"at":1798883356720,"event":"waiting","step":"payment","phase":"action","attempt":1,"detail":"depot.paid"}]');
INSERT INTO leasehold.saga_history VALUES ('cork', '01a2d5cd-b037-767e-b08c-4ba6d621354d', 1, '[{"at":1798883356727,"event":"started","correlationId":"stored-request"},{"at":1798883356727,"event":"waiting","step":"payment","phase":"action","attempt":1,"detail":"depot.paid"}]');
INSERT INTO leasehold.saga_history VALUES ('cork', '01a2d5cd-b039-7276-87b8-1e53df98c1b0', 1, '[{"at":1798883356729,"event":"started","correlationId":"stored-request"},{"at":1798883356729,"event":"waiting","step":"payment","phase":"action","attempt":1,"detail":"depot.paid"}]');
INSERT INTO leasehold.saga_history VALUES ('cork', '01a2d5cd-b030-739c-9cdf-e9af5e1b3df5', 2, '[{"at":1798883356732,"event":"received","step":"approval","detail":"approval","actor":"ann"}]');
INSERT INTO leasehold.saga_history VALUES ('cork', '01a2d5cd-b039-7276-87b8-1e53df98c1b0', 2, '[{"at":1798883356735,"event":"received","step":"approval","detail":"approval","actor":"ann"}]');
INSERT INTO leasehold.saga_history VALUES ('cork', '01a2d5cd-b037-767e-b08c-4ba6d621354d', 2, '[{"at":1798883356817,"event":"received","step":"payment","detail":"depot.paid"},{"at":1798883356817,"event":"succeeded","step":"payment","phase":"action","attempt":1},{"at":1798883356817,"event":"waiting","step":"approval","phase":"action","attempt":1,"detail":"approval"}]');
INSERT INTO leasehold.saga_history VALUES ('cork', '01a2d5cd-b039-7276-87b8-1e53df98c1b0', 3, '[{"at":1798883356830,"event":"received","step":"payment","detail":"depot.paid"},{"at":1798883356830,"event":"succeeded","step":"payment","phase":"action","attempt":1},{"at":1798883356830,"event":"succeeded","step":"approval","phase":"action","attempt":1},{"at":1798883356830,"event":"waiting","step":"due","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('cork', '01a2d5cd-b2b8-7014-a60b-0895f33cc65b', 1, '[{"at":1798883357368,"event":"started"},{"at":1798883357368,"event":"sent","step":"pack","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('cork', '01a2d5cd-b2b8-7014-a60b-0895f33cc65b', 2, '[{"at":1798883357387,"event":"succeeded","step":"pack","phase":"action","attempt":1},{"at":1798883357387,"event":"sent","step":"ship","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('cork', '01a2d5cd-b2b8-7014-a60b-0895f33cc65b', 3, '[{"at":1798883357398,"event":"failed","step":"ship","phase":"action","attempt":1,"detail":"No van."}]');
INSERT INTO leasehold.saga_history VALUES ('cork', '01a2d5cd-b880-70b6-954d-77e9dc698aed', 1, '[{"at":1798883358848,"event":"started"},{"at":1798883358848,"event":"sent","step":"pack","phase":"action","attempt":1}]');
INSERT INTO leasehold.sagas VALUES ('cork', 'event', '01a2d5cd-b030-739c-9cdf-e9af5e1b3df5', 'settle', 1, 'payment?depot.paid > approval?approval > due? > check', 'waiting', NULL, '{"id":"event"}', '{"steps":{"payment":"begun"},"tasks":[{"step":"payment","phase":"action","since":1798883356720,"status":"waiting","attempt":1,"failures":0,"dueAt":4390883356720}],"eventKeys":[{"step":"payment","type":"depot.paid","key":"event"}],"kept":[{"step":"approval","data":{"by":"ann"}}]}', 2, 4390883356720, '2027-01-02 09:49:16.721831+00', '2027-01-02 09:49:16.731885+00');
INSERT INTO leasehold.sagas VALUES ('cork', 'signal', '01a2d5cd-b037-767e-b08c-4ba6d621354d', 'settle', 1, 'payment?depot.paid > approval?approval > due? > check', 'waiting', NULL, '{"id":"signal"}', '{"steps":{"payment":"begun","approval":"begun"},"tasks":[{"step":"payment","phase":"action","since":1798883356727,"status":"done","attempt":1,"failures":0,"result":{"id":"signal"}},{"step":"approval","phase":"action","since":1798883356817,"status":"waiting","attempt":1,"failures":0}],"eventKeys":[]}', 2, NULL, '2027-01-02 09:49:16.727925+00', '2027-01-02 09:49:16.811346+00');
INSERT INTO leasehold.sagas VALUES ('cork', 'instant', '01a2d5cd-b039-7276-87b8-1e53df98c1b0', 'settle', 1, 'payment?depot.paid > approval?approval > due? > check', 'waiting', NULL, '{"id":"instant"}', '{"steps":{"payment":"begun","approval":"begun","due":"begun"},"tasks":[{"step":"payment","phase":"action","since":1798883356729,"status":"done","attempt":1,"failures":0,"result":{"id":"instant"}},{"step":"approval","phase":"action","since":1798883356830,"status":"done","attempt":1,"failures":0,"result":{"by":"ann"}},{"step":"due","phase":"action","since":1798883356830,"status":"waiting","attempt":1,"failures":0,"dueAt":3786912000000}],"eventKeys":[],"kept":[]}', 3, 3786912000000, '2027-01-02 09:49:16.729248+00', '2027-01-02 09:49:16.826499+00');
INSERT INTO leasehold.sagas VALUES ('cork', 'halfway', '01a2d5cd-b2b8-7014-a60b-0895f33cc65b', 'deliver', 1, 'pack > ship', 'running', NULL, '{"id":"halfway"}', '{"steps":{"pack":"begun","ship":"begun"},"tasks":[{"step":"pack","phase":"action","since":1798883357368,"status":"done","attempt":1,"failures":0},{"step":"ship","phase":"action","since":1798883357387,"status":"backing-off","attempt":1,"failures":1,"dueAt":1798883372670,"error":"No van."}]}', 3, 1798883372670, '2027-01-02 09:49:17.369602+00', '2027-01-02 09:49:17.398867+00');
INSERT INTO leasehold.sagas VALUES ('cork', 'begun', '01a2d5cd-b880-70b6-954d-77e9dc698aed', 'deliver', 1, 'pack > ship', 'running', NULL, '{"id":"begun"}', '{"steps":{"pack":"begun"},"tasks":[{"step":"pack","phase":"action","since":1798883358848,"status":"sent","attempt":1,"failures":0,"dueAt":4390883358848}]}', 1, 4390883358848, '2027-01-02 09:49:18.848748+00', '2027-01-02 09:49:18.848748+00');
INSERT INTO leasehold.schedule_states VALUES ('cork', 'stocktake', '{"when": "0 0 0 1 6 * 2089", "after": 1798883354252, "timer": {"id": "01a2d5cd-b558-74b6-b314-c1d5a9d1b0d9", "aim": 3768422400000, "dueAt": 3375683358039}, "nextAt": 3768422400000, "paused": false, "askedAt": null, "running": null, "timeZone": "UTC", "lastRunAt": 1798883358057, "previousAt": null, "lastFailure": null, "seenAskedAt": null, "lastSkippedAt": null}');
INSERT INTO leasehold.webhook_deliveries VALUES ('cork', 'f6dc6095-99c0-53e6-828e-20cfd2ab21ee', '01a2d5cd-b55c-7254-aa19-216356212ccb', 'depot.loaded', '{"van":"first"}', '2027-01-02 09:49:18.054+00', 'delivered', '2027-01-02 09:49:18.063+00', 0, '[{"at":"2027-01-02T09:49:18.078Z","status":204,"error":null,"durationMs":2}]', NULL, NULL, NULL);
INSERT INTO leasehold.webhook_deliveries VALUES ('cork', 'e0c1d65d-ac52-58de-a1de-3603170abda1', '01a2d5cd-b55c-7254-aa19-216356212ccb', 'depot.loaded', '{"van":"second"}', '2027-01-02 09:49:18.055+00', 'pending', '2027-01-02 09:49:18.067+00', 1, '[{"at":"2027-01-02T09:49:18.078Z","status":503,"error":"The endpoint answered 503.","durationMs":2}]', 'The endpoint answered 503.', NULL, '2027-01-02 10:49:18.082+00');
INSERT INTO leasehold.webhook_endpoints VALUES ('cork', '01a2d5cd-b55c-7254-aa19-216356212ccb', 'http://127.0.0.1:0/stored-hook', '{depot.loaded}', '', '[{"encrypted":"ENC(5f6145be:QMDSxOliB52pT1oUNimbfWo80SDC6FHQuD3n5YSFBV3uqDt4Lcy0F02znUegMwBQAxmOq0xLIPYLoTZq4P6p7lVNVib8bNG3hoVLMonr)"},{"encrypted":"ENC(5f6145be:Mi4k3XDjAy8xqTaAakWX3tz_IemEvqOAhlM4U1szh7Wwj3c2L3Kl4ZlOPrTH9_at_TJrI34j5P2YEvF6eL2TAfwAXFKSeonaTOUdbgPx)","until":1799488158051}]', '2027-01-02 09:49:18.042+00', NULL, NULL, '2027-01-02 09:49:18.082+00', '2027-01-02 09:49:18.082+00', 0, 'The endpoint answered 503.', NULL, '01a2d5cd-b584-739a-8176-479e529424d3');
INSERT INTO public.bin VALUES ('cork', '00000000-0000-7000-8000-00000000000b', 'erased', 5, 'hush', 1, '2027-01-02 09:49:17.992+00', 'ann', '2027-01-02 09:49:17.992+00', 'ann');
INSERT INTO public.bin VALUES ('cork', '00000000-0000-7000-8000-00000000000a', 'kept', 4, 'hush', 2, '2027-01-02 09:49:17.986+00', 'ann', '2027-01-02 09:49:17.996+00', 'ann');
INSERT INTO public.bin VALUES ('cork', '01a2d5cd-b884-7151-a4ea-5d3eb9c43d61', 'late', 1, 'hush', 1, '2027-01-02 09:49:18.852+00', NULL, '2027-01-02 09:49:18.852+00', NULL);
INSERT INTO public.crate VALUES ('cork', '01a2d5cd-b25b-70b4-b0fc-6bbfb3ea6859', 'Zoë’s "best" \ crate', 12345678901234567890.50, 1, '2027-01-02 09:49:17.275+00', 'ann', '2027-01-02 09:49:17.275+00', 'ann');
INSERT INTO public.effect VALUES ('cork', '01a2d5cd-b2c4-7fad-89e3-8f33d049e416', 'packed halfway', 1, '2027-01-02 09:49:17.378+00', NULL, '2027-01-02 09:49:17.378+00', NULL);
INSERT INTO public.lh_commands VALUES ('cork', 'visits', 'guest', 'one', 0, 1);
INSERT INTO public.lh_commands VALUES ('cork', 'visits', 'guest', 'two', 1, 2);
INSERT INTO public.lh_commands VALUES ('cork', 'visits', 'guest', 'three', 2, 3);
INSERT INTO public.lh_events VALUES ('cork', 'visits', 'guest', 1, '01a2d5cd-b262-74f5-9c7c-e630284ddea9', '2027-01-02 09:49:17.282+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:d85650f5-ce7f-4851-bd30-2a8212fb994d:ENC(8b553885:vjglpDaAZ6Jm1GNFabJIJGmTBk5kQwCtFZ8euU1IhbZnui6O)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_events VALUES ('cork', 'visits', 'guest', 2, '01a2d5cd-b282-712c-b8c4-ed7e88518175', '2027-01-02 09:49:17.314+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:d85650f5-ce7f-4851-bd30-2a8212fb994d:ENC(8b553885:ISZbk2SrYkAix9TmyUs-6mgcU8cT7fnJp4ZXTWv5F3tBWmGF)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_events VALUES ('cork', 'visits', 'guest', 3, '01a2d5cd-b2a1-7787-aeb8-671568dedc6b', '2027-01-02 09:49:17.345+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:d85650f5-ce7f-4851-bd30-2a8212fb994d:ENC(8b553885:gOAhyH8kRvnhP2r0tQyQTywpMAcEYqiRF6_2iIwdtDeX-63-ZSg)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_events VALUES ('cork', 'visits', 'guest', 4, '01a2d5cd-b87d-72fe-903b-f61fbb3cd41a', '2027-01-02 09:49:18.845+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:d85650f5-ce7f-4851-bd30-2a8212fb994d:ENC(8b553885:X9I85gHZRg7HfdXBfqMzjjKQyK40VorJBG4qYLlTJqCxG4Xobw)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_idempotency_keys VALUES ('cork', 'ann', 'first', '\xe21c0bf655acfd35bd2d33df3d2f3a3ba936f6b64314159373ef8479f6b63a6f', 201, '{"etag": "\"1\"", "content-type": "application/json; charset=utf-8", "cache-control": "no-store", "leasehold-caller": "Skj5YdRtIY7hAU7Vj3eMnAxh1TAH-9wAkAAMvKbQhxQ"}', '\x7b226964223a2230316132643563642d623235622d373062342d623066632d366262666233656136383539222c226c6162656c223a225a6fc3abe2809973205c22626573745c22205c5c206372617465222c227072696365223a2231323334353637383930313233343536373839302e3530222c2276657273696f6e223a312c22637265617465644174223a22323032372d30312d30325430393a34393a31372e3237355a222c22637265617465644279223a22616e6e222c22757064617465644174223a22323032372d30312d30325430393a34393a31372e3237355a222c22757064617465644279223a22616e6e227d', '2027-01-02 09:49:17.274659+00');
INSERT INTO public.lh_person_keys VALUES ('cork', 'guest', 'd85650f5-ce7f-4851-bd30-2a8212fb994d', 'ENC(5f6145be:gf3M9JKMNSPlFLliuFNezqvdQLc-en2vHCsaYY3810-3Uc7jYLPyB3ZUPnDRW4PhcaKeOpLFvN7QuytmWxpFmeafrnGI8as)', NULL);
INSERT INTO public.lh_person_streams VALUES ('cork', 'guest', 'visits', 'guest');
INSERT INTO public.lh_projection_backlog VALUES ('cork', 'tallies', false, 'visits', 'guest', 4, '2027-01-02 09:49:18.839692+00');
INSERT INTO public.lh_snapshots VALUES ('cork', 'visits', 'guest', 'guest', 1, 2, '{d85650f5-ce7f-4851-bd30-2a8212fb994d}', 'ENC(27b6a7a5:kVuS7YjV3GsWWB6eI0CqcHiV60a3lXd2z0EK-rlAJ0wLQTVsZ2PzSaMmnYg56K-f0OzZ0q1YRz8l3qIP4s5jcKQmpVTTiPIeZx7seyGMlTc)');
INSERT INTO public.memo VALUES ('cork', '01a2d5cd-b52f-7a98-a872-ec54c449a71e', 'create kept 5', 1, '2027-01-02 09:49:17.998+00', 'ann', '2027-01-02 09:49:17.998+00', 'ann');
INSERT INTO public.memo VALUES ('cork', '01a2d5cd-b53c-73f2-8130-b09d4596654d', 'create erased 5', 1, '2027-01-02 09:49:18.01+00', 'ann', '2027-01-02 09:49:18.01+00', 'ann');
INSERT INTO public.memo VALUES ('cork', '01a2d5cd-b544-7e49-a482-538ee9ef5bdb', 'update kept 4', 1, '2027-01-02 09:49:18.018+00', 'ann', '2027-01-02 09:49:18.018+00', 'ann');
INSERT INTO public.memo VALUES ('cork', '01a2d5cd-b567-7463-a1b4-92671ed7f5b5', 'stocktake on request', 1, '2027-01-02 09:49:18.053+00', 'schedule:stocktake', '2027-01-02 09:49:18.053+00', 'schedule:stocktake');
INSERT INTO public.seat VALUES ('cork', '01a2d5cd-b019-7a19-80cf-5600b49faf4f', 'gus', 'sales', 1, '2027-01-02 09:49:16.695+00', 'ann', '2027-01-02 09:49:16.695+00', 'ann');
INSERT INTO public.tally VALUES ('cork', 'bbb668bf-8897-508e-989e-ed6880285c31', 3, 3, '2027-01-02 09:49:17.295+00', NULL, '2027-01-02 09:49:17.358+00', NULL);
INSERT INTO public.ticket VALUES ('cork', '01a2d5cd-a8c1-7424-97e4-36fc1b8efc62', 'Welcome', 'all', 1, '2027-01-02 09:49:14.811+00', 'onboarding', '2027-01-02 09:49:14.811+00', 'onboarding');
INSERT INTO public.ticket VALUES ('cork', '01a2d5cd-b01d-7881-9903-e081009c7c48', 'Café invoice', 'billing', 1, '2027-01-02 09:49:16.698+00', 'ann', '2027-01-02 09:49:16.698+00', 'ann');
INSERT INTO public.ticket VALUES ('cork', '01a2d5cd-b021-74e7-be16-6b71e2ab678d', 'Café offer', 'sales', 1, '2027-01-02 09:49:16.698+00', 'ann', '2027-01-02 09:49:16.698+00', 'ann');
SELECT pg_catalog.setval('leasehold.outbox_position_seq', 24, true);
ALTER TABLE ONLY leasehold.change_horizons
    ADD CONSTRAINT change_horizons_pkey PRIMARY KEY (tenant_id);
ALTER TABLE ONLY leasehold.changes
    ADD CONSTRAINT changes_pkey PRIMARY KEY (tenant_id, table_name, row_key, at);
ALTER TABLE ONLY leasehold.delayed_messages
    ADD CONSTRAINT delayed_messages_pkey PRIMARY KEY (tenant_id, message_id);
ALTER TABLE ONLY leasehold.history
    ADD CONSTRAINT history_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY leasehold.inbox
    ADD CONSTRAINT inbox_pkey PRIMARY KEY (tenant_id, message_id, source, subscriber);
ALTER TABLE ONLY leasehold.migrations
    ADD CONSTRAINT migrations_pkey PRIMARY KEY (schema_name, name);
ALTER TABLE ONLY leasehold.move_claims
    ADD CONSTRAINT move_claims_pkey PRIMARY KEY (tenant, schema_name);
ALTER TABLE ONLY leasehold.onboardings
    ADD CONSTRAINT onboardings_pkey PRIMARY KEY (tenant_id);
ALTER TABLE ONLY leasehold.outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY ("position");
ALTER TABLE ONLY leasehold.residents
    ADD CONSTRAINT residents_pkey PRIMARY KEY (tenant, schema_name);
ALTER TABLE ONLY leasehold.saga_event_keys
    ADD CONSTRAINT saga_event_keys_pkey PRIMARY KEY (tenant_id, type, key, run);
ALTER TABLE ONLY leasehold.saga_fences
    ADD CONSTRAINT saga_fences_pkey PRIMARY KEY (tenant_id, key);
ALTER TABLE ONLY leasehold.saga_history
    ADD CONSTRAINT saga_history_pkey PRIMARY KEY (tenant_id, run, revision);
ALTER TABLE ONLY leasehold.sagas
    ADD CONSTRAINT sagas_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY leasehold.schedule_states
    ADD CONSTRAINT schedule_states_pkey PRIMARY KEY (tenant_id, name);
ALTER TABLE ONLY leasehold.webhook_deliveries
    ADD CONSTRAINT webhook_deliveries_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY leasehold.webhook_endpoints
    ADD CONSTRAINT webhook_endpoints_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY public.bin
    ADD CONSTRAINT bin_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY public.crate
    ADD CONSTRAINT crate_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY public.effect
    ADD CONSTRAINT effect_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY public.lh_commands
    ADD CONSTRAINT lh_commands_pkey PRIMARY KEY (tenant_id, stream, stream_id, command_id);
ALTER TABLE ONLY public.lh_events
    ADD CONSTRAINT lh_events_pkey PRIMARY KEY (tenant_id, stream, stream_id, version);
ALTER TABLE ONLY public.lh_idempotency_keys
    ADD CONSTRAINT lh_idempotency_keys_pkey PRIMARY KEY (tenant_id, subject, key);
ALTER TABLE ONLY public.lh_person_keys
    ADD CONSTRAINT lh_person_keys_pkey PRIMARY KEY (tenant_id, person);
ALTER TABLE ONLY public.lh_person_keys
    ADD CONSTRAINT lh_person_keys_tenant_id_key_id_key UNIQUE (tenant_id, key_id);
ALTER TABLE ONLY public.lh_person_streams
    ADD CONSTRAINT lh_person_streams_pkey PRIMARY KEY (tenant_id, person, stream, stream_id);
ALTER TABLE ONLY public.lh_projection_backlog
    ADD CONSTRAINT lh_projection_backlog_pkey PRIMARY KEY (tenant_id, projection, for_rebuild, stream, stream_id, version);
ALTER TABLE ONLY public.lh_rebuild_rows
    ADD CONSTRAINT lh_rebuild_rows_pkey PRIMARY KEY (tenant_id, projection, id);
ALTER TABLE ONLY public.lh_rebuilds
    ADD CONSTRAINT lh_rebuilds_pkey PRIMARY KEY (tenant_id, projection);
ALTER TABLE ONLY public.lh_snapshots
    ADD CONSTRAINT lh_snapshots_pkey PRIMARY KEY (tenant_id, stream, stream_id, name);
ALTER TABLE ONLY public.memo
    ADD CONSTRAINT memo_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY public.seat
    ADD CONSTRAINT seat_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY public.tally
    ADD CONSTRAINT tally_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY public.ticket
    ADD CONSTRAINT ticket_pkey PRIMARY KEY (tenant_id, id);
CREATE INDEX changes_age ON leasehold.changes USING btree (table_name COLLATE "POSIX", at);
CREATE INDEX changes_feed ON leasehold.changes USING btree (run, xid, tenant_id);
CREATE INDEX delayed_messages_due ON leasehold.delayed_messages USING btree (due_at);
CREATE INDEX inbox_age ON leasehold.inbox USING btree (handled_at);
CREATE INDEX outbox_refused ON leasehold.outbox USING btree (tenant_id, topic, key, "position") WHERE refused;
CREATE INDEX row_counts_tenant_id_schema_name_quota_idx ON leasehold.row_counts USING btree (tenant_id, schema_name, quota);
CREATE UNIQUE INDEX row_counts_tenant_id_schema_name_quota_idx1 ON leasehold.row_counts USING btree (tenant_id, schema_name, quota) WHERE total;
CREATE INDEX saga_fences_by_age ON leasehold.saga_fences USING btree (created_at);
CREATE INDEX saga_history_by_correlation ON leasehold.saga_history USING btree (lower(("left"(split_part(split_part((entries)::text, '"correlationId":"'::text, 2), '"'::text, 1), 200) COLLATE "C"))) WHERE (revision = 1);
CREATE INDEX sagas_by_id_end ON leasehold.sagas USING btree (((COALESCE("substring"(reverse(lower(id)), '[0-9a-f]{12}(?:-[0-9a-f]{4}){3}-[0-9a-f]{8}'::text), translate(reverse(lower(id)), ':_/.'::text, '----'::text)) || '-'::text)));
CREATE INDEX sagas_by_run ON leasehold.sagas USING btree (run);
CREATE INDEX sagas_running_by_tenant ON leasehold.sagas USING btree (tenant_id) WHERE (status = ANY (ARRAY['running'::text, 'compensating'::text]));
CREATE INDEX sagas_under_way ON leasehold.sagas USING btree (status) WHERE (status = ANY (ARRAY['running'::text, 'compensating'::text, 'stuck'::text]));
CREATE INDEX sagas_waiting ON leasehold.sagas USING btree (name, version) WHERE (status = 'waiting'::text);
CREATE INDEX webhook_deliveries_age ON leasehold.webhook_deliveries USING btree (queued_at);
CREATE INDEX webhook_deliveries_claimed ON leasehold.webhook_deliveries USING btree (tenant_id, endpoint_id) WHERE (claim IS NOT NULL);
CREATE INDEX webhook_deliveries_due ON leasehold.webhook_deliveries USING btree (tenant_id, endpoint_id, due_at) WHERE (due_at IS NOT NULL);
CREATE INDEX webhook_deliveries_log ON leasehold.webhook_deliveries USING btree (tenant_id, endpoint_id, occurred_at, id);
CREATE INDEX webhook_deliveries_undelivered ON leasehold.webhook_deliveries USING btree (tenant_id, endpoint_id, status, occurred_at, id) WHERE (status <> 'delivered'::text);
CREATE INDEX lh_events_by_correlation ON public.lh_events USING btree (lower(("left"(correlation_id, 200) COLLATE "C"))) WHERE (correlation_id IS NOT NULL);
CREATE INDEX lh_idempotency_keys_age ON public.lh_idempotency_keys USING brin (created_at);
CREATE INDEX seat_subject_rule_index ON public.seat USING btree (tenant_id, subject);
CREATE INDEX seat_team_rule_index ON public.seat USING btree (tenant_id, team);
CREATE INDEX ticket_search_terms ON public.ticket USING gin (leasehold.search_terms(tenant_id, ARRAY['title'::text], ARRAY[title])) WITH (fastupdate=off);
CREATE INDEX ticket_team_rule_index ON public.ticket USING btree (tenant_id, team);
CREATE INDEX ticket_title_index ON public.ticket USING gin (tenant_id, title reference.gin_trgm_ops);
CREATE TRIGGER lh_history AFTER INSERT OR DELETE OR UPDATE ON public.bin FOR EACH ROW WHEN ((NOT leasehold.copying_rows())) EXECUTE FUNCTION leasehold.record_change('bin', 'tenant_id', '{id}', '{pin}');
CREATE TRIGGER lh_publish AFTER INSERT OR DELETE OR UPDATE ON public.bin FOR EACH ROW WHEN ((NOT leasehold.copying_rows())) EXECUTE FUNCTION leasehold.publish_change('tenant_id', '{id}', '', '{"source":"depot","type":"depot.bin-changed","topic":"depot.events","version":1,"fields":{"label":["label"],"stock":["stock"]}}');
CREATE TRIGGER lh_quota_delete AFTER DELETE ON public.ticket REFERENCING OLD TABLE AS gone FOR EACH STATEMENT EXECUTE FUNCTION leasehold.keep_row_count('depot.max-tickets', 'tenant_id', 'true');
CREATE TRIGGER lh_quota_insert AFTER INSERT ON public.ticket REFERENCING NEW TABLE AS came FOR EACH STATEMENT EXECUTE FUNCTION leasehold.keep_row_count('depot.max-tickets', 'tenant_id', 'true');
CREATE TRIGGER lh_quota_tenant AFTER UPDATE OF tenant_id ON public.ticket FOR EACH STATEMENT WHEN ((COALESCE(current_setting('leasehold.tenant'::text, true), ''::text) = ''::text)) EXECUTE FUNCTION leasehold.reset_row_counts('depot.max-tickets');
CREATE TRIGGER lh_quota_truncate AFTER TRUNCATE ON public.ticket FOR EACH STATEMENT EXECUTE FUNCTION leasehold.reset_row_counts('depot.max-tickets');
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.bin FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.crate FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.effect FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.memo FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.seat FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.tally FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.ticket FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
ALTER TABLE leasehold.change_horizons ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.changes ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.delayed_messages ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.inbox ENABLE ROW LEVEL SECURITY;
CREATE POLICY lh_rule_closed ON leasehold.changes AS RESTRICTIVE FOR SELECT TO stored_data_depot_request USING (((CURRENT_USER = 'stored_data_depot_owner'::name) OR (current_setting('leasehold.reading_changes'::text, true) = 'on'::text)));
CREATE POLICY lh_system ON leasehold.change_horizons TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.changes TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.delayed_messages TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.inbox TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.onboardings TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.outbox TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.row_counts TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.saga_event_keys TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.saga_fences TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.saga_history TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.sagas TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.schedule_states TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.webhook_deliveries TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON leasehold.webhook_endpoints TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_tenant ON leasehold.change_horizons TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.changes TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.delayed_messages TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.inbox TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.onboardings TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.outbox TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.row_counts TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.saga_event_keys TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.saga_fences TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.saga_history TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.sagas TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.schedule_states TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.webhook_deliveries TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.webhook_endpoints TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
ALTER TABLE leasehold.onboardings ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.outbox ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.row_counts ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_event_keys ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_fences ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_history ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.sagas ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.schedule_states ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.webhook_deliveries ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.webhook_endpoints ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.bin ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.crate ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.effect ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_commands ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_events ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_idempotency_keys ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_person_keys ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_person_streams ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_projection_backlog ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_rebuild_rows ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.lh_rebuilds ENABLE ROW LEVEL SECURITY;
CREATE POLICY lh_rule_create_f29b79304f4b ON public.ticket AS RESTRICTIVE FOR INSERT TO stored_data_depot_request WITH CHECK ((tenant_id >=
CASE
    WHEN leasehold.is_planning() THEN
    CASE
        WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
        ELSE NULL::text
    END
    ELSE ( SELECT
            CASE
                WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
                ELSE NULL::text
            END AS "case")
END));
CREATE POLICY lh_rule_delete_4512e7a47836 ON public.ticket AS RESTRICTIVE FOR DELETE TO stored_data_depot_request USING ((tenant_id >=
CASE
    WHEN leasehold.is_planning() THEN
    CASE
        WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
        ELSE NULL::text
    END
    ELSE ( SELECT
            CASE
                WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
                ELSE NULL::text
            END AS "case")
END));
CREATE POLICY lh_rule_read_50aca93fad66 ON public.ticket AS RESTRICTIVE TO stored_data_depot_request USING (((tenant_id >=
CASE
    WHEN leasehold.is_planning() THEN
    CASE
        WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
        ELSE NULL::text
    END
    ELSE ( SELECT
            CASE
                WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
                ELSE NULL::text
            END AS "case")
END) OR (team = ANY (
CASE
    WHEN leasehold.is_planning() THEN leasehold.caller_values('@teams'::text, NULL::text, 'agent'::text)
    ELSE ( SELECT leasehold.caller_values('@teams'::text, NULL::text, 'agent'::text) AS caller_values)
END)) OR ((tenant_id >=
CASE
    WHEN leasehold.is_planning() THEN
    CASE
        WHEN leasehold.has_role(ARRAY['guest'::text]) THEN ''::text
        ELSE NULL::text
    END
    ELSE ( SELECT
            CASE
                WHEN leasehold.has_role(ARRAY['guest'::text]) THEN ''::text
                ELSE NULL::text
            END AS "case")
END) AND
CASE
    WHEN public.lh_lookup_6f6959438fcc() THEN (team = ANY (
    CASE
        WHEN leasehold.is_planning() THEN
        CASE
            WHEN leasehold.has_role(ARRAY['guest'::text]) THEN public.lh_lookup_50a2037ed21a()
            ELSE NULL::text[]
        END
        ELSE ( SELECT
                CASE
                    WHEN leasehold.has_role(ARRAY['guest'::text]) THEN public.lh_lookup_50a2037ed21a()
                    ELSE NULL::text[]
                END AS "case")
    END))
    ELSE (EXISTS ( SELECT
       FROM public.seat r1
      WHERE ((r1.team = ticket.team) AND (r1.subject = ANY (
            CASE
                WHEN leasehold.is_planning() THEN leasehold.caller_values('subject'::text, NULL::text, 'guest'::text)
                ELSE ( SELECT leasehold.caller_values('subject'::text, NULL::text, 'guest'::text) AS caller_values)
            END)))))
END)));
CREATE POLICY lh_rule_update_4cabf720093c ON public.ticket AS RESTRICTIVE FOR UPDATE TO stored_data_depot_request USING ((tenant_id >=
CASE
    WHEN leasehold.is_planning() THEN
    CASE
        WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
        ELSE NULL::text
    END
    ELSE ( SELECT
            CASE
                WHEN leasehold.reaches_all(ARRAY['admin'::text], false) THEN ''::text
                ELSE NULL::text
            END AS "case")
END));
ALTER TABLE public.lh_snapshots ENABLE ROW LEVEL SECURITY;
CREATE POLICY lh_system ON public.bin TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.crate TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.effect TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.lh_commands TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.lh_events TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.lh_idempotency_keys TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.lh_person_keys TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.lh_person_streams TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.lh_projection_backlog TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.lh_rebuild_rows TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.lh_rebuilds TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.lh_snapshots TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.memo TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.seat TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.tally TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_system ON public.ticket TO stored_data_depot_owner, stored_data_depot_system USING (true);
CREATE POLICY lh_tenant ON public.bin TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.crate TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.effect TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_commands TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_events TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_idempotency_keys TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_person_keys TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_person_streams TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_projection_backlog TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_rebuild_rows TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_rebuilds TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.lh_snapshots TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.memo TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.seat TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.tally TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON public.ticket TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
ALTER TABLE public.memo ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.seat ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.tally ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.ticket ENABLE ROW LEVEL SECURITY;
REVOKE CONNECT,TEMPORARY ON DATABASE stored_data_depot__cork FROM PUBLIC;
GRANT CONNECT ON DATABASE stored_data_depot__cork TO stored_data_depot_request;
GRANT CONNECT,TEMPORARY ON DATABASE stored_data_depot__cork TO stored_data_depot_system;
GRANT USAGE ON SCHEMA leasehold TO stored_data_depot_request;
GRANT USAGE ON SCHEMA leasehold TO stored_data_depot_system;
GRANT USAGE ON SCHEMA public TO stored_data_depot_request;
GRANT USAGE ON SCHEMA public TO stored_data_depot_system;
GRANT USAGE ON SCHEMA reference TO stored_data_depot_request;
GRANT USAGE ON SCHEMA reference TO stored_data_depot_system;
REVOKE ALL ON PROCEDURE leasehold.drop_history(IN entity text) FROM PUBLIC;
REVOKE ALL ON FUNCTION leasehold.place_change(tenant text, entity text, which text, was json, is_now json) FROM PUBLIC;
REVOKE ALL ON FUNCTION leasehold.record_change() FROM PUBLIC;
REVOKE ALL ON FUNCTION leasehold.record_rows(entity text, tenant_column text, key text[], omitted text[], one record, other record) FROM PUBLIC;
REVOKE ALL ON PROCEDURE leasehold.reshape_history(IN target regclass, IN entity text, IN key text[], IN names jsonb, IN retyped text[]) FROM PUBLIC;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.change_horizons TO stored_data_depot_system;
GRANT SELECT ON TABLE leasehold.changes TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.changes TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.delayed_messages TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.delayed_messages TO stored_data_depot_system;
GRANT SELECT ON TABLE leasehold.erasure_secret TO stored_data_depot_system;
GRANT SELECT,UPDATE ON TABLE leasehold.history TO stored_data_depot_system;
GRANT SELECT,INSERT ON TABLE leasehold.inbox TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.inbox TO stored_data_depot_system;
GRANT SELECT ON TABLE leasehold.migrations TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.move_claims TO stored_data_depot_system;
GRANT SELECT,INSERT ON TABLE leasehold.onboardings TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.onboardings TO stored_data_depot_system;
GRANT INSERT ON TABLE leasehold.outbox TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.outbox TO stored_data_depot_system;
GRANT USAGE ON SEQUENCE leasehold.outbox_position_seq TO stored_data_depot_request;
GRANT ALL ON SEQUENCE leasehold.outbox_position_seq TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.residents TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.row_counts TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE ON TABLE leasehold.saga_event_keys TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.saga_event_keys TO stored_data_depot_system;
GRANT SELECT,INSERT,UPDATE ON TABLE leasehold.saga_fences TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.saga_fences TO stored_data_depot_system;
GRANT SELECT,INSERT ON TABLE leasehold.saga_history TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.saga_history TO stored_data_depot_system;
GRANT SELECT,INSERT,UPDATE ON TABLE leasehold.sagas TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.sagas TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.schedule_states TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.schedule_states TO stored_data_depot_system;
GRANT SELECT ON TABLE leasehold.tenant_tables TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.webhook_deliveries TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.webhook_deliveries TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.webhook_endpoints TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.webhook_endpoints TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.bin TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.bin TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.crate TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.crate TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.effect TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.effect TO stored_data_depot_system;
GRANT SELECT,INSERT ON TABLE public.lh_commands TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_commands TO stored_data_depot_system;
GRANT SELECT,INSERT ON TABLE public.lh_events TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_events TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_idempotency_keys TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_idempotency_keys TO stored_data_depot_system;
GRANT SELECT,INSERT,UPDATE ON TABLE public.lh_person_keys TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_person_keys TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_person_streams TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_person_streams TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_projection_backlog TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_projection_backlog TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_rebuild_rows TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_rebuild_rows TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_rebuilds TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_rebuilds TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_snapshots TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.lh_snapshots TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.memo TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.memo TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.seat TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.seat TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.tally TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.tally TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.ticket TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.ticket TO stored_data_depot_system;
ALTER DEFAULT PRIVILEGES FOR ROLE stored_data_depot_owner GRANT USAGE ON SEQUENCES  TO stored_data_depot_request;
ALTER DEFAULT PRIVILEGES FOR ROLE stored_data_depot_owner GRANT ALL ON SEQUENCES  TO stored_data_depot_system;
