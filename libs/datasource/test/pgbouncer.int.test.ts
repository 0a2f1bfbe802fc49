import { prepared } from 'leasehold/datasource';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { request } from './support/requester.ts';
import { eventually, failure, insert, openRouter, scalar, useDatabases } from './support/rig.ts';
import { startPooler } from './support/start-pooler.ts';

const rig = useDatabases('a');
let pooler;

beforeAll(async () => void (pooler = await startPooler(rig.urlOf('a'), [rig.role])));
afterAll(() => pooler?.stop());

const open = (pool, datasource) =>
  openRouter({ datasources: { a: { url: pooler.url, ...datasource } }, pool: { pooler: true, ...pool } });

test('clients that share one backend each keep their own settings, and prepare nothing on it', async () => {
  const router = open();
  const WHO = prepared(`select current_setting('app.who') as who, pg_backend_pid() as pid`);
  const names = Array.from({ length: 60 }, (_, n) => `client ${n}`);
  const results = await Promise.all(
    names.map((name, n) => {
      const db = router.at({ datasource: 'a', settings: { 'app.who': name } });
      return n % 3 === 0
        ? db.transaction((tx) => tx.query(WHO).then(() => tx.query(WHO)))
        : db[n % 2 ? 'query' : 'read'](WHO);
    }),
  );
  expect(results.map(({ rows }) => rows[0].who)).toEqual(names);
  expect(new Set(results.map(({ rows }) => rows[0].pid)).size).toBe(1);
  expect(router.stats().servers[0].opened).toBeGreaterThan(1);
  expect((await router.db.query(WHO)).rows[0].who).toBe('');
  expect(await scalar(router.db.query('select count(*) from pg_prepared_statements'))).toBe('0');
});

test('transactions, savepoints, batches and init scripts work', async () => {
  const { db } = open({}, { init: ['insert into note values (1)'] });
  await db.transaction(async (tx) => {
    await insert(tx, 2);
    await db.transaction(() => insert(db, 3).then(() => insert(db, 1)), { propagation: 'savepoint' }).catch(() => {});
    tx.defer('insert into note values (4)');
  });
  const batch = db.batch([5, 1].map((id) => ({ sql: 'insert into note values ($1)', values: [id] })));
  await expect(batch).rejects.toMatchObject({ code: '23505' });
  expect(await rig.ids('a')).toEqual([1, 2, 4]);
});

test("time-outs hold, and do not reach the backend's next client", async () => {
  await expect(open({ statementTimeout: 100 }).db.query('select pg_sleep(30)')).rejects.toMatchObject({
    code: '57014',
  });
  const limit = open().db.session((session) => session.query('show statement_timeout'));
  expect(await scalar(limit)).toBe('0');
});

test("a session's settings, which would leak, are refused", async () => {
  const session = open()
    .at({ datasource: 'a', settings: { 'app.who': 'ann' } })
    .session(async () => {});
  await expect(session).rejects.toMatchObject(failure('engine-unsupported', 'leak'));
});

test('without pool.pooler, the error names that setting', async () => {
  const query = open({ pooler: false }).db.query('select');
  await expect(query).rejects.toMatchObject(failure('datasource-unreachable', 'set pool.pooler'));
});

test("a read whose client has left is cancelled, and the backend's next client is not", async () => {
  const [{ db }, other] = [open({ statementTimeout: 0 }), open()];
  const sleeping = async () => (await rig.backends()).filter(({ wait_event }) => wait_event === 'PgSleep').length;
  const { leave } = request(() => db.query('select pg_sleep(600)'));
  await eventually(sleeping).toBe(1);
  expect(await leave()).toMatchObject(failure('request-abandoned'));
  await eventually(sleeping).toBe(0);

  // These end by themselves at about the time of their cancel.
  for (const seconds of [0.15, 0.19, 0.2, 0.21]) {
    const late = request(() => db.query('select pg_sleep($1)', [seconds]));
    setTimeout(late.leave, 20);
    for (let ended = false; !ended;) {
      void late.outcome.then(() => (ended = true));
      expect(await scalar(other.db.query('select 1, pg_sleep(0.03)'))).toBe(1);
    }
  }
});
