import { createRepository, type Query } from 'leasehold/crud';
import { caller, p, tenantEntity, withTenant } from 'leasehold/tenancy';
import { createTestTenancy, type TestTenancy } from 'leasehold/testing';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { MODES, pluck } from './support/serve.ts';

const ROWS = 3000;
/** A lookup may try a short walk in the page's order before it turns to another index. */
const FEW = 400;

const Part = tenantEntity({
  name: 'Part',
  properties: {
    name: p.text(),
    price: p.decimal().precision(12).scale(2),
    state: p.enum(['usual', 'rare']).nativeEnumName('part_state'),
    spec: p.json(),
    tags: p.text().array(),
    orders: () => p.oneToMany(Order).mappedBy('part'),
  },
  indexes: [
    { properties: ['price', 'id'] },
    { properties: ['state', 'id'] },
    { properties: ['name'], type: 'trigram' },
    { properties: ['spec'], type: 'containment' },
    { properties: ['tags'], type: 'containment' },
    { name: 'part_lower', expression: 'create index part_lower on part (tenant_id, lower(name))' },
    { name: 'part_kind', expression: 'create index part_kind on part (tenant_id, left(name, 4))' },
  ],
  search: ['name'],
});
const Order = tenantEntity({ name: 'Order', properties: { part: () => p.manyToOne(Part) } });
const Memo = tenantEntity({
  name: 'Memo',
  properties: {
    id: p.integer().primary().autoincrement(false),
    title: p.text(),
    body: p.text(),
    code: p.text(),
    price: p.decimal(),
  },
  indexes: [{ properties: ['title'], type: 'trigram' }, { properties: ['price', 'id'] }, { properties: ['code'] }],
});
const Ticket = tenantEntity({
  name: 'Ticket',
  properties: { title: p.text(), team: p.text(), price: p.decimal() },
  indexes: [{ properties: ['price', 'id'] }, { properties: ['team'] }],
  search: ['title'],
  rules: { admin: true, agent: { read: { team: { in: caller.attribute('teams') } } } },
});

/** Each with three values, in a table that CRUD looks rows up in, and in one that it does not. */
const SAMPLES = {
  caseless: [p.text().columnType('reference.citext'), 'b', 'A', 'Ä'],
  fixed: [p.character().length(2), 'a ', 'ab', 'B%'],
  short: [p.string().length(3), 'a', '', '"\\'],
  real: [p.float(), 0.1, 1e21, -0.5],
  huge: [p.decimal(), '12345678901234567890.01', '12345678901234567890.02', '-1'],
  size: [p.enum(['small', 'large', 'NULL']).nativeEnumName('sample_size'), 'small', 'large', 'NULL'],
  zoneless: [
    p.datetime().columnType('timestamp'),
    '2030-01-01T00:00:00+02:00',
    '2029-12-31T23:00:00Z',
    '2031-01-01T00:00:00Z',
  ],
  span: [p.interval(), '1 day', '25:00:00', '1 mon'],
  json: [p.json(), { a: [1] }, 'text', [1, 'a']],
  ordered: [p.json().columnType('json'), { a: 1 }, 2, [3]],
  texts: [p.text().array(), ['a,b', 'NULL'], [], ['"', '']],
  instants: [p.datetime().array(), ['2030-01-01T00:00:00.000001Z'], ['2030-01-01T00:00:00Z'], []],
};
const sampleEntity = (name: string, indexes: object[]) =>
  tenantEntity({
    name,
    properties: {
      id: p.integer().primary().autoincrement(false),
      price: p.decimal(),
      ...Object.fromEntries(Object.entries(SAMPLES).map(([field, [property]]) => [field, property.nullable()])),
    },
    indexes,
  });
const [Indexed, Plain] = [sampleEntity('Indexed', [{ properties: ['price'] }]), sampleEntity('Plain', [])];

let app: TestTenancy;
const parts = () => createRepository(app.tenancy, Part);
const ownerOf = async (tenant: string) => {
  const { database, schema } = await app.tenancy.tenants.get(tenant);
  const owner = app.router.at({ datasource: 'main', login: 'owner', ...(database && { database }) });
  return (sql: string) => owner.transaction((tx) => tx.script(`set local search_path = ${schema}, reference; ${sql}`));
};

