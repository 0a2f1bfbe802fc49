import { newId } from 'leasehold/core';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { MODES, pluck, unique, walk, type Client, type Served } from './support/serve.ts';
import { serveWorkshop } from './support/workshop.ts';

let served: Served;
beforeAll(async () => void (served = await serveWorkshop()));
afterAll(() => served?.close());
afterEach(() => vi.unstubAllEnvs());

describe.each(MODES)('a tenant in %s mode', (tenant) => {
  let admin: Client, ann: Client, bob: Client;
  beforeAll(() => {
    admin = served.client(tenant);
    ann = served.client(tenant, 'client', 'ann');
    bob = served.client(tenant, 'client', 'bob');
  });

  test.each([
    ['big', ['9007199254740992', '9007199254740993', '9007199254740994']],
    ['huge', [1, 2, 3].map((last) => `123456789012345678901234567890.123456789${last}`)],
  ])('%s numbers are exact in bodies, filters and cursors', async (field, values) => {
    const text = unique();
    const { items } = await admin.make(
      '/samples/batch',
      values.toReversed().map((value) => ({ text, [field]: value })),
    );
    expect(pluck(items, field)).toEqual(values.toReversed());
    expect(pluck((await admin.get(`/samples?filter[${field}]=${values[1]}`)).body.items, field)).toEqual([values[1]]);
    const walked = await walk(admin, '/samples', { filter: { text }, sort: field, limit: 1 });
    expect(pluck(walked, field)).toEqual(values);
  });

  test('a JSON number that lost digits is refused', async () => {
    const answers = await Promise.all([
      admin.post('/samples', '{"big": 9007199254740993}'),
      admin.post('/samples', '{"huge": 0.1234567890123456789}'),
      admin.post('/samples', '{"integer": 1.0000000000000000001}'),
      admin.post('/samples', '{"json": {"deep": [9007199254740993]}}'),
      admin.post('/samples/search', '{"filter": {"big": {"gt": 9007199254740993}}}'),
      admin.get(`/samples?filter=${encodeURIComponent('{"big":9007199254740993}')}`),
    ]);
    for (const { status, body } of answers)
      expect([status, body.detail]).toEqual([400, expect.stringMatching(/digits/)]);
  });

  test.each(['Pacific/Kiritimati', 'Pacific/Pago_Pago'])('dates come back the same in %s', async (zone) => {
    vi.stubEnv('TZ', zone);
    expect(Math.abs(new Date().getTimezoneOffset())).toBeGreaterThan(600);
    const values = { day: '2030-01-01', days: ['2030-12-31'], instant: '2030-01-01T00:00:00.000Z' };
    const { id } = await admin.make('/samples', values);
    const { items } = (await admin.get(`/samples?filter[id]=${id}&filter[day]=2030-01-01`)).body;
    expect(items).toMatchObject([values]);
  });

  test('PATCH tells 0, null and a field left out apart', async () => {
    const { id } = await admin.make('/tools', { sku: unique(), stock: 5 });
    const stockAfter = async (changes: object) => (await admin.patch(`/tools/${id}`, changes)).body.stock;
    expect(await stockAfter({ name: 'Saw' })).toBe(5);
    expect(await stockAfter({ stock: 0 })).toBe(0);
    expect(await stockAfter({ stock: null })).toBeNull();
    expect((await admin.patch(`/tools/${id}`, { name: null })).body).toMatchObject({ status: 400, field: 'name' });

    const { items } = await admin.make('/tools/batch', [
      { sku: unique(), stock: 0 },
      { sku: unique(), stock: null },
      { sku: unique() },
    ]);
    expect(pluck(items, 'stock')).toEqual([0, null, 1]);
    const changes = [{ stock: null }, { stock: 0 }, { name: 'Saw' }].map((one, row) => ({ ...one, id: items[row].id }));
    expect(pluck((await admin.patch('/tools/batch', changes)).body.items, 'stock')).toEqual([null, 0, 1]);
  });

  test('a body with the tenant, an audit field or an existing id is refused, and a create never updates', async () => {
    const tool = await admin.make('/tools', { sku: unique() });
    const { createdAt } = tool;
    const extras = {
      tenantId: 'neighbour',
      tenant_id: tenant,
      createdBy: 'x',
      updatedBy: 'x',
      createdAt,
      updatedAt: createdAt,
    };
    for (const [field, value] of Object.entries({ ...extras, id: tool.id, version: 7 })) {
      const row = { sku: unique(), [field]: value };
      const refused = { status: 400, field };
      expect((await admin.post('/tools', row)).body).toMatchObject(refused);
      expect((await admin.post('/tool/save', row)).body).toMatchObject(refused);
      expect((await admin.post('/tools/upsert', row)).body).toMatchObject(refused);
      expect((await admin.post('/tools/batch', [row])).body).toMatchObject({ ...refused, row: 0 });
    }
    for (const [field, value] of Object.entries({ ...extras, id: newId() })) {
      expect((await admin.patch(`/tools/${tool.id}`, { [field]: value })).body).toMatchObject({ status: 400, field });
    }
    expect((await admin.get(`/tools/${tool.id}`)).body).toEqual(tool);
  });

  test('an update, delete or batch outside the row scope is 404, and the row is untouched', async () => {
    const hers = await ann.make('/loans', { ticket: unique() });
    const his = await bob.make('/loans', {});
    const answers = [
      await bob.get(`/loans/${hers.id}`),
      await bob.patch(`/loans/${hers.id}`, { days: 2 }),
      await bob.patch(`/loans/${hers.id}`, { days: 2 }, { 'if-match': '"9"' }),
      await bob.delete(`/loans/${hers.id}`),
      await bob.post(`/loans/${hers.id}/restore`),
      await bob.post('/loans/upsert', { ticket: hers.ticket, days: 2 }),
      await bob.post('/loan/update', { id: hers.id, days: 2 }),
      await bob.post(`/loan/remove/${hers.id}`),
      await bob.patch(
        '/loans/batch',
        [his, hers].map(({ id }) => ({ id, days: 2 })),
      ),
      await bob.post('/loans/batch/delete', [his.id, hers.id]),
      await bob.post(
        '/remarks/batch',
        ['fine', 'staff only'].map((text) => ({ text, loanId: his.id })),
      ),
    ];
    expect(pluck(answers, 'status')).toEqual(answers.map(() => 404));
    const filter = { id: hers.id };
    expect((await bob.post('/loans/update-where', { filter, set: { days: 2 } })).body).toEqual({ count: 0 });
    expect((await bob.post('/loans/delete-where', { filter })).body).toEqual({ count: 0 });
    expect((await ann.get(`/loans/${hers.id}`)).body).toEqual(hers);
    expect((await bob.get(`/loans/${his.id}?include=remarks`)).body).toEqual({ ...his, remarks: [] });
  });

  test.each([
    ['/tools?filter[NAME][gt]=1', 'cost'],
    ['/tools?filter[or][0][not][NAME]=1', 'cost'],
    ['/tools?sort=NAME', 'cost'],
    ['/tools?fields=NAME', 'cost'],
    ['/tools?filter[NAME]=x', 'sku'],
    ['/tools?include=NAME', 'labels'],
    ['/tools?filter[NAME][text]=x', 'labels'],
    ['/tools?filter[shelf][NAME]=x', 'secret'],
    ['/tools?sort=shelf.NAME', 'secret'],
    ['/tools?include=shelf&fields=shelf.NAME', 'secret'],
    ['/tools?include=shelf.NAME', 'country'],
    ['/loans?filter[tool.NAME][isNull]=true', 'cost'],
    ['/shelves?filter[tools][some][NAME]=1', 'cost'],
    ['/tool/page?NAME=1', 'cost'],
  ])('%s with the hidden %s is the same 400 as with an unknown name', async (path, hidden) => {
    const answerFor = async (name: string) => {
      const { status, code, detail, field } = (await ann.get(path.replace('NAME', name))).body;
      return [status, code, detail.replace(/ Did you mean.*/, '').replace(name, '?'), field === name];
    };
    expect(await answerFor(hidden)).toEqual(await answerFor('zzzzzz'));
    expect((await answerFor(hidden)).slice(0, 2)).toEqual([400, 'query-invalid']);
    expect((await ann.get(path.replace('NAME', `${hidden}x`))).body.detail).not.toContain(`"${hidden}"`);
  });

  test.each(['stock', '-stock', 'createdAt', '-createdAt,name', 'name,-stock'])(
    'paging by %s over rows that tie gives each row once',
    async (sort) => {
      const name = unique();
      const rows = Array.from({ length: 23 }, (_, index) => ({ sku: unique(), name, stock: [1, 2, null][index % 3] }));
      const ids = pluck((await admin.make('/tools/batch', rows)).items, 'id');
      const query = { filter: { name }, sort, limit: 4 };
      const walked = pluck(await walk(admin, '/tools', query), 'id');
      expect(walked.toSorted()).toEqual(ids.toSorted());
      const pages = await Promise.all(
        [1, 2, 3, 4, 5, 6].map((page) => admin.post('/tools/search', { ...query, page })),
      );
      expect(pages.flatMap(({ body }) => pluck(body.items, 'id'))).toEqual(walked);
    },
  );

  test('an update or delete by an empty filter is refused', async () => {
    const tool = await admin.make('/tools', { sku: unique() });
    const empty = [undefined, {}, { and: [] }, { or: [{}] }, { not: { or: [] } }, { sku: {} }];
    for (const filter of [...empty, { sku: { notIn: [] } }, { sku: { contains: '' } }]) {
      const refused = { status: 400, code: 'filter-empty' };
      expect((await admin.post('/tools/update-where', { filter, set: { stock: 9 } })).body).toMatchObject(refused);
      expect((await admin.post('/tools/delete-where', { filter })).body).toMatchObject(refused);
    }
    expect((await admin.post('/tools/delete-where', { filter: null })).status).toBe(400);
    expect((await admin.get(`/tools/${tool.id}`)).body).toEqual(tool);
  });

  test("another tenant's row is 404, and cannot be referred to", async () => {
    const neighbour = served.client('neighbour');
    const tool = await admin.make('/tools', { sku: unique() });
    const path = `/tools/${tool.id}`;
    const answers = [
      await neighbour.get(path),
      await neighbour.patch(path, { stock: 2 }),
      await neighbour.delete(path),
    ];
    expect(pluck(answers, 'status')).toEqual([404, 404, 404]);
    const refer = async (toolId: string) => {
      const { requestId, ...problem } = (await neighbour.post('/loans', { borrower: 'x', toolId })).body;
      return problem;
    };
    expect(await refer(tool.id)).toEqual(await refer(newId()));
    expect(await refer(tool.id)).toMatchObject({ status: 400, field: 'toolId' });
    await neighbour.make('/tools', { sku: tool.sku });
  });
});
