import { createRouter, prepared, type Router } from 'leasehold/datasource';
import { createTestDatabase, type TestDatabase } from 'leasehold/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openRouter } from './support/rig.ts';

const NOTE = prepared(
  `insert into note values ($1, current_setting('app.who', true)) returning id, who, pg_current_xact_id()::text as commit`,
  { quick: true },
);

let database: TestDatabase, router: Router;
beforeAll(async () => {
  database = await createTestDatabase();
  router = createRouter({ datasources: { main: { url: database.url } } });
  await router.db.query('create table note (id integer primary key, who text)');
});
afterAll(async () => {
  await router.close();
  await database.drop();
});

const as = (who, guard?) => router.at({ datasource: 'main', settings: { 'app.who': who }, guard });
const note = async (db, id) => (await db.query(NOTE, [id])).rows[0];

test('quick statements share commits, and each runs with its own settings and gets its own result', async () => {
  const ids = Array.from({ length: 20 }, (_, id) => id);
  const rows = await Promise.all(ids.map((id) => note(as(`caller-${id % 3}`), id)));
  expect(rows).toMatchObject(ids.map((id) => ({ id, who: `caller-${id % 3}` })));
  expect(new Set(rows.map(({ commit }) => commit)).size).toBe(3);
});

test("one tenant's statements fill larger groups, but none that another tenant is in", async () => {
  const tenants = [...Array(50).fill('acme'), 'bolt', ...Array(9).fill('acme')];
  const rows = await Promise.all(tenants.map((tenant, at) => note(as(tenant), -7000 - at)));
  const groups = [...Map.groupBy(rows, ({ commit }) => commit).values()];
  expect(groups.map(({ length }) => length)).toEqual([8, 32, 10, 8, 2]);
});

test.each([
  ['same-target', 500, 2],
  ['off', 600, 6],
])('with groupCommit %s, callers with different settings share no transaction', async (groupCommit, from, commits) => {
  const own = openRouter({ datasources: { main: { url: database.url } }, groupCommit });
  const at = (id) => own.at({ datasource: 'main', settings: { 'app.who': `caller-${id % 2}` } });
  const ids = [0, 1, 2, 3, 4, 5].map((n) => -from - n);
  await Promise.all(ids.map((id) => note(at(-id), id)));
  await Promise.all(ids.map((id) => at(-id).transaction(async (tx) => tx.defer(NOTE, [id - 10]))));
  const { rows } = await own.db.query(
    'select count(distinct who)::int as callers from note where id between $1 and $2 group by xmin::text',
    [-from - 99, -from],
  );
  expect(rows).toEqual(Array(2 * commits).fill({ callers: 1 }));
});

test("a caller with no settings does not inherit its neighbour's", async () => {
  const [, plain] = await Promise.all([note(as('ann'), 100), note(router.at({ datasource: 'main' }), 101)]);
  expect(plain.who || null).toBeNull();
});

test("one member's error, or its guard's refusal, is its alone", async () => {
  const guard = `1 / (current_setting('app.who') <> 'barred')::integer`;
  const outcomes = await Promise.allSettled([
    note(as('ann', guard), 200),
    note(as('bob', guard), 0),
    note(as('barred', guard), 201),
    note(as('cy', guard), 202),
  ]);
  expect(outcomes.map((each) => each.value?.who ?? each.reason.code)).toEqual(['ann', '23505', '22012', 'cy']);
  expect((await router.db.query('select id from note where id >= 200 order by 1')).rows).toEqual([
    { id: 200 },
    { id: 202 },
  ]);
});

test('a group that fails keeps its connection', async () => {
  const own = openRouter({ datasources: { main: { url: database.url } }, pool: { max: 1 } });
  const at = (who) => own.at({ datasource: 'main', settings: { 'app.who': who } });
  const outcomes = await Promise.allSettled([note(at('ann'), -1), note(at('bob'), -1)]);
  expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected']);
  expect(own.stats().servers[0].opened).toBe(1);
});

test('what only the first member sets holds for all, and ends with the group', async () => {
  const own = openRouter({ datasources: { main: { url: database.url } }, pool: { max: 1 } });
  const show = prepared(
    `select concat_ws(' ', current_setting('app.who', true), current_setting('search_path'),
       current_setting('lock_timeout'), current_setting('transaction_read_only')) as seen`,
    { quick: true },
  );
  const at = (who) => own.at({ datasource: 'main', settings: { 'app.who': who, search_path: 'other' } });
  const seen = await Promise.all(['ann', 'bob'].map(async (who) => (await at(who).read(show)).rows[0].seen));
  expect(seen).toEqual(['ann other 10ms on', 'bob other 10ms on']);
  expect((await own.db.query(show)).rows).toEqual([{ seen: ' "$user", public 0 off' }]);
});

test('a member that waits for a lock holds up no other, and a transaction shares nothing', async () => {
  const [locked, release] = [Promise.withResolvers(), Promise.withResolvers()];
  const holder = as('ann').transaction(async (tx) => {
    await note(tx, 300);
    locked.resolve();
    await release.promise;
    throw new Error('undone');
  });
  await locked.promise;
  const waiting = note(as('bob'), 300);
  expect(await note(as('cy'), 301)).toMatchObject({ who: 'cy' });
  release.resolve();
  await expect(holder).rejects.toThrow('undone');
  expect(await waiting).toMatchObject({ id: 300, who: 'bob' });
});

test("a deferred trigger sees the settings of its own row's caller", async () => {
  await router.db.session((session) =>
    session.script(`
      create function sign() returns trigger language plpgsql as $$
        begin update note set who = who || '/' || current_setting('app.who') where id = new.id; return null; end $$;
      create constraint trigger sign after insert on note deferrable initially deferred for each row execute function sign()`),
  );
  const [first, second] = await Promise.all([note(as('ann'), 400), note(as('bob'), 401)]);
  expect(first.commit).toBe(second.commit);
  const { rows } = await router.db.query('select who from note where id >= 400 order by id');
  expect(rows).toEqual([{ who: 'ann/ann' }, { who: 'bob/bob' }]);
});
