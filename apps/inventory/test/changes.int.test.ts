import { randomUUID } from 'node:crypto';
import { crud } from 'leasehold/crud';
import { defineSetting } from 'leasehold/service';
import type { Tenancy } from 'leasehold/tenancy';
import { createTestPlatform, type TestControl, type TestPlatform } from 'leasehold/testing';
import { EventSource } from 'eventsource';
import Type from 'typebox';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { Item } from '../src/entities.ts';
import inventory from '../src/service.ts';

vi.setConfig({ testTimeout: 60_000 });
const patiently = { timeout: 20_000, interval: 10 };

const feature = defineSetting({ name: 'feature.live', description: 'Live.', schema: Type.Boolean(), default: true });
let platform: TestPlatform, control: TestControl, url: string, admin: string, tenancy: Tenancy;

beforeAll(async () => {
  platform = await createTestPlatform();
  control = await platform.startControl();
  ({ url, tenancy } = await platform.start({
    ...inventory,
    settings: [...(inventory.settings ?? []), feature],
    async setup(context) {
      await inventory.setup(context);
      const { app, tenancy } = context;
      await app.register(crud, { tenancy, prefix: '/paid', roles: ['admin'], models: [Item], changes: true, feature });
    },
  }));
  await control.createTenant({ id: 'acme' });
  admin = await tokenOf('admin');
}, 120_000);
afterAll(() => platform?.close());

const tokenOf = async (role: string, attributes = {}) =>
  (await control.request('POST', '/tenants/acme/tokens', { subject: role, roles: [role], attributes })).body
    .token as string;

async function write(method: string, path: string, body: object) {
  const headers = { authorization: `Bearer ${admin}`, 'content-type': 'application/json' };
  return (await fetch(`${url}/admin${path}`, { method, headers, body: JSON.stringify(body) })).json();
}

async function follow(group: string, token: string) {
  const source = new EventSource(`${url}/${group}/changes`, {
    fetch: (to, init) => fetch(to, { ...init, headers: { ...init.headers, authorization: `Bearer ${token}` } }),
  });
  onTestFinished(() => source.close());
  const stream = { events: [], refusal: undefined as number | undefined };
  source.onmessage = ({ data }) => stream.events.push(JSON.parse(data));
  source.onerror = ({ code }) => (stream.refusal = code);
  await expect.poll(() => source.readyState, patiently).toBe(EventSource.OPEN);
  return stream;
}

test('each group hears of an item as it would read it', async () => {
  const { id: locationId } = await write('POST', '/locations', { code: 'N', name: 'North' });
  const [all, client, branch] = [
    await follow('admin', admin),
    await follow('client', await tokenOf('client')),
    await follow('branch', await tokenOf('branch', { locations: [locationId] })),
  ];
  const values = { name: 'Drill', dailyRate: '12.50', stock: 5, costPrice: '99.90' };
  await write('POST', '/items', { ...values, sku: randomUUID() });
  const item = await write('POST', '/items', { ...values, sku: randomUUID(), locationId });
  const { id } = item;
  await expect.poll(() => branch.events, patiently).toEqual([{ model: 'item', id, action: 'create', row: item }]);
  const { costPrice, ...moved } = await write('PATCH', `/items/${id}`, { locationId: null });

  const update = { model: 'item', id, action: 'update' };
  await expect.poll(() => all.events[2], patiently).toEqual({ ...update, row: { ...moved, costPrice } });
  await expect.poll(() => client.events[2], patiently).toEqual({ ...update, row: moved });
  await expect.poll(() => branch.events.slice(1), patiently).toEqual([{ model: 'item', id, action: 'delete' }]);
});

test('a stream ends when its key is revoked, its feature is taken away, or its tenant is suspended', async () => {
  const { body: key } = await control.request('POST', '/self/api-keys', { name: 'board', roles: ['admin'] }, admin);
  const [keyed, paid, plain] = [
    await follow('admin', key.key as string),
    await follow('paid', admin),
    await follow('admin', admin),
  ];
  await control.request('DELETE', `/self/api-keys/${key.id}`, undefined, admin);
  await control.set(feature, false, { tenant: 'acme' });
  await expect.poll(() => [keyed.refusal, paid.refusal, plain.refusal], patiently).toEqual([401, 403, undefined]);

  // Control's word is enough, while its command has yet to take effect here.
  const [held, suspend] = [Promise.withResolvers<void>(), tenancy.tenants.suspend];
  vi.spyOn(tenancy.tenants, 'suspend').mockImplementation((id) => held.promise.then(() => suspend(id)));
  onTestFinished(() => held.resolve());
  const suspending = control.request('POST', '/tenants/acme/suspend');
  await expect.poll(() => plain.refusal, patiently).toBe(403);
  expect(await tenancy.tenants.get('acme')).toMatchObject({ status: 'active' });
  held.resolve();
  await suspending;
});
