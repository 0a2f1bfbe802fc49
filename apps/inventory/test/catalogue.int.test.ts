import { randomUUID } from 'node:crypto';
import { withTenant } from 'leasehold/tenancy';
import { createTestPlatform, type TestPlatform } from 'leasehold/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { DailyRateChanged } from '../src/catalogue/daily-rate-changed.ts';
import { ItemUsage } from '../src/entities.ts';
import inventory from '../src/service.ts';

const heard = [];
let platform: TestPlatform, service, admin, client;

beforeAll(async () => {
  platform = await createTestPlatform();
  service = await platform.start({
    ...inventory,
    async setup(context) {
      await inventory.setup(context);
      context.app.post('/admin/orphans', () =>
        context.db.transaction(async ({ em }) => void em.create(ItemUsage, { item: randomUUID(), bookings: 1 })),
      );
      context.messaging.subscribe(DailyRateChanged, async (change) => void heard.push(change), { name: 'listener' });
    },
  });
  await service.tenancy.tenants.provision({ id: 'acme', isolation: 'column' });
  [admin, client] = [await signIn('admin'), await signIn('client')];
});
afterAll(() => platform?.close());

/** Paths are under the role's group. A failure gives its problem, which has the `status`. */
async function signIn(role: string, subject = role, attributes = {}) {
  const authorization = `Bearer ${await platform.token({ subject, roles: [role], attributes, tenant: 'acme' })}`;
  return async (method: string, path: string, body?: unknown) => {
    const headers = { authorization, ...(body !== undefined && { 'content-type': 'application/json' }) };
    const response = await fetch(`${service.url}/${role}${path}`, { method, headers, body: JSON.stringify(body) });
    return response.status === 204 ? { status: 204 } : response.json();
  };
}

const newItem = (values = {}) =>
  admin('POST', '/items', { sku: randomUUID(), name: 'Drill', dailyRate: '12.50', stock: 5, ...values });

const hold = (itemId: string, quantity: number, from: string, to: string) =>
  withTenant(
    'acme',
    () =>
      service.db.query(
        'insert into stock_hold (booking_id, item_id, quantity, starts_on, ends_on) values ($1, $2, $3, $4, $5)',
        [randomUUID(), itemId, quantity, from, to],
      ),
    { caller: { subject: 'test', roles: ['admin'] } },
  );

test('an admin and a client read the history of an item, the client without the cost price', async () => {
  const { id } = await newItem({ costPrice: '99.90' });
  await admin('PATCH', `/items/${id}`, { stock: 4, costPrice: '80.00' });
  await admin('DELETE', `/items/${id}`);
  const update = { action: 'update', by: 'admin', changes: { stock: { from: 5, to: 4 } } };
  const [whole, partial] = [await admin('GET', `/items/${id}/history`), await client('GET', `/items/${id}/history`)];
  for (const { items } of [whole, partial])
    expect(items).toMatchObject([{ action: 'create' }, update, { action: 'delete' }]);
  expect(whole.items[1].changes.costPrice).toEqual({ from: '99.90', to: '80.00' });
  expect(JSON.stringify(partial)).not.toContain('costPrice');
});

test('a client only reads items, and for it the cost price does not exist', async () => {
  const { costPrice, ...item } = await newItem({ costPrice: '99.90', availableFrom: '2030-01-31', tags: ['18V'] });
  expect([costPrice, await client('GET', `/items/${item.id}`)]).toEqual(['99.90', item]);
  expect(await client('GET', `/item/page?sku=${item.sku}`)).toMatchObject({ records: [item], total: 1 });
  for (const query of ['filter[costPrice][gt]=1', 'sort=costPrice', 'include=maintenanceRecords', 'include=holds']) {
    expect(await client('GET', `/items?${query}`)).toMatchObject({ status: 400 });
  }
  expect(await client('PATCH', `/items/${item.id}`, { stock: 0 })).toMatchObject({ status: 405 });
});

test.each([
  [{ stock: -1 }, 'stock'],
  [{ dailyRate: '-1' }, 'dailyRate'],
  [{ dailyRate: '1.005' }, 'dailyRate'],
  [{ sku: '' }, 'sku'],
  [{ categoryId: randomUUID() }, 'categoryId'],
])('an item with %j is refused', async (values, field) => {
  expect(await newItem(values)).toMatchObject({ status: 400, field });
});

