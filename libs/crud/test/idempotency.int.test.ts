import { createRepository, crud, idempotency, purgeIdempotencyKeys } from 'leasehold/crud';
import { p, tenantEntity, withTenant } from 'leasehold/tenancy';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { MODES, pluck, serve, unique, type Client, type Served } from './support/serve.ts';

const Note = tenantEntity({ name: 'Note', properties: { text: p.text(), rank: p.integer().default(0) } });

let served: Served, admin: Client;
beforeAll(async () => {
  served = await serve({ entities: [Note] }, async (app, tenancy) => {
    const notes = createRepository(tenancy, Note);
    await app.register(idempotency, { tenancy });
    await app.register(crud, { tenancy, prefix: '/admin', roles: ['admin'], models: [Note] });
    app.post('/admin/own/:status', async (request, reply) => {
      const { id } = await notes.create(request.body);
      return reply.code(Number(request.params.status)).header('location', id).send(`Made ${id}`);
    });
  });
  admin = served.client('column');
});
afterAll(() => served?.close());

const newKey = () => ({ 'idempotency-key': unique() });
const count = async (text: string, client = admin) =>
  (await client.get(`/notes?filter[text]=${text}&page=1`)).body.total;

test.each(MODES)('in %s mode, repeats and racing twins get the first answer and write once', async (tenant) => {
  const [client, text, key] = [served.client(tenant), unique(), newKey()];
  const answers = await Promise.all([1, 2, 3].map(() => client.post('/notes', { text, rank: 1 }, key)));
  answers.push(await client.post('/notes', { rank: 1, text }, key));
  for (const answer of answers)
    expect(answer).toMatchObject({ status: 201, text: answers[0].text, headers: { etag: '"1"' } });
  expect(answers.filter(({ headers }) => headers['idempotent-replayed'] === 'true')).toHaveLength(3);
  expect(await count(text, client)).toBe(1);
});

test('batches and patches honour a key too', async () => {
  const [text, batchKey, patchKey] = [unique(), newKey(), newKey()];
  const { body } = await admin.post('/notes/batch', [{ text }, { text }], batchKey);
  expect((await admin.post('/notes/batch', [{ text }, { text }], batchKey)).body).toEqual(body);
  const patch = () => admin.patch(`/notes/${body.items[0].id}`, { rank: 2, version: 1 }, patchKey);
  expect([(await patch()).body.version, (await patch()).body.version, await count(text)]).toEqual([2, 2, 2]);
});

test('a key belongs to one request, one caller and one tenant', async () => {
  const [text, key] = [unique(), newKey()];
  const callers = [admin, served.client('column', 'admin', 'other'), served.client('neighbour')];
  const rows = await Promise.all(callers.map(async (caller) => (await caller.post('/notes', { text }, key)).body));
  expect(new Set(pluck(rows, 'id')).size).toBe(3);
  const reused = { status: 422, code: 'idempotency-key-reused' };
  expect((await admin.post('/notes', { text: 'other' }, key)).body).toMatchObject(reused);
  expect((await admin.post('/own/201', { text }, key)).body).toMatchObject(reused);
});

test('a failure does not use up its key', async () => {
  const key = newKey();
  expect((await admin.post('/notes', { text: 1 }, key)).status).toBe(400);
  expect((await admin.post('/notes', { text: 'x' }, key)).status).toBe(201);
});

test('if the answer cannot be stored, the write is undone and not acknowledged', async () => {
  const [text, key] = [unique(), newKey()];
  await served.asSuperuser(
    `alter table public.lh_idempotency_keys add constraint broken check (status is null) not valid`,
  );
  const failed = await admin.post('/notes', { text }, key);
  await served.asSuperuser('alter table public.lh_idempotency_keys drop constraint broken');
  expect([failed.status, failed.headers.etag, await count(text)]).toEqual([500, undefined, 0]);
  expect(served.logged.join()).toContain('broken');
  expect([(await admin.post('/notes', { text }, key)).status, await count(text)]).toEqual([201, 1]);
});

test("a route of the app's own is replayed with its status and headers, and rolled back if it refuses", async () => {
  const [text, key] = [unique(), newKey()];
  expect([(await admin.post('/own/409', { text }, newKey())).status, await count(text)]).toEqual([409, 0]);
  const first = await admin.post('/own/202', { text }, key);
  const replay = { status: 202, text: first.text, headers: { location: first.text.replace('Made ', '') } };
  expect(await admin.post('/own/202', { text }, key)).toMatchObject(replay);
  expect(await count(text)).toBe(1);
});

test.each(['', 'k'.repeat(256)])('an empty or overlong key is refused', async (key) => {
  const { body } = await admin.post('/notes', { text: 'x' }, { 'idempotency-key': key });
  expect(body).toMatchObject({ status: 400, code: 'idempotency-key-invalid' });
});

test('old keys are purged in every mode, and young ones stay', async () => {
  const [text, old, young] = [unique(), newKey(), newKey()];
  const sendAll = (key) => Promise.all(MODES.map((tenant) => served.client(tenant).post('/notes', { text }, key)));
  await Promise.all([sendAll(old), sendAll(young)]);
  const age = `update lh_idempotency_keys set created_at = now() - interval '25 hours' where key = $1`;
  for (const tenant of MODES) await withTenant(tenant, () => served.tenancy.db.query(age, Object.values(old)));
  expect(await purgeIdempotencyKeys(served.tenancy)).toBe(3);
  await Promise.all([sendAll(old), sendAll(young)]);
  expect(await Promise.all(MODES.map((tenant) => count(text, served.client(tenant))))).toEqual([3, 3, 3]);
});
