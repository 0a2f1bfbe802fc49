import { newId } from 'leasehold/core';
import { defineExternalStream, defineProjection, rowIdOf, type EventStore } from 'leasehold/events';
import { createMessaging, defineEvent, kafkaBroker } from 'leasehold/messaging';
import { withTenant } from 'leasehold/tenancy';
import Type from 'typebox';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { code, ONE_OF_EACH_MODE, openStore, times, type TestStore } from './support/open-store.ts';
import {
  funded,
  paid,
  Price,
  shopTotals,
  trailTo,
  Wallet,
  walletNow,
  walletSoon,
  WalletStream,
} from './support/wallet.ts';

const PriceSet = defineEvent({
  context: 'shops',
  name: 'price-set',
  version: 1,
  schema: Type.Object({ sku: Type.String(), cents: Type.Integer() }),
  key: ({ sku }) => sku,
});
const ShopPrices = defineExternalStream({ name: 'shop-prices', contracts: { set: PriceSet } });
const prices = defineProjection({
  name: 'prices',
  entity: Price,
  from: [ShopPrices],
  mode: 'inline',
  evolve: (row, { data }) => ({ history: [...(row?.history ?? []), data.cents] }),
});

let store: TestStore;
let events: EventStore;
let poison: number | undefined;
const patiently = { timeout: 45_000 };

beforeAll(async () => {
  store = await openStore();
  events = store.events;
  const fragile: typeof walletSoon = {
    ...walletSoon,
    evolve(row, event, id) {
      if (event.type === 'funded' && event.data.amount === poison) throw new Error('A bug in the projection.');
      return walletSoon.evolve(row, event, id);
    },
  };
  events.register(walletNow, fragile, shopTotals, prices);
});
afterAll(() => store.close());

const rowOf = async (table: string, key: string) =>
  (await store.rows(`select * from ${table} where id = $1`, rowIdOf(key)))[0];

describe.each(ONE_OF_EACH_MODE)('an inline projection of the tenant %s', (tenant) => {
  it('commits and rolls back with the append', () =>
    withTenant(tenant, async () => {
      const id = `wallet of ${tenant}`;
      await events.handle(Wallet, id, { fund: 5 });
      const undone = store.db.transaction(async () => {
        await events.handle(Wallet, id, { pay: 2 });
        expect(await rowOf('wallet_now', id)).toMatchObject({ balance: 3 });
        throw new Error('Changed my mind.');
      });
      await expect(undone).rejects.toThrow('Changed my mind.');
      expect(await rowOf('wallet_now', id)).toMatchObject({ balance: 5, trail: '1' });
      expect(await withTenant('bolt', () => rowOf('wallet_now', id))).toBeUndefined();
      await events.append(WalletStream, id, [{ type: 'closed', data: {} }], { expectedVersion: 1 });
      expect(await rowOf('wallet_now', id)).toBeUndefined();
    }));

  it('loses no update to a row that many streams share', () =>
    withTenant(tenant, async () => {
      await Promise.all(
        times(20, () => events.append(WalletStream, newId(), [paid(3, 'mill')], { expectedVersion: 0 })),
      );
      expect(await rowOf('shop_total', 'mill')).toMatchObject({ total: '60' });
    }));
});

describe('an inline projection that fails', () => {
  it('takes the append with it, even if the caller swallows the error', () =>
    withTenant('acme', async () => {
      const id = newId();
      const write = () => events.append(WalletStream, id, [funded(2 ** 40)], { expectedVersion: 0 });
      await expect(write()).rejects.toMatchObject(code('22003'));
      await expect(store.db.transaction(() => write().catch(() => {}))).rejects.toThrow();
      expect((await events.load(Wallet, id)).version).toBe(0);
    }));
});