beforeAll(async () => {
  const citext = {
    name: 'citext',
    migrations: [{ name: 'citext', scope: 'database', sql: () => 'create extension citext schema reference' }],
  };
  app = await createTestTenancy({
    entities: [Part, Order, Memo, Ticket, Indexed, Plain],
    storage: [citext],
    tenants: { column: 'column', schema: 'schema', database: 'database', neighbour: 'column' },
  });
  const fill = `
    with made as (
      insert into part (name, price, state, spec, tags)
      select 'Part ' || left(md5(n::text), 8), n, (case n % 1000 when 0 then 'rare' else 'usual' end)::part_state,
        jsonb_build_object('serial', n), array['t' || n]
      from generate_series(1, $1::int) n returning id)
    insert into "order" (part_id) select id from made`;
  await Promise.all(
    [...MODES, 'neighbour'].map((id) =>
      withTenant(id, () => app.tenancy.db.query(fill, [id === 'neighbour' ? 100 : ROWS])),
    ),
  );
  for (const mode of MODES) {
    const flush = `select gin_clean_pending_list(indexrelid) from pg_index join pg_class c on c.oid = indexrelid
      where indrelid = 'part'::regclass and relam = (select oid from pg_am where amname = 'gin')`;
    await (
      await ownerOf(mode)
    )(`${flush}; analyze part, "order"`);
  }
});
afterAll(() => app?.close());

/** What the work's plans did, as PostgreSQL counted it: the indexes that they scanned, and the rows that they read. */
function observe<T>(tenant: string, work: () => Promise<T>, tables = '^part', as?: object) {
  const counters = `
    select relname as name, relkind = 'i' as "isIndex", pg_stat_get_xact_numscans(oid)::int as scans,
      pg_stat_get_xact_tuples_returned(oid)::int as rows
    from pg_class where relnamespace = current_schema()::regnamespace and relname ~ '${tables}' order by 1`;
  return withTenant(
    tenant,
    () =>
      app.tenancy.db.transaction(async (tx) => {
        // The planner is told what an SSD costs, or it would read tables this small from end to end.
        await tx.query('set local random_page_cost = 1.1');
        const before = (await tx.query(counters)).rows;
        const result = await work();
        const used = (await tx.query(counters)).rows.map((now, at) => ({
          ...now,
          scans: now.scans - before[at].scans,
          rows: now.rows - before[at].rows,
        }));
        const indexes = pluck(
          used.filter(({ isIndex, scans }) => isIndex && scans > 0),
          'name',
        );
        return { result, indexes, rows: used.reduce((sum, { rows }) => sum + rows, 0) };
      }),
    { caller: as },
  );
}

// md5('77') begins with 28dd2c79.
const QUERIES: [string, Query, string, number][] = [
  ['a decimal', { filter: { price: { gt: '2995' } }, sort: 'price' }, 'part_price_id_index', 5],
  ['a decimal, in another order', { filter: { price: { gt: '2995' } } }, 'part_price_id_index', 5],
  ['a filter that most rows pass', { filter: { price: { gt: '5' }, state: 'usual' } }, 'part_pkey', 20],
  ['decimals, with a total', { filter: { price: { in: ['1', '77'] } }, page: 1 }, 'part_price_id_index', 2],
  ['a native enum', { filter: { state: 'rare' } }, 'part_state_id_index', 3],
  ['a part of a text', { filter: { name: { contains: '28DD2C' } } }, 'part_name_index', 1],
  ['JSON', { filter: { spec: { has: { serial: 77 } } } }, 'part_spec_index', 1],
  ['an array', { filter: { tags: { hasAny: ['t77', 't78'] } } }, 'part_tags_index', 2],
  ['either of two', { filter: { or: [{ price: '1' }, { tags: { has: 't77' } }] } }, 'part_tags_index', 2],
  [
    'a decimal and a relation',
    { filter: { price: { lt: '4' }, orders: { some: {} } }, limit: 3 },
    'part_price_id_index',
    3,
  ],
  ['a search', { search: 'part 28dd2c' }, 'part_search_terms', 1],
];

