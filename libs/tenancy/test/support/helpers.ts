import type { Logger } from 'leasehold/core';
import type { Transaction } from 'leasehold/datasource';
import { Migration, withTenant, type Tenancy } from 'leasehold/tenancy';
import type { TestTenancy } from 'leasehold/testing';
import pg from 'pg';

export const MODES = ['column', 'schema', 'database'] as const;

export function sqlMigration(name: string, sql: string, { transactional = true } = {}) {
  return {
    name,
    class: class extends Migration {
      override isTransactional = () => transactional;
      up() {
        this.addSql(sql);
      }
    },
  };
}

export function inTenant<T>(tenancy: Tenancy, id: string, work: (tx: Transaction) => Promise<T>, actor?: string) {
  return withTenant(id, () => tenancy.db.transaction(work), { actor });
}

export async function rowsOf(tenancy: Tenancy, id: string, sql: string, values?: unknown[]) {
  return (await withTenant(id, () => tenancy.db.query(sql, values))).rows;
}

export function recordingLogger() {
  const lines: { message: string; [field: string]: unknown }[] = [];
  const log = (fields: object, message: string) => void lines.push({ ...fields, message });
  const logger: Logger = { debug: log, info: log, warn: log, error: log };
  return { logger, lines };
}

export async function connect(url: string, database?: string): Promise<pg.Client> {
  const client = new pg.Client(database ? Object.assign(new URL(url), { pathname: database }).href : url);
  await client.on('error', () => {}).connect();
  return client;
}

/** Runs a script on a connection of its own, and gives the last statement's rows. */
export async function runSql(url: string, sql: string, database?: string) {
  const client = await connect(url, database);
  try {
    return [await client.query(sql)].flat().at(-1)!.rows;
  } finally {
    await client.end();
  }
}

/** Runs a script as the superuser, in a tenant's placement. */
export async function behindTheScenes(test: TestTenancy, id: string, sql: string) {
  const { database, schema } = (await test.tenancy.tenants.get(id))!;
  return runSql(test.adminUrl, `set search_path = ${schema}, reference; ${sql}`, database);
}

export function rolesOf({ datasource }: TestTenancy) {
  return {
    request: new URL(datasource.url).username,
    owner: datasource.logins!.owner!.user,
    system: datasource.logins!.system!.user,
  };
}
