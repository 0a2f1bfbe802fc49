import { withTenant } from 'leasehold/tenancy';
import { createTestDatabase, createTestTenancy, type TestDatabase, type TestTenancy } from 'leasehold/testing';
import type pg from 'pg';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { connect, MODES, sqlMigration } from './support/helpers.ts';
import { FOREIGN_ROWS, ownRows, SHAPES, tables } from './support/sql-corpus.ts';

const TABLES = ['shop', 'sale', 'log'];
const EMPTY = TABLES.map((table) => `delete from ${table};`).join(' ');
const CONTENTS = `${TABLES.map((table) => `select tenant_id, '${table}' || t::text as row from ${table} t`).join(' union all ')} order by 2`;

const migration = sqlMigration(
  'corpus',
  `${tables('leasehold.current_tenant()')}
   ${TABLES.map((table) => `call leasehold.protect('${table}');`).join(' ')}
   call leasehold.protect_view('shop_total');
   call leasehold.protect_view('big_sale');
   do $$ begin execute format('grant update on big_sale to %I', replace(current_user, '_owner', '_request')); end $$;`,
);

let app: TestTenancy;
let plain: TestDatabase;
let oracle: pg.Client;

beforeAll(async () => {
  app = await createTestTenancy({
    migrations: [migration],
    tenants: { column: 'column', schema: 'schema', database: 'database' },
  });
  plain = await createTestDatabase();
  oracle = await connect(plain.url);
  await oracle.query(tables(`current_setting('oracle.tenant')`));
});

afterAll(async () => {
  await oracle.end();
  await Promise.all([plain.drop(), app.close()]);
});

const summarize = ({ rows, rowCount }: { rows: unknown[]; rowCount: number | null }) => ({
  rows: rows.map((row) => JSON.stringify(row)).sort(),
  rowCount: rowCount ?? 0,
});

test('the corpus has at least 60 shapes', () => {
  expect(Object.keys(SHAPES).length).toBeGreaterThanOrEqual(60);
});

describe.each(MODES)('with %s isolation', (tenant) => {
  let admin: pg.Client;
  let foreign: unknown[];

  beforeAll(async () => {
    const { database, schema } = (await app.tenancy.tenants.get(tenant))!;
    admin = await connect(app.adminUrl, database);
    await admin.query(`set search_path = ${schema}; set session_replication_role = replica; ${EMPTY} ${FOREIGN_ROWS}`);
    foreign = (await admin.query(CONTENTS)).rows;
  });
  afterAll(() => admin.end());

  /** What a database with no policies and only this tenant's rows makes of the statement. */
  async function expected(sql: string) {
    await oracle.query(`set oracle.tenant = '${tenant}'; ${EMPTY} ${ownRows(tenant)}`);
    const result = summarize(await oracle.query(sql));
    return { result, own: (await oracle.query(CONTENTS)).rows, foreign };
  }

  /** Foreign rows are planted in every mode, as a routing mistake would leave them. */
  async function actual(sql: string) {
    await admin.query(`${EMPTY} ${ownRows(tenant)} ${FOREIGN_ROWS}`);
    const result = summarize(await withTenant(tenant, () => app.tenancy.db.query(sql)));
    const { rows } = await admin.query(CONTENTS);
    return {
      result,
      own: rows.filter((row) => row.tenant_id === tenant),
      foreign: rows.filter((row) => row.tenant_id !== tenant),
    };
  }

  test.each(Object.entries(SHAPES))('%s behaves as in a database of one tenant', async (_, sql) => {
    expect(await actual(sql)).toEqual(await expected(sql));
  });

  test('every shape shows a leak once the policy is dropped', async () => {
    for (const table of TABLES) {
      await admin.query(`drop policy lh_tenant on ${table}; alter table ${table} disable row level security`);
    }
    const blind: string[] = [];
    for (const [name, sql] of Object.entries(SHAPES)) {
      if (JSON.stringify(await actual(sql)) === JSON.stringify(await expected(sql))) blind.push(name);
    }
    expect(blind).toEqual([]);
  });
});
