import * as fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { bracketed, ONE_TENANT, type Served } from './support/serve.ts';
import { serveWorkshop } from './support/workshop.ts';

const FIELDS = {
  samples: 'text short fixed integer big money double real flag colour size uuid day time instant json texts bigs span',
  tools: 'sku name stock cost shelfId shelf labels loans shelf.name',
  loans: 'ticket days toolId deletedAt tool remarks',
};
const OPERATORS = 'eq ne lt gte in notIn between isNull contains endsWithCase has hasAny hasAll some every none';
const ODD = [
  ...['', ' ', '\0', '\ud800', '%', '\\', '"', "'", '$1', '__proto__', 'constructor', 'toString', '0', '-0', '1e999'],
  ...['NaN', 'infinity', '9'.repeat(30), '0.001', 'red', 'small', '2030-02-30', '2030-01-01', '24:00:00', '{}', '[]'],
  ...['0001-01-01T00:00:00+15:00', '9999-12-31T23:59:59.999999-15:00', '178956971 years', 'a.b.c.d', 'x'.repeat(3000)],
  ...[null, true, 0, 1, -1, 0.5, 2 ** 31, 2 ** 53, 1e308, 5e-324, [], {}, [[]], [null], { toString: 1 }],
];

let served: Served;
const ids = {};
beforeAll(async () => {
  served = await serveWorkshop({ tenants: ONE_TENANT });
  const admin = served.client('column');
  ids.samples = (await admin.make('/samples', {})).id;
  ids.tools = (await admin.make('/tools', { sku: 'first' })).id;
  ids.loans = (await admin.make('/loans', { borrower: 'client', toolId: ids.tools })).id;
});
afterAll(() => served?.close());

/** Requests that are nearly right get further in than noise does. */
function requestsFor(models: string) {
  const among = (names: string) => fc.constantFrom(...names.split(' '));
  const odd = fc.constantFrom(...ODD, ...Object.values(ids));
  const value = fc.oneof({ weight: 6, arbitrary: odd }, fc.array(odd, { maxLength: 2 }), fc.jsonValue({ maxDepth: 2 }));
  const mostly = (arbitrary) => fc.oneof({ weight: 10, arbitrary }, value);
  const objectOf = (keys, values) => fc.dictionary(keys, values, { minKeys: 1, maxKeys: 2 });
  const field = among(`${FIELDS[models]} id version`);
  const row = mostly(objectOf(field, value));
  const condition = objectOf(field, fc.oneof(value, objectOf(among(OPERATORS), value)));
  const filter = mostly(fc.oneof(condition, condition, objectOf(among('and or not'), mostly(fc.array(condition)))));
  const cursor = fc.tuple(field, value, odd).map(([sort, last, id]) => ({
    sort,
    cursor: Buffer.from(JSON.stringify([`${sort},id`, last, id])).toString('base64url'),
  }));
  const query = fc.oneof(
    { weight: 3, arbitrary: fc.record({ filter }) },
    objectOf(among('sort fields include'), mostly(field)),
    objectOf(among('limit page cursor deleted current size'), value),
    cursor,
  );
  const id = mostly(fc.constant(ids[models]));
  const withId = fc.tuple(id, row).map(([id, values]) => ({ id, ...values }));
  const inUrl = (given) => bracketed(JSON.parse(JSON.stringify(given).replaceAll('\\ud800', '?'))).slice(0, 8000);
  const [path, action] = [`/${models}`, `/${models.slice(0, -1)}`];
  const byId = id.map((given) => `${path}/${inUrl(JSON.stringify(given).replaceAll('"', '')).slice(1)}`);
  const post = (to: string, body) => fc.tuple(fc.constant('post'), fc.constant(to), body);
  const get = (to: string) => query.map((given) => ['get', `${to}?${inUrl(given)}`]);
  return fc.oneof(
    ...[path, `${path}/${ids[models]}`, `${action}/page`].map(get),
    ...[`${path}/search`, `${path}/search`, `${action}/list`].map((to) => post(to, mostly(query))),
    ...[path, path, `${path}/upsert`].map((to) => post(to, row)),
    post(`${action}/update`, withId),
    post(`${path}/batch`, mostly(fc.array(row, { maxLength: 3 }))),
    post(`${path}/batch/delete`, mostly(fc.array(fc.constantFrom(...ODD), { maxLength: 2 }))),
    post(`${path}/update-where`, fc.record({ filter, set: row, max: mostly(fc.constant(5)) })),
    fc.tuple(fc.constant('patch'), byId, row),
    fc.tuple(fc.constant('patch'), fc.constant(`${path}/batch`), fc.array(withId, { maxLength: 2 })),
  );
}

test('no request, however odd, is a 500 or shows SQL', async () => {
  const clients = { admin: served.client('column'), client: served.client('column', 'client') };
  const statuses = new Set<number>();
  const requests = fc.oneof(...['samples', 'samples', 'tools', 'loans'].map(requestsFor));
  const headers = fc.constantFrom({}, {}, { 'if-match': '"99999999999", x' }, { 'idempotency-key': 'é' });
  const isHandled = async (role, [method, path, body], sent) => {
    const { status, text } = await clients[role][method](path, JSON.stringify(body), sent);
    expect(status, `${text} ${served.logged.join()}`).toBeLessThan(500);
    if (status >= 400) expect(text).not.toMatch(/violates|syntax for|tenant_id|::/);
    statuses.add(status);
  };
  const roles = fc.constantFrom('admin', 'admin', 'admin', 'client');
  await fc.assert(fc.asyncProperty(roles, requests, headers, isHandled), {
    seed: 6,
    numRuns: Number(process.env.N ?? 2500),
  });
  expect([...statuses]).toEqual(expect.arrayContaining([200, 201, 400, 404, 412]));
});

test('a statement that runs past the time-out is a 503', async () => {
  await served.asSuperuser(`
    create function too_slow() returns boolean language plpgsql as $$ begin raise query_canceled; end $$;
    create policy slow on label as restrictive using (too_slow());
    insert into label (tenant_id, text) values ('column', 'x')`);
  const admin = served.client('column');
  for (const { body } of [await admin.get('/labels'), await admin.post('/labels', { text: 'y' })]) {
    expect(body).toMatchObject({ status: 503, code: 'query-timed-out' });
  }
});

test('a body with a byte-order mark and Windows line ends is read like any other', async () => {
  const { body } = await served.client('column').post('/tools', '\ufeff{\r\n\t"sku": "from-notepad"\r\n}\r\n');
  expect(body.sku).toBe('from-notepad');
});
