import { defineEntity, p } from '@mikro-orm/core';
import { isTransient } from 'leasehold/core';
import { createOrm, withDataSource } from 'leasehold/datasource';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { failure, holdOpen, insert, openRouter, scalar, useDatabases } from './support/rig.ts';

const noteAs = (name) =>
  defineEntity({ name, tableName: 'note', properties: { id: p.integer().primary(), body: p.text().nullable() } });
const Note = noteAs('Note');
const Archived = noteAs('Archived');

const rig = useDatabases('a', 'b');
let orm;
beforeAll(async () => {
  const discovery = { checkDuplicateTableNames: false };
  orm = await createOrm({ entities: [Note, Archived], entityDataSources: { b: [Archived] }, discovery });
});
afterAll(() => orm.close());
beforeEach(() => Promise.all(['a', 'b'].map((key) => rig.directly(key, 'delete from note'))));
const open = (options) => openRouter({ datasources: rig.datasources, primary: 'a', orm, ...options });

test('the ORM, Kysely and raw SQL share one transaction', async () => {
  const { db } = open();
  const work = db.transaction(async ({ em }) => {
    await insert(db, 1);
    await em.insert(Note, { id: 2 });
    await em.getKysely().insertInto('note').values({ id: 3 }).execute();
    await em.fork().execute('insert into note values (?)', [4]);
    throw new Error(`saw ${await em.count(Note)} and ${await scalar(db.query('select count(*) from note'))}`);
  });
  await expect(work).rejects.toThrow('saw 4 and 4');
  expect(await rig.ids('a')).toEqual([]);
});

test('one ORM serves every datasource, and flushes before the commit', async () => {
  const { db } = open();
  await db.transaction(async ({ em }) => em.create(Note, { id: 1 }));
  await withDataSource('b', () => db.transaction(async ({ em }) => em.create(Note, { id: 2 })));
  expect([await rig.ids('a'), await rig.ids('b')]).toEqual([[1], [2]]);
});

test("a cached query never answers with another datasource's rows", async () => {
  const { db } = open();
  await insert(db, 1);
  for (const cache of [60_000, ['notes', 60_000]]) {
    const count = () => db.transaction(({ em }) => em.count(Note, {}, { cache }));
    expect([await count(), await withDataSource('b', count)]).toEqual([1, 0]);
  }
});

test('em.transactional is a savepoint, whose entities are dropped with it', async () => {
  await open().db.transaction(async ({ em }) => {
    em.create(Note, { id: 1 });
    const inner = em.transactional(async (own) => {
      own.create(Note, { id: 2 });
      await own.insert(Note, { id: 1 });
    });
    await expect(inner).rejects.toMatchObject({ code: '23505' });
    em.create(Note, { id: 3 });
  });
  expect(await rig.ids('a')).toEqual([1, 3]);
});

test('an entity goes to its own datasource, unless a choice was made', async () => {
  const router = open();
  const create =
    (id) =>
    async ({ em }) =>
      em.create(Archived, { id });
  await router.for(Archived).transaction(create(1));
  await withDataSource('a', () => router.db.transaction(create(2)));
  await expect(router.db.transaction(create(3))).rejects.toMatchObject(
    failure('transaction-target-mismatch', 'router.for'),
  );
  expect([await rig.ids('a'), await rig.ids('b')]).toEqual([[2], [1]]);
  expect(router.for(Note)).toBe(router.db);
});

test('an entity manager works neither after its transaction nor for another datasource', async () => {
  const { db } = open();
  const kept = await db.transaction(async ({ em }) => {
    const switched = withDataSource('b', () => em.insert(Note, { id: 1 }));
    await expect(switched).rejects.toMatchObject(failure('transaction-target-mismatch'));
    return em;
  });
  await expect(kept.findAll(Note)).rejects.toMatchObject(failure('transaction-ended'));
  await expect(orm.mikro.em.fork().findAll(Note)).rejects.toMatchObject(failure('orm-unavailable'));
  await expect(open({ orm: undefined }).db.transaction(async ({ em }) => em)).rejects.toMatchObject(
    failure('orm-unavailable'),
  );
});

test('rows are streamed through a cursor', async () => {
  const { db } = open();
  await db.query('insert into note select generate_series(1, 250)');
  const notes = await db.transaction(({ em }) => Array.fromAsync(em.stream(Note, { orderBy: { id: 'asc' } })));
  expect(notes.map(({ id }) => id)).toEqual(Array.from({ length: 250 }, (_, n) => n + 1));
});

test('an outage is still known as one after passing through the ORM', async () => {
  const work = open().db.transaction(({ em }) => em.execute('select pg_terminate_backend(pg_backend_pid())'));
  await expect(work).rejects.toSatisfy(isTransient);
});

test('a transaction on a datasource that is draining can still turn to the ORM', async () => {
  const router = open({ pool: { drainTimeout: '1m' } });
  const held = await holdOpen(router.at({ datasource: 'b' }));
  const removed = router.remove('b');
  await held.finish(({ em }) => em.create(Note, { id: 1 }));
  await removed;
  expect(await rig.ids('b')).toEqual([1]);
});
