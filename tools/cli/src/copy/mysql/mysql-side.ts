import { outsideTransaction, type Router, type Session } from 'leasehold/datasource';
import { cliError } from '../../errors.ts';
import type { Side } from '../dialect.ts';
import { rowsOf } from '../table.ts';
import { createMysqlTable, mysqlAdditions } from './mysql-ddl.ts';
import { mysqlDialect } from './mysql-dialect.ts';
import { readMysqlTables } from './read-mysql-tables.ts';

const { quote } = mysqlDialect;
const A_YEAR = 31_536_000;

/**
 * The server's own modes could cut values in silence, renumber the id 0 or read strings in another way. Foreign keys
 * are checked when all rows are there. The server waits for a reader that the other side holds up.
 */
const SETTINGS = `set names utf8mb4, session
  sql_mode = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO,ALLOW_INVALID_DATES,NO_ENGINE_SUBSTITUTION',
  foreign_key_checks = 0, sql_safe_updates = 0, sql_big_selects = 1, sql_select_limit = 18446744073709551615,
  sql_quote_show_create = 1, information_schema_stats_expiry = 0, net_write_timeout = ${A_YEAR}, wait_timeout = ${A_YEAR}`;

/** The database of a MySQL datasource. */
export function mysqlSide(router: Router, datasource: string): Side {
  const db = router.at({ datasource });
  const setUp =
    <On extends Session, T>(work: (on: On) => Promise<T>) =>
    async (on: On) => {
      await on.script(SETTINGS);
      return outsideTransaction(() => work(on));
    };
  const write: Side['write'] = (work) => db.transaction(setUp(work));
  return {
    dialect: mysqlDialect,
    read: (work) => db.transaction(setUp(work), { isolation: 'repeatable read', readOnly: true }),
    write,
    alter: (work) => db.session(setUp(work)),
    foldsNames: async (on) => (await on.query('select 1 from dual where @@lower_case_table_names = 1')).rowCount > 0,
    tables: readMysqlTables,
    tableSql: quote,
    create: (session, table) => session.script(createMysqlTable(table)),
    additions: mysqlAdditions,
    // TRUNCATE would commit.
    empty: (tx, tables) => tx.script(tables.map(({ sql }) => `delete from ${sql}`).join(';')),

    async identity(on) {
      const sql = `select concat(@@server_uuid, '/', database()) as identity`;
      const [found] = (await on.query<{ identity: string | null }>(sql)).rows;
      if (found!.identity !== null) return found!.identity;
      throw cliError(
        'copy-invalid',
        `The URL of the ${datasource} names no database. Write mysql://user@host/database.`,
      );
    },

    async pin(tx, tables) {
      for (const table of tables) await tx.script(`select 1 from ${rowsOf(table)} limit 1`);
    },

    async advance(session, table, { counter }, last) {
      if (BigInt(last) <= BigInt(counter?.last ?? 0)) return;
      await session.script(`alter table ${table.sql} auto_increment = ${BigInt(last) + 1n}`);
    },

    prepareInsert(table, columns, rows) {
      const valueSql = (value: string | null, at: number) =>
        value === null ? 'null' : mysqlDialect.literal(value, columns[at]!.values);
      const tuples = rows.map((row) => `(${row.map(valueSql).join()})`);
      const insert = `insert into ${table.sql} (${columns.map(({ name }) => quote(name)).join()}) values ${tuples.join()}`;
      return (update) =>
        write(async (tx) => {
          if ((await tx.query(update)).rowCount === 0) return false;
          await tx.script(insert);
          return true;
        });
    },
  };
}
