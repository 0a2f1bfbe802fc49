import { withTenant } from 'leasehold/tenancy';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { ONE_TENANT, pluck, unique, type Client, type Served } from './support/serve.ts';
import { serveWorkshop } from './support/workshop.ts';

let served: Served, admin: Client, ann: Client, top, drill, saw;
beforeAll(async () => {
  served = await serveWorkshop({ tenants: ONE_TENANT });
  [admin, ann] = [served.client('column'), served.client('column', 'client', 'ann')];
  top = await admin.make('/shelves', { name: 'Top', secret: 'key' });
  const tools = [
    { sku: 'q-drill', name: 'Cordless Drill', stock: 2, cost: '80.00', shelfId: top.id },
    { sku: 'q-saw', name: 'Säge, 100%', stock: 0, shelfId: top.id },
    { sku: 'q-tape', name: 'Tape', stock: 9 },
  ];
  [drill, saw] = (await admin.make('/tools/batch', tools)).items;
  await admin.make(
    '/loans/batch',
    ['ann', 'bob'].map((borrower) => ({ borrower, toolId: drill.id })),
  );
});
afterAll(() => served?.close());
afterEach(() => vi.restoreAllMocks());

const skus = async (query: string) => {
  const { body } = await admin.get(`/tools?${query}`);
  return body.items ? pluck(body.items, 'sku').flatMap((sku) => /^q-(.*)/.exec(sku)?.[1] ?? []) : body;
};

test.each([
  ['filter[stock][gte]=1&filter[name][contains]=drill&sort=-createdAt,name&limit=20', ['drill']],
  ['filter%5Bstock%5D%5Bgte%5D=3', ['tape']],
  ['filter[stock][NOT_IN]=0,2', ['tape']],
  ['filter[stock]=0&filter[stock]=9', ['saw', 'tape']],
  ['filter[stock][between]=1,+2+', ['drill']],
  ['filter[name][in][]=S%C3%A4ge,+100%25', ['saw']],
  ['filter[name][startsWith]=S%C3%84G', ['saw']],
  ['filter[name][containsCase]=drill', []],
  ['filter[shelfId][isNull]=TRUE', ['tape']],
  ['filter[shelf.name]=Top&sort=+stock', ['saw', 'drill']],
  ['filter[loans][borrower]=bob', ['drill']],
  ['filter={"loans":{"none":{}}}&sort=-name&cursor=&', ['tape', 'saw']],
])('?%s finds %j', async (query, expected) => {
  expect(await skus(query)).toEqual(expected);
});

test.each([
  ['limt=5', /Did you mean "limit"/],
  ['filter[stok]=1', /Did you mean "stock"/],
  ['filter[stock][like]=1', /no operator "like"/],
  ['filter[stock]=1.5', /whole number/],
  ['filter[name]=100%', /%25/],
  ['filter[name]=a&filter[name][eq]=b', /malformed, or clashes/],
  ['filter=stock>1', /must be JSON/],
  ['page=2&cursor=abc', /either page or cursor/],
  ['sort=loans.days', /many rows/],
  ['fields=shelf.name', /Add it to include/],
  ['cursor=abc', /cursor does not fit/],
])('?%s is refused with its cause', async (query, cause) => {
  expect(await skus(query)).toMatchObject({ status: 400, detail: expect.stringMatching(cause) });
});

test('a query lists its fault as a row does', async () => {
  expect(await skus('filter[stock]=1.5')).toMatchObject({
    code: 'query-invalid',
    field: 'stock',
    errors: [{ field: 'stock', message: expect.stringContaining('whole number') }],
  });
});

test('a cursor does not fit another order', async () => {
  const { nextCursor } = (await admin.get('/tools?sort=name&limit=1')).body;
  expect(await skus(`sort=-name&cursor=${nextCursor}`)).toMatchObject({ status: 400, code: 'cursor-invalid' });
});

test("a search counts its URL's parameters too, but none twice", async () => {
  const filter = { sku: { startsWith: 'q-' } };
  expect((await admin.post('/tools/search?limit=1', { filter })).body.items).toEqual([drill]);
  expect((await admin.post('/tools/search?limit=1', { limit: 2 })).body).toMatchObject({ status: 400, field: 'limit' });
});

test('fields narrows a row and its included relations', async () => {
  const { body } = await admin.get(`/tools/${drill.id}?fields=sku,shelf.name&include=shelf`);
  expect(body).toEqual({ id: drill.id, sku: 'q-drill', shelf: { id: top.id, name: 'Top' } });
});

test('an include costs one query, however many rows there are', async () => {
  const name = unique();
  const shelves = await admin.make(
    '/shelves/batch',
    Array.from({ length: 30 }, () => ({ name: unique() })),
  );
  await admin.make(
    '/tools/batch',
    shelves.items.map(({ id }) => ({ sku: unique(), name, shelfId: id })),
  );
  const query = vi.spyOn(served.tenancy.db, 'query');
  const { items } = (await admin.get(`/tools?filter[name]=${name}&limit=30&include=shelf.tools,loans`)).body;
  expect(items.map(({ shelf }) => shelf.tools[0].id)).toEqual(pluck(items, 'id'));
  expect([items.length, query.mock.calls.length]).toEqual([30, 4]);
});

test("a group's names and row scope hold in included relations, and in filters through them", async () => {
  const { body } = await ann.get(`/shelves/${top.id}?include=tools.myLoans&fields=tools.code,tools.myLoans.borrower`);
  expect(body).toEqual({
    id: top.id,
    name: 'Top',
    tools: [
      { id: drill.id, code: 'q-drill', myLoans: [{ id: expect.any(String), borrower: 'ann' }] },
      { id: saw.id, code: 'q-saw', myLoans: [] },
    ],
  });
  expect((await ann.get('/tools?filter[myLoans][borrower]=bob')).body.items).toEqual([]);
  expect((await ann.get('/tools?filter[myLoans][borrower]=ann&sort=-code')).body.items).toHaveLength(1);
});

