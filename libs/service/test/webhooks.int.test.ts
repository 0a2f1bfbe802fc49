import { newId, toMilliseconds } from 'leasehold/core';
import { Sealed } from 'leasehold/events';
import { defineEvent } from 'leasehold/messaging';
import { defineService, type RunningService } from 'leasehold/service';
import { withTenant } from 'leasehold/tenancy';
import { createTestPlatform, type TestPlatform } from 'leasehold/testing';
import { Webhook } from 'standardwebhooks';
import Type from 'typebox';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { wireService } from '../src/service/open-service.ts';
import { purgeDeliveries } from '../src/webhooks/purge-deliveries.ts';
import { fanOut } from '../src/webhooks/sending/fan-out.ts';
import { hang, startReceiver, type Received } from './support/receiver.ts';

const schema = Type.Object({ sku: Type.String(), buyer: Type.Optional(Sealed) });
const [Sold, Returned] = ['sold', 'returned'].map((name) => defineEvent({ context: 'shop', name, version: 1, schema }));
const heard: string[] = [];

const definition = defineService({
  name: 'shop',
  entities: [],
  migrations: [],
  // So few that endpoints which took one of them each would stop everything.
  messaging: { concurrency: 2, tenantConcurrency: 2 },
  webhooks: { types: [Sold, Returned], maxEndpoints: 4, timeout: '1m' },
  setup: ({ messaging }) => messaging.subscribe(Sold, ({ sku }) => void heard.push(sku)),
});

let platform: TestPlatform;
let shop: RunningService;

beforeAll(async () => {
  platform = await createTestPlatform({ LEASEHOLD_WEBHOOK_ALLOW: '127.0.0.1', LEASEHOLD_DATABASE_BUDGET: '12' });
  shop = await platform.start(definition);
});
afterAll(() => platform?.close());

const patiently = { timeout: 30_000, interval: 25 };
const settled = () => platform.clock.advance(0);
const verifies = (secret: string, { text, headers }: Received) => {
  try {
    return Boolean(new Webhook(secret).verify(text, headers as Record<string, string>));
  } catch {
    return false;
  }
};
const stored = async (table: string, tenant: string) =>
  (await shop.tenancy.home.system.query(`select t::text from leasehold.${table} t where tenant_id = $1`, [tenant]))
    .rows;

/** A tenant whose endpoints are deleted when the test ends, so that their timers do not run in the next one. */
async function openTenant(tenant = `t${newId().slice(-12)}`) {
  await shop.tenancy.tenants.provision({ id: tenant, isolation: 'column', life: newId() });
  async function call(method: string, path: string, payload?: object, { roles = ['admin'], ...headers } = {}) {
    const authorization = `Bearer ${await platform.token({ subject: 'ann', roles, tenant })}`;
    const answer = await shop.app.inject({
      method,
      url: `/webhooks${path}`,
      payload,
      headers: { authorization, ...headers },
    });
    return { status: answer.statusCode, headers: answer.headers, body: answer.body && answer.json() };
  }
  onTestFinished(async () => {
    for (const { id } of (await call('GET', '')).body.items ?? []) await call('DELETE', `/${id}`);
  });
  return {
    tenant,
    call,
    register: async (url: string, types = ['shop.sold']) => (await call('POST', '', { url, types })).body,
    log: async (id: string, query = '') => (await call('GET', `/${id}/deliveries${query}`)).body.items,
    publish: (data: object, contract = Sold, options = {}) =>
      withTenant(tenant, () => shop.outbox.publish(contract, data, options)),
  };
}

