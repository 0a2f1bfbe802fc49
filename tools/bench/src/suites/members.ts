import { mapConcurrent } from 'leasehold/core';
import type { Bench } from '../harness/bench.ts';
import type { Operation } from '../harness/drive.ts';
import { idOf } from './crud/shop.ts';
import { startCustomers, type Instance } from './members/start-customers.ts';
import { scatter } from './scale/fleet.ts';

const MEMBERS = 100;
/** More tokens than the cache of verified ones has room for. */
const CACHE_FILLED_BY = 155_000;

/** Members' tokens and API keys among 10,000 tenants of 100 members, beside ordinary tokens. */
export default async function members(bench: Bench): Promise<void> {
  const tenants = bench.size(10_000, 100);
  const world = await startCustomers(bench, tenants);
  const { alone, following } = world;
  const all = Array.from({ length: tenants }, (_, tenant) => tenant);
  const read = ({ send }: Instance, tenant: number, token: string) => send(`/items/${idOf(tenant, 0)}`, token);

  const withOne = await following.heapMb();
  await world.addMembers(1, MEMBERS);
  const withAll = await following.heapMb();
  bench.figure('Heap with 1 member in each tenant', withOne, 'MB');
  bench.figure(`Heap with ${MEMBERS} members in each tenant`, withAll, 'MB');
  bench.figure(`Heap with ${MEMBERS} members against 1`, withAll / withOne, 'times', { atMost: 1.05 });

  async function reads(instance: Instance, sign: (tenant: number) => Promise<string>): Promise<Operation> {
    const tokens = await mapConcurrent(all, 16, sign);
    await mapConcurrent(all, 16, (tenant) => read(instance, tenant, tokens[tenant]!));
    const next = scatter(tenants);
    return () => {
      const tenant = next();
      return read(instance, tenant, tokens[tenant]!);
    };
  }
  await bench.compare({
    name: 'Reading one row',
    unit: 'requests/s',
    contenders: {
      'an ordinary token, with no control': await reads(alone, world.ordinaryToken),
      "a member's token": await reads(following, (tenant) => world.memberToken(tenant, 0)),
      'an API key': await reads(following, (tenant) => world.apiKey(tenant)),
    },
    targets: { "a member's token": 0.9, 'an API key': 0.9 },
    rounds: 21,
    roundMs: 300,
  });

  let seen = 2 * tenants;
  async function heapAfter(total: number): Promise<number> {
    const newcomers = Array.from({ length: total - seen }, (_, at) => seen + at);
    await mapConcurrent(newcomers, 16, async (n) =>
      read(following, n % tenants, await world.memberToken(n % tenants, Math.floor(n / tenants) % MEMBERS)),
    );
    seen = total;
    const heap = await following.heapMb();
    bench.figure(`Heap after ${total.toLocaleString('en')} different tokens`, heap, 'MB');
    return heap;
  }
  const full = await heapAfter(bench.size(CACHE_FILLED_BY, 300));
  const later = await heapAfter(bench.size(CACHE_FILLED_BY + 20_000, 400));
  bench.figure('Heap after the further tokens against before', later / full, 'times', { atMost: 1.05 });

  const delays: number[] = [];
  for (const tenant of all.slice(0, 20)) {
    const token = await world.exchange(tenant, 1);
    await read(following, tenant, token);
    const askedAt = performance.now();
    await world.remove(tenant, 1);
    const isRefused = (error: Error) => (error.message.includes('token-revoked') ? true : Promise.reject(error));
    while (!(await read(following, tenant, token).then(() => false, isRefused))) {
      if (performance.now() - askedAt > 10_000) throw new Error("A removed member's token still works.");
    }
    delays.push(performance.now() - askedAt);
  }
  bench.figure('From removing a member to the refusal, slowest of 20', Math.max(...delays), 'ms', { atMost: 2000 });
}
