import { p, tenantEntity } from 'leasehold/tenancy';

export const CONNECTIONS = 10;
export const PARTIES = { issuer: 'bench', audience: 'bench' };

export const Item = tenantEntity({
  name: 'Item',
  properties: { sku: p.text(), name: p.text(), price: p.decimal().precision(12).scale(2), stock: p.integer() },
  unique: [['sku']],
});

/** The id of each tenant's `row`th item. */
export const idOf = (tenant: number, row: number) =>
  `00000000-0000-7000-8000-${(tenant * 1_000_000 + row).toString(16).padStart(12, '0')}`;

/** The same rows for any table of items. The tenants are `t0`, `t1` and so on. */
export const fill = (table: string, tenants: number, rows: number) => `
  insert into ${table} (tenant_id, id, sku, name, price, stock)
  select 't' || t, ('00000000-0000-7000-8000-' || lpad(to_hex(t::bigint * 1000000 + n), 12, '0'))::uuid, 'SKU-' || n,
    'Cordless drill ' || n, 12.50, n
  from generate_series(0, ${tenants - 1}) t, generate_series(0, ${rows - 1}) n;
  analyze ${table};`;

/** The table that Leasehold makes for `Item`, without its policies, defaults and trigger. */
export const plainTable = (name: string, key = 'primary key (tenant_id, id)') => `
  create table ${name} (
    tenant_id text not null, id uuid not null default gen_random_uuid(), sku text not null, name text not null,
    price numeric(12, 2) not null, stock integer not null, version integer not null default 1,
    created_at timestamptz(3) not null default now(), created_by text, updated_at timestamptz(3) not null default now(),
    updated_by text, ${key}, unique (tenant_id, sku));`;
