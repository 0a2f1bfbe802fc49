import type { StorageModule } from 'leasehold/tenancy';

/** The declarations in force, and where each tenant is in each schedule. The latter goes wherever its timer goes. */
export const scheduleStorage: StorageModule = {
  name: 'schedules',
  migrations: [
    {
      name: '0001-declarations',
      scope: 'home',
      sql: ({ roles }) => `
        create table leasehold.schedules (
          name text primary key,
          declaration jsonb not null,
          -- When its cron expression or interval came into force.
          since timestamptz not null,
          paused boolean not null default false,
          -- When an operator last asked for a run of every tenant.
          asked_at timestamptz,
          last_run_at timestamptz,
          -- Since when an instance with another declaration, or with none, has gone unanswered.
          contested_at timestamptz
        );
        grant select, insert, update, delete on leasehold.schedules to ${roles.system};`,
    },
    {
      name: '0002-states',
      scope: 'database',
      sql: ({ tenantColumn, protect }) => `
        create table leasehold.schedule_states (
          ${tenantColumn},
          name text collate "C" not null,
          state jsonb not null,
          primary key (tenant_id, name)
        ) with (fillfactor = 50);
        ${protect('leasehold.schedule_states')}`,
    },
  ],
};
