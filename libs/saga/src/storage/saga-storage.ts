import type { StorageModule } from 'leasehold/tenancy';
import { CORRELATION_KEY, ID_KEY } from './search-keys.ts';

/**
 * The tables of sagas and fences. There is one set per database, not per schema, so that listing and counting cost one
 * query for each database. `json` rather than `jsonb`: nothing looks inside, and `jsonb` refuses text with U+0000.
 */
export const sagaStorage: StorageModule = {
  name: 'saga',
  migrations: [
    {
      name: 'create-tables',
      scope: 'database',
      sql: (context) => `
        create table leasehold.sagas (
          ${context.tenantColumn},
          id text collate "C" not null,
          run uuid not null,
          name text not null,
          version integer not null,
          outline text not null,
          status text not null,
          failure json,
          input json not null,
          state json not null,
          revision integer not null,
          timer_at bigint,
          started_at timestamptz not null default now(),
          updated_at timestamptz not null default now(),
          primary key (tenant_id, id)
        ) with (fillfactor = 70);
        create index sagas_by_run on leasehold.sagas (run);
        create index sagas_under_way on leasehold.sagas (status)
          where status in ('running', 'compensating', 'stuck');
        ${context.protect('leasehold.sagas', ['select', 'insert', 'update'])}

        create table leasehold.saga_history (
          ${context.tenantColumn},
          run uuid not null,
          revision integer not null,
          entries json not null,
          primary key (tenant_id, run, revision)
        );
        ${context.protect('leasehold.saga_history', ['select', 'insert'])}

        create table leasehold.saga_fences (
          ${context.tenantColumn},
          key text collate "C" not null,
          fence json not null,
          created_at timestamptz not null default now(),
          updated_at timestamptz not null default now(),
          primary key (tenant_id, key)
        );
        create index saga_fences_by_age on leasehold.saga_fences (created_at);
        ${context.protect('leasehold.saga_fences', ['select', 'insert', 'update'])}`,
    },
    {
      name: 'index-running-by-tenant',
      scope: 'database',
      sql: () => `
        create index sagas_running_by_tenant on leasehold.sagas (tenant_id) where status in ('running', 'compensating')`,
    },
    {
      name: 'waits',
      scope: 'database',
      sql: (context) => `
        create index sagas_waiting on leasehold.sagas (name, version) where status = 'waiting';
        create table leasehold.saga_event_keys (
          ${context.tenantColumn},
          type text collate "C" not null,
          key text collate "C" not null,
          run uuid not null,
          saga text not null,
          primary key (tenant_id, type, key, run)
        );
        ${context.protect('leasehold.saga_event_keys', ['select', 'insert', 'delete'])}`,
    },
    {
      name: 'index-for-search',
      scope: 'database',
      sql: () => `
        create index sagas_by_id_end on leasehold.sagas ((${ID_KEY}));
        create index saga_history_by_correlation on leasehold.saga_history ((${CORRELATION_KEY})) where revision = 1`,
    },
  ],
};
