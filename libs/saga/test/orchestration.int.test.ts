import { refuse } from 'leasehold/saga';
import { currentScope, withTenant } from 'leasehold/tenancy';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { asAcme, gate, openBank, startAll, TENANTS, until, type Bank } from './support/bank.ts';
import { emptySaga, timeline } from './support/shop.ts';

let world: Bank;
beforeAll(async () => void (world = await openBank(TENANTS)));
afterEach(() => world.clear());
afterAll(() => world.close());

const o1 = [{ order: 'o1' }, { id: 'o1' }] as const;
const rowsOf = async (table: string) =>
  (await world.tenancy.home.system.query(`select from leasehold.${table}`)).rowCount;

describe('a saga', () => {
  it('completes or is undone as its tenant and actor, in every mode of isolation, and leaves no timer', async () => {
    const { Pay, Refund, Ship, instance, bank, write, ledger } = world.scene();
    const saga = emptySaga()
      .step('pay', { send: Pay, undo: Refund })
      .step('ship', { send: Ship })
      .onCompleted(({ tx, id }) => write(tx, id, `completed by ${currentScope()?.actor}`))
      .onCompensated(({ tx, id, failure }) => write(tx, id, `compensated: ${failure.reason}`));
    const shop = instance('shop');
    shop.sagas.register(saga);
    await startAll(shop, bank({ ship: (order) => order === 'heavy' && refuse('no') }));

    for (const tenant of Object.keys(TENANTS)) {
      for (const id of ['light', 'heavy']) {
        await withTenant(tenant, () => shop.sagas.start(saga, { order: id }, { id }), { actor: 'ada' });
      }
    }
    for (const tenant of Object.keys(TENANTS)) {
      await shop.reaches('completed', 'light', tenant);
      expect(await ledger('light', tenant)).toEqual(['pay', 'ship', 'completed by ada']);
      expect(timeline(await shop.reaches('compensated', 'heavy', tenant)).join()).toBe(
        'started,sent pay,succeeded pay,sent ship,refused ship,compensating,sent pay undo,succeeded pay undo,' +
          'succeeded onCompensated,compensated',
      );
      expect(await ledger('heavy', tenant)).toEqual(['pay', 'refund', 'compensated: no']);
    }
    expect(await rowsOf('delayed_messages')).toBe(0);
  });

  it('starts once for one id however many race, and not at all in a transaction that rolls back', async () => {
    const { Pay, instance, write, ledger } = world.scene();
    const saga = emptySaga()
      .step('note', { run: async ({ tx, input }) => void (await write(tx, input.order, 'note')) })
      .step('pay', { send: Pay });
    const { sagas } = instance('shop');
    sagas.register(saga);
    const starts = await Promise.all(Array.from({ length: 6 }, () => asAcme(() => sagas.start(saga, ...o1))));
    expect(starts.filter(({ started }) => started)).toHaveLength(1);

    const undone = world.tenancy.db.transaction.bind(null, async () => {
      await sagas.start(saga, { order: 'o1' });
      throw new Error('changed my mind');
    });
    await expect(asAcme(undone)).rejects.toThrow('changed my mind');
    expect([await ledger(), await rowsOf('sagas'), await rowsOf('outbox')]).toEqual([['note'], 1, 1]);
  });

  it('rolls back a local step whose SQL fails, and keeps the steps before it until they are undone', async () => {
    const { instance, write, ledger } = world.scene();
    const saga = emptySaga()
      .step('first', {
        run: async ({ tx }) => void (await write(tx, 'o1', 'first')),
        undo: ({ tx }) => write(tx, 'o1', 'undo'),
      })
      .step('second', { run: ({ tx }) => write(tx, 'o1', 'second').then(() => tx.query('select 1 / 0')), retries: 0 });
    const { sagas } = instance('shop');
    sagas.register(saga);
    const { id } = await asAcme(() => sagas.start(saga, { order: 'o1' }));
    expect((await asAcme(() => sagas.get(id))).failure).toMatchObject({ step: 'second', message: 'division by zero' });
    expect(await ledger()).toEqual(['first', 'undo']);
  });

  it('goes on to its next command without reading its row, which it does only to run local work', async () => {
    const { Pay, Ship, instance, bank } = world.scene();
    const saga = emptySaga()
      .step('pay', { send: Pay })
      .step('ship', { send: Ship })
      .onCompleted(() => {});
    const { db } = world.tenancy;
    let reads = 0;
    const transaction: typeof db.transaction = (work, options) =>
      db.transaction((tx) => {
        const query = tx.query.bind(tx);
        return work(Object.assign(tx, { query: (...args: Parameters<typeof query>) => (reads++, query(...args)) }));
      }, options);
    const shop = instance('shop', { tenancy: { ...world.tenancy, db: { ...db, transaction } } });
    shop.sagas.register(saga);
    await startAll(shop, bank());
    await shop.reaches('completed', (await asAcme(() => shop.sagas.start(saga, { order: 'o1' }))).id);
    expect(reads).toBe(1);
  });

  it('does not go on from what an instance remembers when another has aborted it since', async () => {
    const { Pay, Refund, Ship, instance, bank, ledger } = world.scene();
    const saga = emptySaga().step('pay', { send: Pay, undo: Refund }).step('ship', { send: Ship });
    const [shop, other, paying] = [instance('shop'), instance('shop'), gate()];
    for (const { sagas } of [shop, other]) sagas.register(saga);
    await startAll(shop, bank({ pay: paying.pass }));
    await asAcme(() => shop.sagas.start(saga, ...o1));
    await paying.reached;
    await asAcme(() => other.sagas.abort('o1'));
    paying.open();
    expect(timeline(await shop.reaches('compensated'))).not.toContain('sent ship');
    expect(await ledger()).toEqual(['pay', 'refund']);
  });
});