describe('an endpoint', () => {
  it("gets its tenant's events of its types from its registration on, as Standard Webhooks", async () => {
    const [acme, bolt, receiver] = await Promise.all([openTenant(), openTenant(), startReceiver(204)]);
    await acme.publish({ sku: 'before' }, Sold, { delay: '1m' });
    const { id, secret } = await acme.register(receiver.url, [' Shop.Sold ']);
    await bolt.publish({ sku: 'foreign' });
    await acme.publish({ sku: 'unwanted' }, Returned);
    const sku = 'Bohrer ü \u0000 \ud83d "';
    for (let n = 0; n < 2; n++) await acme.publish({ sku }, Sold, { id: 'sent-twice' });
    await platform.clock.advance('2m');

    expect(receiver.got.map(({ body }) => body)).toEqual([
      { type: 'shop.sold', timestamp: expect.stringMatching(/^\d{4}-.*Z$/), data: { sku } },
    ]);
    const [got] = receiver.got;
    expect(verifies(secret, got)).toBe(true);
    expect(verifies(secret, { ...got, text: got.text.replace('Bohrer', 'Hammer') })).toBe(false);
    expect((await acme.call('GET', `/${id}/deliveries/${got.id}`)).body).toMatchObject({
      ...{ status: 'delivered', error: null, nextAttemptAt: null, payload: got.body },
      attempts: [{ status: 204, error: null }],
    });
    expect(await stored('delayed_messages', acme.tenant)).toEqual([]);

    const paths = ['', '/deliveries', `/deliveries/${got.id}`].map((path) => `GET ${path}`);
    const actions = ['/test', '/rotate-secret', '/resend-failed', `/deliveries/${got.id}/resend`];
    for (const route of [...paths, 'PATCH ', 'DELETE ', ...actions.map((path) => `POST ${path}`)]) {
      const [method, path] = route.split(' ');
      const payload = method === 'PATCH' ? {} : undefined;
      expect((await bolt.call(method, `/${id}${path}`, payload)).body.code, route).toBe('webhook-not-found');
      expect((await acme.call(method, `/no-id${path}`, payload)).status, route).toBe(404);
      expect((await acme.call(method, `/${id}${path}`, payload, { roles: ['client'] })).status, route).toBe(403);
    }
    expect((await bolt.call('GET', '')).body).toEqual({ items: [] });
  });

  it('parks no event of a tenant that the service does not have', async () => {
    const parts = { db: shop.db, now: shop.now, wake: expect.unreachable };
    const message = { tenant: 'gone', source: 'shop', id: 'old', type: Sold.type, time: new Date() };
    await expect(withTenant('gone', () => fanOut(parts, { sku: 'a' }, message))).resolves.toBeUndefined();
  });

  it("logs an event once in a copy, whose backup has both the original's row and the message", async () => {
    const [copy, receiver] = await Promise.all([openTenant(), startReceiver()]);
    const { id } = await copy.register(receiver.url);
    const parts = { db: shop.db, now: shop.now, wake: async () => {} };
    const message = { source: 'shop', id: 'in-flight', type: Sold.type, time: new Date() };
    for (const tenant of ['original', copy.tenant])
      await withTenant(copy.tenant, () => fanOut(parts, { sku: 'a' }, { ...message, tenant }));
    expect(await copy.log(id)).toHaveLength(1);
  });

  it('is registered once for one Idempotency-Key, and its secrets are stored nowhere in the clear', async () => {
    const [acme, receiver] = await Promise.all([openTenant(), startReceiver()]);
    const twice = async (path: string, body?: object) => {
      const key = { 'idempotency-key': newId() };
      const [first, second] = [await acme.call('POST', path, body, key), await acme.call('POST', path, body, key)];
      expect(second).toMatchObject({
        status: first.status,
        body: first.body,
        headers: { 'cache-control': 'no-store' },
      });
      return first;
    };
    const created = await twice('', { url: receiver.url, types: ['shop.sold'] });
    expect(created).toMatchObject({ status: 201, body: { secret: expect.stringMatching(/^whsec_.{44}$/) } });
    const rotated = await twice(`/${created.body.id}/rotate-secret`);
    const answers = await withTenant(acme.tenant, () =>
      shop.db.query("select encode(body, 'escape') from lh_idempotency_keys"),
    );
    const listed = (await acme.call('GET', '')).body.items;
    expect([answers.rowCount, listed.length]).toEqual([2, 1]);
    const all = JSON.stringify([answers.rows, listed, await stored('webhook_endpoints', acme.tenant)]);
    for (const { body } of [created, rotated]) expect(all).not.toContain(body.secret.slice(6));
  });

  it('is signed for with both secrets during the grace of a rotation', async () => {
    const [acme, receiver] = await Promise.all([openTenant(), startReceiver()]);
    const { id, secret } = await acme.register(receiver.url);
    const secrets = [secret];
    const rotate = async (body?: object) =>
      secrets.push((await acme.call('POST', `/${id}/rotate-secret`, body)).body.secret);
    const valid = async () => {
      await acme.publish({ sku: 'a' });
      await settled();
      return secrets.map((one) => verifies(one, receiver.got.at(-1)!));
    };
    await rotate();
    expect(await valid()).toEqual([true, true]);
    await platform.clock.advance('24h');
    expect(await valid()).toEqual([false, true]);
    await rotate({ grace: 0 });
    expect(await valid()).toEqual([false, false, true]);
    expect((await acme.call('POST', `/${id}/rotate-secret`, { grace: '8d' })).body.detail).toContain('at most 7d');
  });

  it('is refused for a bad URL or type, and past the limit', async () => {
    const [acme, { url }, barred] = await Promise.all([openTenant(), startReceiver(), startReceiver(200, '127.0.0.2')]);
    expect((await acme.register(barred.url)).code).toBe('webhook-url-refused');
    expect((await acme.register('no url')).code).toBe('webhook-url-invalid');
    expect((await acme.register(url, ['shop.lost'])).detail).toContain('Choose from shop.sold, shop.returned');
    expect((await acme.register(url, [])).status).toBe(400);
    const made = await Promise.all(Array.from({ length: 8 }, () => acme.register(url)));
    expect(made.filter(({ code }) => code === 'webhook-limit-reached')).toHaveLength(4);
    const { id } = made.find(({ secret }) => secret);
    expect((await acme.call('PATCH', `/${id}`, { url: barred.url })).body.code).toBe('webhook-url-refused');
    expect((await acme.call('GET', `/${id}/deliveries?cursor=abc`)).status).toBe(400);
    expect((await acme.call('GET', '/types')).body.items[0]).toMatchObject({
      type: 'shop.sold',
      schema: { type: 'object' },
    });
  });
});

