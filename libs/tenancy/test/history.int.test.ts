import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { prepared } from 'leasehold/datasource';
import { createTenancy, globalEntity, p, tenantEntity, withTenant, type Tenancy } from 'leasehold/tenancy';
import { createTestTenancy, type TestTenancy } from 'leasehold/testing';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { changesBetween, feedEpochSql, feedLostSql } from '#tenancy-internal';
import { behindTheScenes, inTenant, MODES, rowsOf, runSql } from './support/helpers.ts';

const Shelf = tenantEntity({ name: 'Shelf', properties: { code: p.integer() } });
/** With nothing omitted, its trigger takes the short way. */
const Note = tenantEntity({
  name: 'Note',
  properties: { title: p.text(), weight: p.double().nullable() },
  history: true,
});
const Book = tenantEntity({
  name: 'Book',
  properties: {
    code: p.integer(),
    title: p.text().nullable(),
    secret: p.text().nullable(),
    shelf: () => p.manyToOne(Shelf).nullable().deleteRule('cascade'),
  },
  unique: [['code']],
  partitionByTenant: 2,
  history: { omit: ['secret'], retention: '30d' },
});

let app: TestTenancy;
let tenancy: Tenancy;
let made = 0;

beforeAll(async () => {
  app = await createTestTenancy({ entities: [Shelf, Book, Note] });
  ({ tenancy } = app);
});
afterAll(() => app.close());

const newTenant = async (isolation = 'column') => (await tenancy.tenants.provision({ id: `t${++made}`, isolation })).id;
const run = (id: string, sql: string) => rowsOf(tenancy, id, sql);
const addBook = async (id: string, code = 1) =>
  (await run(id, `insert into book (code, title) values (${code}, 'a') returning id`))[0].id as string;
const entries = (id: string) =>
  behindTheScenes(app, id, `select * from leasehold.changes where tenant_id = '${id}' order by at`);
/** Each change as "title before > title after", with a dash for no row. */
const story = async (id: string) =>
  (await entries(id)).map(({ old_row, new_row }) => `${old_row?.title ?? '-'}>${new_row?.title ?? '-'}`);

test.each(MODES)('every way to write is recorded, for a %s tenant', async (mode) => {
  const id = await newTenant(mode);
  await withTenant(
    id,
    () =>
      tenancy.db.transaction(async (tx) => {
        const book = tx.em.create(Book, {
          code: 1,
          title: 'orm',
          secret: 'hush',
          shelf: tx.em.create(Shelf, { code: 1 }),
        });
        await tx.em.flush();
        book.title = 'flushed';
      }),
    { actor: 'ada', correlationId: 'request-1' },
  );
  await run(id, `update book set title = 'raw'`);
  await run(id, `insert into book (code) values (1) on conflict (tenant_id, code) do update set title = 'upsert'`);
  await run(
    id,
    `merge into book using (select 1 as code) s on book.code = s.code when matched then update set title = 'merge'`,
  );
  await inTenant(tenancy, id, (tx) =>
    tx.query(`update book set title = 'undone'`).then(() => tx.query('select 1 / 0')),
  ).catch(() => {});
  await run(id, 'delete from shelf');

  expect(await story(id)).toEqual(['->orm', 'orm>flushed', 'flushed>raw', 'raw>upsert', 'upsert>merge', 'merge>-']);
  const all = await entries(id);
  expect(all.slice(1, 3)).toMatchObject([
    { table_name: 'book', row_key: all[0].new_row.id, actor: 'ada', request_id: 'request-1' },
    { actor: null, request_id: null },
  ]);
  expect(JSON.stringify(all)).not.toMatch(/secret|hush/);
});

test('statements that share a transaction each keep their tenant, actor and request', async () => {
  const [a, b] = [await newTenant(), await newTenant()];
  const insert = prepared('insert into book (code) values ($1)', { quick: true });
  const write = (id: string, code: number) =>
    withTenant(id, () => tenancy.db.query(insert, [code]), { actor: `of-${id}`, correlationId: `r${code}` });
  await Promise.all([write(a, 0), write(b, 0)]);
  await Promise.all([write(a, 1), write(a, 2), write(b, 3), write(a, 4)]);

  const all = [...(await entries(a)), ...(await entries(b))].filter(({ new_row }) => new_row.code > 0);
  expect(new Set(all.map(({ xid }) => xid)).size).toBe(1);
  expect(all.map((each) => `${each.actor} ${each.request_id} ${each.new_row.code}`)).toEqual([
    `of-${a} r1 1`,
    `of-${a} r2 2`,
    `of-${a} r4 4`,
    `of-${b} r3 3`,
  ]);
});

