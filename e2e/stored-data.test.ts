import { existsSync, globSync } from 'node:fs';
import { basename, join } from 'node:path';
import { withTenant } from 'leasehold/tenancy';
import { createTestPlatform } from 'leasehold/testing';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { archiveIn, backupIn, restore, SECRET_KEYS } from './stored-data/data-set.ts';
import { CRATE_REQUEST, depot, Guest, tallies, TENANTS } from './stored-data/depot.ts';
import { Approval, DUE, Paid } from './stored-data/desk.ts';
import { signingDepot } from './stored-data/platform.ts';
import { eventually } from './support/api.ts';

const folders = globSync(join(import.meta.dirname, 'stored-data/[0-9]*'));

describe.each(folders.map((folder) => [basename(folder), folder]))('the data set %s', (_name, folder) => {
  // The first data set has no backup, and no desk.
  const hasDesk = existsSync(backupIn(folder));
  let platform, service;

  beforeAll(async () => {
    platform = await createTestPlatform({ LEASEHOLD_SECRET_KEYS: SECRET_KEYS });
    await restore(platform, folder);
    service = await platform.start((hasDesk ? signingDepot : depot)({ canShip: true }));
  });
  afterAll(() => platform.close());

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
});