describe('a receiver that fails', () => {
  it('is tried for three days under one id, is switched off with the reason, and can catch up', async () => {
    const times: number[] = [];
    const receiver = await startReceiver(({ response }) => {
      times.push(platform.clock.now().getTime());
      response.writeHead(503).end();
    });
    const acme = await openTenant();
    const { id, secret } = await acme.register(receiver.url);
    await acme.publish({ sku: 'first' });
    await platform.clock.advance('2d');
    expect((await acme.call('GET', `/${id}`)).body).toMatchObject({
      enabled: true,
      lastError: expect.stringContaining('503'),
    });
    expect(await acme.log(id)).toMatchObject([{ status: 'pending', nextAttemptAt: expect.any(String) }]);
    await platform.clock.advance('2d');

    expect(receiver.got).toHaveLength(13);
    expect(new Set(receiver.got.map((got) => `${got.id} ${got.text} ${verifies(secret, got)}`))).toEqual(
      new Set([`${receiver.got[0].id} ${receiver.got[0].text} true`]),
    );
    expect((times.at(-1)! - times[0]) / toMilliseconds('1d')).toBeCloseTo(3.1, 0);
    expect((await acme.call('GET', `/${id}`)).body).toMatchObject({
      enabled: false,
      disabledReason: expect.stringMatching(/^Every attempt since .* answered 503/),
    });
    expect(await stored('delayed_messages', acme.tenant)).toEqual([]);
    expect((await shop.messaging.stats()).parked).toBe(0);

    receiver.answer = 200;
    await acme.publish({ sku: 'meanwhile' });
    await settled();
    expect(await acme.log(id, '?status=failed')).toMatchObject([
      { error: expect.stringContaining('switched off') },
      {},
    ]);
    expect((await acme.call('POST', `/${id}/resend-failed`)).body.code).toBe('webhook-disabled');
    expect((await acme.call('PATCH', `/${id}`, { enabled: true })).body).toMatchObject({
      disabledReason: null,
      lastError: null,
    });
    expect((await acme.call('POST', `/${id}/resend-failed`)).body).toEqual({ count: 2 });
    await settled();
    expect(
      receiver.got
        .slice(13)
        .map(({ body }) => body.data.sku)
        .sort(),
    ).toEqual(['first', 'meanwhile']);

    expect((await acme.call('POST', `/${id}/deliveries/${receiver.got[0].id}/resend`)).status).toBe(202);
    await settled();
    expect(receiver.got.slice(15)).toMatchObject([{ id: receiver.got[0].id, text: receiver.got[0].text }]);
  });

  it('is switched off at once by 410, and still gets tests, which are tried once and are limited', async () => {
    const [acme, receiver] = await Promise.all([openTenant(), startReceiver(500)]);
    const { id, secret } = await acme.register(receiver.url);
    await acme.publish({ sku: 'waits' });
    await settled();
    receiver.answer = 410;
    await acme.publish({ sku: 'ends' });
    await settled();
    expect((await acme.call('GET', `/${id}`)).body.disabledReason).toContain('410');
    expect(await acme.log(id)).toMatchObject([{ status: 'failed' }, { status: 'failed' }]);

    Object.assign(receiver, { answer: 500, got: [] });
    const tests = await Promise.all(Array.from({ length: 12 }, () => acme.call('POST', `/${id}/test`)));
    expect(tests.map(({ status }) => status).sort()).toEqual([...Array(10).fill(202), 429, 429]);
    await platform.clock.advance('1h');
    expect(receiver.got.map((got) => verifies(secret, got) && got.body.type)).toEqual(Array(10).fill('webhook.test'));

    const first = (await acme.call('GET', `/${id}/deliveries?limit=7`)).body;
    expect([...first.items, ...(await acme.log(id, `?cursor=${first.nextCursor}`))]).toEqual(await acme.log(id));
  });

  it('by hanging holds no connection, and delays no other endpoint, tenant or subscription', async () => {
    const [acme, bolt] = await Promise.all([openTenant(), openTenant()]);
    const [slow, own, other] = await Promise.all([startReceiver(hang), startReceiver(), startReceiver()]);
    for (const path of ['a', 'b', 'c']) await acme.register(slow.url + path);
    await Promise.all([acme.register(own.url), bolt.register(other.url)]);
    const skus = Array.from({ length: 20 }, (_, n) => `burst-${n}`);
    for (const sku of skus) await acme.publish({ sku });
    await expect.poll(() => slow.got.length, patiently).toBe(3 * 8);
    await bolt.publish({ sku: 'neighbour' });

    await expect.poll(() => [own.got.length, other.got.length], patiently).toEqual([20, 1]);
    await expect.poll(() => heard, patiently).toEqual(expect.arrayContaining(skus));
    const busy = `select from pg_stat_activity where usename like '%_request' and datname = current_database()
      and state <> 'idle' and pid <> pg_backend_pid()`;
    await expect
      .poll(async () => (await withTenant(acme.tenant, () => shop.db.query(busy))).rowCount, patiently)
      .toBe(0);
    expect(slow.got.map(({ response }) => response.destroyed)).toEqual(Array(24).fill(false));

    slow.answer = 200;
    for (const { response } of slow.got) response.end();
    await settled();
    expect([slow.got.length, new Set(slow.got.map(({ id }) => id)).size]).toEqual([60, 60]);
  });
});

