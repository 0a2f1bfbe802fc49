import Fastify from 'fastify';
import { crud, defineModel, expose } from 'leasehold/crud';
import { http } from 'leasehold/http';
import { andBelow, caller, p, plainEntity, tenantEntity, valuesOf } from 'leasehold/tenancy';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { told } from './support/follow.ts';
import { serveLive, type Live } from './support/live.ts';

vi.setConfig({ testTimeout: 60_000 });

const id = () => p.integer().primary();
const Unit = tenantEntity({
  name: 'Unit',
  properties: { id: id(), head: p.text().nullable(), parent: () => p.manyToOne(Unit).nullable() },
  history: true,
});
const Project = tenantEntity({
  name: 'Project',
  properties: { id: id(), open: p.boolean().default(true), members: () => p.oneToMany(Member).mappedBy('project') },
  history: true,
});
const Member = tenantEntity({
  name: 'Member',
  properties: { id: id(), person: p.text(), project: () => p.manyToOne(Project).deleteRule('cascade') },
  history: true,
});
const Grant = tenantEntity({ name: 'Grant', properties: { id: id(), team: p.text(), person: p.text() } });
const Task = tenantEntity({
  name: 'Task',
  properties: {
    id: id(),
    team: p.text().nullable(),
    title: p.text().nullable(),
    secret: p.text().nullable(),
    deletedAt: p.datetime().nullable(),
    project: () => p.manyToOne(Project).nullable().deleteRule('cascade'),
    unit: () => p.manyToOne(Unit).nullable(),
  },
  rules: {
    admin: true,
    guest: true,
    agent: { read: { team: { in: caller.attribute('teams') } } },
    member: { read: { project: { members: { some: { person: caller.subject } } } } },
    head: { read: { unit: andBelow({ head: caller.subject }) } },
    granted: { read: { team: { in: valuesOf(Grant, 'team', { person: caller.subject }) } } },
  },
  history: { omit: ['secret'] },
});
const Seat = plainEntity({
  name: 'Seat',
  properties: { hall: p.text().primary(), place: p.integer().primary(), owner: p.text() },
  history: true,
});
const Label = tenantEntity({ name: 'Label', properties: { id: id(), name: p.text() }, history: true });
const Labelling = plainEntity({
  name: 'Labelling',
  properties: { note: () => p.manyToOne(Note).primary(), label: () => p.manyToOne(Label).primary() },
  history: true,
});
const Note = tenantEntity({
  name: 'Note',
  properties: {
    id: id(),
    labels: () => p.manyToMany(Label).pivotEntity(() => Labelling),
    projects: () => p.manyToMany(Project),
  },
  history: true,
});
const Folder = tenantEntity({
  name: 'Folder',
  properties: {
    id: id(),
    keeper: p.text().nullable(),
    open: p.boolean().default(true),
    project: () => p.manyToOne(Project).nullable(),
  },
  rules: {
    admin: true,
    filer: {
      read: { or: [{ keeper: caller.subject }, { project: { members: { some: { person: caller.subject } } } }] },
    },
  },
  history: true,
});
const Sheet = tenantEntity({
  name: 'Sheet',
  properties: { id: id(), folder: () => p.manyToOne(Folder) },
  history: true,
});
const Scan = tenantEntity({
  name: 'Scan',
  properties: { id: id(), folder: () => p.manyToOne(Folder) },
  filters: { open: { cond: { folder: { open: true } }, default: true } },
  history: true,
});
const Desk = tenantEntity({ name: 'Desk', properties: { id: id(), user: p.text() }, history: true });
const Lamp = tenantEntity({
  name: 'Lamp',
  properties: { id: id(), desk: () => p.manyToOne(Desk) },
  rules: { admin: true, filer: { read: { desk: { user: { ne: 'nobody' } } } } },
  history: true,
});

let live: Live;
const run = async (...statements: string[]) => {
  for (const statement of statements) await live.sql(statement);
};

beforeAll(async () => {
  const entities = [Unit, Project, Member, Grant, Task, Seat, Label, Labelling, Note, Folder, Sheet, Scan, Desk, Lamp];
  live = await serveLive({ entities, tenants: { acme: 'column' } }, async (app, tenancy) => {
    defineModel(tenancy, Task, { softDelete: true });
    const group = (role: string, model) =>
      app.register(crud, {
        tenancy,
        prefix: `/${role}`,
        roles: [role],
        verbs: ['read'],
        models: [model],
        changes: true,
      });
    await group('admin', Task);
    for (const role of ['agent', 'member', 'head']) await group(role, expose(Task, { hide: ['secret'] }));
    await group('guest', expose(Task, { read: ['title'], scope: () => ({ 'project.open': true }) }));
    await group('reader', expose(Note, { scope: () => ({ labels: { some: { name: 'public' } } }) }));
    await group('unlinked', expose(Note, { scope: () => ({ projects: { some: { open: true } } }) }));
    await group('holder', expose(Seat, { scope: { owner: 'owner' } }));
    const models = [expose(Sheet, { scope: () => ({ 'folder.open': true }) }), Scan, Lamp];
    await app.register(crud, { tenancy, prefix: '/filer', roles: ['filer'], verbs: ['read'], models, changes: true });
  });
}, 120_000);
afterAll(() => live?.close());