describe('timers', () => {
  it('compensates a step whose success arrives after its time-out, though the instance that set the timer is gone', async () => {
    const { Pay, Refund, instance, bank, ledger } = world.scene();
    const saga = emptySaga().step('pay', { send: Pay, undo: Refund, timeout: 200, retriesUntilStuck: 1000 });
    const [gone, shop, paying] = [instance('shop'), instance('shop'), gate()];
    for (const { sagas } of [gone, shop]) sagas.register(saga);
    await asAcme(() => gone.sagas.start(saga, ...o1));
    await startAll(shop, bank({ pay: paying.pass }));
    await Promise.all([paying.reached, shop.reaches('compensating')]);
    paying.open();
    expect((await shop.reaches('compensated')).failure).toMatchObject({ kind: 'timed-out', step: 'pay' });
    expect(await ledger()).toEqual(['pay', 'refund']);
  });

  it('has no effect when it fires just after the reply', async () => {
    const { Pay, Refund, Ship, instance, bank, ledger } = world.scene();
    const saga = emptySaga()
      .step('pay', { send: Pay, undo: Refund, timeout: '1h' })
      .step('ship', { send: Ship, timeout: '2h' });
    const [shop, shipping] = [instance('shop'), gate()];
    shop.sagas.register(saga);
    await startAll(shop, bank({ ship: shipping.pass }));
    await asAcme(() => shop.sagas.start(saga, ...o1));
    await shipping.reached;

    // The timer of the first step still stands, and its hour is up now.
    const { rowCount } = await world.tenancy.home.system.query('update leasehold.delayed_messages set due_at = now()');
    expect(rowCount).toBe(1);
    await until(async () => expect(await shop.handled()).toBe(2));
    shipping.open();
    expect(timeline(await shop.reaches('completed'))).not.toContain('timed-out pay');
    expect(await ledger()).toEqual(['pay', 'ship']);
  });
});

