import { setTimeout as sleep } from 'node:timers/promises';
import type { Bench } from '../../../harness/bench.ts';
import { httpClient } from '../../../harness/http-client.ts';
import { percentile } from '../../../harness/statistics.ts';
import { fill, idOf } from '../../crud/shop.ts';
import { startShop } from '../start-shop.ts';

const SEARCHES = 24;
/** Longer than the pool remembers that a neighbour was there. */
const QUIET_MS = 5500;
const SEARCH = JSON.stringify({
  filter: { or: Array.from({ length: 10 }, (_, n) => ({ name: { contains: `no such thing ${n}` } })) },
});

/** A tenant with 300,000 items sends slow searches through the gateway, while a neighbour reads one row at a time. */
export default async function connections(bench: Bench): Promise<void> {
  const { gateway, admin, heavy, neighbour } = await startShop(bench);
  await admin.session((session) =>
    session.script(`${fill('item', 1, 300_000)}
      insert into item (tenant_id, id, sku, name, price, stock) values ('t1', '${idOf(1, 0)}', 'A', 'Saw', 1, 1)`),
  );
  const send = httpClient(bench, gateway.port);
  const running = async () => {
    const sql = `select from pg_stat_activity where datname = current_database() and state = 'active'
      and backend_type = 'client backend' and query ~ 'like' and pid <> pg_backend_pid()`;
    return (await admin.query(sql)).rowCount;
  };

  let refused = 0;
  /** It does not wait for answers, so that a slow server cannot lower its own load. */
  async function readFor(ms: number, path = `/shop/items/${idOf(1, 0)}`): Promise<number[]> {
    const reads = [];
    for (const end = performance.now() + ms; performance.now() < end; await sleep(20)) {
      const sentAt = performance.now();
      const read = send(path, neighbour).catch(() => refused++);
      reads.push(read.then(() => performance.now() - sentAt));
    }
    return Promise.all(reads);
  }

  /** Each client searches again and again, until all hang up. */
  function startSearches(): () => void {
    const clients = new AbortController();
    const headers = { authorization: `Bearer ${heavy}`, 'content-type': 'application/json' };
    const search = async () => {
      const options = { method: 'POST', headers, body: SEARCH, signal: clients.signal };
      for (;;) await (await fetch(`${gateway.url}/shop/items/search`, options)).arrayBuffer();
    };
    for (let n = 0; n < SEARCHES; n++) search().catch(() => {});
    return () => clients.abort();
  }

  async function untilCancelled(): Promise<number> {
    const startedAt = performance.now();
    while ((await running()) > 0) await sleep(20);
    return performance.now() - startedAt;
  }

  const ms = bench.size(10_000, 2000);
  await readFor(1000);
  // This process loads `fetch` at its first use, and the pause would count as the neighbour's wait.
  await (await fetch(`${gateway.url}/shop/nothing`)).arrayBuffer();
  // So would its collecting of the set-up's garbage, which takes half a second on cores that the searches keep busy.
  globalThis.gc?.();
  const idle = await readFor(ms);
  bench.latency('Neighbour, idle', idle);
  const targets = { p99: Math.max(5 * percentile(idle, 0.99), 100) };

  let hangUp = startSearches();
  const beside = readFor(3000);
  await sleep(1000);
  bench.figure('Searches running when their clients leave', await running(), 'queries', { atLeast: 1 });
  hangUp();
  bench.figure('Until the last is cancelled', await untilCancelled(), 'ms', { atMost: 1000 });
  bench.latency('Neighbour, beside searches whose clients leave', await beside, targets);

  hangUp = startSearches();
  bench.latency('Neighbour, beside searches whose clients stay', await readFor(ms), targets);
  // What the searches cost a request merely by keeping the cores busy. The pool still remembers the neighbour.
  bench.latency(
    'A request that needs no database, beside them',
    await readFor(bench.size(4000, 1000), '/shop/nothing'),
  );
  hangUp();
  await untilCancelled();

  await sleep(QUIET_MS - bench.size(4000, 1000));
  hangUp = startSearches();
  let most = 0;
  for (const end = performance.now() + 8000; most < 18 && performance.now() < end; await sleep(100))
    most = Math.max(most, await running());
  bench.figure('Connections that a tenant uses alone, of 18', most, 'connections', { atLeast: 17 });
  bench.latency('Neighbour, arriving when they are all in use', await readFor(ms), targets);
  hangUp();
  bench.figure("Neighbour's refusals", refused, 'requests', { atMost: 0 });
}
