import { createRepository } from 'leasehold/crud';
import { defineChangeEvent, type Message } from 'leasehold/messaging';
import { createTenancy, p, tenantEntity, withTenant } from 'leasehold/tenancy';
import Type from 'typebox';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createWorld, until, type World } from './support/world.ts';

const orNull = (schema) => Type.Union([schema, Type.Null()]);
const changeOf = (fields) => defineChangeEvent({ context: 'shop', name: 'part-changed', version: 2, fields });
const PartChanged = changeOf({
  name: Type.String(),
  serial: orNull(Type.String()),
  prices: orNull(Type.Array(Type.String())),
  seenAt: orNull(Type.String()),
  binId: orNull(Type.String()),
});
const Bin = tenantEntity({ name: 'Bin', properties: {} });
const properties = {
  name: p.text(),
  serial: p.bigint().nullable(),
  prices: p.decimal().precision(30).scale(2).array().nullable(),
  seenAt: p.datetime(6).nullable(),
  cost: p.integer().nullable(),
  deletedAt: p.datetime().nullable(),
};
const Part = tenantEntity({
  name: 'Part',
  properties: { ...properties, bin: () => p.manyToOne(Bin).nullable().deleteRule('cascade') },
  publish: PartChanged,
});

const heard: { data; message: Message }[] = [];
let world: World, messaging;

beforeAll(async () => {
  world = await createWorld({ entities: [Bin, Part], tenants: { acme: 'column', bolt: 'schema', cork: 'database' } });
  // No sweep comes within the test, so each message needs its wake-up.
  messaging = world.scene().instance({ sweepInterval: '1h' });
  messaging.subscribe(PartChanged, async (data, message) => void heard.push({ data, message }));
  await messaging.start();
}, 120_000);
afterAll(() => world.close());

const run = async (tenant: string, sql: string) => (await withTenant(tenant, () => world.tenancy.db.query(sql))).rows;
const about = (id: string) => heard.filter(({ data }) => data.id === id);
const story = (id: string) => about(id).map(({ data }) => `${data.action} ${data.before?.name}>${data.after?.name}`);

test.each(['acme', 'cork'])(
  'each committed change of a published field is one message, in order (%s)',
  async (tenant) => {
    const [bin] = await run(tenant, 'insert into bin default values returning id');
    const create = () => world.tenancy.db.transaction(async ({ em }) => em.create(Part, { name: 'a', bin: bin.id }));
    const { id } = await withTenant(tenant, create, { actor: 'ada', correlationId: 'request-1' });
    await until(() => expect(about(id)).toHaveLength(1));
    await run(
      tenant,
      `with changed as (update part set name = 'undone' returning 1) select 1 / (count(*) * 0) from changed`,
    ).catch(() => {});
    for (const change of [`name = 'b'`, 'cost = 5', 'deleted_at = now()', `name = 'c'`, 'deleted_at = null']) {
      await run(tenant, `update part set ${change}`);
    }
    await run(tenant, 'delete from bin');

    await until(() =>
      expect(story(id)).toEqual([
        'create undefined>a',
        'update a>b',
        'delete b>undefined',
        'create undefined>c',
        'delete c>undefined',
      ]),
    );
    expect(about(id)[0].message).toMatchObject({
      tenant,
      key: id,
      source: 'shop',
      version: 2,
      actor: 'ada',
      correlationId: 'request-1',
    });
    expect(about(id)[0].data.after).toEqual({ name: 'a', serial: null, prices: null, seenAt: null, binId: bin.id });
  },
);

test('values are those that CRUD shows', async () => {
  const parts = createRepository(world.tenancy, Part);
  for (const seenAt of ['2030-01-01T00:00:00Z', '2030-01-01T05:30:00.12+05:30', '2030-01-01T00:00:00.0001Z']) {
    const values = {
      name: '1 "2"',
      serial: '-9223372036854775808',
      prices: ['1234567890123456789012.1', '-3'],
      seenAt,
    };
    const row = await withTenant('bolt', () => parts.create(values));
    await until(() => expect(about(row.id)).toHaveLength(1));
    expect(row).toMatchObject(about(row.id)[0].data.after);
  }
});

test('a row that is too large is announced without its values, and a move announces nothing', async () => {
  const [{ id }] = await run('bolt', `insert into part (name) values (repeat('x', 2000000)) returning id`);
  await world.tenancy.moves.start('bolt', { isolation: 'column', grace: 0 });
  await world.tenancy.moves.wait('bolt');
  await run('bolt', `update part set name = 'small' where id = '${id}'`);
  await run('bolt', `delete from part where id = '${id}'`);
  await until(() =>
    expect(about(id).map(({ data }) => `${data.action} ${data.tooLarge}`)).toEqual([
      'create true',
      'update true',
      'delete undefined',
    ]),
  );
}, 120_000);

test('the copy that a move has left announces nothing, whoever changes it', async () => {
  await world.tenancy.tenants.provision({ id: 'dart', isolation: 'column' });
  const [{ id }] = await run('dart', `insert into part (name) values ('a') returning id`);
  await world.tenancy.moves.start('dart', { isolation: 'schema' });
  await world.tenancy.moves.wait('dart');
  const owner = world.router.at({ datasource: 'main', login: 'owner' });
  expect((await owner.query(`delete from public.part where id = '${id}'`)).rowCount).toBe(1);
  await run('dart', `update part set name = 'b'`);
  await until(() => expect(story(id)).toEqual(['create undefined>a', 'update a>b']));
}, 120_000);

test('the contract is among those that the service sends', () => {
  expect(messaging.asyncApi().operations).toHaveProperty(['send.shop.events.part-changed.v2']);
});

test.each([
  [changeOf({ nmae: Type.String() }), 'Did you mean "name"'],
  [changeOf({ cost: Type.Integer() }), 'of the type null'],
  [changeOf({ serial: orNull(Type.Integer()) }), 'of the type string'],
  ['shop.part-changed', 'defineChangeEvent'],
  [changeOf({ name: Type.String() }), 'messagingStorage'],
])('a contract that does not fit is refused at the start (%#)', async (publish, message) => {
  const entities = [tenantEntity({ name: 'Part', properties, publish })];
  await expect(createTenancy({ router: world.router, home: 'main', entities })).rejects.toThrow(message);
});
