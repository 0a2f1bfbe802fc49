import * as fc from 'fast-check';
import { caller, p, tenantEntity, valuesOf, withTenant } from 'leasehold/tenancy';
import { createTestTenancy, type TestTenancy } from 'leasehold/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { BY_KEY, PROBING } from '#tenancy-internal';
import { behindTheScenes } from './support/helpers.ts';

const id = () => p.integer().primary();
const Seat = tenantEntity({ name: 'Seat', properties: { id: id(), subject: p.text(), team: p.text() } });
const Project = tenantEntity({
  name: 'Project',
  properties: { id: id(), team: p.string(), code: p.character().length(4), owner: p.text() },
  rules: {
    agent: { read: { team: { in: caller.attribute('teams') } } },
    coder: { read: { code: caller.attribute('code'), id: { lt: 3000 } } },
    member: { read: { team: { in: valuesOf(Seat, 'team', { subject: caller.subject }) } } },
    outsider: { read: { team: { notIn: caller.attribute('teams') } } },
    auditor: { read: true },
    '*': { read: { owner: caller.subject } },
  },
});
const through = (read) => ({ agent: { read }, coder: { read }, member: { read }, outsider: { read } });
const Task = tenantEntity({
  name: 'Task',
  properties: { id: id(), project: () => p.manyToOne(Project) },
  rules: through({ project: {} }),
});
const Step = tenantEntity({
  name: 'Step',
  properties: { id: id(), task: () => p.manyToOne(Task) },
  rules: through({ task: {} }),
});

let app: TestTenancy;

// Of 4,000 projects, the red team has 8, and Olga owns 2. Each has a task with a step.
beforeAll(async () => {
  app = await createTestTenancy({ entities: [Seat, Project, Task, Step], tenants: { acme: 'column' } });
  await behindTheScenes(
    app,
    'acme',
    `insert into seat (tenant_id, id, subject, team) values ('acme', 1, 'mia', 'red');
     insert into project (tenant_id, id, team, code, owner)
     select 'acme', n, team, team, case when n in (7, 500) then 'olga' else 'bob' end
     from generate_series(1, 4000) n, lateral (values (case n % 500 when 0 then 'red' else 'blue' end)) v (team);
     insert into task (tenant_id, id, project_id) select tenant_id, id, id from project;
     insert into step (tenant_id, id, task_id) select tenant_id, id, id from task;
     analyze project, task, step`,
  );
}, 120_000);
afterAll(() => app?.close());

const as = (who, work) => withTenant('acme', work, { caller: who });
const query = async (sql, values?) => (await app.tenancy.db.query(sql, values)).rows;
const marked = (sql) => sql + app.tenancy.lackedRoles();
const RED = [500, 1000, 1500, 2000, 2500, 3000, 3500, 4000];

test.each([
  [{ subject: 'al', roles: ['agent'], attributes: { teams: ['red', 'red', 'none'] } }, RED],
  [{ subject: 'olga', roles: ['agent'], attributes: { teams: ['red', '"'] } }, [7, ...RED]],
  [{ subject: 'olga', roles: ['agent'] }, [7, 500]],
  [{ subject: 'mia', roles: ['member', 'auditor'] }, RED],
  [{ subject: 'al', roles: ['coder'], attributes: { code: 'red' } }, RED.slice(0, 5)],
  [{ subject: 'al', roles: ['outsider'], attributes: { teams: 'blue' } }, RED],
  [{ subject: 'al', roles: ['outsider', 'auditor'] }, []],
  [{ subject: 'olga', roles: ['auditor'], attributes: { teams: 'red' } }, []],
])('%j sees the same children whether parents are listed or probed', async (who, expected) => {
  for (const table of ['task', 'step']) {
    const sql = `select id from ${table} order by 1`;
    const found = await as(who, async () => {
      const texts = [sql, marked(sql), marked(`${sql} ${PROBING}`), marked(`${sql} ${BY_KEY}`)];
      return Promise.all(texts.map(async (text) => (await query(text)).map((row) => row.id)));
    });
    expect(found, table).toEqual([expected, expected, expected, expected]);
  }
});