describe.each(MODES)('in %s mode, an index serves', (mode) => {
  test.each(QUERIES)('%s', async (_, query, index, found) => {
    const { result, indexes, rows } = await observe(mode, () => parts().find(query));
    expect([result.items.length, result.total ?? found]).toEqual([found, found]);
    expect(indexes).toContain(index);
    expect(rows).toBeLessThan(FEW);
  });

  test('a page deep in an order by money', async () => {
    const query = { sort: '-price', limit: 10 };
    const { nextCursor: cursor } = await withTenant(mode, () => parts().find({ ...query, page: 200 }));
    const { result, rows } = await observe(mode, () => parts().find({ ...query, cursor }));
    expect(result.items[0].price).toBe('1000.00');
    expect(rows).toBeLessThan(FEW);
  });

  test('a count, a write by filter, and a filter on a related row', async () => {
    const filter = { price: { between: ['10', '12'] } };
    const { result, rows } = await observe(
      mode,
      async () => [
        await parts().count(filter),
        await parts().updateWhere(filter, { state: 'usual' }),
        (await createRepository(app.tenancy, Order).find({ filter: { part: filter } })).items.length,
      ],
      '^(part|order)',
    );
    expect(result).toEqual([3, 3, 3]);
    expect(rows).toBeLessThan(FEW);
  });

  test('SQL that goes through find_rows, and no other', async () => {
    const { db } = app.tenancy;
    const lookup = JSON.stringify({ where: [['part_lower', '=', 'part 28dd2c79']] });
    const found = await observe(mode, () =>
      db.query('select price from leasehold.find_rows(null::part, $1)', [lookup]),
    );
    const plain = await observe(mode, () => db.query(`select price from part where lower(name) = 'part 28dd2c79'`));
    expect([found.result.rows, plain.result.rows]).toEqual([[{ price: '77.00' }], [{ price: '77.00' }]]);
    expect(found.rows).toBeLessThan(FEW);
    expect(plain.rows).toBeGreaterThanOrEqual(ROWS);
  });

  test('one value of an expression with no walk, and a common one with a short walk', async () => {
    const page = (condition: string[]) =>
      observe(mode, () =>
        app.tenancy.db.query('select from leasehold.find_rows(null::part, $1)', [
          JSON.stringify({ where: [condition], orderBy: ['id'], limit: 20 }),
        ]),
      );
    const rare = await page(['part_lower', '=', 'part 28dd2c79']);
    expect([rare.result.rowCount, rare.indexes]).toEqual([1, ['part_lower']]);
    const common = await page(['part_kind', '=', 'Part']);
    expect(common.result.rowCount).toBe(20);
    expect(common.rows).toBeLessThan(FEW);
  });
});

