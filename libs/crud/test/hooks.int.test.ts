import { LeaseholdError } from 'leasehold/core';
import { crud, defineModel } from 'leasehold/crud';
import { p, tenantEntity, withTenant } from 'leasehold/tenancy';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { ONE_TENANT, pluck, serve, type Client, type Served } from './support/serve.ts';

const Post = tenantEntity({
  name: 'Post',
  properties: { title: p.text(), slug: p.string().length(10), deletedAt: p.datetime().nullable() },
  unique: [['title']],
});
const Entry = tenantEntity({ name: 'Entry', properties: { n: p.integer().autoincrement(), text: p.text() } });

let served: Served, admin: Client;
beforeAll(async () => {
  served = await serve({ entities: [Post, Entry], tenants: ONE_TENANT }, async (app, tenancy) => {
    const record = async (text: string, { tx, caller }) => {
      await tx.query('insert into entry (text) values ($1)', [`${caller.subject} ${text}`]);
      if (text.endsWith('veto')) throw new LeaseholdError('vetoed', 'Not this one.', { status: 422 });
    };
    defineModel(tenancy, Post, {
      softDelete: true,
      hooks: {
        beforeCreate: (values) => (values.slug ??= values.title?.toLowerCase()),
        afterCreate: ({ slug }, context) => record(`created ${slug}`, context),
        beforeUpdate: (changes, current) => (changes.slug ??= `${current.slug}+`),
        afterUpdate: ({ slug }, previous, context) => record(`changed ${previous.slug} to ${slug}`, context),
        beforeDelete: ({ slug }, context) => record(`deletes ${slug}`, context),
        afterDelete: ({ deletedAt }, context) => record(`deleted: ${deletedAt !== null}`, context),
        beforeRestore: ({ slug }, context) => record(`restores ${slug}`, context),
        afterRestore: ({ deletedAt }, context) => record(`deleted: ${deletedAt !== null}`, context),
      },
    });
    await app.register(crud, { tenancy, prefix: '/admin', roles: ['admin'], models: [Post] });
  });
  admin = served.client('column', 'admin', 'ann');
});
afterAll(() => served?.close());

const query = async (sql: string) => (await withTenant('column', () => served.tenancy.db.query(sql))).rows;
const journal = async () => pluck(await query('select text from entry order by n'), 'text');
beforeEach(() => query('with gone as (delete from entry) delete from post'));

test('hooks run once for each row, whichever way it is written', async () => {
  const { id } = await admin.make('/posts', { title: 'A' });
  await admin.make('/posts/batch', [{ title: 'B' }, { title: 'C' }]);
  await admin.patch(`/posts/${id}`, {});
  await admin.patch('/posts/batch', [{ id, slug: 'z' }]);
  await admin.post('/posts/upsert', { title: 'B' });
  await admin.post('/posts/upsert', { title: 'D' });
  await admin.post('/posts/update-where', { filter: { title: ['C', 'D'] }, set: { slug: 'y' } });
  await admin.delete(`/posts/${id}`);
  await admin.post(`/posts/${id}/restore`);
  await admin.post('/posts/delete-where', { filter: { title: 'B' } });
  const expected = [
    ...['created a', 'created b', 'created c', 'changed a to a+', 'changed a+ to z', 'changed b to b+', 'created d'],
    ...['changed c to y', 'changed d to y', 'deletes z', 'deleted: true', 'restores z', 'deleted: false'],
    ...['deletes b+', 'deleted: true'],
  ];
  expect(await journal()).toEqual(expected.map((text) => `ann ${text}`));
});

test('a hook that throws undoes the write and all that the hooks wrote, and a batch names the row', async () => {
  expect((await admin.post('/posts', { title: 'Veto' })).body).toMatchObject({ status: 422, detail: 'Not this one.' });
  const { body } = await admin.post('/posts/batch', [{ title: 'Fine' }, { title: 'Veto' }]);
  expect(body).toMatchObject({ status: 422, code: 'vetoed', row: 1 });
  expect([await journal(), await query('select from post')]).toEqual([[], []]);
});

test("what a hook sets is checked like a caller's input, and so is what it leaves out", async () => {
  expect((await admin.post('/posts', { title: 'Far too long' })).body).toMatchObject({ status: 400, field: 'slug' });
  expect((await admin.post('/posts', { slug: 'a' })).body).toMatchObject({ status: 400, field: 'title' });
});
