import { createKeyring, loadConfig, suggest } from 'leasehold/core';
import {
  createRouter,
  DataSourceSet,
  parseDatabaseUrl,
  type DataSourceConfig,
  type Router,
} from 'leasehold/datasource';
import { cliError } from '../errors.ts';
import type { Side } from './dialect.ts';
import { mysqlSide } from './mysql/mysql-side.ts';
import { postgresSide } from './postgres/postgres-side.ts';

/** Where the two ends of a copy are. Each is a URL, or a name in the file of datasources. */
export interface Ends {
  from: string;
  to?: string;
  datasources?: string;
  fromSchema?: string;
  toSchema?: string;
}

/** One statement reads a whole table, and one transaction lasts as long as the copy. */
const UNHURRIED = { statementTimeout: 0, idleInTransactionTimeout: 0, slowQuery: 0, max: undefined };
const NAME = /^[\w.-]{1,100}$/;

/** Connects to nothing yet. Close the router at the end. No error quotes a URL. */
export async function openSides(ends: Ends): Promise<{ router: Router; source: Side; target?: Side }> {
  const keys = process.env.LEASEHOLD_SECRET_KEYS?.trim();
  const keyring = keys ? createKeyring(keys) : undefined;
  const file =
    ends.datasources === undefined ? undefined : await loadConfig(DataSourceSet, { file: ends.datasources, keyring });
  const named = file?.value.datasources ?? {};

  function configOf(given: string, password: string | undefined): DataSourceConfig {
    if (NAME.test(given) && !Object.hasOwn(named, given)) {
      const problem = file
        ? `${ends.datasources} has no datasource "${given}".${suggest(given, Object.keys(named))}`
        : `"${given}" is no URL.`;
      throw cliError(
        'cli-usage',
        `${problem} Give a URL such as mysql://user@host/database, or a name from --datasources <file>.`,
      );
    }
    const config = NAME.test(given) ? named[given]! : { url: given.trim().replace(/^jdbc:/i, '') };
    const { url, user, tls, pool } = config;
    const parts = {
      url,
      user,
      tls,
      password: password || config.password,
      pool: defined({ ...file?.value.pool, ...pool, ...UNHURRIED }),
    };
    return defined(parts);
  }

  const source = configOf(ends.from, process.env.LEASEHOLD_FROM_PASSWORD);
  const target = ends.to === undefined ? undefined : configOf(ends.to, process.env.LEASEHOLD_TO_PASSWORD);
  const router = createRouter({ datasources: { source, ...(target && { target }) }, primary: 'source', keyring });
  function sideOf(name: string, { url }: DataSourceConfig, schema: string | undefined): Side {
    if (parseDatabaseUrl(url).engine === 'postgres') return postgresSide(router, name, schema);
    if (schema !== undefined)
      throw cliError('cli-usage', `The ${name} is MySQL, which has no schemas. Name the database in its URL.`);
    return mysqlSide(router, name);
  }
  return {
    router,
    source: sideOf('source', source, ends.fromSchema),
    target: target && sideOf('target', target, ends.toSchema),
  };
}

function defined<T extends object>(record: T): T {
  return Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined)) as T;
}
