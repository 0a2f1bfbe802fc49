import { setTimeout as sleep } from 'node:timers/promises';
import { startStack } from '#stack';
import type { Bench } from '../harness/bench.ts';

const POLL_MS = 5;
const REST_MS = 50;
const PATIENCE_MS = 60_000;

interface Resource {
  id: string;
  status: string;
  token: string;
}

/**
 * One booking at a time on the whole platform, as `npm start` runs it: from before the POST to the gateway until a GET
 * answers `confirmed`. The polling is part of the time, and shares the cores with the seven processes that do the work.
 */
export default async function booking(bench: Bench): Promise<void> {
  const stack = await startStack();
  bench.onEnd(() => stack.stop());
  const operator = clientOf(stack.url, stack.operatorToken);
  await operator.call('/control/tenants', { id: 'acme', isolation: 'column' });
  await operator.awaitChange('/control/tenants/acme', 'provisioning', 'active');
  const { token } = await operator.call('/control/tenants/acme/tokens', { subject: 'bench', roles: ['admin'] });
  const { call, awaitChange } = clientOf(stack.url, token);
  const item = await call('/inventory/admin/items', { sku: 'DRILL', name: 'Drill', dailyRate: '12.50', stock: 1000 });
  const account = await call('/billing/accounts', { name: 'Bench' });
  await call(`/billing/accounts/${account.id}/deposits`, { amount: '1000000.00' });
  const request = { itemId: item.id, accountId: account.id, quantity: 1, from: '2030-06-03', to: '2030-06-06' };

  async function book(count: number): Promise<number[]> {
    const times: number[] = [];
    while (times.length < count) {
      await sleep(REST_MS);
      const startedAt = performance.now();
      const { id } = await call('/rentals/bookings', request);
      await awaitChange(`/rentals/bookings/${id}`, 'pending', 'confirmed');
      times.push(performance.now() - startedAt);
    }
    return times;
  }

  const [first] = await book(1);
  bench.figure('The first booking after a start', first!, 'ms');
  bench.latency('The next 20, while code is being compiled', await book(20));
  bench.latency('One booking on an idle stack, POST to confirmed', await book(bench.size(150, 20)), { p50: 100 });
}

function clientOf(url: string, token: string) {
  /** A POST if there is a body. */
  async function call(path: string, body?: object): Promise<Resource> {
    const response = await fetch(url + path, {
      method: body ? 'POST' : 'GET',
      headers: { authorization: `Bearer ${token}`, ...(body && { 'content-type': 'application/json' }) },
      body: body && JSON.stringify(body),
    });
    if (response.ok) return (await response.json()) as Resource;
    throw new Error(`${path} answered ${response.status}: ${await response.text()}`);
  }

  async function awaitChange(path: string, from: string, to: string): Promise<void> {
    const deadline = Date.now() + PATIENCE_MS;
    let status = from;
    while (status === from && Date.now() < deadline) {
      await sleep(POLL_MS);
      ({ status } = await call(path));
    }
    if (status !== to) throw new Error(`${path} is ${status}, not ${to}.`);
  }

  return { call, awaitChange };
}
