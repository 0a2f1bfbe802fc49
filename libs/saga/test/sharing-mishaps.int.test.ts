import { newId } from 'leasehold/core';
import { withTenant } from 'leasehold/tenancy';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { startPooler } from '../../datasource/test/support/start-pooler.ts';
import { openBank, TENANTS } from './support/bank.ts';
import { seemBusy, startTrade } from './support/busy-trade.ts';

let world;
beforeAll(async () => void (world = await openBank(TENANTS)));
seemBusy();
afterEach(() => world.clear());
afterAll(() => world.close());

describe('shared transactions behind PgBouncer', () => {
  let pooler, pooled;

  beforeAll(async () => {
    const { url, logins } = world.datasource;
    pooler = await startPooler(url, [new URL(url).username, ...Object.values(logins).map(({ user }) => user)], 2);
    pooled = await world.open({ datasource: { ...world.datasource, url: pooler.url, pool: { pooler: true } } });
    await pooled.tenancy.start();
  });
  afterAll(async () => {
    await pooled.tenancy.close();
    await pooled.router.close();
    await pooler.stop();
  });

  it('keep tenants apart that take turns on the same backends', async () => {
    const trade = await startTrade(world, pooled.tenancy);
    const tenants = Object.keys(TENANTS);
    const orders = await Promise.all(tenants.map(trade.share));
    expect(await Promise.all(tenants.map(trade.settled))).toEqual(orders.map((own) => own.sort()));
  });

  it('are done again after a statement that takes too long, a lost backend and a crash of the pooler', async () => {
    const trade = await startTrade(world, pooled.tenancy);
    const mishaps = [
      (tx) => tx.query('select pg_sleep(600)'),
      (tx) => tx.query('select pg_terminate_backend(pg_backend_pid())'),
      () => pooler.restart(),
    ];
    const orders = [];
    for (const mishap of mishaps) {
      orders.push(...(await trade.interrupt('acme', 'paid', mishap)).orders);
      expect(await trade.settled('acme')).toEqual(orders.sort());
    }
  });
});

describe("a tenant's id that is used again", () => {
  it.each([
    ['a command that waits in its turn', 'paid', 'column', newId],
    ['a reply that waits in its turn', 'completed', 'database', newId],
    ['a command that waits in its turn, where tenants have no lives', 'paid', 'schema', () => undefined],
    ['a command that waits before its turn, where tenants have no lives', 'paid', 'column', () => undefined, true],
  ])('gets nothing of %s', async (_, entry, isolation, newLife, early) => {
    const { tenants, db } = world.tenancy;
    const id = `again-${newId().slice(-8)}`;
    await tenants.provision({ id, isolation, life: newLife() });
    const trade = await startTrade(world);
    const held = await trade.hold(id, entry, early);
    await tenants.delete(id);
    await tenants.provision({ id, isolation, life: newLife() });
    held.release();
    await trade.drained();
    expect(await trade.ledger(id)).toEqual(new Map());

    const orders = await trade.share(id);
    expect(await trade.settled(id)).toEqual(orders.sort());
    const fences = await withTenant(id, () => db.query('select from leasehold.saga_fences'));
    expect(fences.rowCount).toBe(orders.length);
  });
});
