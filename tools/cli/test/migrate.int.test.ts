import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { createTestTenancy, type TestTenancy } from 'leasehold/testing';
import pg from 'pg';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { First } from './support/migrating-service.ts';

const MAIN = join(import.meta.dirname, '../src/main.ts');
const SERVICE = join(import.meta.dirname, 'support/migrating-service.ts');
let app: TestTenancy;
let admin: pg.Client;

beforeAll(async () => {
  const tenants = { c1: 'column', s1: 'schema', s2: 'schema', s3: 'schema', z1: 'database' } as const;
  app = await createTestTenancy({ migrations: [First], tenants });
  admin = await new pg.Client(app.adminUrl).connect();
});

afterAll(async () => {
  await admin.end();
  await app.close();
});

function leasehold(...args: string[]) {
  const env = { ...process.env, TEST_DATASOURCE: JSON.stringify(app.datasource) };
  return promisify(execFile)(process.execPath, ['--conditions=source', MAIN, ...args, '-s', SERVICE], { env });
}

const steps = async (schema: string) => (await admin.query(`table ${schema}.trail`)).rows.map(({ step }) => step);

test('killed half-way, each tenant is wholly before or after the step, and a rerun resumes', async () => {
  await admin.query('select pg_advisory_lock(1)');
  const killed = leasehold('migrate', '--concurrency', '1');
  const waiting = `select from pg_stat_activity where datname = current_database() and wait_event = 'advisory'`;
  await vi.waitFor(async () => expect((await admin.query(waiting)).rowCount).toBe(1), 50_000);
  killed.child.kill('SIGKILL');
  await expect(killed).rejects.toMatchObject({ signal: 'SIGKILL' });
  await admin.query('select pg_advisory_unlock(1)');
  expect([await steps('tenant_s1'), await steps('tenant_s2')]).toEqual([['begun', 'done'], []]);

  const status = await leasehold('migrate', '--status');
  expect(status.stdout).toMatch(/^s1 +main +tenant_s1 +current$/m);
  expect(status.stdout).toMatch(/^s2 +main +tenant_s2 +pending +Second$/m);

  const rerun = await leasehold('migrate');
  expect(rerun.stdout).toBe('Placements: 2 current, 3 migrated.\n');
  expect(rerun.stderr).toContain('5/5');
  for (const schema of ['public', 'tenant_s1', 'tenant_s2', 'tenant_s3']) {
    expect(await steps(schema)).toEqual(['begun', 'done']);
  }
}, 120_000);

test('doctor prints a repeated fault once, with its fix, and fails', async () => {
  await admin.query(`grant select on tenant_s1.trail, tenant_s2.trail to ${new URL(app.datasource.url).username}`);
  const { code, stdout } = await leasehold('doctor').catch((failure) => failure);
  expect(code).toBe(1);
  expect(stdout).toContain('tenant_s1.trail in main, and in 1 other placement(s)');
  expect(stdout).toContain('call leasehold.protect');
});
