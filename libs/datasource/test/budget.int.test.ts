import { withDataSource } from 'leasehold/datasource';
import { describe, expect, test } from 'vitest';
import { eventually, failure, holdOpen, openRouter, scalar, useDatabases, whereIs } from './support/rig.ts';

const rig = useDatabases('a', 'b', 'c');
const open = (options) => openRouter({ datasources: rig.datasources, primary: 'a', ...options });
const server = (router) => router.stats().servers[0];
const times = (count, work) => Promise.all(Array.from({ length: count }, (_, index) => work(index)));
const finishAll = (held) => Promise.all(held.map(({ finish }) => finish()));
const INDEPENDENT = { propagation: 'independent' };

describe('fairness', () => {
  test.each([
    ['in the same database', (name) => ({ datasource: 'a', settings: { 'app.tenant': name } })],
    ['in databases of their own', (name) => ({ datasource: name })],
  ])('one tenant bursts while others trickle, %s: it borrows spare connections and starves nobody', async (_, of) => {
    const router = open({ budget: 6, pool: { acquireTimeout: '1m' } });
    const [burster, ...others] = ['a', 'b', 'c'].map((name) => router.at(of(name)));
    let bursting = true;
    let served = 0;
    const burst = times(300, async () => {
      for (; bursting; served++) await burster.query('select pg_sleep(0.01)');
    });
    await eventually(() => router.stats().datasources[0].busy).toBe(5);

    // First come, first served would put each of these behind the 295 that are waiting.
    const overtakenBy = [];
    for (const db of [...others, ...others]) {
      const before = served;
      overtakenBy.push(await db.transaction(async (tx) => (await tx.query('select'), served - before)));
    }
    bursting = false;
    await burst;
    expect(Math.max(...overtakenBy)).toBeLessThan(200);
  });

  test('targets take turns, whoever came first', async () => {
    const router = open({ budget: 1 });
    const held = await holdOpen(router.db);
    let order = '';
    const waiting = [...'xxxxyyz'].map((queue) =>
      router
        .at({ datasource: 'a', queue })
        .query('select')
        .then(() => (order += queue)),
    );
    await Promise.all([held.finish(), ...waiting]);
    expect(order).toBe('xyzxyxx');
  });

  test("a datasource's own limit leaves the rest of the budget to others", async () => {
    const datasources = { ...rig.datasources, a: { ...rig.datasources.a, pool: { max: 2 } } };
    const router = open({ datasources, pool: { max: 3, acquireTimeout: 50 } });
    const held = [
      ...(await times(2, () => holdOpen(router.db))),
      ...(await times(3, () => holdOpen(router.at({ datasource: 'b' })))),
    ];
    for (const datasource of 'ab')
      await expect(whereIs(router.at({ datasource }))).rejects.toMatchObject(failure('connection-timed-out'));
    expect(await whereIs(router.at({ datasource: 'c' }))).toBe('c');
    await finishAll(held);
  });

  test('datasources that name different servers have different budgets', async () => {
    const datasources = { ...rig.datasources, b: { ...rig.datasources.b, server: 'reporting' } };
    const router = open({ datasources, budget: { max: 1, servers: { reporting: 7 } } });
    const held = await holdOpen(router.db);
    expect(await whereIs(router.at({ datasource: 'b' }))).toBe('b');
    expect(router.stats().servers).toMatchObject([
      { budget: 1, busy: 1 },
      { server: 'reporting', budget: 7, idle: 1 },
    ]);
    await held.finish();
  });
});

