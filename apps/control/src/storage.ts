import type { StorageModule } from 'leasehold/tenancy';
import { accessTables } from './access/access.sql.ts';
import { profileTables } from './profiles/profiles.sql.ts';
import { BUSY_TENANT_INDEXES } from './tenants/busy-tenants.sql.ts';
import { TENANT_LIVES } from './tenants/lives.sql.ts';
import { usageTables } from './usage/usage.sql.ts';

/** Later tables are named `lh_*`, which needs no exception: an older instance would refuse to start beside any other. */
const TABLES = [
  'revision',
  'datasources',
  'tenants',
  'moves',
  'services',
  'instances',
  'readings',
  'deleted_tenants',
  'setting_declarations',
  'setting_versions',
  'audit',
];

/** Control's tables describe tenants and belong to none, and no tenant's request runs here; so they have no policy. */
export const tablesWithoutPolicy = TABLES.map((table) => ({ check: 'table-unprotected', object: `control.${table}` }));

export const controlStorage: StorageModule = {
  name: 'control',
  migrations: [
    {
      name: '0001-tables',
      scope: 'home',
      sql: ({ roles }) => `
        create schema control;

        create table control.revision (revision bigint not null);
        insert into control.revision values (0);

        create table control.datasources (
          name text primary key,
          sealed_url text not null,
          address text not null,
          takes_tenants boolean not null,
          problem text,
          created_at timestamptz not null default now()
        );

        create table control.tenants (
          id text collate "C" primary key,
          isolation text not null,
          datasource text references control.datasources,
          status text not null,
          wanted text not null,
          services text[] not null default '{}',
          saga_id text,
          failure text,
          retry_at timestamptz,
          move_isolation text,
          move_datasource text references control.datasources,
          created_at timestamptz not null default now(),
          updated_at timestamptz not null default now()
        );
        create index on control.tenants (datasource);

        create table control.moves (
          tenant text collate "C" primary key references control.tenants on delete cascade,
          id uuid not null,
          state text not null,
          sent text,
          origin json not null,
          destination json not null,
          grace_ms bigint,
          services json not null default '[]',
          failure text,
          started_at timestamptz not null default now(),
          ended_at timestamptz
        );

        create table control.deleted_tenants (id text collate "C" primary key, deleted_at timestamptz not null);

        create table control.services (name text primary key, keeps_tenants boolean not null);

        create table control.instances (
          id uuid primary key,
          service text not null references control.services,
          url text not null,
          weight integer not null,
          report jsonb,
          started_at timestamptz not null default now(),
          renewed_at timestamptz not null default now()
        );

        -- Each instance's last figures in each step of time. They only feed plots, so a crash may lose them.
        create unlogged table control.readings (
          step timestamptz not null,
          instance uuid not null,
          service text not null,
          at timestamptz not null,
          figures jsonb not null,
          primary key (step, instance)
        );

        create table control.setting_declarations (
          name text not null,
          service text not null references control.services on delete cascade,
          description text not null,
          schema json not null,
          default_value json not null,
          primary key (name, service)
        );

        -- One row for each change. '' in service, profile or tenant means "any"; a null value removes the layer.
        create table control.setting_versions (
          name text not null,
          version integer not null,
          service text not null,
          profile text not null,
          tenant text not null,
          value json,
          is_current boolean not null,
          changed_by text not null,
          changed_at timestamptz not null default now(),
          primary key (name, version)
        );
        create unique index on control.setting_versions (name, service, profile, tenant) where is_current;

        create table control.audit (
          id uuid primary key,
          at timestamptz not null default now(),
          actor text not null,
          action text not null,
          target text not null,
          details json not null
        );
        create index on control.audit (target, id);

        grant usage on schema control to ${roles.request};
        grant select, insert, update, delete on all tables in schema control to ${roles.request};
        revoke update, delete on control.audit from ${roles.request};`,
    },
    { name: 'tenant-lives', scope: 'home', sql: () => TENANT_LIVES },
    {
      name: 'restores',
      scope: 'home',
      sql: ({ roles }) => `
        alter table control.tenants add restoring boolean not null default false, add mute text;

        create table control.lh_restores (
          tenant text collate "C" primary key,
          id uuid not null,
          state text not null,
          backup json,
          created boolean not null,
          skipped_settings text[] not null,
          failure text,
          started_at timestamptz not null default now(),
          ended_at timestamptz
        );
        grant select, insert, update, delete on control.lh_restores to ${roles.request};`,
    },
    { name: 'usage', scope: 'home', sql: usageTables },
    { name: 'profiles', scope: 'home', sql: profileTables },
    { name: 'access', scope: 'home', sql: accessTables },
    {
      name: 'audit-search',
      scope: 'home',
      sql: () => `
        create index on control.audit (action, id);
        create index on control.audit (control.tenant_of(target, details), id);
        create index on control.audit (at);`,
    },
    { name: 'zones', scope: 'home', sql: () => 'alter table control.instances add zone text' },
    { name: 'busy-tenants', scope: 'home', sql: () => BUSY_TENANT_INDEXES },
  ],
};
