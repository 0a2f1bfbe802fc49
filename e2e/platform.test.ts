import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createTokenSigner } from 'leasehold/http';
import { findProgram, freePort, startProgram } from 'leasehold/testing';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { api, eventually } from './support/api.ts';
import { usePlatform } from './support/platform.ts';
import { openShop } from './support/shop.ts';

const ITEMS = '/inventory/admin/items';

let valkey;
let sharedLimits;
afterAll(() => valkey?.stop());

const platform = usePlatform(async () => {
  const port = await freePort();
  const args = ['--bind', '127.0.0.1', '--port', `${port}`, '--save', ''];
  valkey = await startProgram({ command: await findProgram('valkey-server', 'redis-server'), args, ready: port });
  sharedLimits = { LEASEHOLD_VALKEY_URL: `redis://127.0.0.1:${port}`, LEASEHOLD_VALKEY_TIMEOUT: '20s' };
  return { instances: { inventory: 2 }, env: sharedLimits };
});

let acme;
let globex;
beforeAll(async () => {
  [acme, globex] = await Promise.all([
    platform.createTenant('acme', 'schema'),
    platform.createTenant('globex', 'column'),
  ]);
  // A busy test machine is not an overload.
  await setSetting('flow', { maxEventLoopDelay: false });
});

async function setSetting(nameAndLayer, value) {
  const answer = await platform.operator.send('PUT', `/control/settings/${nameAndLayer}`, { value });
  expect(answer).toMatchObject({ status: 200 });
}

/** Limits a tenant at the gateways. A route that comes after the rule shows when a gateway has both. */
async function limitAtGateways(tenant, limit, urls = [platform.stack.url]) {
  await setSetting(`flow?service=gateway&tenant=${tenant}`, {
    rateLimits: { default: limit },
    maxEventLoopDelay: false,
  });
  await setSetting('gateway.routes', [{ path: `/${tenant}`, service: 'billing', rewrite: '/health' }]);
  for (const url of urls) await eventually(() => api(url).get(`/${tenant}/live`));
}

const count = (answers, status) => answers.filter((answer) => answer.status === status).length;

test('every service is open where the contract says so, and closed elsewhere', async () => {
  const anyone = api(platform.stack.url);
  for (const service of ['control', 'inventory', 'billing', 'rentals']) {
    for (const path of ['health/live', 'health/ready', 'openapi.json', 'docs']) await anyone.get(`/${service}/${path}`);
    expect(await anyone.send('GET', `/${service}/ops/sagas`)).toMatchObject({ status: 401 });
    expect(await acme.send('GET', `/${service}/ops/sagas`)).toMatchObject({ status: 403 });
  }
  const refused = await acme.send('GET', '/control/tenants/acme');
  expect(refused).toMatchObject({ status: 403, body: { code: 'operator-required' } });
  expect(refused.headers.get('content-type')).toContain('application/problem+json');
  expect(await acme.send('GET', ITEMS, undefined, { 'x-tenant-id': 'globex' })).toMatchObject({ status: 403 });
});

test('a rolling restart of two instances under load fails no request', async () => {
  const answers = [];
  let restarting = true;
  async function keepWorking(worker) {
    for (let n = 0; restarting; n++) {
      // No Idempotency-Key, so the gateway may not cover up a broken connection by trying again.
      answers.push(await acme.send('POST', ITEMS, { sku: `r-${worker}-${n}`, name: 'Saw', dailyRate: '1', stock: 1 }));
      answers.push(await acme.send('GET', `${ITEMS}?limit=1`));
      await sleep(20);
    }
  }
  const load = Promise.all([0, 1, 2, 3].map(keepWorking));
  try {
    for (const index of [0, 1]) {
      const instance = platform.stack.service('inventory', index);
      await instance.stop();
      await instance.start();
      const served = /^leasehold_http_request_duration_seconds_count.*admin\/items/m;
      await eventually(async () => expect(await api(instance.url).get('/metrics')).toMatch(served));
    }
  } finally {
    restarting = false;
    await load;
  }
  expect(answers.filter(({ status }) => status >= 300)).toEqual([]);
  expect(await acme.get(`${ITEMS}?filter[name]=Saw&page=1`)).toMatchObject({ total: count(answers, 201) });
});