describe('a pattern', () => {
  beforeAll(async () => {
    // Every 80th row matches, so a first walk meets none.
    const fill = `insert into memo (id, title, body, code, price)
      select n, text, text, text, n from generate_series(1, ${ROWS}) n, concat('Memo', case n % 80 when 0 then 'Qé-%-' end) text`;
    await withTenant('column', () => app.tenancy.db.query(fill));
    const flush = `select gin_clean_pending_list('memo_title_index')`;
    await (
      await ownerOf('column')
    )(`${flush}; analyze memo`);
  });
  const find = (where: unknown[]) => {
    const lookup = JSON.stringify({ where, orderBy: ['id'], limit: 3 });
    const sql = 'select id from leasehold.find_rows(null::memo, $1)';
    return observe('column', async () => pluck((await app.tenancy.db.query(sql, [lookup])).rows, 'id'), '^memo');
  };
  const short = ['title', 'ilike', '%q%'];

  test.each([
    ...['%q%', '%oq%', '%o_é%', '%-\\%-', '%\\o\\q%'].map((pattern) => [[['title', 'ilike', pattern]]]),
    [[['title', 'like', '%Q%']]],
    [[['body', 'ilike', '%memoq%']]],
    [[['code', 'ilike', 'memoq%']]],
    [[short, ['body', '>', '']]],
    [[{ or: [short, ['price', '=', 0]] }]],
    [[{ or: ['title', 'body'].map((column) => [column, 'ilike', '%memoq%']) }]],
  ])('that no index can narrow is met on a walk: %j', async (where) => {
    const { result, indexes, rows } = await find(where);
    expect([result, indexes]).toEqual([[80, 160, 240], ['memo_pkey']]);
    expect(rows).toBeLessThan(FEW);
  });

  test.each(['%xyz%', 'x%', 'X%y%', 'я%', 'xy%', '%xy', '% x%', '%xy-%', '%\\_x%'])(
    'that has a trigram goes to the index: %s',
    async (text) => {
      const { indexes, rows } = await find([['title', 'ilike', text]]);
      expect(indexes).toContain('memo_title_index');
      expect(rows).toBeLessThan(FEW);
    },
  );

  test.each(['startsWith', 'startsWithCase'])('of one letter takes a repository to the index: %s', async (operator) => {
    const find = () => createRepository(app.tenancy, Memo).find({ filter: { title: { [operator]: 'X' } } });
    const { indexes, rows } = await observe('column', find, '^memo');
    expect(indexes).toContain('memo_title_index');
    expect(rows).toBeLessThan(FEW);
  });

  test.each(['m%', 'me%', '%memo%'])('that most rows match leaves the search to a rare range: %s', async (text) => {
    const where = [
      ['title', 'ilike', text],
      ['price', '>', ROWS - 50],
    ];
    const count = () => app.tenancy.db.query(`select leasehold.count_rows('memo', $1)`, [JSON.stringify({ where })]);
    for (const { indexes, rows } of [await find(where), await observe('column', count, '^memo')]) {
      expect(indexes).not.toContain('memo_title_index');
      expect(rows).toBeLessThan(FEW);
    }
  });

  test('that few rows match is searched for, and not a range that most do', async () => {
    const { indexes, rows } = await find([
      ['price', '>', 5],
      ['price', '<', ROWS],
      ['title', 'ilike', 'x%'],
    ]);
    expect(indexes).toContain('memo_title_index');
    expect(rows).toBeLessThan(FEW);
  });

  test('with no trigram leaves the choice of the index to the other conditions', async () => {
    const dear = ['price', '>', ROWS - 50];
    for (const where of [[short, dear], [{ or: [{ and: [short, dear] }, ['price', '=', 0]] }]]) {
      const { result, indexes, rows } = await find(where);
      expect([result, indexes]).toEqual([[2960], ['memo_pkey', 'memo_price_id_index']]);
      expect(rows).toBeLessThan(FEW);
    }
  });

  test.each([{ contains: 'oq' }, { containsCase: 'Q' }, { contains: '-%-' }, { endsWith: '-' }])(
    'with no trigram costs a repository no more than the plain query: %j',
    async (title) => {
      const memos = createRepository(app.tenancy, Memo);
      const page = await observe('column', () => memos.find({ filter: { title }, limit: 3 }), '^memo');
      expect([pluck(page.result.items, 'id'), page.indexes]).toEqual([[80, 160, 240], ['memo_pkey']]);
      expect(page.rows).toBeLessThan(FEW);
      const totals = await observe('column', () => memos.aggregate({ filter: { title } }), '^memo');
      expect(totals.indexes).not.toContain('memo_title_index');
      expect(totals.rows).toBeLessThan(ROWS + FEW);
    },
  );
});

test('a page is right where matches are many, and none is near the start of its order', async () => {
  await withTenant('schema', async () => {
    await app.tenancy.db.query('insert into indexed (id, price) select n, -n from generate_series(1000, 7000) n');
    const query = { filter: { price: { lt: '-1500' } }, limit: 3 };
    expect(pluck((await createRepository(app.tenancy, Indexed).find(query)).items, 'id')).toEqual([1501, 1502, 1503]);
  });
});

describe('under row rules', () => {
  const tickets = () => createRepository(app.tenancy, Ticket);
  const admin = { subject: 'ada', roles: ['admin'] };
  beforeAll(async () => {
    const fill = `insert into ticket (title, team, price) select 'Ticket ' || n, 't' || n % 100, n from generate_series(1, ${ROWS}) n`;
    await withTenant('column', () => app.tenancy.db.query(fill), { caller: admin });
    await (
      await ownerOf('column')
    )('analyze ticket');
  });

  test.each([0, 1, 20, 100])('a caller in %i teams of 100 gets full pages and true totals', async (count) => {
    const teams = Array.from({ length: count }, (_, n) => `t${n}`);
    const seen = Array.from({ length: ROWS }, (_, n) => n + 1).filter((n) => n > 50 && n % 100 < count);
    const read = async () => {
      for (const search of [undefined, 'ticket']) {
        const query = { filter: { price: { gt: '50' } }, search, sort: 'price', limit: 7 };
        const first = await tickets().find({ ...query, page: 1 });
        const second = await tickets().find({ ...query, cursor: first.nextCursor });
        expect([...first.items, ...second.items].map(({ price }) => Number(price))).toEqual(seen.slice(0, 14));
        expect(first.total).toBe(seen.length);
      }
    };
    await withTenant('column', read, { caller: { subject: 'al', roles: ['agent'], attributes: { teams } } });
  });

  test.each([{ search: '2999' }, { filter: { price: '2999' } }])('an index still serves %j', async (query) => {
    await withTenant('column', () => tickets().find(query), { caller: admin });
    const { result, rows } = await observe('column', () => tickets().find(query), '^ticket', admin);
    expect(pluck(result.items, 'title')).toEqual(['Ticket 2999']);
    expect(rows).toBeLessThan(2 * FEW);
  });

  test('a lookup with no caller is an error, also where nothing matches', async () => {
    const sql = `select * from leasehold.find_rows(null::ticket, '{"where": [["price", "<", 0]]}')`;
    await expect(withTenant('column', () => app.tenancy.db.query(sql))).rejects.toThrow(/caller/);
  });
});

