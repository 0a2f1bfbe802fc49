import { createTestDatabase, uniqueName } from 'leasehold/testing';
import { createConnection } from 'mysql2/promise';
import pg from 'pg';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { startMysql } from '../../../../libs/datasource/test/support/start-mysql.ts';

/** A database that a test fills and reads with the engine's own driver. Every value comes back as text. */
export interface Scratch {
  url: string;
  run(sql: string, values?: unknown[]): Promise<(string | null)[][]>;
}

/** Connects to a database of PostgreSQL until the test ends. */
export async function connectPostgres(url: string): Promise<Scratch> {
  const client = new pg.Client({
    connectionString: url,
    options: '-c timezone=UTC',
    types: { getTypeParser: () => String },
  });
  await client.connect();
  onTestFinished(() => client.end());
  return {
    url,
    run: async (text, values) => [await client.query({ text, values, rowMode: 'array' })].flat().at(-1)!.rows,
  };
}

/** Starts a MySQL for the file. Neither it nor the databases of PostgreSQL are in UTC. */
export function useEngines() {
  let server: Awaited<ReturnType<typeof startMysql>>;
  beforeAll(async () => void (server = await startMysql()));
  afterAll(() => server?.stop());

  async function mysql(setUp = ''): Promise<Scratch> {
    const name = uniqueName('db');
    const uri = Object.assign(new URL(server.urlOf('')), { username: 'root' }).href;
    const client = await createConnection({
      uri,
      multipleStatements: true,
      rowsAsArray: true,
      typeCast: (field) => field.string('utf8'),
    });
    onTestFinished(() => client.end());
    await client.query(`set global time_zone = '+08:00', global sql_mode = 'NO_BACKSLASH_ESCAPES,ANSI,PAD_CHAR_TO_FULL_LENGTH';
      set time_zone = '+00:00', sql_mode = 'ALLOW_INVALID_DATES,NO_AUTO_VALUE_ON_ZERO', cte_max_recursion_depth = 1000000;
      create database ${name}; grant all on ${name}.* to app; use ${name}`);
    const run: Scratch['run'] = async (sql, values) => (await client.query(sql, values))[0];
    if (setUp) await run(setUp);
    return { url: server.urlOf(name), run };
  }

  async function postgres(setUp = ''): Promise<Scratch> {
    const database = await createTestDatabase();
    onTestFinished(() => database.drop());
    const scratch = await connectPostgres(database.url);
    await scratch.run(`alter database ${database.name} set timezone = 'America/St_Johns';
      alter database ${database.name} set datestyle = 'German'; ${setUp}`);
    return scratch;
  }

  return { mysql, postgres };
}

/** What a failed copy is matched against. */
export const refusal = (code: string, message: RegExp) => ({ code, message: expect.stringMatching(message) });

/** A table `n` of the numbers from 1 up, in MySQL, for `insert ... select`. */
export const numbers = (count: number) =>
  `with recursive n (i) as (select 1 union all select i + 1 from n where i < ${count})`;
