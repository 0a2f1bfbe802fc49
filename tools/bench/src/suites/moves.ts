import { setTimeout as sleep } from 'node:timers/promises';
import { prepared } from 'leasehold/datasource';
import { messagingStorage } from 'leasehold/messaging';
import { withTenant, type Tenancy } from 'leasehold/tenancy';
import { createTestTenancy } from 'leasehold/testing';
import type { Bench } from '../harness/bench.ts';
import { median } from '../harness/statistics.ts';
import { Item } from './crud/shop.ts';

const WRITERS = 4;
const REST_MS = 10;
const WRITE = prepared(`
  with changed as (update item set stock = stock + 1 where sku = $1)
  insert into item (sku, name, price, stock) values ($2, 'New', 1, 0)`);

/** Moves a small and a large tenant in turns, each under writes from a second instance with a catalog of its own. */
export default async function moves(bench: Bench): Promise<void> {
  const sizes = bench.size({ small: 100_000, large: 1_000_000 }, { small: 2000, large: 20_000 });
  const app = await createTestTenancy({
    server: await bench.postgres(),
    entities: [Item],
    storage: [messagingStorage],
    tenants: { small: 'column', large: 'column' },
    pool: { slowQuery: 0, statementTimeout: 0 },
  });
  bench.onEnd(() => app.close());
  const { tenancy: writer } = await app.open();
  const seed = `insert into item (sku, name, price, stock) select 'SKU-' || n, 'Cordless drill ' || n, 12.50, 0 from generate_series(1, $1) n`;
  for (const [id, rows] of Object.entries(sizes)) await withTenant(id, () => app.tenancy.db.query(seed, [rows]));

  const runs = { small: [] as Run[], large: [] as Run[] };
  for (const isolation of ['database', 'schema', 'database'] as const) {
    for (const id of ['small', 'large'] as const) {
      runs[id].push(await moveUnderWrites(bench, app.tenancy, writer, id, isolation, sizes[id]));
      await app.tenancy.moves.dropOldCopies();
    }
  }
  const of = (id: keyof typeof runs, figure: keyof Run) => runs[id].map((run) => run[figure]);
  for (const id of ['small', 'large'] as const) {
    const name = `Moving ${sizes[id].toLocaleString('en')} rows`;
    bench.figure(`${name}: in all`, median(of(id, 'seconds')), 's');
    bench.figure(`${name}: the pause`, median(of(id, 'pauseMs')), 'ms', { atMost: 2000 });
    bench.figure(`${name}: the slowest write`, Math.max(...of(id, 'slowestMs')), 'ms', { atMost: 2000 });
    bench.figure(`${name}: heap growth`, Math.max(...of(id, 'growthMb')), 'MB', { atMost: 20 });
  }
  // Ten times the rows. A pause of some milliseconds varies by as much as this from one move to the next.
  bench.figure(
    'The larger pause over the smaller',
    median(of('large', 'pauseMs')) / median(of('small', 'pauseMs')),
    'times',
    { atMost: 2 },
  );
}

type Run = Awaited<ReturnType<typeof moveUnderWrites>>;

async function moveUnderWrites(
  bench: Bench,
  mover: Tenancy,
  writer: Tenancy,
  id: string,
  isolation: 'schema' | 'database',
  rows: number,
) {
  const count = async () =>
    (
      await withTenant(id, () =>
        writer.db.query<{ n: number }>(`select sum(stock)::integer + count(*)::integer as n from item`),
      )
    ).rows[0]!.n;
  const before = await count();
  let [moving, written, slowestMs, growth, sampledRows] = [true, 0, 0, 0, 0];
  async function write(): Promise<void> {
    for (; moving; written++, await sleep(REST_MS)) {
      const sentAt = performance.now();
      await writer.db.query(WRITE, [`SKU-${1 + ((written * 7919) % rows)}`, crypto.randomUUID()]);
      slowestMs = Math.max(slowestMs, performance.now() - sentAt);
    }
  }
  const [base, startedAt] = [bench.heapUsed(), performance.now()];
  const writing = Promise.all(Array.from({ length: WRITERS }, () => withTenant(id, write)));
  await mover.moves.start(id, { isolation });
  const { pauseMs } = await mover.moves.wait(id, ({ phase, rowsCopied }) => {
    if (phase !== 'copying' || rowsCopied < sampledRows + rows / 5) return;
    sampledRows = rowsCopied;
    growth = Math.max(growth, bench.heapUsed() - base);
  });
  const seconds = (performance.now() - startedAt) / 1000;
  moving = false;
  await writing;
  if ((await count()) !== before + 2 * written)
    throw new Error(`Of ${written} acknowledged writes, some are missing or doubled.`);
  return { seconds, pauseMs: pauseMs!, slowestMs, growthMb: growth / 2 ** 20 };
}
