import { newId } from 'leasehold/core';
import { createTestPlatform } from 'leasehold/testing';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { seemBusy } from '../libs/saga/test/support/busy-trade.ts';
import { api, eventually } from './support/api.ts';
import { unpackFirstRelease } from './upgrade/first-release.ts';
import { market, TENANTS } from './upgrade/market.ts';

const tenants = Object.keys(TENANTS);
const expected = Object.fromEntries(tenants.map((tenant) => [tenant, {}]));
let platform, old;

beforeAll(async () => {
  platform = await createTestPlatform({ LEASEHOLD_KAFKA_PARTITIONS: '4' });
  old = unpackFirstRelease(platform);
});
seemBusy();
afterAll(async () => {
  await old?.remove();
  await platform.close();
});

const as = async (tenant, { url }) => api(url, await platform.token({ subject: 'ann', roles: [], tenant }));

/** Starts a burst of sagas, of which some are compensated. Gives the tenant's entries, once each is there just once. */
async function trade(tenant, shop, bank) {
  const orders = Array.from({ length: 32 }, (_, at) => ({ order: newId(), inStock: at % 8 > 0 }));
  for (const { order, inStock } of orders) {
    expected[tenant][order] = inStock ? ['completed', 'paid', 'placed', 'shipped'] : ['paid', 'placed', 'refunded'];
  }
  const clients = await Promise.all([shop, bank].map((service) => as(tenant, service)));
  await clients[0].post('/orders', orders);
  return eventually(async () => {
    const entries = (await Promise.all(clients.map((client) => client.get('/entries')))).flat();
    const byOrder = [...Map.groupBy(entries, ({ order }) => order)];
    const found = byOrder.map(([order, own]) => [order, own.map(({ what }) => what).sort()]);
    expect(Object.fromEntries(found)).toEqual(expected[tenant]);
    return entries;
  });
}

/** Trades until each tenant's entries pass all the checks. Which instance gets a message is up to Kafka. */
async function tradeUntil(shop, bank, ...checks) {
  await Promise.all(
    tenants.map(async (tenant) => {
      for (let count = 0; ; count++) {
        expect(count, 'bursts').toBeLessThan(100);
        const entries = await trade(tenant, shop, bank);
        if (checks.every((check) => check(entries))) return;
      }
    }),
  );
}

async function tradeDuring(shop, bank, work) {
  let over = false;
  const trading = async () => {
    while (!over) await trade('acme', shop, bank);
  };
  return (await Promise.all([work.finally(() => (over = true)), trading()]))[0];
}

/** One saga has had each of these written by that release. */
const split = (releases) => (entries) =>
  Map.groupBy(entries, ({ order }) => order)
    .values()
    .some(
      (own) => own.filter(({ what, release }) => releases[what] === release).length === Object.keys(releases).length,
    );

const shared = (kind) => (entries) => {
  const transactions = entries.filter(({ what }) => what === kind).map(({ transaction }) => transaction);
  return new Set(transactions).size < transactions.length;
};

it(
  'sagas take effect once while the first release and this one serve them together',
  { timeout: 300_000 },
  async () => {
    const today = market('new');
    let [oldShop, oldBank] = await Promise.all([old.start('shop'), old.start('bank')]);
    await tradeUntil(oldShop, oldBank);

    // Each new instance migrates its databases under the old one.
    const bank = await tradeDuring(oldShop, oldBank, platform.start(today.bank));
    await tradeUntil(oldShop, oldBank, split({ placed: 'old', paid: 'new', completed: 'old' }), shared('paid'));
    const shop = await tradeDuring(oldShop, oldBank, platform.start(today.shop));
    await tradeUntil(oldShop, oldBank, split({ placed: 'old', completed: 'new' }), shared('completed'));
    await tradeUntil(shop, bank, split({ placed: 'new', completed: 'old' }));
    await tradeDuring(shop, bank, oldShop.stop());
    await tradeUntil(shop, bank, split({ placed: 'new', paid: 'old', completed: 'new' }));
    await tradeDuring(shop, bank, oldBank.stop());

    // Going back: the first release starts on the migrated databases, and takes over.
    [oldShop, oldBank] = await Promise.all([old.start('shop'), old.start('bank')]);
    await tradeDuring(oldShop, oldBank, Promise.all([shop.stop(), bank.stop()]));
    await tradeUntil(oldShop, oldBank);
  },
);
