import { setTimeout as sleep } from 'node:timers/promises';
import type { Isolation } from 'leasehold/tenancy';
import type { Api, Resource } from './api.ts';
import { toAmount, type Account, type Shop } from './ledger.ts';

// The first item is scarce and the first account is poor, so that both refusals are common and are raced for.
export const ITEMS = [
  { centsPerDay: 18_000, stock: 2 },
  { centsPerDay: 1250, stock: 30 },
  { centsPerDay: 999, stock: 1000 },
  { centsPerDay: 2401, stock: 1000 },
];
export const OPENING_CENTS = [20_000, 5_000_000, 5_000_001, 5_000_002];

/** Resolves to the tenant once its status is no longer `passing`. */
export async function awaitTenant(api: Api, operator: string, id: string, passing: string, signal: AbortSignal) {
  for (;;) {
    const tenant = await api.get(operator, `/control/tenants/${id}`);
    if (tenant.status !== passing) return tenant;
    if (signal.aborted) throw new Error(`The tenant is still ${passing}: ${JSON.stringify(tenant)}`);
    await sleep(250);
  }
}

export async function issueToken(api: Api, operator: string, tenant: string): Promise<string> {
  const grant = { subject: 'chaos', roles: ['admin'] };
  return String((await api.post(operator, `/control/tenants/${tenant}/tokens`, grant)).token);
}

/** Creates a tenant, with its catalogue and funded accounts. */
export async function openShop(
  api: Api,
  operator: string,
  { tenant, isolation }: { tenant: string; isolation: Isolation },
  signal: AbortSignal,
): Promise<Shop> {
  const askedAt = Date.now();
  await api.post(operator, '/control/tenants', { id: tenant, isolation });
  const { status } = await awaitTenant(api, operator, tenant, 'provisioning', signal);
  if (status !== 'active') throw new Error(`The new tenant ${tenant} is ${status}.`);
  const lifetime = { askedAt, activeAt: Date.now() };
  const token = await issueToken(api, operator, tenant);

  const catalogue = ITEMS.map(({ centsPerDay, stock }, index) => ({
    sku: `SKU-${index}`,
    name: `Item ${index}`,
    dailyRate: toAmount(centsPerDay),
    stock,
  }));
  const created = (await api.post(token, '/inventory/admin/items/batch', catalogue)).items as Resource[];
  const items = ITEMS.map((item, index) => ({ ...item, id: created[index]!.id }));

  const accounts = await Promise.all(
    OPENING_CENTS.map(async (cents, index): Promise<Account> => {
      const { id } = await api.post(token, '/billing/accounts', { name: `Customer ${index}` });
      const { receipt } = await api.write(token, `/billing/accounts/${id}/deposits`, { amount: toAmount(cents) });
      return { id, deposits: [{ cents, receipt }] };
    }),
  );
  return {
    tenant,
    isolation,
    token,
    items,
    accounts,
    bookings: [],
    webhooks: { requests: [], unverified: [], undone: [] },
    lifetime,
  };
}
