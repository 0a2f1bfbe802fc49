import { setTimeout as sleep } from 'node:timers/promises';
import { startStack } from '#stack';
import type { Bench } from '../../harness/bench.ts';
import { httpClient } from '../../harness/http-client.ts';

const PATIENCE_MS = 60_000;

interface Resource {
  id: string;
  status: string;
  token: string;
}

/** The whole platform as `npm start` runs it, with a tenant that has `customers` items and accounts. */
export async function openRentals(bench: Bench, customers: number, instances = 1) {
  const stack = await startStack({ instances });
  bench.onEnd(() => stack.stop());
  const send = httpClient(bench, Number(new URL(stack.url).port));
  /** A POST if there is a body. */
  const call = async (token: string, path: string, body?: object) =>
    JSON.parse(await send(path, token, body && JSON.stringify(body))) as Resource;

  async function awaitChange(token: string, path: string, from: string, to: string, pollMs: number): Promise<void> {
    const deadline = Date.now() + PATIENCE_MS;
    let status = from;
    while (status === from && Date.now() < deadline) {
      await sleep(pollMs);
      ({ status } = await call(token, path));
    }
    if (status !== to) throw new Error(`${path} is ${status}, not ${to}.`);
  }

  const operator = stack.operatorToken;
  await call(operator, '/control/tenants', { id: 'acme', isolation: 'column' });
  await awaitChange(operator, '/control/tenants/acme', 'provisioning', 'active', 50);
  const { token } = await call(operator, '/control/tenants/acme/tokens', { subject: 'bench', roles: ['admin'] });
  const requests: object[] = [];
  while (requests.length < customers) {
    const drill = { sku: `DRILL-${requests.length}`, name: 'Drill', dailyRate: '12.50', stock: 100_000 };
    const item = await call(token, '/inventory/admin/items', drill);
    const account = await call(token, '/billing/accounts', { name: 'Bench' });
    await call(token, `/billing/accounts/${account.id}/deposits`, { amount: '1000000.00' });
    requests.push({ itemId: item.id, accountId: account.id, quantity: 1, from: '2030-06-03', to: '2030-06-06' });
  }

  return {
    stack,
    /** From before the POST to the gateway until a GET answers `confirmed`. */
    book: async (customer: number, pollMs: number): Promise<void> => {
      const { id } = await call(token, '/rentals/bookings', requests[customer]);
      await awaitChange(token, `/rentals/bookings/${id}`, 'pending', 'confirmed', pollMs);
    },
  };
}
