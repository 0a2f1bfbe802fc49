import { createRouter } from 'leasehold/datasource';
import { testPostgres, uniqueName } from 'leasehold/testing';
import pg from 'pg';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';

export const PASSWORD = uniqueName('secret');

/** Waits for a condition, for as long as a loaded machine may need. */
export const eventually = (read) => expect.poll(read, { timeout: 30_000, interval: 10 });

export const failure = (code, message = '') => ({ code, message: expect.stringMatching(message) });

export function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
}

/** A router that is closed when the test ends. What it logs is in `logs`. */
export function openRouter(options = {}) {
  const logs = [];
  const record = (level) => (fields, message) => logs.push({ level, message, ...fields });
  const logger = Object.fromEntries(['debug', 'info', 'warn', 'error'].map((level) => [level, record(level)]));
  const router = createRouter({ logger, ...options, pool: { drainTimeout: '2s', ...options.pool } });
  onTestFinished(() => router.close());
  return Object.assign(router, { logs });
}

/** A role without privileges, and databases that it owns, each with a table `note`. */
export async function createDatabases(adminUrl, keys) {
  const admin = new pg.Pool({ connectionString: adminUrl, max: 2 }).on('error', () => {});
  const role = uniqueName('app');
  const nameOf = (key) => `${role}_${key}`;
  const urlOf = (key, server = adminUrl) =>
    Object.assign(new URL(server), { username: role, password: PASSWORD, pathname: nameOf(key) }).href;

  /** Runs SQL on a connection that no router knows of. */
  async function directly(key, sql) {
    const client = new pg.Client(urlOf(key));
    await client.connect();
    return (await client.query(sql).finally(() => client.end())).rows;
  }

  // Hashing the password at every log-in would take most of the time of the tests that open many connections.
  await admin.query(`
    select set_config('scram_iterations', '1', true) from pg_settings where name = 'scram_iterations';
    create role ${role} login password '${PASSWORD}'`);
  for (const key of keys) {
    await admin.query(`create database ${nameOf(key)} owner ${role}`);
    await directly(key, 'create table note (id int primary key, body text)');
  }
  return {
    admin,
    role,
    nameOf,
    urlOf,
    directly,
    datasources: Object.fromEntries(keys.map((key) => [key, { url: urlOf(key) }])),
    ids: async (key) => (await directly(key, 'select id from note order by id')).map(({ id }) => id),
    /** The role's connections, as the server sees them. */
    backends: async () => (await admin.query('select * from pg_stat_activity where usename = $1', [role])).rows,
    async drop() {
      for (const key of keys) await admin.query(`drop database ${nameOf(key)} with (force)`);
      await admin.query(`drop role ${role}`);
      await admin.end();
    },
  };
}

/** `createDatabases` on the shared server, for one file. The object is filled before the first test. */
export function useDatabases(...keys) {
  const rig = {};
  beforeAll(async () => void Object.assign(rig, await createDatabases((await testPostgres()).adminUrl, keys)));
  afterAll(() => rig.drop?.());
  return rig;
}

export const scalar = async (result) => Object.values((await result).rows[0])[0];

/** The key of the database that answers. */
export const whereIs = async (db) => (await scalar(db.query('select current_database()'))).split('_').at(-1);

export const insert = (db, id) => db.query('insert into note values ($1)', [id]);

/** Keeps a transaction open, with its connection, until `finish` is called. */
export async function holdOpen(db, first = (tx) => tx.query('select')) {
  const [begun, finished] = [Promise.withResolvers(), Promise.withResolvers()];
  const done = db.transaction(async (tx) => {
    begun.resolve(await first(tx));
    return (await finished.promise).last?.(tx);
  });
  const result = await Promise.race([begun.promise, done]);
  return { result, finish: (last) => (finished.resolve({ last }), done) };
}
