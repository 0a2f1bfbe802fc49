import { newId } from 'leasehold/core';
import { startPostgres, startTcpProxy, testKafka, uniqueName } from 'leasehold/testing';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { plainKafka } from '../../../libs/messaging/test/support/plain-kafka.ts';
import { call, greeting, notesService, patience, startPlatform } from './platform.ts';

let world;
let alpha;
let second;
const greetingOf = async (tenant, service) => (await world.as(tenant, service, 'GET', '/greeting')).body.text;
const says = (tenant, service, text) => expect.poll(() => greetingOf(tenant, service), patience).toBe(text);

beforeAll(async () => {
  world = await startPlatform(notesService('alpha'));
  alpha = world.services.alpha;
  second = await world.startService(notesService('alpha'), { LEASEHOLD_PROFILE: 'eu', LEASEHOLD_SERVICE_WEIGHT: '3' });
  await Promise.all([world.createTenant('acme'), world.createTenant('globex')]);
});
afterAll(() => world?.platform.close());

describe('settings', () => {
  test('the most specific layer wins, and listeners hear of each change', async () => {
    const heard = [];
    const unwatch = alpha.settings.watch(greeting, (value, tenant) => heard.push([value, tenant]));
    await world.operator('PUT', '/settings/greeting', { value: 'shared' });
    await says('acme', alpha, 'shared');
    await world.operator('PUT', '/settings/greeting?service=alpha', { value: 'service' });
    await world.operator('PUT', '/settings/greeting?profile=eu', { value: 'profile' });
    await says('acme', alpha, 'service');
    await world.operator('PUT', '/settings/greeting?tenant=acme', { value: 'tenant' });
    await says('acme', alpha, 'tenant');
    await says('acme', second, 'tenant');
    expect([await greetingOf('globex', alpha), await greetingOf('globex', second)]).toEqual(['service', 'profile']);
    unwatch();
    expect(heard).toEqual([
      ['shared', undefined],
      ['service', undefined],
      ['tenant', 'acme'],
    ]);
  });

  test('a past version can be brought back, and a stale edit is refused', async () => {
    const path = '/settings/greeting?tenant=globex';
    const { version } = (await world.operator('PUT', path, { value: 'first', version: 0 })).body;
    await world.operator('PUT', path, { value: 'second', version });
    expect(await world.operator('PUT', path, { value: 'stale', version })).toMatchObject({ status: 409 });
    await world.operator('DELETE', path);
    await world.operator('POST', '/settings/greeting/rollback', { version });
    await says('globex', alpha, 'first');
    expect((await world.operator('GET', '/settings/greeting/history?limit=4')).body.items).toMatchObject([
      { value: 'first', changedBy: 'olga' },
      { removed: true },
      { value: 'second' },
      { value: 'first', version },
    ]);
  });

  test('a misspelt name or key and a wrong type are refused with the fix', async () => {
    const detail = async (...request) => (await world.operator('PUT', ...request)).body.detail;
    expect(await detail('/settings/greting', { value: 'x' })).toContain('Did you mean "greeting"?');
    expect(await detail('/settings/greeting', { value: 5 })).toContain('must be string');
    expect(await detail('/settings/flow', { value: { ratelimits: {} } })).toContain('Did you mean "rateLimits"?');
  });

  test("a tenant's flow rule limits that tenant alone, with no restart", async () => {
    const value = { rateLimits: { tight: { rate: 1, period: '1h', burst: 1, per: ['tenant'] } } };
    expect(await world.operator('PUT', '/settings/flow?tenant=globex', { value })).toMatchObject({ status: 200 });
    await expect.poll(async () => (await world.as('globex', alpha, 'GET', '/notes')).status, patience).toBe(429);
    expect(await world.as('acme', alpha, 'GET', '/notes')).toMatchObject({ status: 200 });
    await world.operator('DELETE', '/settings/flow?tenant=globex');
    await expect.poll(async () => (await world.as('globex', alpha, 'GET', '/notes')).status, patience).toBe(200);
  });
});