test('the short way gives way to a changed key, and to a session that would lose digits', async () => {
  const id = await newTenant();
  await inTenant(tenancy, id, (tx) =>
    tx.script(`insert into note (title) values ('a'); update note set id = gen_random_uuid(), title = 'b';
      set local extra_float_digits = -9; update note set weight = 0.123456789012; set local extra_float_digits = 1; delete from note`),
  );
  expect(await story(id)).toEqual(['->a', 'a>-', '->b', 'b>b', 'b>-']);
  expect((await entries(id))[3].new_row.weight).toBe(0.123456789012);
});

test('a changed key ends one history and begins another', async () => {
  const id = await newTenant();
  const first = await addBook(id);
  const [{ id: second }] = await run(id, 'update book set id = gen_random_uuid() returning id');
  expect((await entries(id)).map(({ row_key }) => row_key)).toEqual([first, first, second]);
  expect(await story(id)).toEqual(['->a', 'a>-', '->a']);
});

test.each(['book', 'note'])(
  'a trigger that writes a %s again is recorded after the write that set it off',
  async (table) => {
    const id = await newTenant('schema');
    await behindTheScenes(
      app,
      id,
      `create function grow() returns trigger language plpgsql as $$
       begin update ${table} set title = title || '+' where id = new.id; return null; end $$;
     create trigger a_grow after insert or update on ${table} for each row
       when (length(new.title) < 3 and not leasehold.copying()) execute function grow()`,
    );
    await (table === 'book' ? addBook(id) : run(id, `insert into note (title) values ('a')`));
    await run(id, `update ${table} set title = 'b'`);
    expect(await story(id)).toEqual(['->a', 'a>a+', 'a+>a++', 'a++>b', 'b>b+', 'b+>b++']);
  },
);

test("an application's SQL can neither read, write, erase nor switch off history", async () => {
  const id = await newTenant();
  const book = await addBook(id);
  expect(await run(id, 'select * from leasehold.changes')).toEqual([]);
  for (const sql of [
    `insert into leasehold.changes values ('${id}', 'book', 'x', now(), now(), '1')`,
    `update leasehold.changes set actor = 'other'`,
    'delete from leasehold.changes',
    `select leasehold.record_rows('book', 'tenant_id', '{id}', '{}', book, book) from book`,
    `select leasehold.erase_history('book', '${book}', 'guess')`,
    `select leasehold.erase_history('book', '${book}', null)`,
    `call leasehold.drop_history('book')`,
    'select * from leasehold.erasure_secret',
    'alter table book disable trigger lh_history',
  ]) {
    await expect(run(id, sql), sql).rejects.toMatchObject({ code: '42501' });
  }
  await inTenant(tenancy, id, (tx) => tx.script(`set local leasehold.copying = 'on'; update book set title = 'b'`));
  expect(await story(id)).toEqual(['->a', 'a>b']);
});

test('an erasure takes one row of one tenant, with what its own transaction recorded, or nothing', async () => {
  const [id, other] = [await newTenant(), await newTenant()];
  const [book] = [await addBook(id), await addBook(id, 2)];
  await run(other, `insert into book (id, code, title) values ('${book}', 1, 'theirs')`);
  const erase = (fail: boolean) =>
    inTenant(tenancy, id, async ({ em }) => {
      em.remove(await em.findOneOrFail(Book, book));
      expect(await tenancy.history.erase(Book, book.toUpperCase())).toBe(2);
      if (fail) throw new Error('undone');
    });
  await expect(erase(true)).rejects.toThrow('undone');
  expect(await entries(id)).toHaveLength(2);
  await erase(false);
  expect((await entries(id)).map(({ new_row }) => new_row.code)).toEqual([2]);
  expect(await story(other)).toEqual(['->theirs']);
  await expect(withTenant(id, () => tenancy.history.erase(Shelf, book))).rejects.toThrow('keeps no history');
});

