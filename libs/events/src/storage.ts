import type { StorageModule } from 'leasehold/tenancy';

// Byte order is the same on every server, so a rebuild's cursor stays valid when its tenant moves.
const STREAM = 'stream text collate "C" not null, stream_id text collate "C" not null';

/** The event store's tables. They all live in the tenant's placement. */
export const eventStorage: StorageModule = {
  name: 'events',
  migrations: [
    {
      name: 'create-event-store',
      scope: 'placement',
      sql: (context) => `
        create table lh_events (
          ${context.tenantColumn}, ${STREAM},
          version integer not null,
          id uuid not null,
          recorded_at timestamptz not null,
          type text not null,
          type_version integer not null,
          data json not null,
          sealed json,
          actor text,
          correlation_id text,
          causation_id text,
          primary key (tenant_id, stream, stream_id, version)
        );
        ${context.protect('lh_events', ['select', 'insert'])}

        create table lh_commands (
          ${context.tenantColumn}, ${STREAM},
          command_id text not null,
          version_before integer not null,
          version_after integer not null,
          primary key (tenant_id, stream, stream_id, command_id)
        );
        ${context.protect('lh_commands', ['select', 'insert'])}

        create table lh_snapshots (
          ${context.tenantColumn}, ${STREAM},
          name text not null,
          state_version integer not null,
          version integer not null,
          key_ids text[] not null,
          state text not null,
          primary key (tenant_id, stream, stream_id, name)
        );
        ${context.protect('lh_snapshots')}

        create table lh_projection_backlog (
          ${context.tenantColumn},
          projection text not null,
          for_rebuild boolean not null,
          ${STREAM},
          version integer not null,
          added_at timestamptz not null default now(),
          primary key (tenant_id, projection, for_rebuild, stream, stream_id, version)
        );
        ${context.protect('lh_projection_backlog')}

        create table lh_rebuilds (
          ${context.tenantColumn},
          projection text not null,
          projection_version integer not null,
          cursor json,
          done bigint not null,
          total bigint not null,
          primary key (tenant_id, projection)
        );
        ${context.protect('lh_rebuilds')}

        create table lh_rebuild_rows (
          ${context.tenantColumn},
          projection text not null,
          id text not null,
          content jsonb not null,
          primary key (tenant_id, projection, id)
        );
        ${context.protect('lh_rebuild_rows')}

        create table lh_person_keys (
          ${context.tenantColumn},
          person text not null,
          key_id text not null,
          key text,
          forgotten_at timestamptz,
          primary key (tenant_id, person),
          unique (tenant_id, key_id)
        );
        ${context.protect('lh_person_keys', ['select', 'insert', 'update'])}

        create table lh_person_streams (
          ${context.tenantColumn},
          person text not null,
          ${STREAM},
          primary key (tenant_id, person, stream, stream_id)
        );
        ${context.protect('lh_person_streams')}`,
    },
    {
      name: 'index-correlations',
      scope: 'placement',
      sql: () => `
        create index lh_events_by_correlation on lh_events (lower(left(correlation_id, 200) collate "C"))
          where correlation_id is not null`,
    },
  ],
};
