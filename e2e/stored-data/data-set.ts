import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram, testPostgres, type TestPlatform } from 'leasehold/testing';
import pg from 'pg';

/** It seals nothing but this made-up data. */
export const SECRET_KEYS = 'uMzHv26c35LKyS9gIdcOBykDNNBoVPNXggNLg1vxJrg';

/** Stands for the start of the names of roles, databases and topics, which differs in each run. */
const PLACEHOLDER = 'stored_data';
const MILLISECONDS = /\b1\d{12}\b/g;

/** Every stored endpoint has this URL. The service refuses port 0 before it opens a socket. */
export const NOWHERE = 'http://127.0.0.1:0/stored-hook';

export const archiveIn = (folder: string) => join(folder, 'bolt.gz');
export const backupIn = (folder: string) => join(folder, 'acme-backup.gz');

async function prefixOf(platform: TestPlatform): Promise<string> {
  return (await platform.environment('depot')).LEASEHOLD_TOPIC_PREFIX!.slice(0, -1);
}

async function urlOf(database: string): Promise<string> {
  return Object.assign(new URL((await testPostgres()).adminUrl), { pathname: database }).href;
}

async function run(database: string, sql: string) {
  const client = new pg.Client(await urlOf(database));
  await client.connect();
  return client.query(sql).finally(() => client.end());
}

export async function dump(platform: TestPlatform, folder: string): Promise<void> {
  const prefix = await prefixOf(platform);
  const { rows } = await run(
    'postgres',
    `select datname from pg_database where starts_with(datname, '${prefix}_') order by 1`,
  );
  let sql = `-- Written at ${new Date().toISOString()}\n`;
  for (const { datname } of rows) {
    sql += execFileSync(await findProgram('pg_dump'), ['--create', '--inserts', await urlOf(datname)], {
      encoding: 'utf8',
    })
      .replace(/^(--( .*)?|\\(un)?restrict .*)?\n/gm, '')
      .replace(/^(CREATE DATABASE \S+) .*/m, '\\connect postgres\n$1;\n\\connect postgres');
  }
  // The ports of the instances that wrote it will be somebody else's.
  sql = sql.replace(/127\.0\.0\.1:\d+/g, '127.0.0.1:0');
  writeFileSync(join(folder, 'databases.sql'), sql.replaceAll(prefix, PLACEHOLDER));
}

/** Webhook endpoints get the URL `receiver`, before any service can read them. */
export async function restore(platform: TestPlatform, folder: string, receiver = NOWHERE): Promise<void> {
  const prefix = await prefixOf(platform);
  const stored = readFileSync(join(folder, 'databases.sql'), 'utf8');
  // A participant refuses a command older than its fences' retention, and revocations lapse, so such times
  // are moved up to today.
  const age = Date.now() - Date.parse(/Written at (\S+)/.exec(stored)![1]!);
  const sql = stored
    .replaceAll(PLACEHOLDER, prefix)
    .replaceAll(NOWHERE, receiver)
    .replace(MILLISECONDS, (time) => String(Number(time) + age));

  for (const service of ['depot', 'control'].filter((name) => sql.includes(`CREATE DATABASE ${prefix}_${name};`))) {
    // This makes the service's roles, and an empty database that is in the way.
    await platform.environment(service);
    await run('postgres', `drop database ${prefix}_${service} with (force)`);
  }
  for (const [, database, script] of sql.matchAll(/^\\connect (\S+)\n([^]*?)(?=^\\connect |$(?![^]))/gm)) {
    await run(database!, script!);
  }
  // Control removes what has expired.
  for (const [, table] of sql.matchAll(/^CREATE TABLE (control\.lh_(?:invitations|api_keys|tokens)) /gm)) {
    await run(`${prefix}_control`, `update ${table} set expires_at = expires_at + interval '${age} ms'`);
  }
}