test("a comment that was made for a role's holder grants nothing to others", async () => {
  const sql = as({ subject: 'al', roles: ['agent', 'member'] }, () => marked(`select from task ${PROBING}`));
  const auditor = { subject: 'mia', roles: ['auditor'], attributes: { teams: 'red' } };
  for (const text of [sql, sql.replace(PROBING, BY_KEY), sql.replace(PROBING, '')])
    expect(await as(auditor, () => query(text))).toEqual([]);
});

test("a marked statement's plan reads memberships itself, and tests no role that the values already imply", async () => {
  const plan = (sql) =>
    as({ subject: 'mia', roles: ['member'] }, async () => JSON.stringify(await query(`explain (verbose) ${sql()}`)));
  expect(await plan(() => 'select from project')).not.toContain('public.seat');
  expect(await plan(() => marked('select from project'))).toContain('public.seat');
  expect(await plan(() => marked(`select from task where id = 500 ${BY_KEY}`))).not.toContain('has_role');
});

test('a caller who sees few parents reads few, also where the column has few values', async () => {
  const readSoFar = async () =>
    Number((await query('select sum(seq_tup_read + idx_tup_fetch) as n from pg_stat_xact_user_tables'))[0].n);
  for (const table of ['task', 'step']) {
    const read = await as({ subject: 'al', roles: ['agent'], attributes: { teams: 'red' } }, () =>
      app.tenancy.db.transaction(async () => {
        const before = await readSoFar();
        expect(await query(marked(`select id from ${table}`))).toHaveLength(RED.length);
        return (await readSoFar()) - before;
      }),
    );
    expect(read, table).toBeGreaterThanOrEqual(RED.length);
    expect(read, table).toBeLessThan(400);
  }
});

test("cutting the caller's lists out of the setting gives what parsing it does", async () => {
  const textOf = (...parts: string[]) => fc.string({ unit: fc.constantFrom(...parts), minLength: 1, maxLength: 2 });
  const names = ['a_b', 'axb', 'roles', '@teams', 'teams', ',', '}', '{', '{}', '%', ' ', 'NULL', 'é'];
  const forged = ['"', '\\', '\t', '\n', '","', '"a_b"', '}","roles":"{"a_b"}\t', '"@teams":"{"x"}'];
  const callerOf = (text: fc.Arbitrary<string>) =>
    fc.record({
      subject: text,
      roles: fc.array(fc.oneof(text, fc.constant('a_b')), { maxLength: 3 }),
      attributes: fc.dictionary(fc.oneof(text, fc.constant('teams')), fc.array(text, { maxLength: 3 }), { maxKeys: 2 }),
    });
  const sql = `select leasehold.plainly_has('{*}') as plain, leasehold.plainly_has('{a_b}') as held,
    leasehold.values_in_place('@teams', null::text, 'a_b') as teams,
    leasehold.values_in_place('subject', null::text, null) as subject,
    leasehold.values_in_place('roles', null::text, '*') as roles`;
  const kinds = new Set();
  const agrees = fc.asyncProperty(
    fc.oneof(callerOf(textOf(...names)), callerOf(textOf(...names, ...forged))),
    async (who) => {
      const [{ plain, ...found }] = await as(who, () => query(sql));
      const isHeld = who.roles.includes('a_b');
      kinds.add(`${plain} ${isHeld}`);
      expect(found).toEqual({
        held: plain && isHeld,
        teams: (isHeld && who.attributes.teams) || null,
        subject: [who.subject],
        roles: [...new Set(who.roles)].sort(),
      });
    },
  );
  await fc.assert(agrees, { seed: 23, numRuns: 300 });
  expect(kinds.size).toBe(4);
});
