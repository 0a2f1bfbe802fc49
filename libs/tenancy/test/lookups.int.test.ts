import { p, tenantEntity, withTenant } from 'leasehold/tenancy';
import { createTestTenancy, type TestTenancy } from 'leasehold/testing';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

const Note = tenantEntity({
  name: 'Note',
  properties: { title: p.text(), price: p.decimal(), team: p.integer() },
  indexes: [{ properties: ['price', 'id'] }, { properties: ['title'], type: 'trigram' }],
  search: ['title'],
});

let app: TestTenancy;

const query = async (sql: string, values: unknown[] = [], tenant = 'a') =>
  (await withTenant(tenant, () => app.tenancy.db.query(sql, values))).rows;
const find = async (lookup: object, tenant = 'a', table = 'note') =>
  (await query(`select title from leasehold.find_rows(null::${table}, $1)`, [JSON.stringify(lookup)], tenant)).map(
    ({ title }) => title,
  );
const count = async (lookup: object) =>
  Number((await query(`select leasehold.count_rows('note', $1) as n`, [JSON.stringify(lookup)]))[0]!.n);
const asOwner = (sql: string) =>
  app.router
    .at({ datasource: 'main', login: 'owner' })
    .transaction((tx) => tx.script(`set local search_path = public, reference; ${sql}`));
const requestRole = async () => `"${(await query('select current_user as name'))[0]!.name}"`;
const findings = async () =>
  (await app.tenancy.audit())
    .filter(({ check }) => check.startsWith('index-'))
    .map(({ check, object }) => `${check} ${object}`);

async function whileAltered(change: string, undo: string, work: () => Promise<void>) {
  await asOwner(change);
  await work().finally(() => asOwner(undo));
}

beforeAll(async () => {
  app = await createTestTenancy({ entities: [Note], tenants: { a: 'column', b: 'column' } });
  await query(`insert into note (title, price, team) select 'note ' || n, n, n % 100 from generate_series(1, 2000) n`);
  await query(
    `insert into note (title, price, team) select 'secret note ' || n, n, 0 from generate_series(1, 50) n`,
    [],
    'b',
  );
  await asOwner('analyze note');
});
afterAll(() => app?.close());