test('it goes along in moves and archives, which record nothing, and ends with its tenant', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'history-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const id = await newTenant();
  await addBook(id);
  // As if the first server's clock ran ahead of the next one's.
  await behindTheScenes(app, id, `update leasehold.changes set at = at + interval '1h' where tenant_id = '${id}'`);
  for (const isolation of ['database', 'schema'] as const) {
    await tenancy.moves.start(id, { isolation, hold: true, grace: 0 });
    await expect.poll(async () => (await tenancy.moves.get(id))!.phase, { timeout: 60_000 }).toBe('ready');
    await run(id, `update book set title = '${isolation}'`);
    await tenancy.moves.release(id);
    await tenancy.moves.wait(id);
    await tenancy.moves.dropOldCopies();
  }
  const before = await entries(id);
  expect(await story(id)).toEqual(['->a', 'a>database', 'database>schema']);

  await tenancy.archives.export(id, join(folder, 'archive'));
  await run(id, 'delete from book');
  await tenancy.archives.import(join(folder, 'archive'), { replace: true });
  expect(await entries(id)).toEqual(before);

  await tenancy.tenants.delete(id);
  await tenancy.tenants.provision({ id, isolation: 'column' });
  expect(await entries(id)).toEqual([]);
}, 120_000);

test('the copy that a move has left records nothing, when a migration changes it or the first release deletes it', async () => {
  const [id, stayer] = [await newTenant(), await newTenant()];
  for (const each of [id, stayer]) {
    await addBook(each);
    await run(each, "insert into note (title) values ('n')");
  }
  await tenancy.moves.start(id, { isolation: 'schema' });
  await tenancy.moves.wait(id);
  const owner = app.router.at({ datasource: 'main', login: 'owner' });
  for (const table of ['book', 'note']) {
    const rows = `where tenant_id in ('${id}', '${stayer}')`;
    expect((await owner.query(`update public.${table} set title = 'm' ${rows}`)).rowCount).toBe(2);
    await owner.query(`delete from public.${table} ${rows}`);
  }
  expect(await story(id)).toEqual(['->a', '->n']);
  expect(await story(stayer)).toEqual(['->a', '->n', 'a>m', 'm>-', 'n>m', 'm>-']);
}, 120_000);

test('a position that has seen an erasure is not voided by an older transaction that ends later', async () => {
  const id = await newTenant();
  const [written, goOn] = [Promise.withResolvers(), Promise.withResolvers()];
  const older = inTenant(tenancy, id, async (tx) => {
    written.resolve(await tx.query('insert into book (code) values (1) returning id'));
    await goOn.promise;
  });
  const late = (await written.promise).rows[0].id;
  const book = await addBook(id, 2);
  await withTenant(id, () => tenancy.history.erase(Book, book));
  const { system } = tenancy.home;
  const { position } = (await system.query('select pg_current_snapshot()::text as position')).rows[0];
  const isLost = async () =>
    (await system.query(`select ${feedLostSql('$1', '$2::pg_snapshot')} as lost`, [id, position])).rows[0].lost;
  goOn.resolve(undefined);
  await older;
  expect(await isLost()).toBe(false);
  await withTenant(id, () => tenancy.history.erase(Book, late));
  expect(await isLost()).toBe(true);
});

