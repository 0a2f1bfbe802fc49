import { withTenant } from 'leasehold/tenancy';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { pluck, unique, walk, type Client, type Served } from './support/serve.ts';
import { serveWorkshop } from './support/workshop.ts';

let served: Served, admin: Client;
beforeAll(async () => {
  served = await serveWorkshop({ tenants: { column: 'column', schema: 'schema' } });
  admin = served.client('column');
});
afterAll(() => served?.close());

/** Where a type has an order, its values stand in it. */
const EXACT = {
  text: ['', ' padded ', 'null', 'line\r\nbreak\ttab', `'; drop table "sample"; -- $1 \\`, 'é e\u0301 😀 \u2028'],
  short: ['😀😀😀', 'a  '],
  fixed: ['ab', 'c '],
  integer: [-2147483648, 0, 2147483647],
  small: [-32768, 32767],
  big: ['-9223372036854775808', '9007199254740993', '9223372036854775807'],
  huge: ['-0.0000000001', '999999999999999999999999999999.9999999999'],
  money: ['-9999.99', '0.10', '9999.99'],
  double: [-1.7976931348623157e308, 5e-324, 0.1, 0.30000000000000004, 1e21],
  real: [-0.1, 1.5, 16777216],
  flag: [false, true],
  colour: ['green', 'red'],
  size: ['small', 'large'],
  uuid: ['00000000-0000-0000-0000-000000000000', 'ffffffff-ffff-ffff-ffff-ffffffffffff'],
  day: ['0001-01-01', '1582-10-10', '2024-02-29', '9999-12-31'],
  time: ['00:00:00', '23:59:59.999999'],
  instant: ['0001-01-01T00:00:00.000Z', '1969-12-31T23:59:59.999999Z', '9999-12-31T23:59:59.120Z'],
  coarse: ['2030-01-01T00:00:01.000Z'],
  json: [{}, [], 0, false, '', 'null', '{"a":1}', 1e300, { a: [1, 2.5, null, { '': 'é"\\' }], constructor: 1 }],
  texts: [[], [''], ['NULL', 'a,b', '{"}', '\\', ' ']],
  integers: [[3, -1, 3]],
  bigs: [['9007199254740993', '-1']],
  days: [['2030-12-31', '0001-01-01']],
  instants: [['2030-01-01T00:00:00.000001Z']],
  colours: [['red', 'green', 'red']],
};
const UNORDERED = ['text', 'short', 'json', 'texts', 'integers', 'bigs', 'days', 'instants', 'colours'];

test.each(Object.entries(EXACT))('%s values come back exactly from every way in', async (field, values) => {
  for (const tenant of ['column', 'schema']) {
    const client = served.client(tenant);
    const { items } = await client.make(
      '/samples/batch',
      values.map((value) => ({ [field]: value })),
    );
    expect(pluck(items, field)).toEqual(values);
    const ofThese = { id: { in: pluck(items, 'id') } };
    if (!UNORDERED.includes(field)) {
      const walked = await walk(client, '/samples', { filter: ofThese, sort: `-${field}`, limit: 1 });
      expect(walked).toEqual(items.toReversed());
    }
    const { id } = await client.make('/samples', {});
    for (const [index, value] of values.entries()) {
      const filter = { ...ofThese, [field]: { eq: value } };
      expect((await client.post('/samples/search', { filter })).body.items).toEqual([items[index]]);
      expect((await client.patch(`/samples/${id}`, { [field]: value })).body[field]).toEqual(value);
    }
    expect((await client.patch(`/samples/${id}`, { [field]: null })).body[field]).toBeNull();
  }
});

test.each([
  ['money', '1.5', '1.50'],
  ['money', '001.500', '1.50'],
  ['big', 42, '42'],
  ['uuid', 'ABCDEF00-0000-0000-0000-000000000000', 'abcdef00-0000-0000-0000-000000000000'],
  ['instant', '2030-01-01t05:30:00+05:30', '2030-01-01T00:00:00.000Z'],
  ['span', '90 minutes', '01:30:00'],
])('%s takes %j, and answers the same value as %j', async (field, given, answered) => {
  expect((await admin.make('/samples', { [field]: given }))[field]).toBe(answered);
});

const nested = (depth: number) => (depth === 0 ? 1 : [nested(depth - 1)]);

test.each(
  Object.entries({
    text: [1, true, ['a']],
    short: ['abcd', 'abc '],
    fixed: ['a', 'abc'],
    integer: ['1', 1.5, 2147483648, true, ''],
    small: [32768],
    big: ['9223372036854775808', '1.0', '1e3', ' 1', 1.5, 2 ** 53],
    money: ['1.005', '10000', 1.5, '1,50', '1e2', 'NaN', '', '.5'],
    double: ['1'],
    real: [0.123456789, 1e39, 1e-50],
    flag: ['true', 1, 0],
    colour: ['RED', '', 0],
    size: ['medium'],
    uuid: ['1', '{00000000-0000-0000-0000-000000000000}'],
    day: ['2023-02-29', '2030-01-01T00:00:00Z', '01/02/2030', '0000-01-01', 'today'],
    time: ['24:00:00', '9:00', '00:00:00.0000001'],
    instant: ['2030-01-01', '2030-01-01T00:00:00', '2030-01-01T00:00:00.0000001Z', '2030-06-30T23:59:60Z', 0],
    coarse: ['2030-01-01T00:00:00.5Z'],
    json: [nested(33)],
    texts: ['a', [1], [null], [['a']]],
    integers: [[1.5], ['1']],
    colours: [['blue']],
    span: ['soon'],
  }),
)('%s refuses what it would have to round, cut or coerce', async (field, values) => {
  for (const value of values) {
    const { body } = await admin.post('/samples', { [field]: value });
    expect(body, JSON.stringify(value)).toMatchObject({ status: 400, code: 'row-invalid', field });
  }
});

test('a long number that other code stored in JSON is answered digit for digit', async () => {
  const text = unique();
  await withTenant('column', () =>
    served.tenancy.db.query(`insert into sample (text, json) values ($1, '[9007199254740993]')`, [text]),
  );
  expect((await admin.get(`/samples?filter[text]=${text}`)).text).toContain('"json":[9007199254740993]');
});

test('a URL can filter by JSON, arrays and instants, and broken JSON is refused', async () => {
  const values = { json: { make: 'Acme', volts: 18 }, texts: ['a', 'b'], instant: '2031-01-01T00:00:00Z' };
  const row = await admin.make('/samples', values);
  const find = async (query: string) => (await admin.get(`/samples?filter[id]=${row.id}&filter${query}`)).body;
  for (const query of ['[json][has]={"volts":18}', '[texts][hasAll]=b,a', '[instant]=2031-01-01T01:00:00+01:00']) {
    expect((await find(query)).items).toEqual([row]);
  }
  expect((await find('[json][has]={"volts":12}')).items).toEqual([]);
  expect(await find('[json][has]={"volts":18')).toMatchObject({ status: 400, field: 'json' });
});