describe('find_rows and count_rows', () => {
  test('give the rows of the tenant in scope, in order', async () => {
    const cheap = { where: [['price', '<=', 5]], orderBy: [['price', 'desc']] };
    expect(await find({ ...cheap, limit: 2, offset: 1 })).toEqual(['note 4', 'note 3']);
    expect(await find({ ...cheap, limit: 1 }, 'b')).toEqual(['secret note 5']);
    expect([await count(cheap), await count({ ...cheap, limit: 3 }), await count({})]).toEqual([5, 3, 2000]);
    expect(
      await find({
        where: [
          {
            or: [
              ['title', 'ilike', '%secret%'],
              ['tenant_id', '=', 'b'],
            ],
          },
        ],
      }),
    ).toEqual([]);
    expect(await count({ search: { for: 'secret', in: ['title'] } })).toBe(0);
  });

  test('give the page of the plain query, however common the matches are and wherever they begin', async () => {
    const index = 'create index note_band on note (tenant_id, (team / 10))';
    const cases = [
      ...['%', '%7', '%77', '%777', 'note 1___', 'none'].map((like) => [
        ['title', 'like', like],
        `title like '${like}'`,
      ]),
      ...[0, 9, 10].map((band) => [['note_band', '=', band], `team / 10 = ${band}`]),
    ];
    await whileAltered(index, 'drop index note_band', async () => {
      for (const [condition, sql] of cases) {
        for (const [orderBy, order] of [
          [['price'], 'price'],
          [[['price', 'desc'], 'note_band'], 'price desc'],
        ]) {
          const all = (await query(`select title from note where ${sql} order by ${order}`)).map(({ title }) => title);
          for (const limit of [1, 20, 300]) {
            expect(await find({ where: [condition], orderBy, limit, offset: 1 })).toEqual(all.slice(1, 1 + limit));
          }
        }
      }
    });
  });

  test('leave no cursor open, in which the caller could read on with the rights of the system role', async () => {
    const cursors = (where: unknown[]) =>
      withTenant('a', () =>
        app.tenancy.db.transaction(async (tx) => {
          const lookup = JSON.stringify({ where: [where], orderBy: ['price'], limit: 3 });
          await tx.query('select from leasehold.find_rows(null::note, $1)', [lookup]);
          return (await tx.query(`select statement from pg_cursors where name <> ''`)).rows;
        }),
      );
    expect([await cursors(['title', 'like', '%']), await cursors(['title', 'like', 'none'])]).toEqual([[], []]);
  });

  test('fail with no tenant', async () => {
    const { db } = app.router;
    await expect(db.query(`select leasehold.count_rows('note', '{}')`)).rejects.toThrow('no tenant is in scope');
  });

  test.each([
    { where: [['price > 0 or true --', '=', 1]] },
    { where: [['price', '> 0 or true or price >', 1]] },
    { where: [['title', '~', '(']] },
    { where: [['title', 'like', 'secret\\']] },
    { where: [['title', '=']] },
    { where: [{ and: [], or: [] }] },
    { where: [{}] },
    { where: 'true' },
    { where: [[['price', 'title::int'], '>', [1, 1]]] },
    { orderBy: ['title::int'] },
    { orderBy: [['price', 'desc, title::int']] },
    { search: { for: 'note', in: ['title::int'] } },
    { search: 'note' },
    { were: [] },
  ])('refuse %j', async (lookup) => {
    await expect(find(lookup)).rejects.toThrow('the query is not valid');
  });

  test('take values as values', async () => {
    for (const text of ["' or true --", "\\' or true --", '$$', '%1$s', "x'::text) or (true"]) {
      expect(
        await find({
          where: [
            {
              or: [
                ['title', '=', text],
                ['title', 'in', [text]],
              ],
            },
          ],
        }),
      ).toEqual([]);
      expect(await find({ search: { for: `nothing ${text}`, in: ['title'] } })).toEqual([]);
    }
    await expect(find({ limit: '1) found; select 1 --' })).rejects.toThrow('invalid input syntax');
  });

  test("show no other tenant's value in an error", async () => {
    // The expression fails for every title that the index leaves out, and quotes it.
    const index = `create index note_number on note (tenant_id, (title::numeric)) where title ~ '^[0-9]+$'`;
    await whileAltered(index, 'drop index note_number', async () => {
      for (const page of [{}, { orderBy: ['price'], limit: 5 }]) {
        const error = await find({ where: [['note_number', '>', 0]], ...page }, 'b').catch((thrown) => thrown);
        expect(error.message).toMatch(/invalid input syntax.*"secret note \d+"/);
        expect(error.where).not.toContain('candidates');
      }
    });
  });

  test('need the right to read the table', async () => {
    const role = await requestRole();
    await whileAltered(`revoke select on note from ${role}`, `grant select on note to ${role}`, async () => {
      await expect(count({})).rejects.toThrow('permission denied');
    });
    await expect(query(`select leasehold.count_rows('leasehold.tenants', '{}')`)).rejects.toThrow('permission denied');
  });

  test("are the only way to the function that has the system role's rights", async () => {
    expect(await query(`select * from leasehold.candidates('note', '{}', null, false)`)).toEqual([
      { parts: null, tuples: null, ranks: null, total: null },
    ]);
    const block = `do $$ declare found record; begin found := leasehold.candidates('note', '{}', null, true);
      raise exception 'total: %', found.total; end $$`;
    await expect(query(block)).rejects.toThrow('total: <NULL>');
    const owner = `select proowner::regrole::text as name from pg_proc where oid = 'leasehold.candidates'::regproc`;
    expect((await query(owner))[0]!.name).toMatch(/_system"?$/);
  });
});

describe('under a restrictive policy', () => {
  const cases = ['team = 7', 'team <> 7', 'team < 30', 'price > 1990', 'false'];
  test.each([...cases.map((rule) => [rule, 'request']), ['team = 7', 'public']])(
    'pages and counts are those of the rows where %s, for the role %s',
    async (rule, role) => {
      const policy = `create policy own on note as restrictive to ${role === 'public' ? role : await requestRole()} using (${rule})`;
      await whileAltered(policy, 'drop policy own on note', async () => {
        const all = (await query('select title from note where price > 3 order by price')).map(({ title }) => title);
        for (const search of [undefined, { for: 'note', in: ['title'] }]) {
          const lookup = { where: [['price', '>', 3]], orderBy: ['price'], search };
          expect(await find(lookup)).toEqual(all);
          expect(await find({ ...lookup, limit: 5 })).toEqual(all.slice(0, 5));
          expect(await find({ ...lookup, limit: 5, offset: 8 })).toEqual(all.slice(8, 13));
          expect(await count(lookup)).toBe(all.length);
        }
      });
    },
  );
});

test("a pattern is left to an index that only a table's partition has", async () => {
  const tables = `
    create table log (day int, line text) partition by list (day);
    create table log_1 (line text, day int);
    alter table log attach partition log_1 for values in (1);
    create index on log_1 using gin (line gin_trgm_ops)`;
  const narrows = async (pattern: string) =>
    (await query(`select leasehold.can_narrow('log', $1) as it`, [JSON.stringify(['line', 'ilike', pattern])]))[0]!.it;
  await whileAltered(tables, 'drop table log', async () => {
    expect([await narrows('%abc%'), await narrows('%ab%')]).toEqual([true, false]);
  });
});

test("a pattern's fixed start is left only to an index that can seek to it", async () => {
  const table = `
    create table word (sorted text collate "und-x-icu", bytes text collate "C", opted text collate "und-x-icu", tree text);
    create index on word (sorted);
    create index on word (bytes);
    create index on word (opted text_pattern_ops);
    create index on word using spgist (tree)`;
  const sql = `select name from unnest('{sorted,bytes,opted,tree}'::text[]) name
    where leasehold.can_narrow('word', jsonb_build_array(name, $1::text, $2::text))`;
  const served = async (...condition: string[]) => (await query(sql, condition)).map(({ name }) => name);
  await whileAltered(table, 'drop table word', async () => {
    expect(await served('like', 'ab%')).toEqual(['bytes', 'opted', 'tree']);
    expect(await served('ilike', '12%')).toEqual(['bytes', 'opted', 'tree']);
    expect(await served('like', 'a\\%b')).toEqual(['sorted', 'bytes', 'opted', 'tree']);
    expect([await served('ilike', 'ab%'), await served('like', '%ab')]).toEqual([[], []]);
  });
});

test('doctor names the indexes that requests cannot use, and those that span tenants', async () => {
  expect(await findings()).toEqual([]);
  const indexes = `
    create index note_lower on note (tenant_id, lower(title));
    create index note_words on note using gin (tenant_id, to_tsvector('english', title));
    create index note_any_title on note using gin (title gin_trgm_ops);
    create index note_wide_team on note (tenant_id, (team::bigint));
    create index note_team on note (team)`;
  await whileAltered(
    indexes,
    'drop index note_lower, note_words, note_any_title, note_wide_team, note_team',
    async () => {
      expect(await findings()).toEqual([
        'index-spans-tenants public.note_any_title',
        'index-unusable public.note_lower',
        'index-unusable public.note_words',
      ]);
      expect(await find({ where: [['note_lower', '=', 'note 12']] })).toEqual(['note 12']);
      expect(await find({ where: [['note_words', '@@', 'notes 13', 'english']] })).toEqual(['note 13']);
    },
  );
  await whileAltered(
    'create policy own on note as restrictive using (team > 0)',
    'drop policy own on note',
    async () => {
      expect(await findings()).toContain('index-unusable public.note_search_terms');
    },
  );
});

test('a search follows its tenant through moves, and its table through changes made by hand', async () => {
  const search = (field: string) => find({ search: { for: 'SÉCRET 17', in: [field] } }, 'b');
  for (const isolation of ['schema', 'database'] as const) {
    await app.tenancy.moves.start('b', { isolation });
    await app.tenancy.moves.wait('b');
    expect(await search('title')).toEqual(['secret note 17']);
  }
  await asOwner(
    'alter table note alter price type float8, alter title type varchar(50); alter table note rename team to crew',
  );
  expect(
    await find({
      where: [
        ['price', '=', 7],
        ['crew', '=', 7],
      ],
    }),
  ).toEqual(['note 7']);
  await asOwner('alter table note rename title to heading');
  expect(await count({ search: { for: 'note 1999', in: ['heading'] } })).toBe(1);
  await asOwner('alter table note drop heading, drop price');
  expect(await count({ where: [['crew', '=', 7]] })).toBe(20);
});