test('a client sees only the locations that are open to clients, and not deleted', async () => {
  const { items: locations } = await admin('POST', '/locations/batch', [
    { code: 'shop', name: 'Shop' },
    { code: 'depot', name: 'Depot', openToClients: false },
    { code: 'old', name: 'Old shop' },
  ]);
  const items = await Promise.all(locations.map(({ id }) => newItem({ locationId: id })));
  await admin('DELETE', `/locations/${locations[2].id}`);
  const seen = await Promise.all(items.map(({ id }) => client('GET', `/items/${id}?include=location`)));
  expect(seen.map(({ location }) => location?.code)).toEqual(['shop', undefined, undefined]);
});

test('categories form a tree, also under racing moves, and one in use is not deleted', async () => {
  const { items } = await admin('POST', '/categories/batch', [{ name: 'Tools' }, { name: 'Drills' }]);
  const move = (child, parent) => admin('PATCH', `/categories/${child.id}`, { parentId: parent.id });
  const moves = await Promise.all([move(items[0], items[1]), move(items[1], items[0])]);
  expect(moves.map(({ status = 200 }) => status).toSorted()).toEqual([200, 409]);
  expect(await move(items[0], items[0])).toMatchObject({ code: 'category-cycle', field: 'parentId' });
  const { id, parentId } = moves.find(({ status }) => !status);
  expect(await client('GET', `/categories/${parentId}?include=children`)).toMatchObject({ children: [{ id }] });
  expect(await admin('DELETE', `/categories/${parentId}`)).toMatchObject({ status: 409, code: 'row-referenced' });
});

test('a branch reads and updates the items of its locations, and no others, on every route', async () => {
  const [north, south] = await Promise.all(['N', 'S'].map((code) => admin('POST', '/locations', { code, name: code })));
  const [own, other] = [await newItem({ locationId: north.id }), await newItem({ locationId: south.id })];
  const branch = await signIn('branch', 'bea', { locations: [north.id] });
  await hold(own.id, 2, '2031-01-01', '2031-01-03');
  const availability = ({ id }) => branch('GET', `/../items/${id}/availability?from=2031-01-01&to=2031-01-05`);

  expect(await branch('GET', '/items?page=1')).toMatchObject({ items: [{ id: own.id }], total: 1 });
  expect(await availability(own)).toEqual({ available: 3 });
  expect(await availability(other)).toMatchObject({ status: 404 });
  expect(await branch('PATCH', `/items/${own.id}`, { stock: 4 })).toMatchObject({ stock: 4, updatedBy: 'bea' });
  expect(await branch('PATCH', `/items/${own.id}`, { stock: 1 })).toMatchObject({ code: 'stock-held' });
  expect(await branch('PATCH', `/items/${other.id}`, { stock: 4 })).toMatchObject({ status: 404 });
  for (const locationId of [south.id, null])
    expect(await branch('PATCH', `/items/${own.id}`, { locationId })).toMatchObject({
      status: 403,
      code: 'row-forbidden',
    });
  expect((await (await signIn('branch'))('GET', '/items')).items).toEqual([]);

  const token = await platform.token({ subject: 'olga', roles: ['operator'], operator: true });
  const why = await fetch(`${service.url}/ops/tenants/acme/why`, {
    method: 'POST',
    headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json', 'x-access-reason': 'Ticket 7' },
    body: JSON.stringify({
      entity: 'item',
      id: [other.id],
      subject: 'bea',
      roles: ['branch'],
      attributes: { locations: [north.id] },
    }),
  });
  expect(await why.json()).toMatchObject({
    visible: false,
    reason: 'The role "branch" needs locationId: { in: caller.attribute("locations") }.',
  });
});

test('a mechanic records jobs, sees only their own, and never a cost', async () => {
  const [mia, max] = [await signIn('mechanic', 'mia'), await signIn('mechanic', 'max')];
  const item = await newItem();
  const values = { itemId: item.id, kind: 'service', dueOn: '2030-03-01', meterReading: '9007199254740993' };
  const job = await mia('POST', '/jobs', values);
  await admin('PATCH', `/maintenance-records/${job.id}`, { cost: '40' });
  const due = '/jobs/queries/due?by=2030-03-01&include=item';
  const { items } = await mia('GET', due);
  expect(items).toMatchObject([{ ...values, item: { partNumber: item.sku } }]);
  expect(JSON.stringify(items)).not.toMatch(/cost/i);
  expect((await max('GET', due)).items).toEqual([]);
  expect(await max('PATCH', `/jobs/${job.id}`, { notes: 'Mine now' })).toMatchObject({ status: 404 });
  await mia('PATCH', `/jobs/${job.id}`, { completedAt: '2030-02-27T10:00:00Z' });
  expect((await mia('GET', due)).items).toEqual([]);
});

