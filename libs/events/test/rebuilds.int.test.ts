import { newId } from 'leasehold/core';
import { rowIdOf, type EventStore, type Projection, type RebuildProgress } from 'leasehold/events';
import { withTenant } from 'leasehold/tenancy';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { code, ONE_OF_EACH_MODE, openStore, times, type TestStore } from './support/open-store.ts';
import { funded, paid, shopTotals, trailTo, walletNow, walletSoon, WalletStream } from './support/wallet.ts';

const WALLETS = times(12, (index) => `wallet-${index}`);

let store: TestStore;
let events: EventStore;

beforeAll(async () => {
  store = await openStore();
  events = store.events;
  events.register(walletNow, shopTotals, walletSoon);
  for (const tenant of [...ONE_OF_EACH_MODE, 'bolt']) {
    const history = times(110, (index) => (index % 11 === 0 ? paid(1, `shop-${index % 3}`) : funded(2)));
    for (const id of WALLETS) {
      await withTenant(tenant, () => events.append(WalletStream, id, history, { expectedVersion: 0 }));
    }
  }
});
afterAll(() => store.close());

const pay = (id: string) => events.append(WalletStream, id, [paid(1, 'shop-0')], { expectedVersion: 'any' });
const wallets = (table: string) => store.rows(`select id, balance, trail from ${table} order by id`);
const published = async (tenant: string) => {
  const { system } = await store.tenancy.databaseOf(tenant);
  return (await system.query('select from leasehold.outbox where tenant_id = $1', [tenant])).rowCount;
};

/** Worked out in SQL from the events, with none of the projections' code. */
async function freshFold() {
  const rows = await store.rows<{ id: string; balance: number; version: number }>(`
    select stream_id as id, max(version) as version,
      sum((data ->> 'amount')::int * case type when 'paid' then -1 else 1 end)::int as balance
    from lh_events group by 1`);
  return rows
    .map(({ id, balance, version }) => ({ id: rowIdOf(id), balance, trail: trailTo(version) }))
    .sort((left, right) => (left.id < right.id ? -1 : 1));
}

function stopAfter(pages: number) {
  const controller = new AbortController();
  return { signal: controller.signal, onProgress: () => --pages === 0 && controller.abort() };
}

describe.each(ONE_OF_EACH_MODE)("the tenant %s's projections, rebuilt twice under writes,", (tenant) => {
  it('equal a fresh fold; no message is sent again; other tenants are untouched', async () => {
    const neighbour = () => withTenant('bolt', () => store.rows('select xmin::text, * from wallet_now order by id'));
    await withTenant('bolt', () => store.db.query("update wallet_now set trail = 'not rebuilt'"));
    const before = { neighbour: await neighbour(), published: await published(tenant) };

    await withTenant(tenant, async () => {
      await store.db.query('update wallet_now set balance = -1');
      await store.db.query("insert into wallet_now (balance, trail) values (0, 'stray')");
      await store.db.query('delete from shop_total');
      let [writes, writing] = [0, true];
      const writers = times(4, async (writer) => {
        for (let turn = 0; writing; turn++, writes++) await pay(turn % 4 === writer ? newId() : WALLETS[turn % 12]!);
      });
      try {
        for (const projection of [walletNow, shopTotals, walletNow, shopTotals]) {
          const waitForWrites = async () => {
            const seen = writes;
            await expect.poll(() => writes, { interval: 2, timeout: 30_000 }).toBeGreaterThan(seen);
          };
          expect(await events.projections.rebuild(projection, { onProgress: waitForWrites })).toMatchObject({
            finished: true,
          });
        }
      } finally {
        writing = false;
        await Promise.all(writers);
      }

      expect(await wallets('wallet_now')).toEqual(await freshFold());
      expect(await store.rows('select shop, total from shop_total order by 1')).toEqual(
        await store.rows(
          `select data ->> 'shop' as shop, count(*) as total from lh_events where type = 'paid' group by 1 order by 1`,
        ),
      );
      // Each write sent its public event and one pointer for the asynchronous projection.
      expect(await published(tenant)).toBe(before.published + 2 * writes);
    });
    expect(await neighbour()).toEqual(before.neighbour);
  });
});

