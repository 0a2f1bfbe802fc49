-- Written at 2026-12-25T08:04:28.500Z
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
    source text NOT NULL,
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
INSERT INTO leasehold.delayed_messages VALUES ('acme', '01a2ac3a-d795-7691-8c8d-6e4e2ef0d375@1798185884151', 'depot.commands', '01a2ac3a-d795-7691-8c8d-6e4e2ef0d375', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2ac3a-d795-7691-8c8d-6e4e2ef0d375@1798185884151","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2026-12-25T08:04:27.232Z","ce_dataversion":"1","ce_correlationid":"01a2ac3a-d798-7013-9475-3ba6b61e980f","ce_causationid":"01a2ac3a-d7d6-756b-af20-b5abe7320132"}', '{"saga":"halfway","run":"01a2ac3a-d795-7691-8c8d-6e4e2ef0d375","at":1798185884151}', 658, '2026-12-25 08:04:44.151+00');
INSERT INTO leasehold.delayed_messages VALUES ('bolt', '01a2ac3a-d88e-7490-8094-555e8912d0fa@1798185885228', 'depot.commands', '01a2ac3a-d88e-7490-8094-555e8912d0fa', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2ac3a-d88e-7490-8094-555e8912d0fa@1798185885228","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2026-12-25T08:04:27.470Z","ce_dataversion":"1","ce_correlationid":"01a2ac3a-d890-70c7-a5d5-7aff2b501520","ce_causationid":"01a2ac3a-d8bf-73e5-a579-0909b572fb07"}', '{"saga":"halfway","run":"01a2ac3a-d88e-7490-8094-555e8912d0fa","at":1798185885228}', 658, '2026-12-25 08:04:45.228+00');
INSERT INTO leasehold.delayed_messages VALUES ('acme', '01a2ac3a-dc78-70bd-98bd-b5295f69d5f3@4390185868408', 'depot.commands', '01a2ac3a-dc78-70bd-98bd-b5295f69d5f3', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2ac3a-dc78-70bd-98bd-b5295f69d5f3@4390185868408","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2026-12-25T08:04:28.410Z","ce_dataversion":"1"}', '{"saga":"begun","run":"01a2ac3a-dc78-70bd-98bd-b5295f69d5f3","at":4390185868408}', 542, '2109-02-13 08:04:28.408+00');
INSERT INTO leasehold.delayed_messages VALUES ('bolt', '01a2ac3a-dc83-77c1-8fd3-606b786e9cad@4390185868419', 'depot.commands', '01a2ac3a-dc83-77c1-8fd3-606b786e9cad', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2ac3a-dc83-77c1-8fd3-606b786e9cad@4390185868419","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2026-12-25T08:04:28.420Z","ce_dataversion":"1"}', '{"saga":"begun","run":"01a2ac3a-dc83-77c1-8fd3-606b786e9cad","at":4390185868419}', 542, '2109-02-13 08:04:28.419+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/isolation', '2026-12-25 08:04:26.161464+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/catalog', '2026-12-25 08:04:26.174135+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'service/0001-control-state', '2026-12-25 08:04:26.181796+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenant-origins/0001-origins', '2026-12-25 08:04:26.185568+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'move-reports/0001-reported-moves', '2026-12-25 08:04:26.189548+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/outbox-and-inbox', '2026-12-25 08:04:26.1958+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/held-messages', '2026-12-25 08:04:26.205893+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'saga/create-tables', '2026-12-25 08:04:26.214305+00');
INSERT INTO leasehold.migrations VALUES ('public', 'crud/idempotency-keys', '2026-12-25 08:04:26.226579+00');
INSERT INTO leasehold.migrations VALUES ('public', 'events/create-event-store', '2026-12-25 08:04:26.231567+00');
INSERT INTO leasehold.migrations VALUES ('public', '0001-initial', '2026-12-25 08:04:26.247357+00');
INSERT INTO leasehold.migrations VALUES ('tenant_bolt', 'crud/idempotency-keys', '2026-12-25 08:04:27.264254+00');
INSERT INTO leasehold.migrations VALUES ('tenant_bolt', 'events/create-event-store', '2026-12-25 08:04:27.270521+00');
INSERT INTO leasehold.migrations VALUES ('tenant_bolt', '0001-initial', '2026-12-25 08:04:27.289992+00');
INSERT INTO leasehold.outbox VALUES (15, 'acme', '01a2ac3a-dc75-7469-9879-8bf27a2470e7', 'depot-projections.events', 'tallies/visits/guest', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2ac3a-dc75-7469-9879-8bf27a2470e7","ce_source":"depot","ce_type":"depot-projections.stream-advanced","ce_time":"2026-12-25T08:04:28.405Z","ce_dataversion":"1"}', '{"projection":"tallies","stream":"visits","streamId":"guest"}', 510, '2026-12-25 08:04:28.407809+00', false);
INSERT INTO leasehold.outbox VALUES (16, 'acme', '01a2ac3a-dc7a-746b-9c5b-804fe997eca1', 'depot.commands', 'begun', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2ac3a-dc7a-746b-9c5b-804fe997eca1","ce_source":"depot","ce_type":"depot.pack","ce_time":"2026-12-25T08:04:28.410Z","ce_dataversion":"1","leasehold-saga":"{\"saga\":\"begun\",\"run\":\"01a2ac3a-dc78-70bd-98bd-b5295f69d5f3\",\"task\":\"pack\",\"phase\":\"action\",\"attempt\":1,\"replyTo\":\"depot\",\"since\":1798185868408}"}', '{"id":"begun"}', 613, '2026-12-25 08:04:28.410477+00', false);
INSERT INTO leasehold.outbox VALUES (17, 'acme', '01a2ac3a-dc7b-72ee-ba73-8c10a84b5a5a', 'depot.events', 'pending', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2ac3a-dc7b-72ee-ba73-8c10a84b5a5a","ce_source":"depot","ce_type":"depot.noted","ce_time":"2026-12-25T08:04:28.411Z","ce_dataversion":"1"}', '{"id":"pending"}', 430, '2026-12-25 08:04:28.411979+00', false);
INSERT INTO leasehold.outbox VALUES (18, 'bolt', '01a2ac3a-dc80-761a-ba0d-b97cf26b5f4a', 'depot-projections.events', 'tallies/visits/guest', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2ac3a-dc80-761a-ba0d-b97cf26b5f4a","ce_source":"depot","ce_type":"depot-projections.stream-advanced","ce_time":"2026-12-25T08:04:28.416Z","ce_dataversion":"1"}', '{"projection":"tallies","stream":"visits","streamId":"guest"}', 510, '2026-12-25 08:04:28.419111+00', false);
INSERT INTO leasehold.outbox VALUES (19, 'bolt', '01a2ac3a-dc84-70af-b61a-44c7f8ca3698', 'depot.commands', 'begun', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2ac3a-dc84-70af-b61a-44c7f8ca3698","ce_source":"depot","ce_type":"depot.pack","ce_time":"2026-12-25T08:04:28.420Z","ce_dataversion":"1","leasehold-saga":"{\"saga\":\"begun\",\"run\":\"01a2ac3a-dc83-77c1-8fd3-606b786e9cad\",\"task\":\"pack\",\"phase\":\"action\",\"attempt\":1,\"replyTo\":\"depot\",\"since\":1798185868419}"}', '{"id":"begun"}', 613, '2026-12-25 08:04:28.42088+00', false);
INSERT INTO leasehold.outbox VALUES (20, 'bolt', '01a2ac3a-dc85-7685-a7f0-d197134808b0', 'depot.events', 'pending', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2ac3a-dc85-7685-a7f0-d197134808b0","ce_source":"depot","ce_type":"depot.noted","ce_time":"2026-12-25T08:04:28.421Z","ce_dataversion":"1"}', '{"id":"pending"}', 430, '2026-12-25 08:04:28.422235+00', false);
INSERT INTO leasehold.partition_starts VALUES ('depot', 'depot-projections.events', 0, 0, '01a2ac3a-d321-702b-9e7c-6b721c62a8e6', 0);
INSERT INTO leasehold.partition_starts VALUES ('depot', 'depot.commands', 0, 0, '01a2ac3a-d321-702b-9e7c-6b721c62a8e6', 0);
INSERT INTO leasehold.residents VALUES ('_platform', 'public');
INSERT INTO leasehold.residents VALUES ('acme', 'public');
INSERT INTO leasehold.residents VALUES ('bolt', 'tenant_bolt');
INSERT INTO leasehold.saga_fences VALUES ('acme', '01a2ac3a-d795-7691-8c8d-6e4e2ef0d375/pack', '{"state":"applied","answer":{"kind":"succeeded"}}', '2026-12-25 08:04:27.184341+00', '2026-12-25 08:04:27.184341+00');
INSERT INTO leasehold.saga_fences VALUES ('bolt', '01a2ac3a-d88e-7490-8094-555e8912d0fa/pack', '{"state":"applied","answer":{"kind":"succeeded"}}', '2026-12-25 08:04:27.421955+00', '2026-12-25 08:04:27.421955+00');
INSERT INTO leasehold.saga_history VALUES ('acme', '01a2ac3a-d795-7691-8c8d-6e4e2ef0d375', 1, '[{"at":1798185867157,"event":"started"},{"at":1798185867157,"event":"sent","step":"pack","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('acme', '01a2ac3a-d795-7691-8c8d-6e4e2ef0d375', 2, '[{"at":1798185867206,"event":"succeeded","step":"pack","phase":"action","attempt":1},{"at":1798185867206,"event":"sent","step":"ship","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('acme', '01a2ac3a-d795-7691-8c8d-6e4e2ef0d375', 3, '[{"at":1798185867232,"event":"failed","step":"ship","phase":"action","attempt":1,"detail":"No van."}]');
INSERT INTO leasehold.saga_history VALUES ('bolt', '01a2ac3a-d88e-7490-8094-555e8912d0fa', 1, '[{"at":1798185867406,"event":"started"},{"at":1798185867406,"event":"sent","step":"pack","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('bolt', '01a2ac3a-d88e-7490-8094-555e8912d0fa', 2, '[{"at":1798185867437,"event":"succeeded","step":"pack","phase":"action","attempt":1},{"at":1798185867437,"event":"sent","step":"ship","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('bolt', '01a2ac3a-d88e-7490-8094-555e8912d0fa', 3, '[{"at":1798185867470,"event":"failed","step":"ship","phase":"action","attempt":1,"detail":"No van."}]');
INSERT INTO leasehold.saga_history VALUES ('acme', '01a2ac3a-dc78-70bd-98bd-b5295f69d5f3', 1, '[{"at":1798185868408,"event":"started"},{"at":1798185868408,"event":"sent","step":"pack","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('bolt', '01a2ac3a-dc83-77c1-8fd3-606b786e9cad', 1, '[{"at":1798185868419,"event":"started"},{"at":1798185868419,"event":"sent","step":"pack","phase":"action","attempt":1}]');
INSERT INTO leasehold.sagas VALUES ('acme', 'halfway', '01a2ac3a-d795-7691-8c8d-6e4e2ef0d375', 'deliver', 1, 'pack > ship', 'running', NULL, '{"id":"halfway"}', '{"steps":{"pack":"begun","ship":"begun"},"tasks":[{"step":"pack","phase":"action","since":1798185867157,"status":"done","attempt":1,"failures":0},{"step":"ship","phase":"action","since":1798185867206,"status":"backing-off","attempt":1,"failures":1,"dueAt":1798185884151,"error":"No van."}]}', 3, 1798185884151, '2026-12-25 08:04:27.158341+00', '2026-12-25 08:04:27.234605+00');
INSERT INTO leasehold.sagas VALUES ('bolt', 'halfway', '01a2ac3a-d88e-7490-8094-555e8912d0fa', 'deliver', 1, 'pack > ship', 'running', NULL, '{"id":"halfway"}', '{"steps":{"pack":"begun","ship":"begun"},"tasks":[{"step":"pack","phase":"action","since":1798185867406,"status":"done","attempt":1,"failures":0},{"step":"ship","phase":"action","since":1798185867437,"status":"backing-off","attempt":1,"failures":1,"dueAt":1798185885228,"error":"No van."}]}', 3, 1798185885228, '2026-12-25 08:04:27.40728+00', '2026-12-25 08:04:27.471835+00');
INSERT INTO leasehold.sagas VALUES ('acme', 'begun', '01a2ac3a-dc78-70bd-98bd-b5295f69d5f3', 'deliver', 1, 'pack > ship', 'running', NULL, '{"id":"begun"}', '{"steps":{"pack":"begun"},"tasks":[{"step":"pack","phase":"action","since":1798185868408,"status":"sent","attempt":1,"failures":0,"dueAt":4390185868408}]}', 1, 4390185868408, '2026-12-25 08:04:28.409029+00', '2026-12-25 08:04:28.409029+00');
INSERT INTO leasehold.sagas VALUES ('bolt', 'begun', '01a2ac3a-dc83-77c1-8fd3-606b786e9cad', 'deliver', 1, 'pack > ship', 'running', NULL, '{"id":"begun"}', '{"steps":{"pack":"begun"},"tasks":[{"step":"pack","phase":"action","since":1798185868419,"status":"sent","attempt":1,"failures":0,"dueAt":4390185868419}]}', 1, 4390185868419, '2026-12-25 08:04:28.419805+00', '2026-12-25 08:04:28.419805+00');
INSERT INTO leasehold.tenants VALUES ('acme', 'column', 'active', 'home', NULL, 'public', '_V5Sq0qj59dL5oJJz7aLmRUdrWL077rrEftuQIql5oE', 2);
INSERT INTO leasehold.tenants VALUES ('bolt', 'schema', 'active', 'home', NULL, 'tenant_bolt', '_V5Sq0qj59dL5oJJz7aLmRUdrWL077rrEftuQIql5oE', 4);
INSERT INTO leasehold.tenants VALUES ('cork', 'database', 'active', 'home', 'stored_data_depot__cork', 'public', '_V5Sq0qj59dL5oJJz7aLmRUdrWL077rrEftuQIql5oE', 6);
INSERT INTO public.crate VALUES ('acme', '01a2ac3a-d5bc-77f0-b309-0d60585ec051', 'Zoë’s "best" \ crate', 12345678901234567890.50, 1, '2026-12-25 08:04:26.679+00', 'ann', '2026-12-25 08:04:26.679+00', 'ann');
INSERT INTO public.effect VALUES ('acme', '01a2ac3a-d7b3-71bf-9640-69fa5af2e772', 'packed halfway', 1, '2026-12-25 08:04:27.184+00', NULL, '2026-12-25 08:04:27.184+00', NULL);
INSERT INTO public.lh_commands VALUES ('acme', 'visits', 'guest', 'one', 0, 1);
INSERT INTO public.lh_commands VALUES ('acme', 'visits', 'guest', 'two', 1, 2);
INSERT INTO public.lh_commands VALUES ('acme', 'visits', 'guest', 'three', 2, 3);
INSERT INTO public.lh_events VALUES ('acme', 'visits', 'guest', 1, '01a2ac3a-d5cd-704a-ae21-68bf79e0b9f3', '2026-12-25 08:04:26.701+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:652b10b1-4dc0-4f8e-8084-85f5aadf666b:ENC(d4f5a9c8:Jkshp_6fHLM9k70GhfF2oVWkX0pjoFVlRibStCFR66kfgl0Z)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_events VALUES ('acme', 'visits', 'guest', 2, '01a2ac3a-d747-7377-be9e-e05ff22bd0a7', '2026-12-25 08:04:27.079+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:652b10b1-4dc0-4f8e-8084-85f5aadf666b:ENC(d4f5a9c8:52degxYK0NNzLRtOCJTuX__1ac0rGebX5awrsMjH7u1u-KEW)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_events VALUES ('acme', 'visits', 'guest', 3, '01a2ac3a-d775-7075-a71b-4f9812a0ab4a', '2026-12-25 08:04:27.125+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:652b10b1-4dc0-4f8e-8084-85f5aadf666b:ENC(d4f5a9c8:066oFGaTS8CoFnwmHx_Qgagn3NMFDx3W68sJL7aCYxSo2yc-yeo)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_events VALUES ('acme', 'visits', 'guest', 4, '01a2ac3a-dc73-73c9-bffc-8d97b9f8d4c3', '2026-12-25 08:04:28.403+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:652b10b1-4dc0-4f8e-8084-85f5aadf666b:ENC(d4f5a9c8:ovliPJOvlIUnX0PYMI2V_7lffE5_bDNKDf-CHlpXriFfNjXlgw)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_idempotency_keys VALUES ('acme', 'ann', 'first', '\xe21c0bf655acfd35bd2d33df3d2f3a3ba936f6b64314159373ef8479f6b63a6f', 201, '{"etag": "\"1\"", "content-type": "application/json; charset=utf-8"}', '\x7b226964223a2230316132616333612d643562632d373766302d623330392d306436303538356563303531222c226c6162656c223a225a6fc3abe2809973205c22626573745c22205c5c206372617465222c227072696365223a2231323334353637383930313233343536373839302e3530222c2276657273696f6e223a312c22637265617465644174223a22323032362d31322d32355430383a30343a32362e3637395a222c22637265617465644279223a22616e6e222c22757064617465644174223a22323032362d31322d32355430383a30343a32362e3637395a222c22757064617465644279223a22616e6e227d', '2026-12-25 08:04:26.67859+00');
INSERT INTO public.lh_person_keys VALUES ('acme', 'guest', '652b10b1-4dc0-4f8e-8084-85f5aadf666b', 'ENC(5f6145be:C_tpFoD3bp-L_rllat9M_VRxP5SPv4Pu4xX96Wktkhh_U9KmaJ3LgKf5jIXk8KbLVjlO_pNd893TB-VO3EFe1c7_anJdsjM)', NULL);
INSERT INTO public.lh_person_streams VALUES ('acme', 'guest', 'visits', 'guest');
INSERT INTO public.lh_projection_backlog VALUES ('acme', 'tallies', false, 'visits', 'guest', 4, '2026-12-25 08:04:28.39535+00');
INSERT INTO public.lh_snapshots VALUES ('acme', 'visits', 'guest', 'guest', 1, 2, '{652b10b1-4dc0-4f8e-8084-85f5aadf666b}', 'ENC(178f452f:FDj5mIv5zlTTPMKoRHUK-AuR_8j3r6IlZzT7DwVwnvna-h0ddxlXZ-qoqO-U-xlVsvpJYmMqzPEcyc8X5GU7QEI9hKmUxfwKqbchxAptDkk)');
INSERT INTO public.tally VALUES ('acme', 'bbb668bf-8897-508e-989e-ed6880285c31', 3, 3, '2026-12-25 08:04:26.986+00', NULL, '2026-12-25 08:04:27.145+00', NULL);
INSERT INTO tenant_bolt.crate VALUES ('bolt', '01a2ac3a-d82d-7626-b60b-ba4e1c2bf8c5', 'Zoë’s "best" \ crate', 12345678901234567890.50, 1, '2026-12-25 08:04:27.308+00', 'ann', '2026-12-25 08:04:27.308+00', 'ann');
INSERT INTO tenant_bolt.effect VALUES ('bolt', '01a2ac3a-d8a0-7bc8-a701-a7543793320c', 'packed halfway', 1, '2026-12-25 08:04:27.422+00', NULL, '2026-12-25 08:04:27.422+00', NULL);
INSERT INTO tenant_bolt.lh_commands VALUES ('bolt', 'visits', 'guest', 'one', 0, 1);
INSERT INTO tenant_bolt.lh_commands VALUES ('bolt', 'visits', 'guest', 'two', 1, 2);
INSERT INTO tenant_bolt.lh_commands VALUES ('bolt', 'visits', 'guest', 'three', 2, 3);
INSERT INTO tenant_bolt.lh_events VALUES ('bolt', 'visits', 'guest', 1, '01a2ac3a-d834-7151-9133-5b66889d3757', '2026-12-25 08:04:27.316+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:638952e9-780a-464a-b141-d46657f87494:ENC(889452f3:_JeJxSmVg5p5GnIC0vLFfzhWi5YmUn5Mx7B9tDB71NMO69A_)"]]', NULL, NULL, NULL);
INSERT INTO tenant_bolt.lh_events VALUES ('bolt', 'visits', 'guest', 2, '01a2ac3a-d850-7220-97e0-fe00416be47d', '2026-12-25 08:04:27.344+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:638952e9-780a-464a-b141-d46657f87494:ENC(889452f3:t_kO-_uBuVW6fUaGP7Yk318R7V2YvKP6ylWOaeDSmXxK9UWg)"]]', NULL, NULL, NULL);
INSERT INTO tenant_bolt.lh_events VALUES ('bolt', 'visits', 'guest', 3, '01a2ac3a-d86d-7197-a247-54bdbae126cc', '2026-12-25 08:04:27.373+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:638952e9-780a-464a-b141-d46657f87494:ENC(889452f3:RH9pTIghGGaw7uUi8z9hJ6IC1Vrt5OeuZ62mHC8r2hLpDnTbjkI)"]]', NULL, NULL, NULL);
INSERT INTO tenant_bolt.lh_events VALUES ('bolt', 'visits', 'guest', 4, '01a2ac3a-dc7f-742d-bd68-256bdb60b795', '2026-12-25 08:04:28.415+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:638952e9-780a-464a-b141-d46657f87494:ENC(889452f3:iV99K5lRu1mJk74mHySz_ccDjZJ7UTogN1D8mFoTiNfk7A6NWw)"]]', NULL, NULL, NULL);
INSERT INTO tenant_bolt.lh_idempotency_keys VALUES ('bolt', 'ann', 'first', '\xe21c0bf655acfd35bd2d33df3d2f3a3ba936f6b64314159373ef8479f6b63a6f', 201, '{"etag": "\"1\"", "content-type": "application/json; charset=utf-8"}', '\x7b226964223a2230316132616333612d643832642d373632362d623630622d626134653163326266386335222c226c6162656c223a225a6fc3abe2809973205c22626573745c22205c5c206372617465222c227072696365223a2231323334353637383930313233343536373839302e3530222c2276657273696f6e223a312c22637265617465644174223a22323032362d31322d32355430383a30343a32372e3330385a222c22637265617465644279223a22616e6e222c22757064617465644174223a22323032362d31322d32355430383a30343a32372e3330385a222c22757064617465644279223a22616e6e227d', '2026-12-25 08:04:27.307894+00');
INSERT INTO tenant_bolt.lh_person_keys VALUES ('bolt', 'guest', '638952e9-780a-464a-b141-d46657f87494', 'ENC(5f6145be:6mtSN8rPx_isGcHO07-1SZlyzWHxULAzFMDk5FuaPCJpOzug9i8adIslopBUdiNm4sfCWVrytKgNrzlEzLtSmlNgyVHUhWc)', NULL);
INSERT INTO tenant_bolt.lh_person_streams VALUES ('bolt', 'guest', 'visits', 'guest');
INSERT INTO tenant_bolt.lh_projection_backlog VALUES ('bolt', 'tallies', false, 'visits', 'guest', 4, '2026-12-25 08:04:28.412741+00');
INSERT INTO tenant_bolt.lh_snapshots VALUES ('bolt', 'visits', 'guest', 'guest', 1, 2, '{638952e9-780a-464a-b141-d46657f87494}', 'ENC(238526da:NPKAOqsYvYlw6WqTym2jpCwQatDJ90MOZFkr5ajE2_1mBtuvOEk_0qV4sXOGOAIs0zI9Cb4g30fcWTBF-U8HwzwyvhO-xWnGHkO6sMobArg)');
INSERT INTO tenant_bolt.tally VALUES ('bolt', 'bbb668bf-8897-508e-989e-ed6880285c31', 3, 3, '2026-12-25 08:04:27.333+00', NULL, '2026-12-25 08:04:27.392+00', NULL);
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
CREATE TRIGGER next_revision BEFORE INSERT OR UPDATE OF isolation, status, source, database_name, schema_name ON leasehold.tenants FOR EACH ROW EXECUTE FUNCTION leasehold.next_revision();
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
INSERT INTO leasehold.delayed_messages VALUES ('cork', '01a2ac3a-d9c3-73f8-b9e5-d2f0729a8a46@1798185885228', 'depot.commands', '01a2ac3a-d9c3-73f8-b9e5-d2f0729a8a46', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2ac3a-d9c3-73f8-b9e5-d2f0729a8a46@1798185885228","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2026-12-25T08:04:27.780Z","ce_dataversion":"1","ce_correlationid":"01a2ac3a-d9c5-75b9-94d6-b4ed40df6828","ce_causationid":"01a2ac3a-d9f9-7769-b35e-8752d10fbda7"}', '{"saga":"halfway","run":"01a2ac3a-d9c3-73f8-b9e5-d2f0729a8a46","at":1798185885228}', 658, '2026-12-25 08:04:45.228+00');
INSERT INTO leasehold.delayed_messages VALUES ('cork', '01a2ac3a-dc99-77fc-b16f-eb64090afcd0@4390185868441', 'depot.commands', '01a2ac3a-dc99-77fc-b16f-eb64090afcd0', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2ac3a-dc99-77fc-b16f-eb64090afcd0@4390185868441","ce_source":"depot","ce_type":"depot.saga-timer","ce_time":"2026-12-25T08:04:28.443Z","ce_dataversion":"1"}', '{"saga":"begun","run":"01a2ac3a-dc99-77fc-b16f-eb64090afcd0","at":4390185868441}', 542, '2109-02-13 08:04:28.441+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'tenancy/isolation', '2026-12-25 08:04:27.550429+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'messaging/outbox-and-inbox', '2026-12-25 08:04:27.562985+00');
INSERT INTO leasehold.migrations VALUES ('leasehold', 'saga/create-tables', '2026-12-25 08:04:27.575291+00');
INSERT INTO leasehold.migrations VALUES ('public', 'crud/idempotency-keys', '2026-12-25 08:04:27.582216+00');
INSERT INTO leasehold.migrations VALUES ('public', 'events/create-event-store', '2026-12-25 08:04:27.585593+00');
INSERT INTO leasehold.migrations VALUES ('public', '0001-initial', '2026-12-25 08:04:27.597632+00');
INSERT INTO leasehold.outbox VALUES (8, 'cork', '01a2ac3a-dc96-7527-9283-1a63d8086865', 'depot-projections.events', 'tallies/visits/guest', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2ac3a-dc96-7527-9283-1a63d8086865","ce_source":"depot","ce_type":"depot-projections.stream-advanced","ce_time":"2026-12-25T08:04:28.438Z","ce_dataversion":"1"}', '{"projection":"tallies","stream":"visits","streamId":"guest"}', 510, '2026-12-25 08:04:28.440812+00', false);
INSERT INTO leasehold.outbox VALUES (9, 'cork', '01a2ac3a-dc9b-70b4-808a-b25c711c6ffd', 'depot.commands', 'begun', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2ac3a-dc9b-70b4-808a-b25c711c6ffd","ce_source":"depot","ce_type":"depot.pack","ce_time":"2026-12-25T08:04:28.443Z","ce_dataversion":"1","leasehold-saga":"{\"saga\":\"begun\",\"run\":\"01a2ac3a-dc99-77fc-b16f-eb64090afcd0\",\"task\":\"pack\",\"phase\":\"action\",\"attempt\":1,\"replyTo\":\"depot\",\"since\":1798185868441}"}', '{"id":"begun"}', 613, '2026-12-25 08:04:28.443539+00', false);
INSERT INTO leasehold.outbox VALUES (10, 'cork', '01a2ac3a-dc9c-7146-9d44-9ba0d638cd47', 'depot.events', 'pending', '{"content-type":"application/json","ce_specversion":"1.0","ce_id":"01a2ac3a-dc9c-7146-9d44-9ba0d638cd47","ce_source":"depot","ce_type":"depot.noted","ce_time":"2026-12-25T08:04:28.444Z","ce_dataversion":"1"}', '{"id":"pending"}', 430, '2026-12-25 08:04:28.44503+00', false);
INSERT INTO leasehold.residents VALUES ('cork', 'public');
INSERT INTO leasehold.saga_fences VALUES ('cork', '01a2ac3a-d9c3-73f8-b9e5-d2f0729a8a46/pack', '{"state":"applied","answer":{"kind":"succeeded"}}', '2026-12-25 08:04:27.73467+00', '2026-12-25 08:04:27.73467+00');
INSERT INTO leasehold.saga_history VALUES ('cork', '01a2ac3a-d9c3-73f8-b9e5-d2f0729a8a46', 1, '[{"at":1798185867715,"event":"started"},{"at":1798185867715,"event":"sent","step":"pack","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('cork', '01a2ac3a-d9c3-73f8-b9e5-d2f0729a8a46', 2, '[{"at":1798185867753,"event":"succeeded","step":"pack","phase":"action","attempt":1},{"at":1798185867753,"event":"sent","step":"ship","phase":"action","attempt":1}]');
INSERT INTO leasehold.saga_history VALUES ('cork', '01a2ac3a-d9c3-73f8-b9e5-d2f0729a8a46', 3, '[{"at":1798185867780,"event":"failed","step":"ship","phase":"action","attempt":1,"detail":"No van."}]');
INSERT INTO leasehold.saga_history VALUES ('cork', '01a2ac3a-dc99-77fc-b16f-eb64090afcd0', 1, '[{"at":1798185868441,"event":"started"},{"at":1798185868441,"event":"sent","step":"pack","phase":"action","attempt":1}]');
INSERT INTO leasehold.sagas VALUES ('cork', 'halfway', '01a2ac3a-d9c3-73f8-b9e5-d2f0729a8a46', 'deliver', 1, 'pack > ship', 'running', NULL, '{"id":"halfway"}', '{"steps":{"pack":"begun","ship":"begun"},"tasks":[{"step":"pack","phase":"action","since":1798185867715,"status":"done","attempt":1,"failures":0},{"step":"ship","phase":"action","since":1798185867753,"status":"backing-off","attempt":1,"failures":1,"dueAt":1798185885228,"error":"No van."}]}', 3, 1798185885228, '2026-12-25 08:04:27.715893+00', '2026-12-25 08:04:27.782143+00');
INSERT INTO leasehold.sagas VALUES ('cork', 'begun', '01a2ac3a-dc99-77fc-b16f-eb64090afcd0', 'deliver', 1, 'pack > ship', 'running', NULL, '{"id":"begun"}', '{"steps":{"pack":"begun"},"tasks":[{"step":"pack","phase":"action","since":1798185868441,"status":"sent","attempt":1,"failures":0,"dueAt":4390185868441}]}', 1, 4390185868441, '2026-12-25 08:04:28.441932+00', '2026-12-25 08:04:28.441932+00');
INSERT INTO public.crate VALUES ('cork', '01a2ac3a-d96a-7652-b8ed-e5fbe9611ef3', 'Zoë’s "best" \ crate', 12345678901234567890.50, 1, '2026-12-25 08:04:27.622+00', 'ann', '2026-12-25 08:04:27.622+00', 'ann');
INSERT INTO public.effect VALUES ('cork', '01a2ac3a-d9dd-7ed9-8f2c-799feb96edce', 'packed halfway', 1, '2026-12-25 08:04:27.735+00', NULL, '2026-12-25 08:04:27.735+00', NULL);
INSERT INTO public.lh_commands VALUES ('cork', 'visits', 'guest', 'one', 0, 1);
INSERT INTO public.lh_commands VALUES ('cork', 'visits', 'guest', 'two', 1, 2);
INSERT INTO public.lh_commands VALUES ('cork', 'visits', 'guest', 'three', 2, 3);
INSERT INTO public.lh_events VALUES ('cork', 'visits', 'guest', 1, '01a2ac3a-d970-71e4-b2ff-23065b476f83', '2026-12-25 08:04:27.632+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:4ccf484b-fe43-4e9d-b711-c9472134bd6a:ENC(785c571f:4HOYeSidtqD2vOnRkzfgOo5aBFzG12D8be7wCVWQ8LUgqWAr)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_events VALUES ('cork', 'visits', 'guest', 2, '01a2ac3a-d98a-77bf-8302-1b315cc6186a', '2026-12-25 08:04:27.658+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:4ccf484b-fe43-4e9d-b711-c9472134bd6a:ENC(785c571f:F7JvV0OcdAbELBjylNnVDeRa_uZwVq3gUig_WXmszePsqRg5)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_events VALUES ('cork', 'visits', 'guest', 3, '01a2ac3a-d9a8-723a-94ac-39a0d7e81845', '2026-12-25 08:04:27.688+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:4ccf484b-fe43-4e9d-b711-c9472134bd6a:ENC(785c571f:7HsRGXMaIvByncsIynJHCxRAl2HE333cwrMVM1sf4tg5TdCiZ9Y)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_events VALUES ('cork', 'visits', 'guest', 4, '01a2ac3a-dc95-774b-a2d1-4404745bc915', '2026-12-25 08:04:28.437+00', 'came', 1, '{"name":null}', '[[["name"],"sealed:4ccf484b-fe43-4e9d-b711-c9472134bd6a:ENC(785c571f:yX7zkSS85DtaeuGzt65YBcJvHZN_WPNUtsGygsm15Ehyy-f5lA)"]]', NULL, NULL, NULL);
INSERT INTO public.lh_idempotency_keys VALUES ('cork', 'ann', 'first', '\xe21c0bf655acfd35bd2d33df3d2f3a3ba936f6b64314159373ef8479f6b63a6f', 201, '{"etag": "\"1\"", "content-type": "application/json; charset=utf-8"}', '\x7b226964223a2230316132616333612d643936612d373635322d623865642d653566626539363131656633222c226c6162656c223a225a6fc3abe2809973205c22626573745c22205c5c206372617465222c227072696365223a2231323334353637383930313233343536373839302e3530222c2276657273696f6e223a312c22637265617465644174223a22323032362d31322d32355430383a30343a32372e3632325a222c22637265617465644279223a22616e6e222c22757064617465644174223a22323032362d31322d32355430383a30343a32372e3632325a222c22757064617465644279223a22616e6e227d', '2026-12-25 08:04:27.622117+00');
INSERT INTO public.lh_person_keys VALUES ('cork', 'guest', '4ccf484b-fe43-4e9d-b711-c9472134bd6a', 'ENC(5f6145be:WLDQVoNzEMzMfzGX-t9WXfLPHFV4ih9ZNwz2tpU7x794UWk8Da9jzGYIiFG9icr0QWae_xE-1Sob2p8mXA9GqIjvJvUKcZU)', NULL);
INSERT INTO public.lh_person_streams VALUES ('cork', 'guest', 'visits', 'guest');
INSERT INTO public.lh_projection_backlog VALUES ('cork', 'tallies', false, 'visits', 'guest', 4, '2026-12-25 08:04:28.430413+00');
INSERT INTO public.lh_snapshots VALUES ('cork', 'visits', 'guest', 'guest', 1, 2, '{4ccf484b-fe43-4e9d-b711-c9472134bd6a}', 'ENC(344da979:NJ_Z9xRCoRYT1rGjyTakMsSFF-n_idHx61UoKnbXSqEoYhqtwhdrYvgiHx0lpUnEZFuk4I6TY_xtrxghkieFFwYw3cost2fqQBZb62bS75k)');
INSERT INTO public.tally VALUES ('cork', 'bbb668bf-8897-508e-989e-ed6880285c31', 3, 3, '2026-12-25 08:04:27.647+00', NULL, '2026-12-25 08:04:27.701+00', NULL);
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
