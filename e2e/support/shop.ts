import { randomUUID } from 'node:crypto';
import type { Api } from './api.ts';

/** Three days. */
export const PERIOD = { from: '2030-06-03', to: '2030-06-06' };

/** A new item and a new account in the tenant of `admin`, and what the rental example can do with them. */
export async function openShop(admin: Api, { dailyRate = '12.35', stock = 5, deposit = '1000.00' } = {}) {
  const item = await admin.post('/inventory/admin/items', { sku: randomUUID(), name: 'Drill', dailyRate, stock });
  const account = await admin.post('/billing/accounts', { name: 'Hill & Daughters' });
  await admin.post(`/billing/accounts/${account.id}/deposits`, { amount: deposit });
  const request = { itemId: item.id, accountId: account.id, quantity: 1, ...PERIOD };

  const place = (changes = {}) => admin.post('/rentals/bookings', { ...request, ...changes });
  const outcome = (id: string) => admin.settled(`/rentals/bookings/${id}`, 'pending');
  const availability = `/inventory/items/${item.id}/availability?${new URLSearchParams(PERIOD)}`;
  return {
    item,
    account,
    request,
    place,
    outcome,
    book: async (changes = {}) => outcome((await place(changes)).id),
    balance: async () => (await admin.get(`/billing/accounts/${account.id}`)).balance,
    available: async () => (await admin.get(availability)).available,
  };
}
