import { withTenant } from 'leasehold/tenancy';
import type { Bench } from '../../harness/bench.ts';
import { orderTotals, type Orders } from './orders.ts';

const EVENTS_PER_STREAM = 20;
const HEAP_SAMPLES = 10;

export async function measureRebuilds(bench: Bench, orders: Orders): Promise<void> {
  const [few, many] = [bench.size(100_000, 5000), bench.size(1_000_000, 50_000)];
  orders.events.register(orderTotals);
  await seed(orders, 'small', few);
  await seed(orders, 'large', many);

  // The first run warms up. The small tenant is then measured on both sides of the large one.
  await rebuild(bench, orders, 'small', few);
  const before = await rebuild(bench, orders, 'small', few);
  const large = await rebuild(bench, orders, 'large', many);
  const after = await rebuild(bench, orders, 'small', few);
  const smallCost = (before.cost + after.cost) / 2;

  const [fewName, manyName] = [few, many].map((count) => `Rebuild of ${count.toLocaleString('en')} events`);
  bench.figure(fewName!, smallCost, 'µs/event');
  bench.figure(manyName!, large.cost, 'µs/event');
  bench.figure(`${manyName}: cost per event against the smaller`, large.cost / smallCost, 'times', { atMost: 1 });
  bench.figure(`${fewName}: heap growth`, Math.max(before.growth, after.growth), 'MB');
  bench.figure(`${manyName}: heap growth`, large.growth, 'MB', { atMost: 10 });
  bench.figure(`${manyName}: writes paused to switch ${many / EVENTS_PER_STREAM} rows`, large.pause, 'ms');
}

async function seed({ tenancy }: Orders, tenant: string, count: number): Promise<void> {
  const sql = `
    insert into public.lh_events (tenant_id, stream, stream_id, version, id, recorded_at, type, type_version, data)
    select $1, 'order', lpad(to_hex(n / ${EVENTS_PER_STREAM}), 8, '0') || '-0000-7000-8000-000000000000',
      n % ${EVENTS_PER_STREAM} + 1, gen_random_uuid(), now(), 'line-added', 1,
      json_build_object('sku', 'SKU-' || n, 'quantity', 2, 'price', '19.99')
    from generate_series(0, $2 - 1) as n`;
  await tenancy.home.system.transaction((tx) => tx.query(sql, [tenant, count]), { statementTimeout: 0 });
}

function rebuild(bench: Bench, { events, tenancy }: Orders, tenant: string, count: number) {
  return withTenant(tenant, async () => {
    await tenancy.db.query('delete from order_total');
    const base = bench.heapUsed();
    let [growth, samples, sampling, pause] = [0, 0, 0, 0];
    const start = performance.now();
    let lastStep = start;
    await events.projections.rebuild(orderTotals, {
      onProgress({ done }) {
        const now = performance.now();
        pause = now - lastStep;
        if (done > (samples * count) / HEAP_SAMPLES) {
          samples++;
          growth = Math.max(growth, bench.heapUsed() - base);
        }
        lastStep = performance.now();
        sampling += lastStep - now;
      },
    });
    const elapsed = performance.now() - start - sampling;
    const { rows } = await tenancy.db.query<{ lines: number }>('select sum(lines)::int as lines from order_total');
    if (rows[0]!.lines !== count) throw new Error(`The rebuild folded ${rows[0]!.lines} of ${count} events.`);
    return { cost: (elapsed * 1000) / count, growth: growth / 2 ** 20, pause };
  });
}