describe('datasources', () => {
  const password = uniqueName('password');
  let server;
  let url;

  beforeAll(async () => {
    server = await startPostgres({ settings: { fsync: 'off' } });
    const admin = new pg.Client(server.adminUrl);
    await admin.connect();
    await admin.query(`create role manager login createrole createdb password '${password}'`);
    await admin.query(`create role reader login password '${password}'`);
    await admin.end();
    url = Object.assign(new URL(server.adminUrl), { username: 'manager', password }).href;
  });
  afterAll(() => server?.stop());

  test('one that is added reaches every instance, takes the next tenant, and stays while it is in use', async () => {
    const added = await world.operator('POST', '/datasources', { name: 'east', url });
    expect(added).toMatchObject({ status: 201, body: { takesTenants: true } });
    await world.createTenant('far', 'database');
    expect(await world.tenant('far')).toMatchObject({ datasource: 'east' });
    await world.as('far', alpha, 'POST', '/notes', { text: 'over there' });
    expect((await world.as('far', second, 'GET', '/notes')).body).toEqual([{ text: 'over there' }]);
    expect(await alpha.tenancy.tenants.get('far')).toMatchObject({ datasource: 'east' });

    const stored = await world.control.router.db.query('select d::text as row from control.datasources d');
    const answers = await Promise.all(['/datasources', '/audit'].map((path) => world.operator('GET', path)));
    const onKafka = await readProvisionCommand('far');
    expect(onKafka).toContain('ENC(');
    expect([added.text, stored.rows[0].row, onKafka, ...answers.map(({ text }) => text)].join()).not.toContain(
      password,
    );

    const weakened = await world.operator('PUT', '/datasources/east', { url: url.replace('manager', 'reader') });
    expect(weakened.body).toMatchObject({ status: 422, detail: expect.stringMatching(/such as far.*CREATEROLE/) });
    expect(await world.operator('PUT', '/datasources/east', { url })).toMatchObject({ body: { takesTenants: true } });

    expect(await world.operator('DELETE', '/datasources/east')).toMatchObject({ status: 409 });
    await world.operator('DELETE', '/tenants/far');
    await world.becomes('far', { status: 404 });
    expect(await world.operator('DELETE', '/datasources/east')).toMatchObject({ status: 204 });
    await expect.poll(() => [alpha.router.has('east'), second.router.has('east')], patience).toEqual([false, false]);
  });

  test('one that goes down is reported, and gets no tenant that could go elsewhere', async () => {
    const proxy = await startTcpProxy(url);
    onTestFinished(() => proxy.close());
    await world.operator('POST', '/datasources', { name: 'flaky', url: proxy.url });
    await proxy.cut();
    await expect
      .poll(async () => (await world.operator('GET', '/datasources')).body.items, patience)
      .toMatchObject([
        { name: 'home', status: 'healthy', problem: null },
        { name: 'flaky', status: 'sick', tenants: 0, problem: expect.stringContaining('cannot connect') },
      ]);
    const created = await world.operator('POST', '/tenants', { id: 'near', isolation: 'column' });
    expect(created.body).toMatchObject({ datasource: 'home' });
    await world.becomes('near', { status: 'active' });
    const there = { isolation: 'schema', datasource: 'flaky' };
    const refusal = { status: 422, code: 'datasource-unusable', detail: expect.stringMatching(/sick.*cannot connect/) };
    expect((await world.operator('POST', '/tenants', { id: 'hopeful', ...there })).body).toMatchObject(refusal);
    expect((await world.operator('POST', '/tenants/near/move', there)).body).toMatchObject(refusal);
    expect(await world.tenant('hopeful')).toMatchObject({ status: 404 });
    expect(await world.tenant('near')).toMatchObject({ status: 'active' });
    expect(await world.operator('POST', '/datasources', { name: 'dead', url: proxy.url })).toMatchObject({
      status: 422,
    });
    await world.operator('DELETE', '/datasources/flaky');
  });

  test('a wrong password is 422 and is not repeated', async () => {
    const answer = await world.operator('POST', '/datasources', { name: 'bad', url: url.replace(password, 'hunter2') });
    expect(answer).toMatchObject({ status: 422, body: { code: 'datasource-url-unreachable' } });
    expect(answer.text).not.toContain('hunter2');
  });

  test('one whose role cannot make databases is given no tenants', async () => {
    const added = await world.operator('POST', '/datasources', { name: 'weak', url: url.replace('manager', 'reader') });
    expect(added).toMatchObject({ status: 201, body: { takesTenants: false } });
    const tenant = { id: 'nowhere', isolation: 'column', datasource: 'weak' };
    expect(await world.operator('POST', '/tenants', tenant)).toMatchObject({ status: 422 });
    await world.operator('DELETE', '/datasources/weak');
  });
});

