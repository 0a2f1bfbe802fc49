-- Written at 2026-12-25T14:47:30.814Z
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
CREATE FUNCTION leasehold.admit(placement name) RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
  declare
    -- They would take the collation of the argument, which no index of the list has.
    who text collate "default" := current_setting('leasehold.tenant');
    place text collate "default" := placement;
  begin
    if pg_try_advisory_xact_lock_shared(leasehold.resident_lock(who, place)) then
      if current_setting('transaction_isolation') = 'read committed' or current_setting('transaction_read_only') = 'on' then
        perform from leasehold.residents where tenant = who and schema_name = place;
      else
        -- This snapshot is older than the lock. Locking the row fails if the tenant was evicted in between.
        perform from leasehold.residents where tenant = who and schema_name = place for key share;
      end if;
      if found then return; end if;
    end if;
    raise exception 'the tenant % is not admitted here', who using errcode = 'LH001';
  end $$;
ALTER FUNCTION leasehold.admit(placement name) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.adopt(IN tenant_column name, VARIADIC targets regclass[])
    LANGUAGE plpgsql
    AS $_$
  declare
    lead constant text := replace(quote_ident(tenant_column), '\', '\\') || ', ';
    target regclass;
    found_key record;
    foreign_keys text[] := '{}';
    statement text;
  begin
    foreach target in array targets loop
      call leasehold.protect(target, tenant_column);
      execute format('alter table %s alter %I set not null', target, tenant_column);
      for statement in
        select format('alter table %s alter %I set default leasehold.current_tenant()::%s',
          target, attname, format_type(atttypid, null))
        from pg_attribute where attrelid = target and attname = tenant_column and attidentity = ''
        union all
        -- These sequences predate the default privileges.
        select format('grant %s on sequence %s to %s', case polname when 'lh_tenant' then 'usage' else 'all' end,
          sequence, grantee::regrole)
        from pg_attribute, pg_get_serial_sequence(target::text, attname) sequence, pg_policy, unnest(polroles) grantee
        where attrelid = target and attnum > 0 and not attisdropped and sequence is not null
          and polrelid = target and polname in ('lh_tenant', 'lh_system')
      loop
        execute statement;
      end loop;
    end loop;
    -- Foreign keys lean on the keys below, so they go first and come back last.
    for found_key in
      select k.conname, k.conrelid::regclass as owner, pg_get_constraintdef(k.oid) as definition,
        own.tenant_column as own_column, theirs.tenant_column as their_column
      from pg_constraint k
      join leasehold.tenant_tables own on own.table_oid = k.conrelid
      join leasehold.tenant_tables theirs on theirs.table_oid = k.confrelid
      where k.contype = 'f' and k.conparentid = 0 and (k.conrelid = any (targets) or k.confrelid = any (targets))
        and not exists (
          select from pg_attribute where attrelid = k.confrelid and attname = theirs.tenant_column and attnum = any (k.confkey))
    loop
      execute format('alter table %s drop constraint %I', found_key.owner, found_key.conname);
      foreign_keys := foreign_keys || format('alter table %s add constraint %I %s', found_key.owner, found_key.conname,
        regexp_replace(
          regexp_replace(found_key.definition, '^(FOREIGN KEY (\([^)]*\)).* ON DELETE SET (NULL|DEFAULT))(?! \()', '\1 \2'),
          '^FOREIGN KEY \(([^)]*\) REFERENCES [^(]*)\(',
          format('FOREIGN KEY (%I, \1(%I, ', found_key.own_column, found_key.their_column)));
    end loop;
    for statement in
      select case when k.oid is null
        then format('drop index %s; %s', i.indexrelid::regclass,
          regexp_replace(replace(pg_get_indexdef(i.indexrelid), ' ON ONLY ', ' ON '), ' USING btree \(', '\&' || lead))
        else format('alter table %s drop constraint %2$I, add constraint %2$I %3$s', i.indrelid::regclass, k.conname,
          regexp_replace(pg_get_constraintdef(k.oid), '\(', '(' || lead)) end
      from pg_index i
      join pg_attribute a on a.attrelid = i.indrelid and a.attname = tenant_column
      left join pg_constraint k on k.conindid = i.indexrelid and k.contype in ('p', 'u')
      where i.indrelid = any (targets) and i.indisunique and a.attnum <> all ((i.indkey::int2[])[0:i.indnkeyatts - 1])
        and i.indexrelid::regclass::text !~ '_across_tenants"?$'
    loop
      execute statement;
    end loop;
    foreach statement in array foreign_keys loop
      execute statement;
    end loop;
  end $_$;
ALTER PROCEDURE leasehold.adopt(IN tenant_column name, VARIADIC targets regclass[]) OWNER TO stored_data_depot_owner;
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
    RETURN COALESCE(NULLIF(current_setting('leasehold.tenant'::text, true), ''::text), leasehold.no_tenant());
ALTER FUNCTION leasehold.current_tenant() OWNER TO stored_data_depot_owner;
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
CREATE FUNCTION leasehold.resident_lock(tenant text, schema_name text) RETURNS bigint
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN hashtextextended(((('leasehold/resident/'::text || schema_name) || '/'::text) || tenant), (0)::bigint);
ALTER FUNCTION leasehold.resident_lock(tenant text, schema_name text) OWNER TO stored_data_depot_owner;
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
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE leasehold.catalog_revision (
    revision bigint NOT NULL
);
ALTER TABLE leasehold.catalog_revision OWNER TO stored_data_depot_owner;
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
    applied_at timestamp with time zone DEFAULT now() NOT NULL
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
    schema_name text NOT NULL
);
ALTER TABLE leasehold.residents OWNER TO stored_data_depot_owner;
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
    revision bigint NOT NULL
);
ALTER TABLE leasehold.tenants OWNER TO stored_data_depot_owner;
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
INSERT INTO leasehold.catalog_revision VALUES (6);
INSERT INTO leasehold.delayed_messages VALUES ('acme', '01a2adab-d472-7434-b227-0353b4b3c993@1798210063055', 'depot.commands', '01a2adab-d472-7434-b227-0353b4b3c993', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2adab-d472-7434-b227-0353b4b3c993@1798210063055","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2026-12-25T14:47:29.253Z","ce_dataversion":"1","ce_correlationid":"01a2adab-d477-77f4-988f-f94987016076","ce_causationid":"01a2adab-d4d2-7158-89ab-362f9a6570cc"}', '{"saga":"halfway","run":"01a2adab-d472-7434-b227-0353b4b3c993","at":1798210063055}', 658, '2026-12-25 14:47:43.055+00');
INSERT INTO leasehold.delayed_messages VALUES ('bolt', '01a2adab-d5c2-73f3-9dc0-fff34f46b49e@1798210063587', 'depot.commands', '01a2adab-d5c2-73f3-9dc0-fff34f46b49e', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2adab-d5c2-73f3-9dc0-fff34f46b49e@1798210063587","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2026-12-25T14:47:29.538Z","ce_dataversion":"1","ce_correlationid":"01a2adab-d5c3-72f0-a939-62dcfb8baf35","ce_causationid":"01a2adab-d5f6-7120-9599-e651209701f1"}', '{"saga":"halfway","run":"01a2adab-d5c2-73f3-9dc0-fff34f46b49e","at":1798210063587}', 658, '2026-12-25 14:47:43.587+00');
INSERT INTO leasehold.delayed_messages VALUES ('acme', '01a2adab-da79-7259-8439-720762dbcefc@4390210050681', 'depot.commands', '01a2adab-da79-7259-8439-720762dbcefc', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2adab-da79-7259-8439-720762dbcefc@4390210050681","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2026-12-25T14:47:30.684Z","ce_dataversion":"1"}', '{"saga":"begun","run":"01a2adab-da79-7259-8439-720762dbcefc","at":4390210050681}', 542, '2109-02-13 14:47:30.681+00');
INSERT INTO leasehold.delayed_messages VALUES ('bolt', '01a2adab-da8a-754e-aca8-8acfdf95d0d3@4390210050698', 'depot.commands', '01a2adab-da8a-754e-aca8-8acfdf95d0d3', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2adab-da8a-754e-aca8-8acfdf95d0d3@4390210050698","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2026-12-25T14:47:30.699Z","ce_dataversion":"1"}', '{"saga":"begun","run":"01a2adab-da8a-754e-aca8-8acfdf95d0d3","at":4390210050698}', 542, '2109-02-13 14:47:30.698+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/isolation', '2026-12-25 14:47:27.405082+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/catalog', '2026-12-25 14:47:27.425133+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'service/0001-control-state', '2026-12-25 14:47:27.438286+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenant-origins/0001-origins', '2026-12-25 14:47:27.443933+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'move-reports/0001-reported-moves', '2026-12-25 14:47:27.448762+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/outbox-and-inbox', '2026-12-25 14:47:27.457502+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/held-messages', '2026-12-25 14:47:27.473318+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'saga/create-tables', '2026-12-25 14:47:27.487419+00');
INSERT INTO leasehold.migrations VALUES ('public', 'crud/idempotency-keys', '2026-12-25 14:47:27.507504+00');
INSERT INTO leasehold.migrations VALUES ('public', 'events/create-event-store', '2026-12-25 14:47:27.518093+00');
INSERT INTO leasehold.migrations VALUES ('public', '0001-initial', '2026-12-25 14:47:27.548542+00');
INSERT INTO leasehold.migrations VALUES ('tenant_bolt', 'crud/idempotency-keys', '2026-12-25 14:47:29.276612+00');
INSERT INTO leasehold.migrations VALUES ('tenant_bolt', 'events/create-event-store', '2026-12-25 14:47:29.285393+00');
INSERT INTO leasehold.migrations VALUES ('tenant_bolt', '0001-initial', '2026-12-25 14:47:29.311668+00');
INSERT INTO leasehold.outbox VALUES (15, 'acme', '01a2adab-da73-74e0-801e-c58cb6db8461', 'depot-projections.events', 'tallies/visits/guest', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2adab-da73-74e0-801e-c58cb6db8461","ce_source":"depot","ce_type":"depot-projections.stream-advanced","ce_time":"2026-12-25T14:47:30.676Z","ce_dataversion":"1"}', '{"projection":"tallies","stream":"visits","streamId":"guest"}', 510, '2026-12-25 14:47:30.680654+00', false);
INSERT INTO leasehold.outbox VALUES (16, 'acme', '01a2adab-da7b-72b2-a15e-6d7699e861e3', 'depot.commands', 'begun', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2adab-da7b-72b2-a15e-6d7699e861e3","ce_source":"depot","ce_type":"depot.pack","ce_time":"2026-12-25T14:47:30.683Z","ce_dataversion":"1","leasehold-saga":"{\"saga\":\"begun\",\"run\":\"01a2adab-da79-7259-8439-720762dbcefc\",\"task\":\"pack\",\"phase\":\"action\",\"attempt\":1,\"replyTo\":\"depot\",\"since\":1798210050681}"}', '{"id":"begun"}', 613, '2026-12-25 14:47:30.684715+00', false);
INSERT INTO leasehold.outbox VALUES (17, 'acme', '01a2adab-da7d-7544-8f5a-d6a55924f8a3', 'depot.events', 'pending', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2adab-da7d-7544-8f5a-d6a55924f8a3","ce_source":"depot","ce_type":"depot.noted","ce_time":"2026-12-25T14:47:30.686Z","ce_dataversion":"1"}', '{"id":"pending"}', 430, '2026-12-25 14:47:30.686944+00', false);
INSERT INTO leasehold.outbox VALUES (18, 'bolt', '01a2adab-da85-7434-9bd2-15edc652d79e', 'depot-projections.events', 'tallies/visits/guest', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2adab-da85-7434-9bd2-15edc652d79e","ce_source":"depot","ce_type":"depot-projections.stream-advanced","ce_time":"2026-12-25T14:47:30.694Z","ce_dataversion":"1"}', '{"projection":"tallies","stream":"visits","streamId":"guest"}', 510, '2026-12-25 14:47:30.6976+00', false);
INSERT INTO leasehold.outbox VALUES (19, 'bolt', '01a2adab-da8b-7509-83ba-bac27a4dd975', 'depot.commands', 'begun', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2adab-da8b-7509-83ba-bac27a4dd975","ce_source":"depot","ce_type":"depot.pack","ce_time":"2026-12-25T14:47:30.699Z","ce_dataversion":"1","leasehold-saga":"{\"saga\":\"begun\",\"run\":\"01a2adab-da8a-754e-aca8-8acfdf95d0d3\",\"task\":\"pack\",\"phase\":\"action\",\"attempt\":1,\"replyTo\":\"depot\",\"since\":1798210050698}"}', '{"id":"begun"}', 613, '2026-12-25 14:47:30.700413+00', false);
INSERT INTO leasehold.outbox VALUES (20, 'bolt', '01a2adab-da8d-76e4-9d6d-b7624a438436', 'depot.events', 'pending', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2adab-da8d-76e4-9d6d-b7624a438436","ce_source":"depot","ce_type":"depot.noted","ce_time":"2026-12-25T14:47:30.701Z","ce_dataversion":"1"}', '{"id":"pending"}', 430, '2026-12-25 14:47:30.70199+00', false);
INSERT INTO leasehold.partition_starts VALUES ('depot', 'depot-projections.events', 0, 0, '01a2adab-cc9c-7619-b41a-052534df86b0', 0);
INSERT INTO leasehold.partition_starts VALUES ('depot', 'depot.commands', 0, 0, '01a2adab-cc9c-7619-b41a-052534df86b0', 0);
INSERT INTO leasehold.residents VALUES ('_platform', 'public');
INSERT INTO leasehold.residents VALUES ('acme', 'public');
INSERT INTO leasehold.residents VALUES ('bolt', 'tenant_bolt');
INSERT INTO leasehold.saga_fences VALUES ('acme', '01a2adab-d472-7434-b227-0353b4b3c993/pack', '{"state":"applied","answer":{"kind":"succeeded"}}', '2026-12-25 14:47:29.18577+00', '2026-12-25 14:47:29.18577+00');
INSERT INTO leasehold.saga_fences VALUES ('bolt', '01a2adab-d5c2-73f3-9dc0-fff34f46b49e/pack', '{"state":"applied","answer":{"kind":"succeeded"}}', '2026-12-25 14:47:29.48999+00', '2026-12-25 14:47:29.48999+00');
INSERT INTO leasehold.saga_history VALUES ('acme', '01a2adab-d472-7434-b227-0353b4b3c993', 1, '[{"at":1798210049139,"event":"started"},{"at":1798210049139,"event":"sent","step":"pack","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('acme', '01a2adab-d472-7434-b227-0353b4b3c993', 2, '[{"at":1798210049211,"event":"succeeded","step":"pack","phase":"action","attempt":1},{"at":1798210049211,"event":"sent","step":"ship","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('acme', '01a2adab-d472-7434-b227-0353b4b3c993', 3, '[{"at":1798210049253,"event":"failed","step":"ship","phase":"action","attempt":1,"detail":"No van."}]');
INSERT INTO leasehold.saga_history VALUES ('bolt', '01a2adab-d5c2-73f3-9dc0-fff34f46b49e', 1, '[{"at":1798210049474,"event":"started"},{"at":1798210049474,"event":"sent","step":"pack","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('bolt', '01a2adab-d5c2-73f3-9dc0-fff34f46b49e', 2, '[{"at":1798210049506,"event":"succeeded","step":"pack","phase":"action","attempt":1},{"at":1798210049506,"event":"sent","step":"ship","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('bolt', '01a2adab-d5c2-73f3-9dc0-fff34f46b49e', 3, '[{"at":1798210049538,"event":"failed","step":"ship","phase":"action","attempt":1,"detail":"No van."}]');
INSERT INTO leasehold.saga_history VALUES ('acme', '01a2adab-da79-7259-8439-720762dbcefc', 1, '[{"at":1798210050681,"event":"started"},{"at":1798210050681,"event":"sent","step":"pack","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('bolt', '01a2adab-da8a-754e-aca8-8acfdf95d0d3', 1, '[{"at":1798210050698,"event":"started"},{"at":1798210050698,"event":"sent","step":"pack","phase":"action","attempt":1}]');
INSERT INTO leasehold.sagas VALUES ('acme', 'halfway', '01a2adab-d472-7434-b227-0353b4b3c993', 'deliver', 1, 'pack > ship', 'running', NULL, '{"id":"halfway"}', '{"steps":{"pack":"begun","ship":"begun"},"tasks":[{"step":"pack","phase":"action","since":1798210049139,"status":"done","attempt":1,"failures":0},{"step":"ship","phase":"action","since":1798210049211,"status":"backing-off","attempt":1,"failures":1,"dueAt":1798210063055,"error":"No van."}]}', 3, 1798210063055, '2026-12-25 14:47:29.14056+00', '2026-12-25 14:47:29.255317+00');
INSERT INTO leasehold.sagas VALUES ('bolt', 'halfway', '01a2adab-d5c2-73f3-9dc0-fff34f46b49e', 'deliver', 1, 'pack > ship', 'running', NULL, '{"id":"halfway"}', '{"steps":{"pack":"begun","ship":"begun"},"tasks":[{"step":"pack","phase":"action","since":1798210049474,"status":"done","attempt":1,"failures":0},{"step":"ship","phase":"action","since":1798210049506,"status":"backing-off","attempt":1,"failures":1,"dueAt":1798210063587,"error":"No van."}]}', 3, 1798210063587, '2026-12-25 14:47:29.474748+00', '2026-12-25 14:47:29.540168+00');
INSERT INTO leasehold.sagas VALUES ('acme', 'begun', '01a2adab-da79-7259-8439-720762dbcefc', 'deliver', 1, 'pack > ship', 'running', NULL, '{"id":"begun"}', '{"steps":{"pack":"begun"},"tasks":[{"step":"pack","phase":"action","since":1798210050681,"status":"sent","attempt":1,"failures":0,"dueAt":4390210050681}]}', 1, 4390210050681, '2026-12-25 14:47:30.682322+00', '2026-12-25 14:47:30.682322+00');
INSERT INTO leasehold.sagas VALUES ('bolt', 'begun', '01a2adab-da8a-754e-aca8-8acfdf95d0d3', 'deliver', 1, 'pack > ship', 'running', NULL, '{"id":"begun"}', '{"steps":{"pack":"begun"},"tasks":[{"step":"pack","phase":"action","since":1798210050698,"status":"sent","attempt":1,"failures":0,"dueAt":4390210050698}]}', 1, 4390210050698, '2026-12-25 14:47:30.698658+00', '2026-12-25 14:47:30.698658+00');
INSERT INTO leasehold.tenants VALUES ('acme', 'column', 'active', 'home', NULL, 'public', '_V5Sq0qj59dL5oJJz7aLmRUdrWL077rrEftuQIql5oE', 2);
INSERT INTO leasehold.tenants VALUES ('bolt', 'schema', 'active', 'home', NULL, 'tenant_bolt', '_V5Sq0qj59dL5oJJz7aLmRUdrWL077rrEftuQIql5oE', 4);
INSERT INTO leasehold.tenants VALUES ('cork', 'database', 'active', 'home', 'stored_data_depot__cork', 'public', '_V5Sq0qj59dL5oJJz7aLmRUdrWL077rrEftuQIql5oE', 6);
INSERT INTO public.crate VALUES ('acme', '01a2adab-d10a-7555-aa47-1ba855585b5f', 'Zoë’s "best" \ crate', 12345678901234567890.50, 1, '2026-12-25 14:47:28.259+00', 'ann', '2026-12-25 14:47:28.259+00', 'ann');
INSERT INTO public.effect VALUES ('acme', '01a2adab-d4a4-77c0-b967-a6cba00aa3c7', 'packed halfway', 1, '2026-12-25 14:47:29.186+00', NULL, '2026-12-25 14:47:29.186+00', NULL);
INSERT INTO public.lh_commands VALUES ('acme', 'visits', 'guest', 'one', 0, 1);
INSERT INTO public.lh_commands VALUES ('acme', 'visits', 'guest', 'two', 1, 2);
INSERT INTO public.lh_commands VALUES ('acme', 'visits', 'guest', 'three', 2, 3);
INSERT INTO public.lh_events VALUES ('acme', 'visits', 'guest', 1, '01a2adab-d12d-73f3-833c-cc4961dc442b', '2026-12-25 14:47:28.301+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:caea4e04-a8a7-4aef-b44f-5bc465544d1b:ENC(45d451cf:KupxrLtocn4DqlmIVOLjvG5bhgxUHvo8rogzTCBvxCxy666u)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_events VALUES ('acme', 'visits', 'guest', 2, '01a2adab-d418-7697-8916-68a78dc9cae3', '2026-12-25 14:47:29.048+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:caea4e04-a8a7-4aef-b44f-5bc465544d1b:ENC(45d451cf:Qt3QA6mWEyiFvF_sgdVwVV3AgUQqH6lSFSkgJ_qMu1WExjY_)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_events VALUES ('acme', 'visits', 'guest', 3, '01a2adab-d457-76de-afce-1618afe0fe2e', '2026-12-25 14:47:29.111+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:caea4e04-a8a7-4aef-b44f-5bc465544d1b:ENC(45d451cf:7gydve2EucGkSyL4wZkqBZz17R93kD4-Qa4TA2x9ws3zYdgJGfA)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_events VALUES ('acme', 'visits', 'guest', 4, '01a2adab-da71-70d9-b9b0-e00f6b844f33', '2026-12-25 14:47:30.673+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:caea4e04-a8a7-4aef-b44f-5bc465544d1b:ENC(45d451cf:oAfJc8L42lSeCsil3Zo6cxD_Z0If5uvqmxW-tVLbn-IF-Flc6w)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_idempotency_keys VALUES ('acme', 'ann', 'first', '\xe21c0bf655acfd35bd2d33df3d2f3a3ba936f6b64314159373ef8479f6b63a6f', 201, '{"etag": "\"1\"", "content-type": "application/json; charset=utf-8"}', '\x7b226964223a2230316132616461622d643130612d373535352d616134372d316261383535353835623566222c226c6162656c223a225a6fc3abe2809973205c22626573745c22205c5c206372617465222c227072696365223a2231323334353637383930313233343536373839302e3530222c2276657273696f6e223a312c22637265617465644174223a22323032362d31322d32355431343a34373a32382e3235395a222c22637265617465644279223a22616e6e222c22757064617465644174223a22323032362d31322d32355431343a34373a32382e3235395a222c22757064617465644279223a22616e6e227d', '2026-12-25 14:47:28.258662+00');
INSERT INTO public.lh_person_keys VALUES ('acme', 'guest', 'caea4e04-a8a7-4aef-b44f-5bc465544d1b', 'ENC(5f6145be:3KMQnv7jSMWsXOpoAz5WLIQaNU3bVHM12yAm-dxhTBbXEe-cvEwp-vBEuNRfVugQ3jOg4kEi6qPDA3GOsQz93E5ZFaViZ94)', NULL);
INSERT INTO public.lh_person_streams VALUES ('acme', 'guest', 'visits', 'guest');
INSERT INTO public.lh_projection_backlog VALUES ('acme', 'tallies', false, 'visits', 'guest', 4, '2026-12-25 14:47:30.662905+00');
INSERT INTO public.lh_snapshots VALUES ('acme', 'visits', 'guest', 'guest', 1, 2, '{caea4e04-a8a7-4aef-b44f-5bc465544d1b}', 'ENC(0b8b6365:ZJ46p9FEb3bQ3jvXXoaQISgtEgEhJrl_Hvjw35f92kc-KWFFT4byGcpA2QPOCdHoJNBSDrgP8HPurNQlWrI3NsQ03xrWFxRNLO-_N6DMv_o)');
INSERT INTO public.tally VALUES ('acme', 'bbb668bf-8897-508e-989e-ed6880285c31', 3, 3, '2026-12-25 14:47:28.918+00', NULL, '2026-12-25 14:47:29.127+00', NULL);
INSERT INTO tenant_bolt.crate VALUES ('bolt', '01a2adab-d533-710f-8030-1cf5af38dbd9', 'Zoë’s "best" \ crate', 12345678901234567890.50, 1, '2026-12-25 14:47:29.329+00', 'ann', '2026-12-25 14:47:29.329+00', 'ann');
INSERT INTO tenant_bolt.effect VALUES ('bolt', '01a2adab-d5d3-7fe9-a32b-39826c0de4f8', 'packed halfway', 1, '2026-12-25 14:47:29.49+00', NULL, '2026-12-25 14:47:29.49+00', NULL);
INSERT INTO tenant_bolt.lh_commands VALUES ('bolt', 'visits', 'guest', 'one', 0, 1);
INSERT INTO tenant_bolt.lh_commands VALUES ('bolt', 'visits', 'guest', 'two', 1, 2);
INSERT INTO tenant_bolt.lh_commands VALUES ('bolt', 'visits', 'guest', 'three', 2, 3);
INSERT INTO tenant_bolt.lh_events VALUES ('bolt', 'visits', 'guest', 1, '01a2adab-d53b-701a-a183-87363315f409', '2026-12-25 14:47:29.339+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:33ae73a0-2a8b-403e-8340-84b1c4658d1b:ENC(7a47b2b1:2P6MnnhjC1fDtYvNiyfe6Do_jvhD2MGj2M6Re7DKlf1V6-wL)"]]', NULL, NULL, NULL);
INSERT INTO tenant_bolt.lh_events VALUES ('bolt', 'visits', 'guest', 2, '01a2adab-d573-7541-a942-84fbbd3adc4f', '2026-12-25 14:47:29.395+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:33ae73a0-2a8b-403e-8340-84b1c4658d1b:ENC(7a47b2b1:IJ7wKxQIgQ5Py_YpVdWPCj8TXUbw9xOjyHo4QZxtbtWbQyXM)"]]', NULL, NULL, NULL);
INSERT INTO tenant_bolt.lh_events VALUES ('bolt', 'visits', 'guest', 3, '01a2adab-d5ab-76e6-bdb1-30813cc8e4f6', '2026-12-25 14:47:29.451+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:33ae73a0-2a8b-403e-8340-84b1c4658d1b:ENC(7a47b2b1:nyisB4SQxKXvK1fENOykMvUKzvm4ow7qMa0JBeJza3Xv-rFLO_M)"]]', NULL, NULL, NULL);
INSERT INTO tenant_bolt.lh_events VALUES ('bolt', 'visits', 'guest', 4, '01a2adab-da84-7256-b80e-8be6267ffbb4', '2026-12-25 14:47:30.692+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:33ae73a0-2a8b-403e-8340-84b1c4658d1b:ENC(7a47b2b1:NaW1ay94XfOOx80PXiOHsuj71rihyqRxfGhABnJ7f_KluksCVg)"]]', NULL, NULL, NULL);
INSERT INTO tenant_bolt.lh_idempotency_keys VALUES ('bolt', 'ann', 'first', '\xe21c0bf655acfd35bd2d33df3d2f3a3ba936f6b64314159373ef8479f6b63a6f', 201, '{"etag": "\"1\"", "content-type": "application/json; charset=utf-8"}', '\x7b226964223a2230316132616461622d643533332d373130662d383033302d316366356166333864626439222c226c6162656c223a225a6fc3abe2809973205c22626573745c22205c5c206372617465222c227072696365223a2231323334353637383930313233343536373839302e3530222c2276657273696f6e223a312c22637265617465644174223a22323032362d31322d32355431343a34373a32392e3332395a222c22637265617465644279223a22616e6e222c22757064617465644174223a22323032362d31322d32355431343a34373a32392e3332395a222c22757064617465644279223a22616e6e227d', '2026-12-25 14:47:29.328869+00');
INSERT INTO tenant_bolt.lh_person_keys VALUES ('bolt', 'guest', '33ae73a0-2a8b-403e-8340-84b1c4658d1b', 'ENC(5f6145be:Tr2KobWgBPjQEJoIlticcLW21oKmioacuEBxmi653g0_CqtVuwexJE4C2NN8C77iwfgUixrNyunAoW8rlp9UQRED6rUKsZE)', NULL);
INSERT INTO tenant_bolt.lh_person_streams VALUES ('bolt', 'guest', 'visits', 'guest');
INSERT INTO tenant_bolt.lh_projection_backlog VALUES ('bolt', 'tallies', false, 'visits', 'guest', 4, '2026-12-25 14:47:30.687605+00');
INSERT INTO tenant_bolt.lh_snapshots VALUES ('bolt', 'visits', 'guest', 'guest', 1, 2, '{33ae73a0-2a8b-403e-8340-84b1c4658d1b}', 'ENC(53bf04fd:oek-Xew4ox2neXo-8Pk4m2Gwy8-M386RVHRpbUmEBmaCXzykWsXtSi9-EMYMyf90mC9BkmJnIF6DEnSthsE9IEvUKXujvBZd3QmbdLYU4zU)');
INSERT INTO tenant_bolt.tally VALUES ('bolt', 'bbb668bf-8897-508e-989e-ed6880285c31', 3, 3, '2026-12-25 14:47:29.363+00', NULL, '2026-12-25 14:47:29.467+00', NULL);
SELECT pg_catalog.setval('leasehold.held_messages_position_seq', 1, false);
SELECT pg_catalog.setval('leasehold.outbox_position_seq', 20, true);
ALTER TABLE ONLY leasehold.control_state
    ADD CONSTRAINT control_state_pkey PRIMARY KEY (profile);
ALTER TABLE ONLY leasehold.delayed_messages
    ADD CONSTRAINT delayed_messages_pkey PRIMARY KEY (tenant_id, message_id);
ALTER TABLE ONLY leasehold.held_messages
    ADD CONSTRAINT held_messages_pkey PRIMARY KEY ("position");
ALTER TABLE ONLY leasehold.held_messages
    ADD CONSTRAINT held_messages_tenant_id_service_subscription_source_message_key UNIQUE (tenant_id, service, subscription, source, message_id);
ALTER TABLE ONLY leasehold.inbox
    ADD CONSTRAINT inbox_pkey PRIMARY KEY (tenant_id, message_id, source, subscriber);
ALTER TABLE ONLY leasehold.migrations
    ADD CONSTRAINT migrations_pkey PRIMARY KEY (schema_name, name);
ALTER TABLE ONLY leasehold.move_claims
    ADD CONSTRAINT move_claims_pkey PRIMARY KEY (tenant, schema_name);
ALTER TABLE ONLY leasehold.moves
    ADD CONSTRAINT moves_pkey PRIMARY KEY (id);
ALTER TABLE ONLY leasehold.outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY ("position");
ALTER TABLE ONLY leasehold.partition_starts
    ADD CONSTRAINT partition_starts_pkey PRIMARY KEY (service, topic, partition);
ALTER TABLE ONLY leasehold.reported_moves
    ADD CONSTRAINT reported_moves_pkey PRIMARY KEY (id);
ALTER TABLE ONLY leasehold.residents
    ADD CONSTRAINT residents_pkey PRIMARY KEY (tenant, schema_name);
ALTER TABLE ONLY leasehold.saga_fences
    ADD CONSTRAINT saga_fences_pkey PRIMARY KEY (tenant_id, key);
ALTER TABLE ONLY leasehold.saga_history
    ADD CONSTRAINT saga_history_pkey PRIMARY KEY (tenant_id, run, revision);
ALTER TABLE ONLY leasehold.sagas
    ADD CONSTRAINT sagas_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY leasehold.tenant_origins
    ADD CONSTRAINT tenant_origins_pkey PRIMARY KEY (id);
ALTER TABLE ONLY leasehold.tenants
    ADD CONSTRAINT tenants_pkey PRIMARY KEY (id);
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
ALTER TABLE ONLY public.tally
    ADD CONSTRAINT tally_pkey PRIMARY KEY (tenant_id, id);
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
ALTER TABLE ONLY tenant_bolt.tally
    ADD CONSTRAINT tally_pkey PRIMARY KEY (tenant_id, id);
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
CREATE INDEX saga_fences_by_age ON leasehold.saga_fences USING btree (created_at);
CREATE INDEX sagas_by_run ON leasehold.sagas USING btree (run);
CREATE INDEX sagas_under_way ON leasehold.sagas USING btree (status) WHERE (status = ANY (ARRAY['running'::text, 'compensating'::text, 'stuck'::text]));
CREATE INDEX tenants_revision_idx ON leasehold.tenants USING btree (revision);
CREATE INDEX lh_idempotency_keys_age ON public.lh_idempotency_keys USING brin (created_at);
CREATE INDEX lh_idempotency_keys_age ON tenant_bolt.lh_idempotency_keys USING brin (created_at);
CREATE TRIGGER next_revision BEFORE INSERT OR UPDATE OF isolation, status, datasource, database_name, schema_name ON leasehold.tenants FOR EACH ROW EXECUTE FUNCTION leasehold.next_revision();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.crate FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.effect FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.tally FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON tenant_bolt.crate FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON tenant_bolt.effect FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON tenant_bolt.tally FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
ALTER TABLE leasehold.delayed_messages ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.held_messages ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.inbox ENABLE ROW LEVEL SECURITY;
CREATE POLICY lh_system ON leasehold.delayed_messages TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON leasehold.held_messages TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON leasehold.inbox TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON leasehold.outbox TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON leasehold.reported_moves TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON leasehold.saga_fences TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON leasehold.saga_history TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON leasehold.sagas TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_tenant ON leasehold.delayed_messages TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.held_messages TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.inbox TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.outbox TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.reported_moves TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.saga_fences TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.saga_history TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.sagas TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
ALTER TABLE leasehold.outbox ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.reported_moves ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_fences ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_history ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.sagas ENABLE ROW LEVEL SECURITY;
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
ALTER TABLE public.lh_snapshots ENABLE ROW LEVEL SECURITY;
CREATE POLICY lh_system ON public.crate TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.effect TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.lh_commands TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.lh_events TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.lh_idempotency_keys TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.lh_person_keys TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.lh_person_streams TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.lh_projection_backlog TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.lh_rebuild_rows TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.lh_rebuilds TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.lh_snapshots TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.tally TO stored_data_depot_system, stored_data_depot_owner USING (true);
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
CREATE POLICY lh_tenant ON public.tally TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
ALTER TABLE public.tally ENABLE ROW LEVEL SECURITY;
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
ALTER TABLE tenant_bolt.lh_snapshots ENABLE ROW LEVEL SECURITY;
CREATE POLICY lh_system ON tenant_bolt.crate TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON tenant_bolt.effect TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON tenant_bolt.lh_commands TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON tenant_bolt.lh_events TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON tenant_bolt.lh_idempotency_keys TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON tenant_bolt.lh_person_keys TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON tenant_bolt.lh_person_streams TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON tenant_bolt.lh_projection_backlog TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON tenant_bolt.lh_rebuild_rows TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON tenant_bolt.lh_rebuilds TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON tenant_bolt.lh_snapshots TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON tenant_bolt.tally TO stored_data_depot_system, stored_data_depot_owner USING (true);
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
CREATE POLICY lh_tenant ON tenant_bolt.tally TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
ALTER TABLE tenant_bolt.tally ENABLE ROW LEVEL SECURITY;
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
GRANT SELECT ON TABLE leasehold.catalog_revision TO stored_data_depot_system;
GRANT SELECT,INSERT,UPDATE ON TABLE leasehold.control_state TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.delayed_messages TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.delayed_messages TO stored_data_depot_system;
GRANT SELECT ON TABLE leasehold.held_messages TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.held_messages TO stored_data_depot_system;
GRANT USAGE ON SEQUENCE leasehold.held_messages_position_seq TO stored_data_depot_request;
GRANT ALL ON SEQUENCE leasehold.held_messages_position_seq TO stored_data_depot_system;
GRANT SELECT,INSERT ON TABLE leasehold.inbox TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.inbox TO stored_data_depot_system;
GRANT SELECT ON TABLE leasehold.migrations TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.move_claims TO stored_data_depot_system;
GRANT INSERT ON TABLE leasehold.outbox TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.outbox TO stored_data_depot_system;
GRANT USAGE ON SEQUENCE leasehold.outbox_position_seq TO stored_data_depot_request;
GRANT ALL ON SEQUENCE leasehold.outbox_position_seq TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.partition_starts TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.reported_moves TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.reported_moves TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.residents TO stored_data_depot_system;
GRANT SELECT,INSERT,UPDATE ON TABLE leasehold.saga_fences TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.saga_fences TO stored_data_depot_system;
GRANT SELECT,INSERT ON TABLE leasehold.saga_history TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.saga_history TO stored_data_depot_system;
GRANT SELECT,INSERT,UPDATE ON TABLE leasehold.sagas TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.sagas TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.tenant_origins TO stored_data_depot_system;
GRANT SELECT ON TABLE leasehold.tenant_tables TO stored_data_depot_system;
GRANT SELECT ON TABLE leasehold.tenants TO stored_data_depot_system;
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
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.tally TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.tally TO stored_data_depot_system;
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
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.tally TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE tenant_bolt.tally TO stored_data_depot_system;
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
CREATE FUNCTION leasehold.admit(placement name) RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
  declare
    -- They would take the collation of the argument, which no index of the list has.
    who text collate "default" := current_setting('leasehold.tenant');
    place text collate "default" := placement;
  begin
    if pg_try_advisory_xact_lock_shared(leasehold.resident_lock(who, place)) then
      if current_setting('transaction_isolation') = 'read committed' or current_setting('transaction_read_only') = 'on' then
        perform from leasehold.residents where tenant = who and schema_name = place;
      else
        -- This snapshot is older than the lock. Locking the row fails if the tenant was evicted in between.
        perform from leasehold.residents where tenant = who and schema_name = place for key share;
      end if;
      if found then return; end if;
    end if;
    raise exception 'the tenant % is not admitted here', who using errcode = 'LH001';
  end $$;
ALTER FUNCTION leasehold.admit(placement name) OWNER TO stored_data_depot_owner;
CREATE PROCEDURE leasehold.adopt(IN tenant_column name, VARIADIC targets regclass[])
    LANGUAGE plpgsql
    AS $_$
  declare
    lead constant text := replace(quote_ident(tenant_column), '\', '\\') || ', ';
    target regclass;
    found_key record;
    foreign_keys text[] := '{}';
    statement text;
  begin
    foreach target in array targets loop
      call leasehold.protect(target, tenant_column);
      execute format('alter table %s alter %I set not null', target, tenant_column);
      for statement in
        select format('alter table %s alter %I set default leasehold.current_tenant()::%s',
          target, attname, format_type(atttypid, null))
        from pg_attribute where attrelid = target and attname = tenant_column and attidentity = ''
        union all
        -- These sequences predate the default privileges.
        select format('grant %s on sequence %s to %s', case polname when 'lh_tenant' then 'usage' else 'all' end,
          sequence, grantee::regrole)
        from pg_attribute, pg_get_serial_sequence(target::text, attname) sequence, pg_policy, unnest(polroles) grantee
        where attrelid = target and attnum > 0 and not attisdropped and sequence is not null
          and polrelid = target and polname in ('lh_tenant', 'lh_system')
      loop
        execute statement;
      end loop;
    end loop;
    -- Foreign keys lean on the keys below, so they go first and come back last.
    for found_key in
      select k.conname, k.conrelid::regclass as owner, pg_get_constraintdef(k.oid) as definition,
        own.tenant_column as own_column, theirs.tenant_column as their_column
      from pg_constraint k
      join leasehold.tenant_tables own on own.table_oid = k.conrelid
      join leasehold.tenant_tables theirs on theirs.table_oid = k.confrelid
      where k.contype = 'f' and k.conparentid = 0 and (k.conrelid = any (targets) or k.confrelid = any (targets))
        and not exists (
          select from pg_attribute where attrelid = k.confrelid and attname = theirs.tenant_column and attnum = any (k.confkey))
    loop
      execute format('alter table %s drop constraint %I', found_key.owner, found_key.conname);
      foreign_keys := foreign_keys || format('alter table %s add constraint %I %s', found_key.owner, found_key.conname,
        regexp_replace(
          regexp_replace(found_key.definition, '^(FOREIGN KEY (\([^)]*\)).* ON DELETE SET (NULL|DEFAULT))(?! \()', '\1 \2'),
          '^FOREIGN KEY \(([^)]*\) REFERENCES [^(]*)\(',
          format('FOREIGN KEY (%I, \1(%I, ', found_key.own_column, found_key.their_column)));
    end loop;
    for statement in
      select case when k.oid is null
        then format('drop index %s; %s', i.indexrelid::regclass,
          regexp_replace(replace(pg_get_indexdef(i.indexrelid), ' ON ONLY ', ' ON '), ' USING btree \(', '\&' || lead))
        else format('alter table %s drop constraint %2$I, add constraint %2$I %3$s', i.indrelid::regclass, k.conname,
          regexp_replace(pg_get_constraintdef(k.oid), '\(', '(' || lead)) end
      from pg_index i
      join pg_attribute a on a.attrelid = i.indrelid and a.attname = tenant_column
      left join pg_constraint k on k.conindid = i.indexrelid and k.contype in ('p', 'u')
      where i.indrelid = any (targets) and i.indisunique and a.attnum <> all ((i.indkey::int2[])[0:i.indnkeyatts - 1])
        and i.indexrelid::regclass::text !~ '_across_tenants"?$'
    loop
      execute statement;
    end loop;
    foreach statement in array foreign_keys loop
      execute statement;
    end loop;
  end $_$;
ALTER PROCEDURE leasehold.adopt(IN tenant_column name, VARIADIC targets regclass[]) OWNER TO stored_data_depot_owner;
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
    RETURN COALESCE(NULLIF(current_setting('leasehold.tenant'::text, true), ''::text), leasehold.no_tenant());
ALTER FUNCTION leasehold.current_tenant() OWNER TO stored_data_depot_owner;
CREATE FUNCTION leasehold.new_id() RETURNS uuid
    LANGUAGE sql PARALLEL SAFE
    RETURN (encode(set_bit(set_bit(OVERLAY(uuid_send(gen_random_uuid()) PLACING SUBSTRING(int8send(((EXTRACT(epoch FROM clock_timestamp()) * (1000)::numeric))::bigint) FROM 3) FROM 1 FOR 6), (52)::bigint, 1), (53)::bigint, 1), 'hex'::text))::uuid;
ALTER FUNCTION leasehold.new_id() OWNER TO stored_data_depot_owner;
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
CREATE FUNCTION leasehold.resident_lock(tenant text, schema_name text) RETURNS bigint
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN hashtextextended(((('leasehold/resident/'::text || schema_name) || '/'::text) || tenant), (0)::bigint);
ALTER FUNCTION leasehold.resident_lock(tenant text, schema_name text) OWNER TO stored_data_depot_owner;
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
SET default_tablespace = '';
SET default_table_access_method = heap;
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
    applied_at timestamp with time zone DEFAULT now() NOT NULL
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
    schema_name text NOT NULL
);
ALTER TABLE leasehold.residents OWNER TO stored_data_depot_owner;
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
INSERT INTO leasehold.delayed_messages VALUES ('cork', '01a2adab-d75f-76d8-9e5b-9bd050174327@1798210069930', 'depot.commands', '01a2adab-d75f-76d8-9e5b-9bd050174327', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2adab-d75f-76d8-9e5b-9bd050174327@1798210069930","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2026-12-25T14:47:29.983Z","ce_dataversion":"1","ce_correlationid":"01a2adab-d762-711d-8cea-cb08584621c9","ce_causationid":"01a2adab-d7a8-7544-a691-5b3f4a15cee8"}', '{"saga":"halfway","run":"01a2adab-d75f-76d8-9e5b-9bd050174327","at":1798210069930}', 658, '2026-12-25 14:47:49.93+00');
INSERT INTO leasehold.delayed_messages VALUES ('cork', '01a2adab-daac-7489-9b1a-3ae7f3a8f623@4390210050732', 'depot.commands', '01a2adab-daac-7489-9b1a-3ae7f3a8f623', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2adab-daac-7489-9b1a-3ae7f3a8f623@4390210050732","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2026-12-25T14:47:30.735Z","ce_dataversion":"1"}', '{"saga":"begun","run":"01a2adab-daac-7489-9b1a-3ae7f3a8f623","at":4390210050732}', 542, '2109-02-13 14:47:30.732+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/isolation', '2026-12-25 14:47:29.633597+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/outbox-and-inbox', '2026-12-25 14:47:29.648804+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'saga/create-tables', '2026-12-25 14:47:29.661586+00');
INSERT INTO leasehold.migrations VALUES ('public', 'crud/idempotency-keys', '2026-12-25 14:47:29.673309+00');
INSERT INTO leasehold.migrations VALUES ('public', 'events/create-event-store', '2026-12-25 14:47:29.679332+00');
INSERT INTO leasehold.migrations VALUES ('public', '0001-initial', '2026-12-25 14:47:29.697837+00');
INSERT INTO leasehold.outbox VALUES (8, 'cork', '01a2adab-daa8-70f6-b3ca-238bd8d9321a', 'depot-projections.events', 'tallies/visits/guest', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2adab-daa8-70f6-b3ca-238bd8d9321a","ce_source":"depot","ce_type":"depot-projections.stream-advanced","ce_time":"2026-12-25T14:47:30.728Z","ce_dataversion":"1"}', '{"projection":"tallies","stream":"visits","streamId":"guest"}', 510, '2026-12-25 14:47:30.731915+00', false);
INSERT INTO leasehold.outbox VALUES (9, 'cork', '01a2adab-daae-719e-8dfd-12207a9885b3', 'depot.commands', 'begun', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2adab-daae-719e-8dfd-12207a9885b3","ce_source":"depot","ce_type":"depot.pack","ce_time":"2026-12-25T14:47:30.735Z","ce_dataversion":"1","leasehold-saga":"{\"saga\":\"begun\",\"run\":\"01a2adab-daac-7489-9b1a-3ae7f3a8f623\",\"task\":\"pack\",\"phase\":\"action\",\"attempt\":1,\"replyTo\":\"depot\",\"since\":1798210050732}"}', '{"id":"begun"}', 613, '2026-12-25 14:47:30.735861+00', false);
INSERT INTO leasehold.outbox VALUES (10, 'cork', '01a2adab-dab1-75b8-81ef-94564574447d', 'depot.events', 'pending', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2adab-dab1-75b8-81ef-94564574447d","ce_source":"depot","ce_type":"depot.noted","ce_time":"2026-12-25T14:47:30.737Z","ce_dataversion":"1"}', '{"id":"pending"}', 430, '2026-12-25 14:47:30.737907+00', false);
INSERT INTO leasehold.residents VALUES ('cork', 'public');
INSERT INTO leasehold.saga_fences VALUES ('cork', '01a2adab-d75f-76d8-9e5b-9bd050174327/pack', '{"state":"applied","answer":{"kind":"succeeded"}}', '2026-12-25 14:47:29.918669+00', '2026-12-25 14:47:29.918669+00');
INSERT INTO leasehold.saga_history VALUES ('cork', '01a2adab-d75f-76d8-9e5b-9bd050174327', 1, '[{"at":1798210049887,"event":"started"},{"at":1798210049887,"event":"sent","step":"pack","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('cork', '01a2adab-d75f-76d8-9e5b-9bd050174327', 2, '[{"at":1798210049938,"event":"succeeded","step":"pack","phase":"action","attempt":1},{"at":1798210049938,"event":"sent","step":"ship","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('cork', '01a2adab-d75f-76d8-9e5b-9bd050174327', 3, '[{"at":1798210049981,"event":"failed","step":"ship","phase":"action","attempt":1,"detail":"No van."}]');
INSERT INTO leasehold.saga_history VALUES ('cork', '01a2adab-daac-7489-9b1a-3ae7f3a8f623', 1, '[{"at":1798210050732,"event":"started"},{"at":1798210050732,"event":"sent","step":"pack","phase":"action","attempt":1}]');
INSERT INTO leasehold.sagas VALUES ('cork', 'halfway', '01a2adab-d75f-76d8-9e5b-9bd050174327', 'deliver', 1, 'pack > ship', 'running', NULL, '{"id":"halfway"}', '{"steps":{"pack":"begun","ship":"begun"},"tasks":[{"step":"pack","phase":"action","since":1798210049887,"status":"done","attempt":1,"failures":0},{"step":"ship","phase":"action","since":1798210049938,"status":"backing-off","attempt":1,"failures":1,"dueAt":1798210069930,"error":"No van."}]}', 3, 1798210069930, '2026-12-25 14:47:29.888508+00', '2026-12-25 14:47:29.985003+00');
INSERT INTO leasehold.sagas VALUES ('cork', 'begun', '01a2adab-daac-7489-9b1a-3ae7f3a8f623', 'deliver', 1, 'pack > ship', 'running', NULL, '{"id":"begun"}', '{"steps":{"pack":"begun"},"tasks":[{"step":"pack","phase":"action","since":1798210050732,"status":"sent","attempt":1,"failures":0,"dueAt":4390210050732}]}', 1, 4390210050732, '2026-12-25 14:47:30.733413+00', '2026-12-25 14:47:30.733413+00');
INSERT INTO public.crate VALUES ('cork', '01a2adab-d6c9-743b-b0db-56948b37313a', 'Zoë’s "best" \ crate', 12345678901234567890.50, 1, '2026-12-25 14:47:29.731+00', 'ann', '2026-12-25 14:47:29.731+00', 'ann');
INSERT INTO public.effect VALUES ('cork', '01a2adab-d784-7ae3-adae-4bb707660b5d', 'packed halfway', 1, '2026-12-25 14:47:29.919+00', NULL, '2026-12-25 14:47:29.919+00', NULL);
INSERT INTO public.lh_commands VALUES ('cork', 'visits', 'guest', 'one', 0, 1);
INSERT INTO public.lh_commands VALUES ('cork', 'visits', 'guest', 'two', 1, 2);
INSERT INTO public.lh_commands VALUES ('cork', 'visits', 'guest', 'three', 2, 3);
INSERT INTO public.lh_events VALUES ('cork', 'visits', 'guest', 1, '01a2adab-d6d2-7505-acf3-0bdfb7fe35df', '2026-12-25 14:47:29.746+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:ab3fa89d-76a4-4ee6-875a-4f7c0c907991:ENC(a56209a6:YXz6f1TkFMdf_rxnpK044Zer2_6iyWabs43fiPVNfHiTIS9T)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_events VALUES ('cork', 'visits', 'guest', 2, '01a2adab-d718-7198-8fc9-cb2ea58f7689', '2026-12-25 14:47:29.816+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:ab3fa89d-76a4-4ee6-875a-4f7c0c907991:ENC(a56209a6:jlXmLjNjuOCCrmkpQo_bE55r21lgcLqE2i26tjjZ5sXAOjcQ)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_events VALUES ('cork', 'visits', 'guest', 3, '01a2adab-d73e-7398-ad03-860339a8751c', '2026-12-25 14:47:29.854+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:ab3fa89d-76a4-4ee6-875a-4f7c0c907991:ENC(a56209a6:ydixVbTUwu37yhj0vqINRaCZI3xZ1iQn0N-kThDFH9j3_-n3NuM)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_events VALUES ('cork', 'visits', 'guest', 4, '01a2adab-daa6-721b-9c19-be36998f40a6', '2026-12-25 14:47:30.726+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:ab3fa89d-76a4-4ee6-875a-4f7c0c907991:ENC(a56209a6:HD2Wj8-WQBfr__tB0VDSXD6JJLjJ3Dr0UjUYU1UXpCIYsYMYRg)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_idempotency_keys VALUES ('cork', 'ann', 'first', '\xe21c0bf655acfd35bd2d33df3d2f3a3ba936f6b64314159373ef8479f6b63a6f', 201, '{"etag": "\"1\"", "content-type": "application/json; charset=utf-8"}', '\x7b226964223a2230316132616461622d643663392d373433622d623064622d353639343862333733313361222c226c6162656c223a225a6fc3abe2809973205c22626573745c22205c5c206372617465222c227072696365223a2231323334353637383930313233343536373839302e3530222c2276657273696f6e223a312c22637265617465644174223a22323032362d31322d32355431343a34373a32392e3733315a222c22637265617465644279223a22616e6e222c22757064617465644174223a22323032362d31322d32355431343a34373a32392e3733315a222c22757064617465644279223a22616e6e227d', '2026-12-25 14:47:29.730901+00');
INSERT INTO public.lh_person_keys VALUES ('cork', 'guest', 'ab3fa89d-76a4-4ee6-875a-4f7c0c907991', 'ENC(5f6145be:VOOYRbAmnpK95Ch_0TwRUzRVYNw4oZabl5Kh7_k4K_aAV1U153mNKzp1cjGS50edVGKhkqxDKJ6f0DEuIjJgvJtKH9xsrSg)', NULL);
INSERT INTO public.lh_person_streams VALUES ('cork', 'guest', 'visits', 'guest');
INSERT INTO public.lh_projection_backlog VALUES ('cork', 'tallies', false, 'visits', 'guest', 4, '2026-12-25 14:47:30.715797+00');
INSERT INTO public.lh_snapshots VALUES ('cork', 'visits', 'guest', 'guest', 1, 2, '{ab3fa89d-76a4-4ee6-875a-4f7c0c907991}', 'ENC(ef0d95bd:l6S2ulfhYV9XaOGgeyKveoFiEuGnqFGMb87gcKrPkTcHXh4AavAAE4VmgcIPwvdDukw6xmTYgEKBax2CCLzTjkQZS_YI7-6N0qBiE6d7KqM)');
INSERT INTO public.tally VALUES ('cork', 'bbb668bf-8897-508e-989e-ed6880285c31', 3, 3, '2026-12-25 14:47:29.78+00', NULL, '2026-12-25 14:47:29.873+00', NULL);
SELECT pg_catalog.setval('leasehold.outbox_position_seq', 10, true);
ALTER TABLE ONLY leasehold.delayed_messages
    ADD CONSTRAINT delayed_messages_pkey PRIMARY KEY (tenant_id, message_id);
ALTER TABLE ONLY leasehold.inbox
    ADD CONSTRAINT inbox_pkey PRIMARY KEY (tenant_id, message_id, source, subscriber);
ALTER TABLE ONLY leasehold.migrations
    ADD CONSTRAINT migrations_pkey PRIMARY KEY (schema_name, name);
ALTER TABLE ONLY leasehold.move_claims
    ADD CONSTRAINT move_claims_pkey PRIMARY KEY (tenant, schema_name);
ALTER TABLE ONLY leasehold.outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY ("position");
ALTER TABLE ONLY leasehold.residents
    ADD CONSTRAINT residents_pkey PRIMARY KEY (tenant, schema_name);
ALTER TABLE ONLY leasehold.saga_fences
    ADD CONSTRAINT saga_fences_pkey PRIMARY KEY (tenant_id, key);
ALTER TABLE ONLY leasehold.saga_history
    ADD CONSTRAINT saga_history_pkey PRIMARY KEY (tenant_id, run, revision);
ALTER TABLE ONLY leasehold.sagas
    ADD CONSTRAINT sagas_pkey PRIMARY KEY (tenant_id, id);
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
ALTER TABLE ONLY public.tally
    ADD CONSTRAINT tally_pkey PRIMARY KEY (tenant_id, id);
CREATE INDEX delayed_messages_due ON leasehold.delayed_messages USING btree (due_at);
CREATE INDEX inbox_age ON leasehold.inbox USING btree (handled_at);
CREATE INDEX outbox_refused ON leasehold.outbox USING btree (tenant_id, topic, key, "position") WHERE refused;
CREATE INDEX saga_fences_by_age ON leasehold.saga_fences USING btree (created_at);
CREATE INDEX sagas_by_run ON leasehold.sagas USING btree (run);
CREATE INDEX sagas_under_way ON leasehold.sagas USING btree (status) WHERE (status = ANY (ARRAY['running'::text, 'compensating'::text, 'stuck'::text]));
CREATE INDEX lh_idempotency_keys_age ON public.lh_idempotency_keys USING brin (created_at);
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.crate FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.effect FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
CREATE TRIGGER lh_stamp BEFORE UPDATE ON public.tally FOR EACH ROW WHEN ((current_setting('leasehold.tenant'::text, true) <> ''::text)) EXECUTE FUNCTION leasehold.stamp_update();
ALTER TABLE leasehold.delayed_messages ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.inbox ENABLE ROW LEVEL SECURITY;
CREATE POLICY lh_system ON leasehold.delayed_messages TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON leasehold.inbox TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON leasehold.outbox TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON leasehold.saga_fences TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON leasehold.saga_history TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON leasehold.sagas TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_tenant ON leasehold.delayed_messages TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.inbox TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.outbox TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.saga_fences TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.saga_history TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
CREATE POLICY lh_tenant ON leasehold.sagas TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
ALTER TABLE leasehold.outbox ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_fences ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.saga_history ENABLE ROW LEVEL SECURITY;
ALTER TABLE leasehold.sagas ENABLE ROW LEVEL SECURITY;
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
ALTER TABLE public.lh_snapshots ENABLE ROW LEVEL SECURITY;
CREATE POLICY lh_system ON public.crate TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.effect TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.lh_commands TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.lh_events TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.lh_idempotency_keys TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.lh_person_keys TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.lh_person_streams TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.lh_projection_backlog TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.lh_rebuild_rows TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.lh_rebuilds TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.lh_snapshots TO stored_data_depot_system, stored_data_depot_owner USING (true);
CREATE POLICY lh_system ON public.tally TO stored_data_depot_system, stored_data_depot_owner USING (true);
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
CREATE POLICY lh_tenant ON public.tally TO stored_data_depot_request USING ((tenant_id = leasehold.current_tenant()));
ALTER TABLE public.tally ENABLE ROW LEVEL SECURITY;
REVOKE CONNECT,TEMPORARY ON DATABASE stored_data_depot__cork FROM PUBLIC;
GRANT CONNECT ON DATABASE stored_data_depot__cork TO stored_data_depot_request;
GRANT CONNECT,TEMPORARY ON DATABASE stored_data_depot__cork TO stored_data_depot_system;
GRANT USAGE ON SCHEMA leasehold TO stored_data_depot_request;
GRANT USAGE ON SCHEMA leasehold TO stored_data_depot_system;
GRANT USAGE ON SCHEMA public TO stored_data_depot_request;
GRANT USAGE ON SCHEMA public TO stored_data_depot_system;
GRANT USAGE ON SCHEMA reference TO stored_data_depot_request;
GRANT USAGE ON SCHEMA reference TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.delayed_messages TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.delayed_messages TO stored_data_depot_system;
GRANT SELECT,INSERT ON TABLE leasehold.inbox TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.inbox TO stored_data_depot_system;
GRANT SELECT ON TABLE leasehold.migrations TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.move_claims TO stored_data_depot_system;
GRANT INSERT ON TABLE leasehold.outbox TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.outbox TO stored_data_depot_system;
GRANT USAGE ON SEQUENCE leasehold.outbox_position_seq TO stored_data_depot_request;
GRANT ALL ON SEQUENCE leasehold.outbox_position_seq TO stored_data_depot_system;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.residents TO stored_data_depot_system;
GRANT SELECT,INSERT,UPDATE ON TABLE leasehold.saga_fences TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.saga_fences TO stored_data_depot_system;
GRANT SELECT,INSERT ON TABLE leasehold.saga_history TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.saga_history TO stored_data_depot_system;
GRANT SELECT,INSERT,UPDATE ON TABLE leasehold.sagas TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE leasehold.sagas TO stored_data_depot_system;
GRANT SELECT ON TABLE leasehold.tenant_tables TO stored_data_depot_system;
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
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.tally TO stored_data_depot_request;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.tally TO stored_data_depot_system;
ALTER DEFAULT PRIVILEGES FOR ROLE stored_data_depot_owner GRANT USAGE ON SEQUENCES  TO stored_data_depot_request;
ALTER DEFAULT PRIVILEGES FOR ROLE stored_data_depot_owner GRANT ALL ON SEQUENCES  TO stored_data_depot_system;
