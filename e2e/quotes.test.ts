import { newId } from 'leasehold/core';
import type { RunningService } from 'leasehold/service';
import { createTestPlatform, freePort, type TestControl, type TestPlatform } from 'leasehold/testing';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import inventory from '../apps/inventory/src/service.ts';
import rentals from '../apps/rentals/src/service.ts';
import { createProgram } from '../tools/cli/src/create-program.ts';

const patiently = { timeout: 45_000 };
let platform: TestPlatform;
let control: TestControl;
let quoting: RunningService;
let [near, far]: RunningService[] = [];
let itemId: string;
const served = { near: 0, far: 0 };

function startInventory(name: keyof typeof served, LEASEHOLD_ZONE: string) {
  const setup = (context) => {
    context.app.addHook('onRequest', async ({ url }) => void (url.endsWith('/rate') && served[name]++));
    return inventory.setup(context);
  };
  return platform.start({ ...inventory, setup }, { LEASEHOLD_ZONE });
}

async function send(
  { url }: RunningService,
  path: string,
  { role = 'client', tenant = 'acme', body = undefined } = {},
) {
  const authorization = `Bearer ${await platform.token({ subject: 'ann', roles: [role], tenant })}`;
  const init = body && { method: 'POST', body: JSON.stringify(body) };
  const response = await fetch(url + path, { ...init, headers: { authorization, 'content-type': 'application/json' } });
  return { status: response.status, ...(await response.json()) };
}

function quote(query = {}, caller = {}) {
  const search = new URLSearchParams({ itemId, quantity: '2', from: '2030-03-01', to: '2030-03-04', ...query });
  return send(quoting, `/quotes?${search}`, caller);
}

async function shares() {
  Object.assign(served, { near: 0, far: 0 });
  for (let call = 0; call < 4; call++) expect(await quote()).toMatchObject({ status: 200 });
  return served;
}

async function cli(...args: string[]): Promise<string> {
  using log = vi.spyOn(console, 'log').mockImplementation(() => {});
  await createProgram().parseAsync([...args, '--url', control.url], { from: 'user' });
  return log.mock.calls.join('\n');
}

beforeAll(async () => {
  platform = await createTestPlatform({ LEASEHOLD_LOG_LEVEL: 'silent' });
  control = await platform.startControl();
  [quoting, near] = await Promise.all([
    platform.start(rentals, { LEASEHOLD_ZONE: 'north' }),
    startInventory('near', 'North'),
  ]);
  far = await startInventory('far', 'south');
  await Promise.all(['acme', 'bolt'].map((id) => control.createTenant({ id })));
  const body = { sku: 'DRILL-1', name: 'Drill', dailyRate: '19.99', stock: 1 };
  itemId = (await send(near, '/admin/items', { role: 'admin', body })).id;

  vi.stubEnv('LEASEHOLD_TOKEN', await platform.token({ subject: 'olga', roles: ['operator'], operator: true }));
  // The gateway's part, which is to take the service's name off the path.
  const { fetch } = globalThis;
  vi.stubGlobal('fetch', (url: string, request: RequestInit) => fetch(url.replace('/control/', '/'), request));
});
afterAll(() => {
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
  return platform?.close();
});

test("a quote is the rate times the units and the days, for the tenant's own items", async () => {
  for (const role of ['admin', 'client']) expect(await quote({}, { role })).toEqual({ status: 200, total: '119.94' });
  expect(await quote({ itemId: itemId.toUpperCase() })).toMatchObject({ total: '119.94' });
  expect(await quote({}, { role: 'mechanic' })).toMatchObject({ status: 403 });
  expect(await quote({}, { tenant: 'bolt' })).toMatchObject({ status: 404, code: 'row-not-found' });
  expect(await quote({ itemId: newId() })).toMatchObject({ status: 404 });
  for (const query of [{ quantity: '0' }, { to: '2030-03-01' }, { from: '2030-02-30' }, { itemId: '..' }]) {
    expect(await quote(query)).toMatchObject({ status: 400 });
  }
});

test('quotes are right while the tenant moves, and afterwards', async () => {
  expect(await control.request('POST', '/tenants/acme/move', { isolation: 'schema' })).toMatchObject({ status: 202 });
  const answers = new Set();
  const moved = async () => {
    answers.add((await quote()).total);
    return (await control.request('GET', '/tenants/acme')).body;
  };
  await expect.poll(moved, patiently).toMatchObject({ status: 'active', isolation: 'schema' });
  await moved();
  expect([...answers]).toEqual(['119.94']);
});

test('calls stay in their zone until an operator takes the weight off it, which outlasts a lapsed lease', async () => {
  await expect.poll(shares, patiently).toEqual({ near: 4, far: 0 });
  expect(await cli('instance', 'weight', `${near.url}/`, '0')).toContain('has the weight 0');
  await expect.poll(shares, patiently).toEqual({ near: 0, far: 4 });
  const { body: audit } = await control.request('GET', '/audit?target=service/inventory');
  expect(audit.items).toMatchObject([{ action: 'instance.weigh', actor: 'olga', details: { weight: 0 } }]);

  const listed = async () => JSON.parse(await cli('instance', 'list', '--json'));
  const { id } = (await listed()).find(({ url }) => url === near.url);
  await expect.poll(() => near.control.state.instances.find((one) => one.id === id).weight, patiently).toBe(0);
  await control.request('DELETE', `/instances/${id}`, undefined, near.environment.optional('LEASEHOLD_SERVICE_TOKEN'));
  await expect.poll(listed, patiently).toContainEqual(expect.objectContaining({ id, weight: 0, zone: 'north' }));
  await cli('instance', 'weight', id, '5');
  await expect.poll(shares, patiently).toEqual({ near: 4, far: 0 });
});

test('a weight is refused if it is out of range, for nobody, or would shut the gateway out of control', async () => {
  await expect(cli('instance', 'weight', far.url, '1001')).rejects.toMatchObject({ code: 'request-invalid' });
  await expect(cli('instance', 'weight', 'nobody', '1')).rejects.toMatchObject({ code: 'cli-usage' });
  await expect(cli('instance', 'weight', control.url, '0')).rejects.toMatchObject({ code: 'last-control-instance' });
  expect(await control.request('PUT', `/instances/${newId()}/weight`, { weight: 1 })).toMatchObject({ status: 404 });
});

test('a service that restarts while it cannot reach control finds its callees in its saved copy', async () => {
  await quoting.stop();
  quoting = await platform.start(rentals, { LEASEHOLD_CONTROL_URL: `http://127.0.0.1:${await freePort()}` });
  expect(await quote()).toMatchObject({ total: '119.94' });
  await near.stop();
  expect(await shares()).toEqual({ near: 0, far: 4 });
  await far.stop();
  expect(await quote()).toMatchObject({ status: 503, code: 'upstream-unavailable' });
});