describe('a rebuild', () => {
  const asBolt = (test: () => Promise<unknown>) => () => withTenant('bolt', test);
  const release = (projection: Projection<unknown, unknown>) => {
    const later = store.anotherStore();
    later.register(projection);
    return later.projections;
  };

  it(
    'shows readers the old model until it is whole, and resumes in another process',
    asBolt(async () => {
      await store.db.query("update wallet_now set trail = 'old'");
      const old = await wallets('wallet_now');
      const stopped = await events.projections.rebuild(walletNow, stopAfter(2));
      expect(stopped).toEqual({ done: 1000, total: 1320, finished: false });
      expect((await events.projections.status(walletNow)).rebuild).toEqual(stopped);
      expect(await wallets('wallet_now')).toEqual(old);

      await pay(WALLETS[0]!);
      const steps: RebuildProgress[] = [];
      await release(walletNow).rebuild(walletNow, { onProgress: (progress) => steps.push(progress) });
      expect(steps.map(({ done }) => done)).toEqual([1320, 1321, 1321]);
      expect(await wallets('wallet_now')).toEqual(await freshFold());
      expect((await events.projections.status(walletNow)).rebuild).toBeNull();
      expect(await store.rows('select from lh_rebuild_rows')).toEqual([]);
    }),
  );

  it(
    'takes over what an asynchronous projection has yet to apply',
    asBolt(async () => {
      expect((await events.projections.status(walletSoon)).lag.events).toBeGreaterThan(1000);
      await events.projections.rebuild(walletSoon);
      expect(await wallets('wallet_soon')).toEqual(await freshFold());
      expect((await events.projections.status(walletSoon)).lag.events).toBe(0);
    }),
  );

  it(
    'can be run by two processes at once',
    asBolt(async () => {
      await store.db.query('delete from wallet_now');
      await Promise.all([events.projections.rebuild(walletNow), release(walletNow).rebuild(walletNow)]);
      expect(await wallets('wallet_now')).toEqual(await freshFold());
    }),
  );

  it(
    'includes the write of a transaction whose snapshot is older than the rebuild',
    asBolt(async () => {
      const [begun, scanned] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
      const writer = store.db.transaction(
        async (tx) => {
          await tx.query('select 1');
          begun.resolve();
          await scanned.promise;
          await pay(WALLETS[0]!);
        },
        { isolation: 'repeatable read' },
      );
      await begun.promise;
      await events.projections.rebuild(walletNow, stopAfter(2));
      scanned.resolve();
      await writer;
      await events.projections.rebuild(walletNow);
      expect(await wallets('wallet_now')).toEqual(await freshFold());
    }),
  );

  it(
    'starts again for a new version of the projection, and stops the old one',
    asBolt(async () => {
      const next = release({ ...walletNow, version: 2 });
      const old = events.projections.rebuild(walletNow, {
        onProgress: async () => expect((await next.rebuild('wallet-now', stopAfter(1))).done).toBe(500),
      });
      await expect(old).rejects.toMatchObject(code('rebuild-superseded'));
      await next.cancelRebuild('wallet-now');
      expect((await next.status('wallet-now')).rebuild).toBeNull();
    }),
  );

  it(
    'leaves the model as it was when the projection throws',
    asBolt(async () => {
      const before = await wallets('wallet_now');
      const broken = release({ ...walletNow, evolve: () => ({ balance: 'many' }) });
      await expect(broken.rebuild('wallet-now')).rejects.toThrow('integer');
      expect(await wallets('wallet_now')).toEqual(before);
      expect(await events.projections.rebuild(walletNow, { restart: true })).toMatchObject({ finished: true });
      expect(await wallets('wallet_now')).toEqual(before);
    }),
  );
});