describe('instances', () => {
  const urls = () => alphaInstances().then((instances) => instances.map(({ url }) => url));
  const alphaInstances = async () =>
    (await world.operator('GET', '/instances')).body.items.filter(({ service }) => service === 'alpha');

  test("their figures are kept as each service's history", async () => {
    await expect
      .poll(async () => {
        await world.as('acme', alpha, 'GET', '/notes');
        const { items } = (await world.operator('GET', '/figures?minutes=1')).body;
        return items.find(({ service }) => service === 'alpha')?.points.at(-1);
      }, patience)
      .toSatisfy((point) => point?.requestsPerSecond > 0 && point.failuresPerSecond === 0 && point.poolBudget > 0);
  });

  test('they register with a weight and a report, and leave when they stop', async () => {
    const report = {
      ready: true,
      figures: expect.objectContaining({ outbox_size: 0, pool_budget: expect.any(Number) }),
      datasources: [{ name: 'home', budget: expect.any(Number), open: expect.any(Number) }],
    };
    await expect.poll(alphaInstances, patience).toMatchObject([{ weight: 1, report }, { weight: 3 }]);
    await second.stop();
    expect(await urls()).toEqual([alpha.url]);
  });

  test('one that stops renewing is dropped', async () => {
    const { LEASEHOLD_SERVICE_TOKEN } = await world.platform.environment('alpha');
    const ghost = { service: 'ghost', url: 'http://127.0.0.1:1', weight: 1, tenants: false, settings: [] };
    await call(world.url, LEASEHOLD_SERVICE_TOKEN, 'PUT', `/instances/${newId()}`, ghost);
    const services = async () => (await world.operator('GET', '/instances')).body.items.map(({ service }) => service);
    expect(await services()).toContain('ghost');
    await world.control.router.db.query(
      `update control.instances set renewed_at = now() - interval '1 minute' where service = 'ghost'`,
    );
    await expect.poll(services, patience).toEqual(['alpha', 'control']);
  });
});

test('with control stopped, tenants are served, and a service restarts with its settings', async () => {
  await world.operator('PUT', '/settings/greeting?tenant=acme', { value: 'remembered' });
  await says('acme', alpha, 'remembered');
  await world.control.stop();
  expect(await world.as('acme', alpha, 'POST', '/notes', { text: 'meanwhile' })).toMatchObject({ status: 200 });
  await alpha.stop();
  alpha = await world.platform.start(notesService('alpha'));
  expect(await greetingOf('acme', alpha)).toBe('remembered');
  expect((await world.as('acme', alpha, 'GET', '/notes')).body).toEqual([{ text: 'meanwhile' }]);
  expect(await call(alpha.url, '', 'GET', '/health/ready')).toMatchObject({
    status: 200,
    body: { status: 'degraded', failing: expect.arrayContaining(['control']) },
  });

  await world.startControl();
  await world.operator('PUT', '/settings/greeting?tenant=acme', { value: 'back' });
  await says('acme', alpha, 'back');
});

async function readProvisionCommand(tenant) {
  const { LEASEHOLD_TOPIC_PREFIX } = await world.platform.environment('alpha');
  const kafka = plainKafka((await testKafka()).brokers);
  const consumer = kafka.consumer({ groupId: uniqueName('reader'), maxWaitTimeInMs: 100 });
  const { promise, resolve } = Promise.withResolvers();
  await consumer.subscribe({ topic: `${LEASEHOLD_TOPIC_PREFIX}alpha.commands`, fromBeginning: true });
  await consumer.run({
    eachMessage: async ({ message }) =>
      void (String(message.value).includes(`"${tenant}"`) && resolve(String(message.value))),
  });
  return promise.finally(() => consumer.disconnect());
}