test('rows enter and leave the view of a rule, and others are never named', async () => {
  const red = { attributes: { teams: ['red'] } };
  const [ours, theirs] = [
    await live.follow('agent', red),
    await live.follow('agent', { attributes: { teams: ['blue'] } }),
  ];
  const start = ours.lastId;
  await run("insert into task (id, team, title) values (1, 'red', 'first')");
  expect(await ours.next()).toMatchObject({ id: 1, action: 'create', row: { title: 'first' } });
  await run(
    "insert into task (id, team) values (2, 'green')",
    "update task set title = 'hidden' where id = 2",
    'delete from task where id = 2',
    "update task set team = 'blue', title = 'second' where id = 1",
  );
  expect(await ours.next()).toEqual({ model: 'task', id: 1, action: 'delete' });
  expect(await theirs.next()).toMatchObject({ id: 1, action: 'create', row: { title: 'second' } });
  await run("update task set title = 'third' where id = 1", "insert into task (id, team) values (3, 'red')");
  expect(told([await ours.next()])).toEqual(['create 3']);

  // What has left the view since comes without its fields.
  const again = await live.follow('agent', { ...red, subject: 'a colleague', lastId: start });
  const caughtUp = await again.until((event) => event.id === 3);
  expect(caughtUp.map(({ action, row }) => [action, row?.id])).toEqual([
    ['create', undefined],
    ['delete', undefined],
    ['create', 3],
  ]);
  const promoted = await live.follow('agent', { attributes: { teams: ['red', 'green'] }, lastId: start });
  expect(told([await promoted.next()])).toEqual(['reload position-unknown']);
});

test('a soft delete is a delete, and a field that the history omits comes from the row', async () => {
  const stream = await live.follow('admin');
  await run("insert into task (id, secret) values (10, 'word')");
  expect(await stream.next()).toMatchObject({ action: 'create', row: { secret: 'word' } });
  await run(
    'update task set deleted_at = now() where id = 10',
    "update task set title = 'unseen' where id = 10",
    'update task set deleted_at = null where id = 10',
  );
  expect(told(await stream.until(({ action }) => action === 'create'))).toEqual(['delete 10', 'create 10']);
});

test('an owner hears of its own rows, by their whole key, also when the key changes', async () => {
  const stream = await live.follow('holder', { subject: 'ann' });
  await live.follow('holder', { subject: 'bo' });
  await run(
    "insert into seat (hall, place, owner) values ('a', 1, 'bo'), ('a', 2, 'ann')",
    'update seat set place = place + 10',
  );
  const events = await stream.until((event) => event.id.place === 12);
  expect(events.map((event) => [event.action, event.id])).toEqual([
    ['create', { hall: 'a', place: 2 }],
    ['delete', { hall: 'a', place: 2 }],
    ['create', { hall: 'a', place: 12 }],
  ]);
});

test('whoever gains or loses rows by a related row loads again, and nobody else does', async () => {
  await run(
    'insert into project (id) values (1), (2)',
    "insert into member (id, person, project_id) values (1, 'bo', 2)",
  );
  const [ann, bo] = [await live.follow('member', { subject: 'ann' }), await live.follow('member', { subject: 'bo' })];
  await run("insert into member (id, person, project_id) values (2, 'ann', 1)");
  expect(told([await ann.next()])).toEqual(['reload view-changed']);
  await run('insert into task (id, project_id) values (20, 1)');
  expect(told([await ann.next()])).toEqual(['create 20']);
  // The task goes with its project, so its rule no longer holds for anyone.
  await run('delete from project where id = 1');
  expect(told([await ann.next()])).toEqual(['reload view-changed']);
  await run('insert into task (id, project_id) values (21, 2)');
  expect(told([await bo.next()])).toEqual(['create 21']);
});

test('a branch that leaves a tree makes its head load again', async () => {
  await run(
    "insert into unit (id, head, parent_id) values (1, 'ann', null), (2, null, 1), (3, 'bo', null), (4, null, 3)",
  );
  const stream = await live.follow('head', { subject: 'ann' });
  await run('insert into unit (id, parent_id) values (5, 2), (6, 3)', 'update unit set parent_id = 6 where id = 4');
  await run('insert into task (id, unit_id) values (30, 4), (31, 5)');
  expect(told([await stream.next()])).toEqual(['create 31']);
  await run('update unit set parent_id = 3 where id = 2');
  expect(told([await stream.next()])).toEqual(['reload view-changed']);
});

