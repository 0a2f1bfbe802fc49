import { existsSync, globSync } from 'node:fs';
import { basename, join } from 'node:path';
import { withTenant } from 'leasehold/tenancy';
import { createTestPlatform } from 'leasehold/testing';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { archiveIn, backupIn, restore, SECRET_KEYS } from './stored-data/data-set.ts';
import { CRATE_REQUEST, depot, Guest, tallies, TENANTS } from './stored-data/depot.ts';
import { Approval, DUE, Paid } from './stored-data/desk.ts';
import { signingDepot, yardDepot } from './stored-data/platform.ts';
import { startListener } from './stored-data/listener.ts';
import { expectYard, expectRetrySent, memosOf } from './stored-data/yard-checks.ts';
import { hasYard } from './stored-data/yard-data.ts';
import { eventually } from './support/api.ts';

const folders = globSync(join(import.meta.dirname, 'stored-data/[0-9]*'));

describe.each(folders.map((folder) => [basename(folder), folder]))('the data set %s', (_name, folder) => {
  // The first data set has no backup, and no desk.
  const hasDesk = existsSync(backupIn(folder));
  let platform, service, listener;

  beforeAll(async () => {
    platform = await createTestPlatform({ LEASEHOLD_SECRET_KEYS: SECRET_KEYS, LEASEHOLD_WEBHOOK_ALLOW: '127.0.0.1' });
    listener = await startListener();
    await restore(platform, folder, listener.url);
    service = await platform.start((hasYard(folder) ? yardDepot : hasDesk ? signingDepot : depot)({ canShip: true }));
  });
  afterAll(() => platform.close().finally(listener.close));

  async function expectDesk(tenant) {
    const titles = async (caller, query = '') => {
      const authorization = `Bearer ${await platform.token({ subject: 'gus', tenant, ...caller })}`;
      const { items } = (await service.app.inject({ url: `/desk/tickets${query}`, headers: { authorization } })).json();
      return items.map(({ title }) => title).sort();
    };
    const admin = { roles: ['admin'] };
    const agent = { roles: ['agent'], attributes: { teams: ['billing'] } };
    expect(await titles(admin)).toEqual(['Café invoice', 'Café offer', 'Welcome']);
    expect(await titles(agent)).toEqual(['Café invoice']);
    expect(await titles({ roles: ['guest'] })).toEqual(['Café offer']);
    expect(await titles(admin, '?search=CAFE+off')).toEqual(['Café offer']);
    expect(await titles(agent, '?search=cafe')).toEqual(['Café invoice']);
    expect(await titles(admin, '?filter[title][contains]=elcom')).toEqual(['Welcome']);
    expect(await withTenant(tenant, () => service.tenancy.quotas())).toMatchObject([{ used: 3 }]);
  }

  async function expectWhole(tenant) {
    const { app, db, events, sagas } = service;
    const authorization = `Bearer ${await platform.token({ subject: 'ann', tenant, roles: ['admin'] })}`;
    const list = async (model) =>
      (await app.inject({ url: `/admin/${model}`, headers: { authorization } })).json().items;
    expect(await list('crates')).toMatchObject([{ ...CRATE_REQUEST.payload, createdBy: 'ann' }]);

    if (hasDesk) await expectDesk(tenant);
    if (hasYard(folder)) await expectYard({ platform, service }, tenant);

    expect((await sagas.list({ tenant, search: 'HALFWAY' })).items).toMatchObject([{ id: 'halfway' }]);

    await withTenant(tenant, async () => {
      await eventually(async () => {
        for (const id of ['halfway', 'begun']) expect(await sagas.get(id)).toMatchObject({ status: 'completed' });
        const { rows } = await db.query('select what from effect order by what');
        expect(rows.map(({ what }) => what)).toEqual([
          ...['noted pending', 'packed begun', 'packed halfway', 'shipped begun', 'shipped halfway'],
        ]);
        expect(await list('tallies')).toMatchObject([{ visits: 4 }]);
      });

      const names = ['one', 'two', 'three', 'four'].map((visit) => `${tenant} ${visit}`);
      expect(await events.handle(Guest, 'guest', 'again', { commandId: 'two' })).toMatchObject({ version: 2 });
      expect(await events.load(Guest, 'guest')).toMatchObject({ state: { names }, version: 4 });
      await events.projections.waitFor(tallies, await events.handle(Guest, 'guest', 'five'));
      expect(await list('tallies')).toMatchObject([{ visits: 5 }]);
    });
  }

  test.each(Object.entries(TENANTS))(
    'opens %s, in %s isolation, and finishes its sagas and messages',
    async (id, isolation) => {
      expect(await service.tenancy.tenants.get(id)).toMatchObject({ isolation, status: 'active' });
      await expectWhole(id);
    },
  );

  if (hasYard(folder)) {
    test('sends the deliveries that wait for a retry, signed with the new secret and the one before', async () => {
      await platform.clock.advance('2h');
      for (const tenant of Object.keys(TENANTS))
        await expectRetrySent({ platform, service, listener, folder }, tenant, ['secret', 'earlierSecret']);
      expect(listener.got).toHaveLength(3);
    });
  }

  test('imports its archive into another mode', async () => {
    await service.tenancy.tenants.delete('bolt');
    await service.tenancy.archives.import(archiveIn(folder), { isolation: 'column' });
    await expectWhole('bolt');
  });

  if (hasDesk) {
    test('ends the sagas that wait for an event, a signal and an instant', async () => {
      const { sagas, outbox } = service;
      const inAll = (work) => Promise.all(Object.keys(TENANTS).map((id) => withTenant(id, work)));
      const expectAll = (status) =>
        inAll(async () => {
          for (const id of ['event', 'signal', 'instant']) expect(await sagas.get(id)).toMatchObject({ status });
        });

      await inAll(async () => {
        await outbox.publish(Paid, { id: 'event' });
        expect(await sagas.signal('signal', Approval, { by: 'ann' })).toEqual({ accepted: true });
        expect(await sagas.signal('event', Approval, { by: 'bob' })).toEqual({ accepted: false });
      });
      await platform.clock.advanceTo(new Date(DUE.getTime() - 3_600_000));
      await expectAll('waiting');
      await platform.clock.advanceTo(DUE);
      await expectAll('completed');
    });
  }

  if (hasYard(folder)) {
    test('runs its schedule at the next occurrence, but not for the tenant that has paused it', async () => {
      await platform.clock.advanceTo(new Date('2090-02-01T00:00:00Z'));
      for (const tenant of ['bolt', 'cork']) expect(await memosOf(service, tenant)).toContain('stocktake 2089-06-01');
      expect(await memosOf(service, 'acme')).not.toContain('stocktake 2089-06-01');
    });
  }
});
