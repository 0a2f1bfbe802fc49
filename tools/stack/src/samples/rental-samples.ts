import { stackError } from '../errors.ts';
import type { ApiClient, Resource } from './api-client.ts';

const CATALOGUE = [
  { sku: 'DRILL-18V', name: 'Cordless drill', dailyRate: '12.50', stock: 8 },
  { sku: 'LADDER-6M', name: 'Extension ladder', dailyRate: '9.00', stock: 5 },
  { sku: 'MIXER-130', name: 'Concrete mixer', dailyRate: '24.00', stock: 3 },
  { sku: 'DIGGER-1T', name: 'Mini excavator', dailyRate: '180.00', stock: 1 },
];

// Fixed, so that a repeated request is the same request.
const PERIOD = { from: '2030-06-03', to: '2030-06-06' };

export async function listCatalogue(api: ApiClient): Promise<Resource[]> {
  return (await api.post('/inventory/admin/items/batch', CATALOGUE, 'catalogue')).items as Resource[];
}

/** One booking that the account can pay for, and one that it cannot, whose held stock is released again. */
export async function placeBookings(api: ApiClient, items: Resource[], report: (line: string) => void): Promise<void> {
  const account = await api.post('/billing/accounts', { name: 'Hill & Daughters' }, 'account');
  await api.post(`/billing/accounts/${account.id}/deposits`, { amount: '200.00' }, 'deposit');

  async function book(item: Resource, expected: string): Promise<Resource> {
    const request = { itemId: item.id, accountId: account.id, quantity: 1, ...PERIOD };
    const { id } = await api.post('/rentals/bookings', request, expected);
    const booking = await api.settled(`/rentals/bookings/${id}`, 'pending');
    if (booking.status === expected) return booking;
    throw stackError('stack-samples-failed', `A booking should have been ${expected}: ${JSON.stringify(booking)}`);
  }

  const [drill, digger] = await Promise.all([book(items[0]!, 'confirmed'), book(items.at(-1)!, 'rejected')]);
  report(`Booked a drill: confirmed, ${String(drill.total)} charged`);
  report(`Booked an excavator: rejected (${String(digger.reason)}), its stock released`);
}
