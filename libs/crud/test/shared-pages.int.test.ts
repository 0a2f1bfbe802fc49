import { crud } from 'leasehold/crud';
import { p, tenantEntity } from 'leasehold/tenancy';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { pluck, serve, type Client, type Served } from './support/serve.ts';

const Note = tenantEntity({ name: 'Note', properties: { text: p.text() } });
const TENANTS = ['one', 'two', 'three', 'heavy', 'slow'];

let served: Served;
beforeAll(async () => {
  const tenants = Object.fromEntries(TENANTS.map((id) => [id, 'column' as const]));
  served = await serve({ entities: [Note], tenants }, async (app, tenancy) => {
    await app.register(crud, { tenancy, prefix: '/admin', roles: ['admin'], models: [Note] });
  });
  for (const text of TENANTS) await served.client(text).make('/notes', { text });
});
afterAll(() => served.close());

/** Reads pages, and tells which of their statements were sent as quick ones. */
async function read(clients: Client[], path = '/notes') {
  const query = vi.spyOn(served.tenancy.db, 'query');
  try {
    const answers = await Promise.all(clients.map((client) => client.get(path)));
    const quick = query.mock.calls.map(([sql]) => typeof sql !== 'string' && sql.quick === true);
    return { quick, texts: answers.map(({ body }) => pluck(body.items, 'text')) };
  } finally {
    query.mockRestore();
  }
}

/** Each reading of the clock is this much later than the last. */
function tick(milliseconds: number): void {
  let now = performance.now();
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += milliseconds));
  onTestFinished(() => clock.mockRestore());
}

test('pages that were light share a round trip, and each tenant gets its own rows', async () => {
  tick(0);
  const clients = ['one', 'two', 'three'].map((id) => served.client(id));
  const texts = [['one'], ['two'], ['three']];
  expect(await read(clients)).toEqual({ quick: [false, false, false], texts });
  expect(await read(clients)).toEqual({ quick: [true, true, true], texts });
  for (let round = 0; round < 2; round++)
    expect((await read(clients, '/notes?filter[text]=one')).quick).toEqual([false, false, false]);
});

test('a page that has grown large goes by itself again', async () => {
  tick(0);
  const client = served.client('heavy');
  await read([client]);
  await client.make('/notes', { text: 'x'.repeat(40_000) });
  expect((await read([client])).quick).toEqual([true]);
  expect((await read([client])).quick).toEqual([false]);
});

test('a page that has become slow goes by itself again', async () => {
  tick(0);
  const client = served.client('slow');
  await read([client]);
  tick(20);
  expect((await read([client])).quick).toEqual([true]);
  expect((await read([client])).quick).toEqual([false]);
});
