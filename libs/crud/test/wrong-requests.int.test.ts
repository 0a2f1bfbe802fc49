import { crud } from 'leasehold/crud';
import { p, tenantEntity } from 'leasehold/tenancy';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ONE_TENANT, serve, type Served } from './support/serve.ts';

const Offer = tenantEntity({
  name: 'Offer',
  properties: {
    price: p.decimal().nullable().check('price >= 0'),
    cold: p.integer().nullable().check('cold > -40'),
    share: p.double().nullable().check('share <= 0.5'),
    order: p.decimal().nullable().check('"order" < -1'),
    pairs: p.integer().nullable().check('pairs % 2 < 1'),
    grade: p.text().nullable().check(`grade > '5'`),
  },
});
const Word = tenantEntity({ name: 'Word', properties: { id: p.text().primary() } });

let served: Served, admin;
beforeAll(async () => {
  served = await serve({ entities: [Offer, Word], tenants: ONE_TENANT }, async (app, tenancy) => {
    await app.register(crud, { tenancy, prefix: '/admin', roles: ['admin'], models: [Offer, Word] });
  });
  admin = served.client('column');
});
afterAll(() => served?.close());

test.each([
  ['get', '/offers/search?search=drill', 'POST'],
  ['get', '/offers/aggregate?sum=price', 'POST'],
  ['get', '/offers/batch', 'POST, PATCH'],
  ['delete', '/offers/batch', 'POST, PATCH'],
  ['patch', '/offers/search', 'POST'],
])('%s %s is 405, and no search for a row of that id', async (method, path, allow) => {
  const { status, body, headers } = await admin[method](path);
  expect([status, body.code, headers.allow]).toEqual([405, 'method-not-allowed', allow]);
});

test('a key of text may be the name of a path, and any other malformed id names no row', async () => {
  await admin.make('/words', { id: 'search' });
  expect((await admin.get('/words/search')).body.id).toBe('search');
  expect((await admin.get('/offers/other')).body.code).toBe('row-not-found');
});

test.each([
  'application/vnd.ms-excel',
  'application/x-www-form-urlencoded',
  'multipart/form-data; boundary=x',
  'text/plain',
])('a file that is sent as %s is told the type for CSV, where the route reads that', async (type) => {
  const send = (path: string) => admin.post(path, 'price\n1', { 'content-type': type });
  const [batch, single] = [await send('/offers/batch'), await send('/offers')];
  expect([batch.status, single.status]).toEqual([415, 415]);
  expect(batch.body.detail).toContain('Content-Type: text/csv');
  expect(single.body.detail).not.toContain('csv');
});

test.each([
  ['price', '-1', 'must be at least 0.'],
  ['cold', '-40', 'must be more than -40.'],
  ['share', '0.75', 'must be at most 0.5.'],
  ['order', '0', 'must be less than -1.'],
  ['pairs', '3', 'breaks a rule of offer.'],
  ['grade', '10', 'breaks a rule of offer.'],
])('a check of %s that refuses %s says: %s', async (column, cell, message) => {
  const { body } = await admin.post('/offers/batch', `${column}\n${cell}`, { 'content-type': 'text/csv' });
  expect(body.detail).toBe(`Line 2: the column "${column}" ${message}`);
});
