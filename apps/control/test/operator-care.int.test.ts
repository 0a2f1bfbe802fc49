import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import Type from 'typebox';
import { defineSetting } from 'leasehold/service';
import { call, greeting, notesService, patience, startPlatform } from './platform.ts';

const routes = defineSetting({ name: 'gateway.routes', description: '', schema: Type.Array(Type.Any()), default: [] });
/** What a gateway adds to a request. */
const VIA = { 'x-forwarded-for': '192.0.2.7', 'x-forwarded-host': 'Ops.example.com:8080' };

let world;
beforeAll(async () => {
  world = await startPlatform(notesService('alpha', { settings: [greeting, routes] }));
  await Promise.all(['acme', 'globex'].map((id) => world.createTenant(id)));
});
afterAll(() => world?.platform.close());

const put = async (path, value, headers) => (await world.operator('PUT', `/settings/${path}`, { value }, headers)).body;
const rollBack = async (name, body, headers) =>
  (await world.operator('POST', `/settings/${name}/rollback`, body, headers)).body;
const audit = async (query) => (await world.operator('GET', `/audit?${new URLSearchParams(query)}`)).body.items;

describe('settings', () => {
  test('a bad period is one sentence at its field', async () => {
    const message = 'must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d.';
    expect(await put('flow', { rateLimits: { hot: { rate: 1, period: '60' } } })).toMatchObject({
      status: 400,
      code: 'setting-value-invalid',
      detail: expect.stringMatching(/declares it: value.rateLimits.hot.period must be a length of time[^.]+\.$/),
      errors: [{ in: 'body', field: 'value.rateLimits.hot.period', message }],
    });
  });

  test('the first change can be rolled back, in any layer, and so can that', async () => {
    await put('greeting', 'first');
    const own = await put('greeting?tenant=acme', 'own');
    const second = await put('greeting', 'second');
    expect(await rollBack('greeting', { version: second.version, before: true })).toMatchObject({ value: 'first' });
    const undone = await rollBack('greeting', { version: own.version, before: true });
    expect(undone).toMatchObject({ tenant: 'acme', removed: true });
    expect(await rollBack('greeting', { version: undone.version, before: true })).toMatchObject({ value: 'own' });
    expect(await rollBack('greeting', { version: 0 })).toMatchObject({ tenant: null, removed: true });
    const stale = await world.operator('DELETE', `/settings/greeting?tenant=acme&version=${own.version}`);
    expect(stale.body.code).toBe('setting-version-stale');
  });

  test.each([
    ['flow', { allow: { addresses: ['10.0.0.0/8'] } }, 'value.allow.addresses'],
    ['flow', { deny: { addresses: ['192.0.2.0/24'] } }, 'value.deny.addresses'],
    ['flow', { allow: { addresses: ['192.0.2.7'] } }, 'value.allow.addresses'],
    ['flow?service=control', { deny: { addresses: ['127.0.0.1'] } }, 'value.deny.addresses'],
    ['flow', { allow: { subjects: ['ann'] } }, 'value.allow.subjects'],
    ['flow', { deny: { subjects: [' olga'] } }, 'value.deny.subjects'],
    ['gateway.routes', [{ service: 'alpha' }], 'value.0'],
    ['gateway.routes', [{ service: 'control', path: '/' }], 'value.0'],
    ['gateway.routes', [{ service: 'alpha', host: '*.Example.com', methods: ['PUT'] }], 'value.0'],
    ['gateway.routes', [{ service: 'alpha', path: '/control/settings/' }], 'value.0'],
  ])('%s is refused the value %j', async (name, value, field) => {
    expect(await put(name, value, VIA)).toMatchObject({ status: 400, code: 'setting-locks-out', errors: [{ field }] });
  });

  test.each([
    ['flow?tenant=globex', { allow: { addresses: ['10.0.0.0/8'] } }],
    ['flow', { allow: { tenants: ['acme', 'globex'], addresses: ['192.0.2.7', '127.0.0.1'] } }],
    [
      'gateway.routes',
      [
        { service: 'alpha', host: 'shop.example.com' },
        { service: 'alpha', path: '/controls' },
      ],
    ],
    ['gateway.routes', [{ service: 'control', path: '/control' }, { service: 'alpha' }]],
  ])('%s takes the value %j', async (path, value) => {
    expect(await put(path, value, VIA)).toMatchObject({ value });
    await world.operator('DELETE', `/settings/${path}`);
  });

  test('a list that another operator could set is not rolled back to', async () => {
    const { version } = await put(
      'flow',
      { allow: { addresses: ['10.0.0.0/8', '127.0.0.1'] } },
      { 'x-forwarded-for': '10.0.0.1' },
    );
    const removed = (await world.operator('DELETE', '/settings/flow')).body;
    for (const to of [{ version }, { version: removed.version, before: true }]) {
      expect(await rollBack('flow', to, VIA)).toMatchObject({ code: 'setting-locks-out' });
    }
  });
});