test('a scope through a relation follows that relation', async () => {
  const stream = await live.follow('guest');
  await run('insert into project (id, open) values (40, true), (41, false)');
  await run('insert into task (id, project_id) values (41, 41), (40, 40)');
  expect(told([await stream.next()])).toEqual(['create 40']);
  await run('update project set open = false where id = 40');
  expect(told([await stream.next()])).toEqual(['reload view-changed']);
});

test.each([
  ['sheet', 'a scope', 'folder', 'keeper', 1],
  ['scan', 'a default filter', 'folder', 'keeper', 3],
])(
  "nobody hears of another's %s where %s reads a table that each sees differently",
  async (model, _, table, owner, first) => {
    const follow = (subject: string) => live.follow('filer', { subject, query: `?models=${model}` });
    await run(`insert into ${table} (id, ${owner}) values (${first}, 'ann'), (${first + 1}, 'bo')`);
    const [ann, bo] = [await follow('ann'), await follow('bo')];
    await run(`insert into ${model} (id, ${table}_id) values (1, ${first}), (2, ${first + 1})`);
    expect(told([await ann.next(), await bo.next()])).toEqual(['create 1', 'create 2']);
  },
);

test('a scope follows the rules of the table that it reads, and what those read', async () => {
  await run(
    'insert into project (id) values (50)',
    "insert into folder (id, keeper, project_id) values (50, 'cy', 50)",
  );
  const stream = await live.follow('filer', { subject: 'cy', query: '?models=sheet' });
  await run("update folder set keeper = 'di' where id = 50");
  expect(told([await stream.next()])).toEqual(['reload view-changed']);
  await run("insert into member (id, person, project_id) values (50, 'cy', 50)");
  expect(told([await stream.next()])).toEqual(['reload view-changed']);
  await run("update folder set keeper = 'ed' where id = 50", 'insert into sheet (id, folder_id) values (50, 50)');
  expect(told([await stream.next()])).toEqual(['create 50']);
});

test('a policy that comes later ends the streams that it concerns, and then holds for each reader', async () => {
  const follow = (subject: string, lastId?: string) => live.follow('filer', { subject, query: '?models=lamp', lastId });
  await run(`insert into desk (id, "user") values (1, 'ann'), (2, 'bo')`);
  const earlier = [await follow('ann'), await follow('bo')];
  await live.router.at({ datasource: 'main', login: 'owner' }).query(`
    create policy own_desk on desk as restrictive for select
      using (current_setting('leasehold.actor') in ("user", 'writer'))`);
  await run('insert into lamp (id, desk_id) values (9, 1)');
  for (const stream of earlier) await stream.untilEnded();
  expect(earlier.flatMap(({ events }) => events)).toEqual([]);

  const [ann, bo] = [await follow('ann', earlier[0].lastId), await follow('bo')];
  expect(told([await ann.next()])).toEqual(['reload position-unknown']);
  await run('insert into lamp (id, desk_id) values (1, 1), (2, 2)');
  expect(told([await ann.next(), await bo.next()])).toEqual(['create 1', 'create 2']);
});

test('a many-to-many relation is followed through its pivot entity, and refused without one', async () => {
  await run(
    "insert into label (id, name) values (1, 'public'), (2, 'private')",
    'insert into note (id) values (1), (2)',
  );
  await run('insert into labelling (note_id, label_id) values (1, 1)');
  const stream = await live.follow('reader');
  await run('insert into labelling (note_id, label_id) values (2, 2)', 'update note set id = id');
  expect(told([await stream.next()])).toEqual(['update 1']);
  await run('delete from labelling where note_id = 1');
  expect(told([await stream.next()])).toEqual(['reload view-changed']);
  expect((await live.follow('unlinked')).status).toBe(500);
});

test.each([
  [{ roles: ['granted'] }, /read the table "grant"/],
  [{ models: [Grant] }, /whose entity has history/],
  [{ models: [expose(Task, { path: 'changes' })] }, /path of the group's changes/],
  [{ changes: { maxStream: 1 } }, /maxStreams/],
  [{ changes: { maxStreams: 0 } }, /above 0/],
  [{ changes: { heartbeat: '1m' } }, /up to 30 seconds/],
])('a group that could not keep its promise does not start (%#)', async (options, message) => {
  const app = Fastify();
  await app.register(http, {});
  app.register(crud, { tenancy: live.tenancy, roles: ['admin'], models: [Task], changes: true, ...options });
  await expect(app.ready()).rejects.toMatchObject({ code: 'model-invalid', message: expect.stringMatching(message) });
});
