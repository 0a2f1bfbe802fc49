import type { StorageModule } from 'leasehold/tenancy';

/**
 * Endpoints and their deliveries, once for each database, as sagas are. There is no foreign key, since deleting an
 * endpoint must not wait for a log of any length. `json` rather than `jsonb`, which refuses text with U+0000.
 */
export const webhookStorage: StorageModule = {
  name: 'webhooks',
  migrations: [
    {
      name: 'endpoints-and-deliveries',
      scope: 'database',
      sql: ({ tenantColumn, protect }) => `
        create table leasehold.webhook_endpoints (
          ${tenantColumn},
          id uuid not null,
          url text not null,
          types text[] not null,
          description text not null,
          -- Encrypted, newest first. All but the first have a time until which they sign.
          secrets json not null,
          created_at timestamptz not null,
          disabled_at timestamptz,
          disabled_reason text,
          -- The failures since the last success.
          failing_since timestamptz,
          failed_at timestamptz,
          failing_ms double precision not null default 0,
          last_error text,
          -- Since when deliveries have waited for a tenant that is suspended or muted.
          held_since timestamptz,
          -- The delayed message that calls for the next turn.
          timer_id text,
          primary key (tenant_id, id)
        ) with (fillfactor = 70);
        ${protect('leasehold.webhook_endpoints')}

        create table leasehold.webhook_deliveries (
          ${tenantColumn},
          id uuid not null,
          endpoint_id uuid not null,
          type text not null,
          data json not null,
          occurred_at timestamptz not null,
          status text not null check (status in ('pending', 'delivered', 'failed')),
          queued_at timestamptz not null,
          -- Since it was last queued.
          failures integer not null default 0,
          attempts json not null default '[]',
          error text,
          -- While a claim is set, due_at is when it lapses.
          claim uuid,
          due_at timestamptz check ((due_at is not null) = (status = 'pending')),
          primary key (tenant_id, id)
        );
        create index webhook_deliveries_log on leasehold.webhook_deliveries (tenant_id, endpoint_id, occurred_at, id);
        create index webhook_deliveries_undelivered on leasehold.webhook_deliveries
          (tenant_id, endpoint_id, status, occurred_at, id) where status <> 'delivered';
        create index webhook_deliveries_due on leasehold.webhook_deliveries (tenant_id, endpoint_id, due_at)
          where due_at is not null;
        create index webhook_deliveries_claimed on leasehold.webhook_deliveries (tenant_id, endpoint_id)
          where claim is not null;
        create index webhook_deliveries_age on leasehold.webhook_deliveries (queued_at);
        ${protect('leasehold.webhook_deliveries')}`,
    },
  ],
};
