import { prepared } from 'leasehold/datasource';
import { withTenant } from 'leasehold/tenancy';
import { createTestTenancy, type TestTenancy } from 'leasehold/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { BY_KEY } from '#tenancy-internal';
import { lackedRolesComment } from '../src/serving/rules/lacked-roles.ts';
import { CALLERS, entities, ROWS } from './support/help-desk.ts';
import { behindTheScenes } from './support/helpers.ts';

let app: TestTenancy, tenancy: TestTenancy['tenancy'];
const reason = { reason: 'A test' };

beforeAll(async () => {
  app = await createTestTenancy({ entities, tenants: { acme: 'column' } });
  ({ tenancy } = app);
  await tenancy.actAs('acme', reason, () => tenancy.db.query(ROWS));
}, 120_000);
afterAll(() => app?.close());

const as = (who, work) => withTenant('acme', work, { caller: CALLERS[who] });
const ids = async (sql) => (await tenancy.db.query(sql)).rows.map(({ id }) => id);
const marked = (sql) => sql + tenancy.lackedRoles();

test('every caller reads the same rows with the comment as without it', async () => {
  for (const who of Object.keys(CALLERS)) {
    for (const table of ['ticket', 'comment', 'department', 'member']) {
      const sql = `select id from ${table} order by 1`;
      const found = await as(who, async () => [
        await ids(sql),
        await ids(marked(sql)),
        await ids(marked(`${sql} ${BY_KEY}`)),
      ]);
      expect(found, `${who} ${table}`).toEqual([found[0], found[0], found[0]]);
    }
  }
});

test('the plan calls nothing for roles that the caller lacks, and one by key does not ask whether it is planned', async () => {
  const plan = (tail) =>
    as('agent', async () => {
      const { rows } = await tenancy.db.query(`explain (verbose) select from ticket where id = 1${tail()}`);
      return JSON.stringify(rows);
    });
  const [whole, pruned] = [await plan(() => ''), await plan(tenancy.lackedRoles)];
  for (const part of ["'customer'", '{manager}', 'reaches_all']) {
    expect(whole).toContain(part);
    expect(pruned).not.toContain(part);
  }
  expect(pruned).toMatch(/is_recent.*'agent'/);
  expect(await plan(() => marked(` ${BY_KEY}`))).not.toContain('is_recent');
});

test('the comment grants nothing, and counts only at the end of a statement', async () => {
  const sql = 'select id from ticket';
  const ofAdmin = as('admin', () => prepared(marked(`${sql} order by 1`)));
  const seen = await as('admin', () =>
    tenancy.db.transaction(async () => [
      await ids(ofAdmin),
      await tenancy.withoutRules(reason, () => ids(marked(`${sql} order by 1`))),
    ]),
  );
  expect(seen).toEqual([
    [1, 2, 3],
    [1, 2, 3],
  ]);
  for (const who of ['stranger', 'agent']) expect(await as(who, () => ids(ofAdmin))).toEqual([]);
  for (const rest of ['', '/* mine */']) {
    const quoted = `${sql} where team <> '/* caller lacks agent */' order by 1 ${rest}`;
    expect(await as('agent', () => ids(quoted))).toEqual([1, 2]);
  }
  const missing = () => ids(marked(`${sql} where id = 99 ${BY_KEY}`));
  await expect(withTenant('acme', missing)).rejects.toMatchObject({ code: 'caller-missing' });
});

test("a function that is first planned under one caller's comment serves the next caller", async () => {
  await behindTheScenes(
    app,
    'acme',
    `create function public.seen() returns setof int language plpgsql stable
     as 'begin return query select id from ticket order by 1; end'`,
  );
  const single = (await app.open({ pool: { max: 1 } })).tenancy;
  const seen = (who) =>
    as(who, async () => (await single.db.query(marked('select seen() as id, pg_backend_pid() as pid'))).rows);
  const found = [await seen('agent'), await seen('member'), await seen('admin')];
  expect(found.map((rows) => rows.map(({ id }) => id))).toEqual([[1, 2], [3], [1, 2, 3]]);
  expect(new Set(found.flat().map(({ pid }) => pid)).size).toBe(1);
});

test('roles that the release does not know, or that could end the comment, are not named', async () => {
  const comment = lackedRolesComment(['*', 'a */ b', 'two words', 'admin', 'geschäft', 'member']);
  expect(as('member', comment)).toBe(' /* caller lacks admin geschäft */');
  expect(await as('agent', () => ids(`select id from ticket order by 1${comment()}`))).toEqual([1, 2]);
});
