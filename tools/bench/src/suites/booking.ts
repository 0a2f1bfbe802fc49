import { setTimeout as sleep } from 'node:timers/promises';
import type { Stack } from '#stack';
import type { Bench } from '../harness/bench.ts';
import { drive } from '../harness/drive.ts';
import { openRentals } from './booking/open-rentals.ts';

const POLL_MS = { alone: 5, amongMany: 200 };
const REST_MS = 50;
const CUSTOMERS = 64;

/** Bookings on the whole platform. The polling is part of the time, and shares the cores with the processes that work. */
export default async function booking(bench: Bench): Promise<void> {
  const { stack, book } = await openRentals(bench, CUSTOMERS);

  async function oneAtATime(count: number): Promise<number[]> {
    const times: number[] = [];
    while (times.length < count) {
      await sleep(REST_MS);
      const startedAt = performance.now();
      await book(0, POLL_MS.alone);
      times.push(performance.now() - startedAt);
    }
    return times;
  }
  const underLoad = (work: typeof book, milliseconds: number) =>
    drive((customer) => work(customer, POLL_MS.amongMany), CUSTOMERS, bench.size(milliseconds, 1000));

  const [first] = await oneAtATime(1);
  bench.figure('The first booking after a start', first!, 'ms');
  bench.latency('The next 20, while code is being compiled', await oneAtATime(20));
  const idle = () => oneAtATime(bench.size(150, 20));
  bench.latency('One booking on an idle stack, POST to confirmed', await idle(), { p50: 45 });
  await underLoad(book, 20_000);
  bench.figure(`Bookings, ${CUSTOMERS} in flight`, await underLoad(book, 10_000), 'bookings/s');
  bench.latency('One booking on an idle stack, after that load', await idle());
  await stack.stop();

  const doubled = await openRentals(bench, CUSTOMERS, 2);
  await underLoad(doubled.book, 10_000);
  for (const service of ['rentals', 'inventory', 'billing']) {
    const share = 100 * (await smallerShare(doubled.stack, service));
    bench.figure(`Two instances of ${service}: the smaller share of its messages`, share, '%', { atLeast: 30 });
  }
}

async function smallerShare(stack: Stack, service: string): Promise<number> {
  const handled = await Promise.all(
    stack.info().services[service]!.instances.map(async ({ url }) => {
      const metrics = await (await fetch(`${url}/metrics`)).text();
      return Number(/^leasehold_messages_handled\S* (\d+)/m.exec(metrics)![1]);
    }),
  );
  return Math.min(...handled) / handled.reduce((sum, count) => sum + count);
}