test('a named query takes its own parameters beside the usual ones', async () => {
  const run = async (query: string) => (await admin.get(`/tools/queries/low-stock?${query}`)).body;
  expect((await run('prefix=q-')).items).toEqual([drill, saw]);
  expect(await run('prefix=q-&below=10&sort=stock&limit=1&page=1')).toMatchObject({ items: [saw], total: 3 });
  expect((await run('prefix=q-&filter[cost][isNull]=false')).items).toEqual([drill]);
  expect(await run('')).toMatchObject({ status: 400, field: 'prefix' });
  expect(await run('prefix=q-&below=few')).toMatchObject({ status: 400, field: 'below' });
  // It might use the field that this group hides.
  expect((await ann.get('/tools/queries/low-stock?prefix=q-')).status).toBe(404);
});

describe('action routes', () => {
  test('read pages, lists and details, with plain parameters as filters', async () => {
    const page = { records: [saw], total: 2, current: 2, size: 1 };
    expect((await admin.get(`/tool/page?current=2&size=1&shelfId=${top.id}`)).body).toEqual(page);
    expect((await admin.post('/tool/page', { current: 2, size: 1, shelfId: top.id })).body).toEqual(page);
    expect((await admin.get(`/tool/list?shelfId=${top.id}&filter[stock][gt]=0`)).body).toEqual([drill]);
    expect((await admin.post('/tool/list', { shelfId: top.id, sort: 'stock' })).body).toEqual([saw, drill]);
    expect((await admin.get('/tool/detail?sku=q-saw')).body).toEqual(saw);
    expect((await admin.get(`/tool/detail/${saw.id}`)).body).toEqual(saw);
    expect((await admin.get('/tool/detail?sku=none')).status).toBe(404);
  });

  test.each([
    ['save', 'update', 'delete'],
    ['create', 'modify', 'remove'],
  ])('%s, %s and %s answer 200', async (save, update, remove) => {
    const { status, body } = await admin.post(`/label/${save}`, { text: 'new' });
    expect([status, body.text]).toEqual([200, 'new']);
    const changes = { id: body.id, version: 1, text: 'old' };
    expect(await admin.post(`/label/${update}`, changes)).toMatchObject({ status: 200, body: { version: 2 } });
    expect((await admin.post(`/label/${update}`, changes)).status).toBe(409);
    expect((await admin.post(`/label/${update}`, { text: 'x' })).body).toMatchObject({ status: 400, field: 'id' });
    expect((await admin.post(`/label/${remove}/${body.id}`)).status).toBe(200);
    expect((await admin.get(`/labels/${body.id}`)).status).toBe(404);
  });

  test('saveBatch answers the rows in order', async () => {
    const rows = [{ text: 'b' }, { text: 'a' }];
    expect(await admin.post('/label/saveBatch', rows)).toMatchObject({ status: 200, body: { items: rows } });
  });
});

describe('limits', () => {
  const times = <T>(count: number, make: (index: number) => T) => Array.from({ length: count }, (_, n) => make(n));
  const nested = (depth: number) => (depth === 1 ? { stock: 1 } : { not: nested(depth - 1) });
  const path = (depth: number) => times(depth, (n) => (n % 2 ? 'tools' : 'shelf')).join('.');

  test.each([
    ['page size', 1000, (limit) => ({ limit })],
    ['skipped rows', 1001, (page) => ({ limit: 1000, page })],
    ['filter depth', 6, (depth) => ({ filter: nested(depth) })],
    ['conditions', 100, (count) => ({ filter: { or: times(count, (stock) => ({ stock })) } })],
    ['listed values', 1000, (count) => ({ filter: { stock: { in: times(count, Number) } } })],
    ['sort fields', 5, (count) => ({ sort: ['sku', 'name', 'stock', 'cost', 'version', 'id'].slice(0, count) })],
    ['include depth', 3, (depth) => ({ include: path(depth) })],
  ])('%s may be %i and no more', async (_name, most, query) => {
    expect((await admin.post('/tools/search', query(most))).status).toBe(200);
    const refusal = { status: 400, code: 'query-invalid', detail: expect.stringContaining(String(most)) };
    expect((await admin.post('/tools/search', query(most + 1))).body).toMatchObject(refusal);
  });

  test('a body over 1 MiB is 413', async () => {
    expect((await admin.post('/labels', { text: 'x'.repeat(2 ** 20) })).status).toBe(413);
  });

  test('includes that multiply past 10,000 rows are 413', async () => {
    const shelf = await admin.make('/shelves', { name: unique() });
    await admin.make(
      '/tools/batch',
      times(101, () => ({ sku: unique(), shelfId: shelf.id })),
    );
    const statusAt = async (limit: number) =>
      (await admin.get(`/tools?filter[shelfId]=${shelf.id}&include=shelf.tools&fields=shelf.tools.id&limit=${limit}`))
        .status;
    expect([await statusAt(90), await statusAt(100)]).toEqual([200, 413]);
  });

  test('list refuses to cut more than 10,000 rows short unasked', async () => {
    await withTenant('column', () =>
      served.tenancy.db.query(`insert into label (text) select 'many' from generate_series(1, 10001)`),
    );
    expect((await admin.get('/label/list?text=many')).body).toMatchObject({ status: 413, code: 'too-many-rows' });
    expect((await admin.get('/label/list?text=many&limit=3')).body).toHaveLength(3);
  });
});
