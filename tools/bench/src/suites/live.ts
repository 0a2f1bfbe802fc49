import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { mapConcurrent } from 'leasehold/core';
import { backOff } from '#core-internal';
import type { Bench } from '../harness/bench.ts';
import { openStream } from './live/open-stream.ts';
import { startInstances } from './live/start-instances.ts';

const WRITES_PER_SECOND = 50;

const residentMb = (pid: number) =>
  (Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1]) * 1024) / 1e6;

/** What open streams cost one instance, and how soon they hear of a write. They all pass through the gateway. */
export default async function (bench: Bench): Promise<void> {
  const [tenants, streams, writes] = bench.size([500, 5000, 500], [10, 100, 20]);
  const { streaming, other, gateway, token } = await startInstances(bench, tenants);
  const writers = await Promise.all(Array.from({ length: tenants }, (_, n) => token(n, 'writer')));
  const named = `${streams.toLocaleString('en')} streams`;

  let delays: number[] = [];
  // A row's sku is the time at which its request was sent, so the write itself is counted too.
  const hear = (sku: string) => void delays.push(performance.now() - Number(sku));
  async function create(url: string, tenant: number, rows: number): Promise<void> {
    const item = { sku: String(performance.now()), name: 'Cordless drill', price: '12.50', stock: 1 };
    const response = await fetch(`${url}/items/batch`, {
      method: 'POST',
      headers: { authorization: `Bearer ${writers[tenant]}`, 'content-type': 'application/json' },
      body: JSON.stringify(Array.from({ length: rows }, () => item)),
    });
    const text = await response.text();
    if (response.status !== 201) throw new Error(`A write failed: ${text}`);
  }
  async function untilHeard(events: number): Promise<number[]> {
    for (const again = backOff({ initial: 10, max: 100, timeout: 30_000 }); delays.length < events && (await again()););
    const heard = delays;
    delays = [];
    if (heard.length !== events) throw new Error(`${heard.length} events arrived in place of ${events}.`);
    return heard;
  }
  async function writeSteadily(url: string, count: number, perSecond: number, among: number): Promise<number[]> {
    const write = (n: number) => sleep((n * 1000) / perSecond).then(() => create(url, n % among, 1));
    await Promise.all(Array.from({ length: count }, (_, n) => write(n)));
    return untilHeard((count * streams) / among);
  }
  async function openAll(among: number): Promise<() => void> {
    const open = async (n: number) => openStream(`${gateway.url}/shop/changes`, await token(n % among, `u${n}`), hear);
    const closers = await mapConcurrent([...Array(streams).keys()], 16, open);
    const close = () => closers.forEach((each) => each());
    bench.onEnd(close);
    return close;
  }

  for (const { url } of [streaming, other]) for (let n = 0; n < 50; n++) await create(url, n % tenants, 1);
  const before = [residentMb(streaming.pid!), residentMb(gateway.pid!)] as const;
  const close = await openAll(tenants);
  await writeSteadily(other.url, writes / 5, WRITES_PER_SECOND, tenants);
  for (const [where, { url }] of Object.entries({ 'the same': streaming, another: other })) {
    const heard = await writeSteadily(url, writes, WRITES_PER_SECOND, tenants);
    bench.latency(`From a write on ${where} instance to its readers`, heard, { p99: 100 });
  }
  bench.figure("The instance's memory with no stream", before[0], 'MB');
  bench.figure(`What ${named} add to it`, residentMb(streaming.pid!) - before[0], 'MB', { atMost: 150 });
  bench.figure('What they add to the gateway', residentMb(gateway.pid!) - before[1], 'MB');
  bench.figure('Database connections that they hold', await leastInUse(streaming.url), 'connections', { atMost: 0 });

  const rows = bench.size(10_000, 200);
  let most = 0;
  const resting = residentMb(streaming.pid!);
  const sampler = setInterval(() => (most = Math.max(most, residentMb(streaming.pid!) - resting)), 20);
  bench.onEnd(() => clearInterval(sampler));
  await create(other.url, 0, rows);
  const batch = `a batch of ${rows.toLocaleString('en')} rows`;
  bench.figure(`From ${batch} to its last event`, (await untilHeard((rows * streams) / tenants)).at(-1)!, 'ms');
  bench.figure(`The most memory that ${batch} adds`, most, 'MB');

  close();
  await openAll(1);
  bench.latency(`From a write to ${named} of one tenant`, await writeSteadily(other.url, bench.size(10, 2), 2, 1));
}

/** A poll borrows a connection for a moment. One that a stream held would be in use at every look. */
async function leastInUse(url: string): Promise<number> {
  const looks: number[] = [];
  while (looks.length < 10) {
    const metrics = await (await fetch(`${url}/metrics`)).text();
    const counts = [...metrics.matchAll(/^leasehold_pool_busy\b.* (\d+)$/gm)].map(([, count]) => Number(count));
    if (counts.length === 0) throw new Error('The instance reports no connections in use.');
    looks.push(counts.reduce((sum, count) => sum + count));
    await sleep(37);
  }
  return Math.min(...looks);
}