test('a search reads no entry of another tenant', async () => {
  const { result, rows } = await observe('neighbour', () => parts().find({ search: 'part', limit: 5 }));
  expect(result.items).toHaveLength(5);
  expect(rows).toBeLessThan(200);
});

test('a page is full though most candidates fail a condition that the lookup does not know', async () => {
  await withTenant('schema', async () => {
    await app.tenancy.db.query('delete from "order" where part_id in (select id from part where price::int % 500 = 0)');
    const query = { filter: { price: { gt: '0' }, orders: { none: {} } }, sort: 'price', limit: 4 };
    const first = await parts().find(query);
    const second = await parts().find({ ...query, cursor: first.nextCursor });
    expect([...first.items, ...second.items].map(({ price }) => Number(price))).toEqual([
      500, 1000, 1500, 2000, 2500, 3000,
    ]);
    expect(await parts().find({ ...query, page: 2 })).toEqual({ ...second, total: 6 });
  });
});

test('every type is filtered and sorted by a lookup as it is by a plain statement', async () => {
  const [indexed, plain] = [createRepository(app.tenancy, Indexed), createRepository(app.tenancy, Plain)];
  const rows = [1, 2, 3, 4, 1].map((at, id) => ({
    id,
    price: '1',
    ...Object.fromEntries(Object.entries(SAMPLES).map(([field, values]) => [field, values[at] ?? null])),
  }));
  async function walk(repository: typeof plain, query: Query, cursor?: string): Promise<unknown[]> {
    const { items, nextCursor } = await repository.find({
      ...query,
      filter: { ...query.filter, price: { gt: '0' } },
      cursor,
    });
    return [...pluck(items, 'id'), ...(nextCursor ? await walk(repository, query, nextCursor) : [])];
  }
  await withTenant('schema', async () => {
    await Promise.all([indexed.createMany(rows), plain.createMany(rows)]);
    for (const [field, [, ...values]] of Object.entries(SAMPLES)) {
      const isScalar = !['json', 'ordered', 'texts', 'instants'].includes(field);
      const isText = ['caseless', 'fixed', 'short'].includes(field);
      const operators = ['eq', 'ne', ...(isText ? ['contains', 'endsWithCase'] : [])];
      if (!isScalar) operators.push(['json', 'ordered'].includes(field) ? 'has' : 'hasAny');
      else if (field !== 'size') operators.push('gt');
      const conditions = [
        ...values.flatMap((value) =>
          operators.map((operator) => ({ [operator]: field === 'caseless' ? value.toUpperCase() : value })),
        ),
        ...(isScalar ? [{ in: values.slice(1) }, { notIn: values.slice(1) }] : []),
      ];
      const queries = [
        ...conditions.map((condition) => ({ filter: { [field]: condition } })),
        ...(isScalar ? [field, `-${field}`] : []).map((sort) => ({ sort, limit: 2 })),
      ];
      for (const query of queries)
        expect(await walk(indexed, query), JSON.stringify(query)).toEqual(await walk(plain, query));
    }
  });
});

test('a placement that lacks the functions, as one that an earlier release made, is still served', async () => {
  const asOwner = await ownerOf('database');
  await asOwner('alter function leasehold.locate_rows rename to missing');
  await asOwner('alter function leasehold.reach_of rename to missing');
  const tickets = createRepository(app.tenancy, Ticket).as({ subject: 'new here', roles: ['admin'] });
  expect((await withTenant('database', () => tickets.find({ filter: { title: 'None' } }))).items).toEqual([]);
  const query = { filter: { price: '77' } };
  expect((await withTenant('database', () => parts().find(query))).items).toHaveLength(1);
  await withTenant('column', () => parts().find(query));
  expect((await observe('column', () => parts().find(query))).rows).toBeLessThan(FEW);
});