test('the feed gives each commit once, also a late one, and says when a position is void', async () => {
  const id = await newTenant();
  const look = async (from?: string) => {
    const [since, now] = ['coalesce($2::pg_snapshot, pg_current_snapshot())', 'pg_current_snapshot()'];
    const { rows } = await (
      await tenancy.databaseOf(id)
    ).system.query(
      `select ${now}::text as position, ${feedEpochSql('$1')} as epoch, ${feedLostSql('$1', since)} as lost, array(
         select (new_row ->> 'code')::int from ${changesBetween(since, now, '$1')} c
         order by at) as codes`,
      [id, from],
    );
    return rows[0] as { position: string; epoch: string; lost: boolean; codes: number[] };
  };
  const start = await look();
  const [written, goOn] = [Promise.withResolvers(), Promise.withResolvers()];
  const late = inTenant(tenancy, id, async (tx) => {
    written.resolve(await tx.query('insert into book (code) values (1)'));
    await goOn.promise;
  });
  await written.promise;
  const book = await addBook(id, 2);
  const first = await look(start.position);
  goOn.resolve(undefined);
  await late;
  const second = await look(first.position);
  expect([first.codes, second.codes, (await look(second.position)).codes]).toEqual([[2], [1], []]);
  expect(second).toMatchObject({ epoch: start.epoch, lost: false });

  await withTenant(id, () => tenancy.history.erase(Book, book));
  expect((await look(start.position)).lost).toBe(true);
  await tenancy.moves.start(id, { isolation: 'schema' });
  await tenancy.moves.wait(id);
  const moved = await look();
  expect(moved.epoch).not.toBe(start.epoch);

  const folder = mkdtempSync(join(tmpdir(), 'history-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  await tenancy.archives.export(id, join(folder, 'archive'));
  await tenancy.archives.import(join(folder, 'archive'), { replace: true });
  const imported = await look(moved.position);
  expect([imported.epoch === moved.epoch, imported.codes]).toEqual([false, []]);
});

test('the audit names a trigger that is missing, disabled or different', async () => {
  const id = await newTenant('schema');
  const findings = async () => (await tenancy.audit()).filter(({ check }) => check === 'change-trigger-missing');
  expect(await findings()).toEqual([]);
  const [{ definition, part }] = await behindTheScenes(
    app,
    id,
    `select pg_get_triggerdef(oid) as definition, (select min(inhrelid)::regclass::text from pg_inherits where inhparent = tgrelid) as part
     from pg_trigger where tgrelid = 'book'::regclass and tgname = 'lh_history'`,
  );
  for (const damage of [
    `alter table ${part} disable trigger lh_history`,
    `drop trigger lh_history on book; ${definition.replace('{secret}', '{}')}`,
    'drop trigger lh_history on book',
  ]) {
    await behindTheScenes(app, id, damage);
    expect(await findings(), damage).toMatchObject([{ severity: 'error', object: `tenant_${id}.book` }]);
  }
  await behindTheScenes(app, id, definition);

  await runSql(app.adminUrl, 'alter table book disable trigger lh_history');
  onTestFinished(async () => void (await runSql(app.adminUrl, 'alter table book enable trigger lh_history')));
  await expect((await app.open()).tenancy.start()).rejects.toThrow('change-trigger-missing');
}, 120_000);

test('entries past the retention are purged in every database, and the others stay', async () => {
  const ids = [await newTenant(), await newTenant('database')];
  for (const id of ids) {
    await addBook(id);
    await behindTheScenes(
      app,
      id,
      `update leasehold.changes set at = at - interval '31 days' where tenant_id = '${id}'`,
    );
    await run(id, `update book set title = 'b'`);
  }
  expect(await tenancy.history.purge()).toBe(2);
  for (const id of ids) expect(await story(id)).toEqual(['a>b']);
  await tenancy.history.purge(new Date(Date.now() + 31 * 86_400_000));
  for (const id of ids) expect(await story(id)).toEqual([]);
});

test.each([
  [{ omit: ['titel'] }, 'Did you mean "title"'],
  [{ omit: ['id'] }, 'the key names the row'],
  [{ omit: ['team'] }, 'its rules need it'],
  [{ omit: 'title' }, 'a list of properties'],
  [{ keep: '1d' }, 'has no option "keep"'],
  [{ retention: 'for ever' }, 'is not a duration'],
  [{ retention: 0 }, 'above zero'],
  ['yes', 'must be true'],
])('history: %j is refused', async (history, message) => {
  const properties = { title: p.text(), team: p.text() };
  const Note = tenantEntity({ name: 'Note', properties, rules: { agent: { read: { team: 'red' } } }, history });
  await expect(createTenancy({ router: app.router, home: 'main', entities: [Note] })).rejects.toThrow(message);
});

test('a global entity cannot have a history', async () => {
  const Unit = globalEntity({ name: 'Unit', properties: {}, history: true });
  await expect(createTenancy({ router: app.router, home: 'main', entities: [Unit] })).rejects.toThrow('is global');
});