describe('every request in a full pool opens an independent inner transaction: no deadlock', () => {
  const select = (tx) => tx.query('select');
  const inner = (db, work = select, datasource = 'a') =>
    withDataSource(datasource, () => db.transaction(work, INDEPENDENT));

  test.each([
    ['on the same datasource', 4, (db) => inner(db)],
    ['on another datasource', 4, (db) => inner(db, select, 'b')],
    ['several at once', 2, (db) => times(3, () => inner(db))],
    ['two deep', 8, (db) => inner(db, (tx) => select(tx).then(() => inner(db)))],
  ])('%s', async (_, budget, nested) => {
    const router = open({ budget, pool: { acquireTimeout: '30s' } });
    const full = Promise.withResolvers();
    const requests = times(20, () =>
      router.db.transaction((tx) =>
        select(tx)
          .then(() => full.promise)
          .then(() => nested(router.db)),
      ),
    );
    await eventually(() => server(router).busy).toBe(budget - (budget < 8 ? 1 : 2));
    full.resolve();
    await requests;
    expect(server(router)).toMatchObject({ busy: 0, waiting: 0, timeouts: 0 });
  });

  test.each([
    ['beside its own first statement', (db, tx) => Promise.all([select(tx), inner(db)])],
    [
      'and sends its own first statement from inside that',
      (db, tx) => inner(db, (own) => select(own).then(() => select(tx))),
    ],
  ])('%s', async (_, request) => {
    const router = open({ budget: 2, pool: { acquireTimeout: '30s' } });
    await times(20, () => router.db.transaction((tx) => request(router.db, tx)));
    expect(server(router)).toMatchObject({ busy: 0, waiting: 0, timeouts: 0 });
  });
});

describe('connections', () => {
  const pidOf = (db) => scalar(db.query('select pg_backend_pid()'));

  test('none is opened before its first use, and an idle one makes room for another database', async () => {
    const router = open({ budget: 1 });
    expect(server(router).opened).toBe(0);
    for (const datasource of 'ab') await whereIs(router.at({ datasource }));
    expect((await rig.backends()).map(({ datname }) => datname)).toEqual([rig.nameOf('b')]);
    expect(server(router)).toMatchObject({ open: 1, opened: 2, evicted: 1 });
  });

  test('idle ones are closed after a while', async () => {
    const router = open({ pool: { idleTimeout: 20 } });
    await times(3, () => whereIs(router.db));
    await eventually(rig.backends).toEqual([]);
  });

  test('one is reused until it is too old', async () => {
    const { db } = open();
    expect(await pidOf(db)).toBe(await pidOf(db));
    const shortLived = open({ pool: { maxLifetime: 0 } }).db;
    expect(await pidOf(shortLived)).not.toBe(await pidOf(shortLived));
  });

  test('a brief visit leaves none behind', async () => {
    await open().db.transaction(whereIs, { brief: true });
    await eventually(rig.backends).toEqual([]);
  });

  test('closeDatabase closes those of one database, and later work opens new ones', async () => {
    const router = open();
    for (const datasource of 'ab') await whereIs(router.at({ datasource }));
    await router.closeDatabase({ datasource: 'a', database: rig.nameOf('b') });
    expect((await rig.backends()).map(({ datname }) => datname)).toEqual([rig.nameOf('a')]);
    expect(await whereIs(router.at({ datasource: 'b' }))).toBe('b');
  });
});

describe('time-outs', () => {
  test('statements and idle transactions have limits by default', async () => {
    const { db } = open();
    expect(await scalar(db.query('show statement_timeout'))).toBe('30s');
    expect(await scalar(db.query('show idle_in_transaction_session_timeout'))).toBe('1min');
  });

  test('a slow statement is cancelled, unless its transaction lifts the limit', async () => {
    const { db } = open({ budget: 1, pool: { statementTimeout: 300 } });
    await db.transaction((tx) => tx.query('select pg_sleep(0.35)'), { statementTimeout: 0 });
    await expect(db.query('select pg_sleep(30)')).rejects.toMatchObject({ code: '57014' });
  });

  test('a transaction that is left idle is ended, and writes nothing', async () => {
    const router = open({ pool: { idleInTransactionTimeout: 50 } });
    const held = await holdOpen(router.db, (tx) => tx.query('insert into note values (1)'));
    await eventually(() => server(router).open).toBe(0);
    await expect(held.finish()).rejects.toMatchObject(failure('connection-lost', 'idle-in-transaction'));
    expect(await rig.ids('a')).toEqual([]);
  });
});
