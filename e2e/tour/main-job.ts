import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, it } from 'vitest';
import { api, eventually } from '../support/api.ts';
import { platform } from './platform.ts';
import { openShop, PERIOD } from '../support/shop.ts';

const MODES = ['column', 'schema', 'database'];
const admins = {};

beforeAll(async () => {
  const create = async (id, mode) => (admins[id] = await platform.createTenant(id, mode));
  await Promise.all([...MODES.map((mode) => create(mode, mode)), create('neighbour', 'column')]);
});

const eventTypes = async (admin, id) => (await admin.get(`/rentals/bookings/${id}/events`)).items.map((e) => e.type);

const statement = async (admin, { account }) =>
  (await admin.get(`/billing/accounts/${account.id}/statement`)).items.map(({ kind }) => kind).sort();

describe.each(MODES)('a tenant in %s isolation', (mode) => {
  it('has a booking confirmed, and is charged exactly', async () => {
    const shop = await openShop(admins[mode], { dailyRate: '12.35', stock: 5, deposit: '100.10' });
    const booking = await shop.book({ quantity: 2 });

    expect(booking).toMatchObject({ status: 'confirmed', total: '74.10' });
    expect(await shop.balance()).toBe('26.00');
    expect(await shop.available()).toBe(3);
    expect(await eventTypes(admins[mode], booking.id)).toEqual(['booking-requested', 'booking-confirmed']);
  });

  it('has a booking without funds rejected, after its stock is released', async () => {
    const shop = await openShop(admins[mode], { dailyRate: '12.35', stock: 5, deposit: '37.04' });

    expect(await shop.book()).toMatchObject({ status: 'rejected', reason: 'insufficient-funds' });
    expect(await shop.available()).toBe(5);
    expect(await shop.balance()).toBe('37.04');
  });

  it('gives the last 5 units to exactly 5 of 20 concurrent bookings', async () => {
    const shop = await openShop(admins[mode], { dailyRate: '10.00', stock: 5, deposit: '1000.00' });
    const placed = await Promise.all(Array.from({ length: 20 }, () => shop.place()));
    const outcomes = [];
    for (const { id } of placed) outcomes.push(await shop.outcome(id));

    expect(outcomes.filter(({ status }) => status === 'confirmed')).toHaveLength(5);
    expect(outcomes.filter(({ reason }) => reason === 'out-of-stock')).toHaveLength(15);
    expect(await shop.available()).toBe(0);
    expect(await shop.balance()).toBe('850.00');
  });

  it('is refunded when it cancels, and the stock is free again', async () => {
    const admin = admins[mode];
    const shop = await openShop(admin, { stock: 5, deposit: '100.00' });
    const { id } = await shop.book();
    expect(await shop.balance()).toBe('62.95');

    expect((await admin.send('POST', `/rentals/bookings/${id}/cancel`)).status).toBe(202);
    expect(await admin.settled(`/rentals/bookings/${id}`, 'cancelling')).toMatchObject({ status: 'cancelled' });
    expect(await shop.balance()).toBe('100.00');
    expect(await shop.available()).toBe(5);
    await eventually(async () => expect(await statement(admin, shop)).toEqual(['charge', 'deposit', 'refund']));
  });

  it("is out of reach of every other tenant's token", async () => {
    const shop = await openShop(admins[mode], { stock: 5, deposit: '100.00' });
    const booking = await shop.book();
    const item = `/inventory/admin/items/${shop.item.id}`;
    const account = `/billing/accounts/${shop.account.id}`;
    const requests = [
      ['GET', item],
      ['PATCH', item, { stock: 0 }],
      ['DELETE', item],
      ['GET', `/inventory/items/${shop.item.id}/availability?${new URLSearchParams(PERIOD)}`],
      ['GET', account],
      ['GET', `${account}/statement`],
      ['POST', `${account}/deposits`, { amount: '1.00' }],
      ['GET', `/rentals/bookings/${booking.id}`],
      ['GET', `/rentals/bookings/${booking.id}/events`],
      ['POST', `/rentals/bookings/${booking.id}/cancel`],
    ];

    for (const [name, other] of Object.entries(admins).filter(([name]) => name !== mode)) {
      for (const request of requests) {
        expect((await other.send(...request)).status, `${name}: ${request[0]} ${request[1]}`).toBe(404);
      }
      const own = await openShop(other);
      expect(await own.book({ itemId: shop.item.id })).toMatchObject({ reason: 'unknown-item' });
      expect(await own.book({ accountId: shop.account.id })).toMatchObject({ reason: 'unknown-account' });
    }
    expect(await shop.outcome(booking.id)).toMatchObject({ status: 'confirmed' });
    expect(await shop.available()).toBe(4);
    expect(await shop.balance()).toBe('62.95');
  });

  it('gets one booking for a request that it repeats with the same key', async () => {
    const shop = await openShop(admins[mode], { deposit: '100.00' });
    const key = { 'idempotency-key': randomUUID() };
    const first = await admins[mode].post('/rentals/bookings', shop.request, key);
    await shop.outcome(first.id);

    expect(await admins[mode].post('/rentals/bookings', shop.request, key)).toMatchObject({ id: first.id });
    expect(await shop.balance()).toBe('62.95');
  });
});

it('has every service check tokens itself, without the gateway', async () => {
  const { services } = platform.stack.info();
  const [header, claims, signature] = admins.column.token.split('.');
  const altered = Buffer.from(Buffer.from(claims, 'base64url').toString().replace('"column"', '"schema"'));
  const forged = [header, altered.toString('base64url'), signature].join('.');
  const { account } = await openShop(admins.column);
  const paths = {
    inventory: '/admin/items',
    billing: `/accounts/${account.id}`,
    rentals: '/views/bookings',
    control: '/tenants',
  };

  for (const [name, path] of Object.entries(paths)) {
    const status = async (token) => (await api(services[name].url, token).send('GET', path)).status;
    expect([await status(), await status(forged), await status(admins.column.token)], name).toEqual([
      401,
      401,
      name === 'control' ? 403 : 200,
    ]);
  }
});

it('completes a booking placed while billing is killed, and charges it once', async () => {
  const shops = await Promise.all(MODES.map((mode) => openShop(admins[mode], { stock: 5, deposit: '100.00' })));
  const billing = platform.stack.service('billing');
  await billing.kill();

  const placed = await Promise.all(shops.map((shop) => shop.place()));
  for (const [index, shop] of shops.entries()) {
    await eventually(async () => expect(await shop.available()).toBe(4));
    expect(await admins[MODES[index]].get(`/rentals/bookings/${placed[index].id}`)).toMatchObject({
      status: 'pending',
    });
  }

  await billing.start();
  for (const [index, shop] of shops.entries()) {
    expect(await shop.outcome(placed[index].id)).toMatchObject({ status: 'confirmed' });
    await eventually(async () => expect(await statement(admins[MODES[index]], shop)).toEqual(['charge', 'deposit']));
    expect(await shop.balance()).toBe('62.95');
  }
});