describe('the audit log', () => {
  test('is searched by a part of a name, by actions, by tenant and by date', async () => {
    const actionsOf = async (query) => [...new Set((await audit(query)).map(({ action }) => action))].sort();
    expect(await actionsOf({ tenant: ' ACME' })).toEqual(
      expect.arrayContaining(['setting.rollback', 'setting.set', 'tenant.create']),
    );
    expect(JSON.stringify(await audit({ tenant: 'acme' }))).not.toContain('globex');
    const creations = { action: 'tenant.create' };
    expect(await audit({ ...creations, who: 'LG', search: 'LOBE' })).toMatchObject([{ target: 'tenant/globex' }]);
    expect(await audit({ search: '%' })).toEqual([]);
    const two = ['setting.remove', 'tenant.create'];
    expect(await actionsOf({ action: two.join(', ') })).toEqual(two);
    expect(await actionsOf(two.map((action) => ['action', action]))).toEqual(two);
    expect((await world.operator('GET', '/audit/actions')).body.items).toEqual(expect.arrayContaining(two));

    const [{ at }] = await audit({ ...creations, tenant: 'acme' });
    const count = async (range) => (await audit({ ...creations, tenant: 'acme', ...range })).length;
    const day = at.slice(0, 10);
    const ranges = [{ from: day, to: day }, { from: at }, { to: at }, { from: '2999-01-01' }, { to: '2000-01-01' }];
    expect(await Promise.all(ranges.map(count))).toEqual([1, 1, 0, 0, 0]);
    expect((await world.operator('GET', '/audit?from=yesterday')).body.detail).toBe(
      'from must be a day such as 2030-01-31, or a time such as 2030-01-31T09:30:00Z.',
    );
  });

  test('has a reason in any script as it was written', async () => {
    const reason = `${'調査'.repeat(240)} 100% a%20b`;
    const spellings = [reason.replace(/[^ -~]+/g, encodeURIComponent), Buffer.from(reason).toString('latin1')];
    for (const sent of spellings) {
      const look = ['GET', '/ops/tenants/acme/streams', undefined, { 'x-access-reason': sent }];
      expect(await call(world.services.alpha.url, world.operatorToken, ...look)).toMatchObject({ status: 200 });
    }
    await expect
      .poll(() => audit({ search: '調査' }), patience)
      .toMatchObject([{ details: { reason } }, { details: { reason } }]);
  });

  test("has refusals: an operator's, a few of anyone else's, and none of a stranger's", async () => {
    const user = await world.platform.token({ subject: 'mallory', roles: [], tenant: 'acme' });
    for (let round = 0; round < 15; round++) {
      for (const token of [user, 'forged']) await call(world.url, token, 'DELETE', '/tenants/globex');
    }
    await world.operator('POST', '/tenants', { id: 'globex', isolation: 'schema' });
    const refusals = () => audit({ target: 'tenant/globex', action: 'operation.refused' });
    const ofUser = { actor: 'mallory', details: { operation: 'deleteTenant', status: 403, by: 'a user of acme' } };
    await expect
      .poll(refusals, patience)
      .toMatchObject([{ actor: 'olga', details: { status: 409, code: 'tenant-id-taken' } }, ...Array(10).fill(ofUser)]);
  });
});