test('a tenant that floods at 10 times its limit leaves a neighbour with no errors', async () => {
  const rate = 10;
  const flooder = await platform.createTenant('flooder', 'column');
  await limitAtGateways('flooder', { rate });
  const startedAt = performance.now();
  const [flood, neighbour] = [[], []];
  for (let tick = 0; tick < 2 * rate; tick++) {
    for (let n = 0; n < 10; n++) flood.push(flooder.send('GET', ITEMS));
    neighbour.push(globex.send('GET', ITEMS));
    await sleep(1000 / rate);
  }
  const flooded = await Promise.all(flood);
  const allowed = rate * (1 + (performance.now() - startedAt) / 1000);
  expect(count(await Promise.all(neighbour), 200)).toBe(neighbour.length);
  expect(count(flooded, 200)).toBeLessThanOrEqual(allowed);
  expect(count(flooded, 200) + count(flooded, 429)).toBe(flood.length);
  expect(flooded.find(({ status }) => status === 429).headers.get('retry-after')).toBe('1');
});

test('a second gateway finds the services through control alone, and the two share one limit', async () => {
  const port = await freePort();
  const control = platform.stack.service('control').url;
  const privateJwk = JSON.parse(readFileSync(join(platform.stack.dataDir, 'keys/signing-key.json'), 'utf8'));
  const signer = createTokenSigner({ privateJwk, issuer: 'leasehold', audience: 'leasehold' });
  const second = await startProgram({
    command: process.execPath,
    args: ['--conditions=source', join(import.meta.dirname, '../apps/gateway/src/main.ts')],
    ready: port,
    env: {
      ...sharedLimits,
      LEASEHOLD_SERVICE_PORT: `${port}`,
      LEASEHOLD_CONTROL_URL: control,
      LEASEHOLD_JWKS: `${control}/.well-known/jwks.json`,
      LEASEHOLD_SERVICE_TOKEN: await signer.sign({ subject: 'gateway', roles: ['service'], operator: true }),
    },
  });
  onTestFinished(() => second.stop());
  const urls = [platform.stack.url, `http://127.0.0.1:${port}`];
  const { token } = await platform.createTenant('rationed', 'column');
  await limitAtGateways('rationed', { rate: 10, period: '1d' }, urls);

  const eight = (url) => Promise.all(Array.from({ length: 8 }, () => api(url, token).send('GET', ITEMS)));
  expect(count(await eight(urls[1]), 200)).toBe(8);
  expect(count(await eight(urls[0]), 200)).toBe(2);
  expect(count(await eight(urls[1]), 429)).toBe(8);
});

test('a datasource that is added at run time serves a whole booking, and stays while it is in use', async () => {
  const { operator, stack } = platform;
  await operator.post('/control/datasources', { name: 'annex', url: stack.adminUrl });
  const admin = await platform.createTenant('annexed', 'column');
  for (const placement of await platform.placementsOf('annexed'))
    expect(placement).toMatchObject({ datasource: 'annex' });
  expect(await (await openShop(admin)).book()).toMatchObject({ status: 'confirmed' });
  for (const { url } of stack.info().services.inventory.instances) {
    expect((await api(url, admin.token).get('/admin/items')).items).toHaveLength(1);
  }
  expect(await operator.send('DELETE', '/control/datasources/annex')).toMatchObject({ status: 409 });
});

test('with control stopped, tenants are still served, and a service and the gateway can restart', async () => {
  const { stack, operator } = platform;
  const annexed = await platform.signIn('annexed');
  await setSetting('gateway.routes', [{ path: '/shop', service: 'inventory', rewrite: '/admin' }]);
  await eventually(() => annexed.get('/shop/items'));
  await stack.service('control').kill();
  expect(await operator.send('GET', '/control/tenants')).toMatchObject({ status: 503 });

  await Promise.all(['billing', 'gateway'].map((name) => stack.service(name).stop()));
  await Promise.all(['billing', 'gateway'].map((name) => stack.service(name).start()));
  expect((await annexed.get('/shop/items')).items).toHaveLength(1);
  for (const admin of [globex, annexed]) {
    expect(await (await openShop(admin)).book()).toMatchObject({ status: 'confirmed' });
  }

  await stack.service('control').start();
  await platform.createTenant('afterwards', 'column');
}, 120_000);