describe('when a step is added to a definition while sagas wait', () => {
  function versions() {
    const scene = world.scene();
    const first = (version: number) => emptySaga('order', version).step('pay', { send: scene.Pay });
    const longer = (version: number) => first(version).step('ship', { send: scene.Ship });
    return { ...scene, v1: first(1), v2: longer(2), changedInPlace: longer(1) };
  }

  it('they finish on their own version', async () => {
    const { v1, v2, instance, bank, ledger } = versions();
    const [before, after] = [instance('shop'), instance('shop')];
    before.sagas.register(v1);
    after.sagas.register(v1, v2);
    await asAcme(() => before.sagas.start(v1, ...o1));
    await asAcme(() => after.sagas.start(v2, { order: 'o2' }, { id: 'o2' }));
    await startAll(after, bank());
    await Promise.all([after.reaches('completed'), after.reaches('completed', 'o2')]);
    expect([await ledger(), await ledger('o2')]).toEqual([['pay'], ['pay', 'ship']]);
  });

  it('one whose version is unknown waits and alerts, and ends when that version is back', async () => {
    const { v1, v2, changedInPlace, instance, bank, ledger } = versions();
    const [old, forgetful] = [instance('shop'), instance('shop')];
    old.sagas.register(v1);
    forgetful.sagas.register(changedInPlace, v2);
    await asAcme(() => old.sagas.start(v1, ...o1));
    await startAll(forgetful, bank());
    await until(() => expect(world.errors).toContain('A saga has to wait'));
    expect(await forgetful.sagas.stats()).toMatchObject({ running: 1, unknownVersion: 1 });
    await expect(asAcme(() => forgetful.sagas.abort('o1'))).rejects.toMatchObject({ code: 'saga-version-unknown' });

    await forgetful.messaging.stop();
    await startAll(old);
    await old.reaches('completed');
    expect(await ledger()).toEqual(['pay']);
  });
});

describe('operations', () => {
  it('lists across databases page by page, and shows a tenant only its own', async () => {
    const { Pay, instance } = world.scene();
    const saga = emptySaga().step('pay', { send: Pay });
    const { sagas } = instance('shop');
    sagas.register(saga);
    for (const tenant of ['acme', 'cork', 'bolt']) {
      await withTenant(tenant, () => sagas.start(saga, { order: 'o1' }, { id: `of-${tenant}` }));
    }
    const first = await sagas.list({ limit: 2 });
    const second = await sagas.list({ limit: 2, cursor: first.nextCursor! });
    expect([...first.items, ...second.items].map(({ id }) => id)).toEqual(['of-bolt', 'of-cork', 'of-acme']);
    expect(second.nextCursor).toBeNull();
    expect((await sagas.list({ status: 'stuck' })).items).toEqual([]);
    expect((await sagas.list({ name: 'other' })).items).toEqual([]);
    await expect(sagas.list({ cursor: 'x' })).rejects.toMatchObject({ code: 'saga-query-invalid' });
    expect(await sagas.stats()).toMatchObject({ running: 3, stuck: 0, unknownVersion: 0, unreachableDatabases: 0 });

    expect((await asAcme(() => sagas.list())).items).toMatchObject([{ id: 'of-acme', tenant: 'acme' }]);
    for (const call of ['get', 'abort'] as const) {
      await expect(asAcme(() => sagas[call]('of-bolt'))).rejects.toMatchObject({ code: 'saga-not-found' });
    }
  });

  it('deletes ended sagas, their history and fences after the retention, and never a saga under way', async () => {
    const { Pay, instance, bank } = world.scene();
    const saga = emptySaga().step('pay', { send: Pay });
    const [shop, participant] = [instance('shop'), bank()];
    shop.sagas.register(saga);
    await startAll(shop, participant);
    await asAcme(() => shop.sagas.start(saga, ...o1));
    await shop.reaches('completed');
    await participant.messaging.stop();
    await asAcme(() => shop.sagas.start(saga, { order: 'o2' }, { id: 'o2' }));

    expect(await shop.sagas.purge()).toEqual({ sagas: 0, fences: 0 });
    const hasty = instance('shop', { retention: { sagas: 1, fences: 1 } });
    expect(await hasty.sagas.purge()).toEqual({ sagas: 1, fences: 1 });
    expect((await shop.sagas.list()).items).toMatchObject([{ id: 'o2' }]);
    expect(await rowsOf('saga_history')).toBe(1);
  });
});