test("an item's usage is read through the ORM, whose refusals are answered as those of CRUD", async () => {
  const { id } = await newItem();
  const usageOf = (item: string) => admin('GET', `/../items/${item}/usage`);
  expect(await usageOf(id)).toEqual({ bookings: 0 });
  await withTenant('acme', () => service.db.query('insert into item_usage (item_id, bookings) values ($1, 3)', [id]));
  expect(await usageOf(id.toUpperCase())).toEqual({ bookings: 3 });
  for (const unknown of [randomUUID(), 'nonsense', encodeURIComponent(`it's "a ?" é`)]) {
    expect(await usageOf(unknown)).toMatchObject({ status: 404, code: 'row-not-found' });
  }
  expect(await admin('POST', '/orphans')).toMatchObject({ status: 400, code: 'row-invalid' });
});

test('an item is saved with its suppliers and its maintenance, and is counted under each supplier', async () => {
  const toolco = await admin('POST', '/suppliers', { name: 'Toolco' });
  const maintenanceRecords = [{ kind: 'inspection', dueOn: '2031-01-01' }];
  const { id } = await newItem({ suppliers: { add: [toolco.id], create: [{ name: 'Boltco' }] }, maintenanceRecords });
  const other = await newItem({ suppliers: [toolco.id], dailyRate: '0.10' });
  expect(await admin('GET', `/items/${id}?include=maintenanceRecords`)).toMatchObject({ maintenanceRecords });
  const query = { filter: { id: [id, other.id] }, groupBy: ['suppliers'], sum: ['dailyRate'], sort: '-count' };
  expect((await admin('POST', '/items/aggregate', query)).items).toMatchObject([
    { group: { suppliers: toolco }, count: 2, sum: { dailyRate: '12.60' } },
    { group: { suppliers: { name: 'Boltco' } }, count: 1 },
  ]);
  expect(await client('POST', '/items/aggregate', { groupBy: ['suppliers'] })).toMatchObject({ status: 400 });
  expect(await admin('DELETE', `/items/${other.id}`)).toEqual({ status: 204 });
});

test('low stock is a named query', async () => {
  const name = randomUUID();
  await Promise.all([3, 2, 0].map((stock) => newItem({ name, stock })));
  const { items } = await admin('GET', `/items/queries/low-stock?filter[name]=${name}`);
  expect(items.map(({ stock }) => stock)).toEqual([0, 2]);
});

test('stock cannot go below what is held on one day, and a held item is not deleted', async () => {
  const { id } = await newItem();
  await hold(id, 2, '2999-01-01', '2999-01-05');
  await hold(id, 1, '2999-01-04', '2999-01-06');
  await hold(id, 2, '2999-01-06', '2999-01-09');
  const available = async (from: string, to: string) =>
    (await client('GET', `/../items/${id}/availability?from=2999-01-${from}&to=2999-01-${to}`)).available;
  expect([await available('01', '04'), await available('01', '09'), await available('09', '10')]).toEqual([3, 2, 5]);
  expect(await admin('PATCH', `/items/${id}`, { stock: 2 })).toMatchObject({ code: 'stock-held', held: 3 });
  expect(await admin('PATCH', `/items/${id}`, { stock: 3 })).toMatchObject({ stock: 3 });
  expect(await admin('DELETE', `/items/${id}`)).toMatchObject({ status: 409, code: 'row-referenced' });
});

test('a new daily rate is published through the outbox, unless its write is undone', async () => {
  const [item, held] = [await newItem(), await newItem()];
  await hold(held.id, 1, '2999-01-01', '2999-01-02');
  const undone = await admin('PATCH', '/items/batch', [
    { id: item.id, dailyRate: '1' },
    { id: held.id, stock: 0 },
  ]);
  expect(undone).toMatchObject({ code: 'stock-held', row: 1 });
  await admin('PATCH', `/items/${item.id}`, { dailyRate: '12.5' });
  await admin('PATCH', `/items/${item.id}`, { dailyRate: '15' });
  await expect.poll(() => heard.length, { timeout: 45_000 }).toBeGreaterThan(0);
  expect(heard).toEqual([{ itemId: item.id, dailyRate: '15.00', previousRate: '12.50' }]);
});
