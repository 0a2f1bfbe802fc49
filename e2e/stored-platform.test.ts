import { globSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { withTenant } from 'leasehold/tenancy';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { INVITATION, signAgain } from './stored-data/access.ts';
import { backupIn, restore } from './stored-data/data-set.ts';
import { Guest, TENANTS } from './stored-data/depot.ts';
import { Approval, QUOTA } from './stored-data/desk.ts';
import { startListener } from './stored-data/listener.ts';
import { ACME_PROFILE, createStoredPlatform, signingDepot, yardDepot } from './stored-data/platform.ts';
import { expectRetrySent, expectYard } from './stored-data/yard-checks.ts';
import { hasYard, readHooks } from './stored-data/yard-data.ts';
import { eventually } from './support/api.ts';

// The first data set was written without control, and has no backup.
const folders = globSync(backupIn(join(import.meta.dirname, 'stored-data/[0-9]*'))).map((file) => dirname(file));

describe.each(folders.map((folder) => [basename(folder), folder]))('the data set %s, with control', (_name, folder) => {
  const signed = [];
  let world, service, listener, withoutControl;
  const get = (path, token?) => world.call('GET', path, undefined, token);
  const stored = (name) => signAgain(world.platform, folder, name);

  /** What the service knows from control. */
  async function readFollowed() {
    const answers = {};
    for (const name of ['key', 'revokedKey', 'revokedToken', 'revokedOperator']) {
      const headers = { authorization: `Bearer ${await stored(name)}` };
      const { code, items } = (await service.app.inject({ url: '/desk/tickets', headers })).json();
      answers[name] = code ?? items.map(({ title }) => title);
    }
    const limitOf = async (id) => (await withTenant(id, () => service.tenancy.quotas()))[0].limit;
    const profile = withTenant('acme', () => service.profiles.get());
    return { ...answers, profile, limits: [await limitOf('acme'), await limitOf('bolt')] };
  }

  const followed = {
    key: ['Café invoice'],
    revokedKey: 'token-revoked',
    revokedToken: 'token-revoked',
    revokedOperator: 'token-revoked',
    profile: ACME_PROFILE,
    limits: [4, 3],
  };
  const members = [
    { subject: 'ann', roles: ['admin'] },
    { subject: 'bob', roles: ['agent'], attributes: { teams: ['billing'] }, email: 'bob@acme.example' },
  ];

  beforeAll(async () => {
    world = await createStoredPlatform();
    listener = await startListener();
    await restore(world.platform, folder, listener.url);
    const depot = hasYard(folder) ? yardDepot : signingDepot;
    service = await world.platform.start(depot({ canShip: true, onSigned: (names) => signed.push(names) }));
    withoutControl = await readFollowed();
    await world.startControl();
    await world.connect();
  });
  afterAll(() => world.close().finally(listener.close));

  async function quietly(...args) {
    using _log = vi.spyOn(console, 'log').mockImplementation(() => {});
    using _bar = vi.spyOn(process.stderr, 'write').mockImplementation(() => true);
    await world.tenant(...args);
  }

  async function expectHeldMessage() {
    signed.length = 0;
    const { items } = await service.messaging.parked.list({ tenant: 'acme' });
    expect(items).toMatchObject([{ reason: expect.stringContaining('No pen.') }]);
    await service.messaging.parked.replay(items[0].id);
    await eventually(() => expect(signed).toEqual([['Ann', null]]));
  }

  test('has the same lives in control and in the service, and remembers the restore', async () => {
    for (const id of Object.keys(TENANTS)) {
      const { life } = await service.tenancy.tenants.get(id);
      expect(await get(`/control/tenants/${id}`)).toMatchObject({ status: 'active', life });
    }
    expect(await service.tenancy.tenants.get('acme')).toMatchObject({ generation: 1 });
    expect(await get('/control/tenants/acme/restore')).toMatchObject({ state: 'done' });
    expect(await service.messaging.recovery.check()).toEqual([]);
  });

  test('has profiles, plans and revocations in the saved copies, while control is down', () => {
    expect(withoutControl).toMatchObject(followed);
  });

  test('has them in control too', async () => {
    expect(await get('/control/tenants/acme')).toMatchObject(ACME_PROFILE);
    expect((await get('/control/plans')).items).toMatchObject([
      { name: 'small', tenants: 3, values: [{ name: QUOTA, value: 3 }] },
    ]);
    await expect(get('/control/tenants', await stored('revokedOperator'))).rejects.toThrow('token-revoked');
    expect(await readFollowed()).toMatchObject(followed);
  });

  test.each(['bolt', 'cork'])('knows that %s is onboarded, and holds it to its quota', async (tenant) => {
    expect(await get(`/depot/ops/tenants/${tenant}`)).toMatchObject({ onboardedAt: expect.any(String) });
    const token = await world.platform.token({ subject: 'ann', tenant, roles: ['admin'] });
    const create = () => world.call('POST', '/depot/desk/tickets', { title: 'More', team: 'all' }, token);
    await expect(create()).rejects.toThrow('quota-exceeded');
    const [{ id }] = (await get('/depot/desk/tickets', token)).items;
    await world.call('DELETE', `/depot/desk/tickets/${id}`, undefined, token);
    await create();
  });

  test('lets in its provisioner, its members and whoever was invited, and lists its key', async () => {
    expect((await get('/control/tenants', await stored('provisioner'))).items).toMatchObject([{ id: 'acme' }]);
    expect((await get('/control/tokens')).items).toMatchObject([{ kind: 'provisioner', subject: 'sign-up' }]);
    expect((await get('/control/tenants/acme/members')).items).toMatchObject(members);
    expect((await get('/control/tenants/acme/api-keys')).items).toMatchObject([{ name: 'Till' }]);

    for (const subject of ['bob', 'cy']) {
      const { token: identity } = await world.call('POST', '/control/identities', { subject });
      if (subject === 'cy') await world.call('POST', '/control/memberships', { invitation: INVITATION }, identity);
      const { token } = await world.call('POST', '/control/memberships/acme/token', undefined, identity);
      expect((await get('/depot/desk/tickets', token)).items).toMatchObject([{ title: 'Café invoice' }]);
    }
  });

  test('delivers its held message, without the person who was forgotten', expectHeldMessage);

  test('restores its backup over the tenant', async () => {
    await withTenant('acme', () => service.events.handle(Guest, 'guest', 'later'));
    await quietly('restore', backupIn(folder), '--replace');

    await withTenant('acme', async () => {
      const names = ['one', 'two', 'three', 'four'].map((visit) => `acme ${visit}`);
      expect(await service.events.load(Guest, 'guest')).toMatchObject({ state: { names } });
      expect((await service.db.query('select from effect')).rowCount).toBe(5);
      expect(await service.sagas.get('halfway')).toMatchObject({ status: 'completed' });
    });
    expect(await service.tenancy.tenants.get('acme')).toMatchObject({ generation: 2 });
    await expectHeldMessage();
  });

  test('brings the deleted tenant back with its profile, members, settings and waiting sagas', async () => {
    await quietly('delete', 'acme', '--yes');
    await quietly('restore', backupIn(folder), '--replace');

    expect(await get('/control/tenants/acme')).toMatchObject(ACME_PROFILE);
    expect((await get('/control/tenants/acme/members')).items).toMatchObject(members);
    expect(await get('/depot/ops/tenants/acme')).toMatchObject({ onboardedAt: expect.any(String) });
    await withTenant('acme', async () => {
      await eventually(async () => expect(await service.tenancy.quotas()).toMatchObject([{ used: 3, limit: 4 }]));
      expect(await service.sagas.signal('signal', Approval, { by: 'ann' })).toEqual({ accepted: true });
    });
  });

  if (hasYard(folder)) {
    test('has the refusal in its audit log', async () => {
      const { items } = await get('/control/audit?action=operation.refused&search=nobody');
      expect(items).toMatchObject([{ actor: 'olga', details: { status: 404, code: 'tenant-not-found' } }]);
    });

    test("has the history, the schedule's pause and a secret that signs, after its backup is restored", async () => {
      const { platform } = world;
      await quietly('restore', backupIn(folder), '--replace');
      await expectYard({ platform, service }, 'acme');

      // The backup's URL leads nowhere. The earlier secret's grace is as old as the backup, and may have ended.
      listener.got.length = 0;
      const token = await platform.token({ subject: 'ann', tenant: 'acme', roles: ['admin'] });
      await world.call('PATCH', `/depot/webhooks/${readHooks(folder).acme.endpoint}`, { url: listener.url }, token);
      await platform.clock.advance('2h');
      await expectRetrySent({ platform, service, listener, folder }, 'acme', ['secret']);
    });
  }
});
