import type { StorageModule } from 'leasehold/tenancy';

/** The table of idempotency keys. Pass it to `createTenancy` in `storage`. */
export const crudStorage: StorageModule = {
  name: 'crud',
  migrations: [
    {
      name: 'idempotency-keys',
      scope: 'placement',
      sql: (context) => `
        create table lh_idempotency_keys (
          ${context.tenantColumn},
          subject text not null,
          key text not null,
          fingerprint bytea not null,
          status smallint,
          headers jsonb,
          body bytea,
          created_at timestamptz not null default now(),
          primary key (tenant_id, subject, key)
        );
        create index lh_idempotency_keys_age on lh_idempotency_keys using brin (created_at);
        ${context.protect('lh_idempotency_keys')}`,
    },
  ],
};
