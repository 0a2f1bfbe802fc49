import { outsideTransaction, quoteIdentifier, type Router } from 'leasehold/datasource';
import { asOneStatement, planKeyChecksAnew, TRANSFER_SETTINGS } from '#tenancy-internal';
import { cliError } from '../../errors.ts';
import type { Side } from '../dialect.ts';
import { rowsOf, shown } from '../table.ts';
import { copyText } from './copy-format.ts';
import { createPostgresTable, postgresAdditions } from './postgres-ddl.ts';
import { postgresDialect } from './postgres-dialect.ts';
import { advanceSequence } from './postgres-rows.ts';
import { readPostgresTables } from './read-postgres-tables.ts';

const DIVISION_BY_ZERO = '22012';

const SETTINGS = {
  ...TRANSFER_SETTINGS,
  statement_timeout: '0',
  idle_in_transaction_session_timeout: '0',
  standard_conforming_strings: 'on',
  // A policy that would hide rows becomes an error.
  row_security: 'off',
  // A table with no key is then read in the same order each time.
  synchronize_seqscans: 'off',
  max_parallel_workers_per_gather: '0',
};

const IDENTITY = `select current_schema() as schema,
  concat_ws('/', pg_postmaster_start_time(), current_setting('port'), current_database(), current_schema()) as identity`;

/** One schema of a PostgreSQL datasource. */
export function postgresSide(router: Router, datasource: string, schema = 'public'): Side {
  // Extensions and their types are mostly in public.
  const db = router.at({
    datasource,
    settings: { ...SETTINGS, search_path: `${quoteIdentifier(schema)},public,pg_temp` },
  });
  const tableSql = (name: string) => `${quoteIdentifier(schema)}.${quoteIdentifier(name)}`;
  const write: Side['write'] = (work) => db.transaction(work);
  return {
    dialect: postgresDialect,
    read: (work) =>
      db.transaction((tx) => outsideTransaction(() => work(tx)), { isolation: 'repeatable read', readOnly: true }),
    write,
    alter: write,
    foldsNames: async () => false,
    tables: readPostgresTables,
    tableSql,
    create: createPostgresTable,
    additions: (tables) => postgresAdditions(tables, tableSql),
    advance: (session, _table, column, last) => advanceSequence(session, column, last),

    async identity(on) {
      const [found] = (await on.query<{ schema: string | null; identity: string }>(IDENTITY)).rows;
      if (found!.schema === schema) return found!.identity;
      throw cliError(
        'copy-invalid',
        `The ${datasource} has no schema ${shown(schema)} that its role may use. Create it, or grant it.`,
      );
    },

    pin: (tx, tables) => tx.script(tables.map((table) => `select from ${rowsOf(table)} limit 0`).join(';')),

    async empty(tx, tables, isReferenced) {
      const names = tables.map(({ sql, inherited }) => `${inherited ? 'only ' : ''}${sql}`);
      if (!isReferenced) return tx.script(`truncate ${names.join(', ')}`);
      await planKeyChecksAnew(tx);
      await asOneStatement(
        tx,
        names.map((name) => `delete from ${name}`),
      );
    },

    prepareInsert(table, columns, rows) {
      const names = columns.map(({ name }) => quoteIdentifier(name)).join(', ');
      const copy = { sql: `copy ${table.sql} (${names}) from stdin`, input: copyText(rows) };
      return async (update) => {
        // One round trip. A batch that a crash loses takes its update along, and the copy's last commit waits for the disk.
        const sql = `with found as (${update} returning 1) select 1 / count(*), set_config('synchronous_commit', 'off', true) from found`;
        try {
          await db.batch([{ sql }, copy]);
          return true;
        } catch (error) {
          const { code, where } = error as { code?: string; where?: string };
          if (code === DIVISION_BY_ZERO && where === undefined) return false;
          throw error;
        }
      };
    },
  };
}