describe('an asynchronous projection', () => {
  it('reports its lag while nothing consumes, and then catches up', () =>
    withTenant('bolt', async () => {
      const id = newId();
      const write = await events.append(
        WalletStream,
        id,
        times(700, () => funded(1)),
        { expectedVersion: 0 },
      );
      const { lag } = await events.projections.status(walletSoon);
      expect(lag).toEqual({ events: 700, seconds: expect.any(Number) });
      await expect(events.projections.waitFor(walletSoon, write, { timeout: 20 })).rejects.toMatchObject(
        code('projection-behind'),
      );
      await store.messaging.start();
      await events.projections.waitFor(walletSoon, write, patiently);
      expect(await rowOf('wallet_soon', id)).toMatchObject({ balance: 700, trail: trailTo(700) });
      expect((await events.projections.status('wallet-soon')).lag).toEqual({ events: 0, seconds: 0 });
      await expect.poll(() => events.stats().projections['wallet-soon']!.applied).toBeGreaterThanOrEqual(700);
    }));

  it.each(ONE_OF_EACH_MODE)('applies concurrent writes of the tenant %s once and in order', (tenant) =>
    withTenant(tenant, async () => {
      const id = newId();
      await Promise.all(times(30, () => events.handle(Wallet, id, { fund: 1 })));
      await events.projections.waitFor(walletSoon, { stream: 'wallet', streamId: id, version: 30 }, patiently);
      expect(await rowOf('wallet_soon', id)).toMatchObject({ balance: 30, trail: trailTo(30) });
    }),
  );

  it('does not skip an event that commits late', () =>
    withTenant('acme', async () => {
      const [written, overtaken] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
      const slow = store.db.transaction(async () => {
        const write = await events.handle(Wallet, newId(), { fund: 1 });
        await store.db.query('select 1');
        written.resolve();
        await overtaken.promise;
        return write;
      });
      await written.promise;
      await events.projections.waitFor(walletSoon, await events.handle(Wallet, newId(), { fund: 2 }), patiently);
      overtaken.resolve();
      await events.projections.waitFor(walletSoon, await slow, patiently);
      expect(await rowOf('wallet_soon', (await slow).streamId)).toMatchObject({ balance: 1 });
    }));

  it('holds back only the stream on which it fails', () =>
    withTenant('acme', async () => {
      const id = newId();
      poison = 13;
      await events.handle(Wallet, id, { fund: 13 });
      const behind = await events.handle(Wallet, id, { fund: 1 });
      await events.projections.waitFor(walletSoon, await events.handle(Wallet, newId(), { fund: 1 }), patiently);
      await expect.poll(async () => (await store.messaging.stats()).totals.failures, patiently).toBeGreaterThan(0);
      expect(await rowOf('wallet_soon', id)).toBeUndefined();
      poison = undefined;
      await events.projections.waitFor(walletSoon, behind, patiently);
      expect(await rowOf('wallet_soon', id)).toMatchObject({ trail: '1 2' });
    }));

  it('cannot be awaited from inside a transaction, or for a stream that it does not follow', () =>
    withTenant('acme', async () => {
      const write = await events.handle(Wallet, newId(), { fund: 1 });
      await expect(store.db.transaction(() => events.projections.waitFor(walletSoon, write))).rejects.toMatchObject(
        code('events-in-transaction'),
      );
      await expect(events.projections.waitFor(prices, write)).rejects.toMatchObject(code('events-argument-invalid'));
      await expect(events.projections.status('wallet-son')).rejects.toThrow('Did you mean "wallet-soon"?');
    }));
});

describe("a projection of another service's events", () => {
  it('applies each once and in order, and is rebuilt without the broker', async () => {
    const shops = createMessaging({ service: 'shops', tenancy: store.tenancy, broker: kafkaBroker(store.kafka) });
    await withTenant('crane', async () => {
      for (const cents of [1, 2, 2, 3, 1, 4]) {
        await shops.outbox.publish(PriceSet, { sku: 'rope', cents }, { id: `price-${cents}` });
      }
      // The two share an outbox here, so a write of this service makes its relay look.
      await events.handle(Wallet, newId(), { fund: 1 });
      const write = { stream: 'shop-prices', streamId: 'rope', messageId: 'price-4' };
      await events.projections.waitFor(prices, write, patiently);
      expect(await rowOf('price', 'rope')).toMatchObject({ history: [1, 2, 3, 4] });

      await store.messaging.stop();
      await store.db.query('delete from price');
      await events.projections.rebuild(prices);
      expect(await rowOf('price', 'rope')).toMatchObject({ history: [1, 2, 3, 4] });
    });
  });
});