describe('a pending delivery', () => {
  async function failedOnce(data: (tenant: string) => object = () => ({ sku: 'a' })) {
    const [acme, receiver] = await Promise.all([openTenant(), startReceiver(500)]);
    const endpoint = await acme.register(receiver.url);
    await acme.publish(await data(acme.tenant));
    // Far enough for the next retry to be minutes away, however slow the test is.
    await platform.clock.advance('2m');
    const [first] = receiver.got;
    Object.assign(receiver, { answer: 200, got: [] });
    return { acme, receiver, first, ...endpoint };
  }

  it('goes along in a move', async () => {
    const { acme, receiver, first, id, secret } = await failedOnce();
    await shop.tenancy.moves.start(acme.tenant, { isolation: 'database' });
    expect(await shop.tenancy.moves.wait(acme.tenant)).toMatchObject({ phase: 'done' });
    await platform.clock.advance('1h');
    expect(receiver.got.map((got) => verifies(secret, got) && got.id)).toEqual([first.id]);
    expect(await acme.log(id)).toMatchObject([{ status: 'delivered' }]);
  });

  it('whose message is lost, as in an archive, is taken up by the housekeeping', async () => {
    const [acme, receiver] = await Promise.all([openTenant(), startReceiver()]);
    const { id } = await acme.register(receiver.url);
    const message = { source: 'shop', id: 'stranded', type: Sold.type, time: new Date() };
    // The housekeeping's instance goes by the real time, which the test's clock has left behind.
    const parts = { db: shop.db, now: () => new Date(Date.now() - 120_000), wake: async () => {} };
    await withTenant(acme.tenant, () => fanOut(parts, { sku: 'a' }, message));
    await platform.clock.advance('1h');
    expect(await acme.log(id)).toMatchObject([{ status: 'pending', attempts: [] }]);

    const other = await wireService(definition, { env: await platform.environment('shop') }, 'stdout');
    await other.webhooks.tidy().finally(other.close);
    await expect.poll(() => acme.log(id), patiently).toMatchObject([{ status: 'delivered' }]);
    expect(receiver.got).toHaveLength(1);
  });

  it('waits while its tenant is suspended', async () => {
    const { acme, receiver } = await failedOnce();
    await shop.tenancy.tenants.suspend(acme.tenant);
    await platform.clock.advance('6m');
    await acme.publish({ sku: 'b' });
    await settled();
    expect(receiver.got).toEqual([]);
    await shop.tenancy.tenants.resume(acme.tenant);
    await platform.clock.advance('5m');
    expect(receiver.got.map(({ body }) => body.data.sku).sort()).toEqual(['a', 'b']);
  });

  it('ends with its tenant, and nothing reaches the next one of that id', async () => {
    const { acme, receiver } = await failedOnce();
    receiver.answer = hang;
    await acme.publish({ sku: 'under way' });
    await expect.poll(() => receiver.got.length, patiently).toBe(1);
    await shop.tenancy.tenants.delete(acme.tenant);
    const next = await openTenant(acme.tenant);
    receiver.got[0].response.writeHead(500).end();
    await next.publish({ sku: 'of the next' });
    await platform.clock.advance('1h');
    expect(receiver.got).toHaveLength(1);
    for (const table of ['webhook_endpoints', 'webhook_deliveries', 'delayed_messages'])
      expect(await stored(table, acme.tenant)).toEqual([]);
  });

  it('has personal data in the clear only on the wire, and not once the person is forgotten', async () => {
    const { acme, receiver, first, id } = await failedOnce(async (tenant) => ({
      sku: 'a',
      buyer: await withTenant(tenant, () => shop.events.people.seal('ann', 'Ann Lee')),
    }));
    expect(first.body.data.buyer).toBe('Ann Lee');
    expect(JSON.stringify(await stored('webhook_deliveries', acme.tenant))).not.toContain('Ann Lee');
    await withTenant(acme.tenant, () => shop.events.people.forget('ann'));
    await platform.clock.advance('1h');
    expect(receiver.got.map(({ body }) => body.data)).toEqual([{ sku: 'a', buyer: null }]);
    expect((await acme.call('GET', `/${id}/deliveries/${first.id}`)).body.payload.data.buyer).toBeNull();
  });

  it('follows a change of the URL, leaves the log in the end, and ends with its endpoint', async () => {
    const { acme, receiver, id } = await failedOnce();
    await acme.call('PATCH', `/${id}`, { url: `${receiver.url}/new` });
    await platform.clock.advance('1h');
    expect(receiver.got).toMatchObject([{ path: '/hook/new' }]);

    const cutOff = platform.clock.now();
    receiver.answer = 500;
    await acme.publish({ sku: 'later' });
    await settled();
    await purgeDeliveries(shop.tenancy, cutOff, shop.logger);
    expect(await acme.log(id)).toMatchObject([{ status: 'pending' }]);
    expect((await acme.call('DELETE', `/${id}`)).status).toBe(204);
    for (const table of ['webhook_deliveries', 'delayed_messages'])
      expect(await stored(table, acme.tenant)).toEqual([]);
  });
});
