import pg from 'pg';
import { lockKeys } from '#core-internal';
import type { Engine } from '../engine.ts';
import { driverOptions } from './driver-options.ts';
import { PostgresConnection } from './postgres-connection.ts';
import { useQuickScram } from './quick-scram.ts';
import { transactionSteps } from './transaction-steps.ts';

export const postgresEngine: Engine = {
  ...transactionSteps,
  name: 'postgres',

  async connect({ options, user, password, database, tls }, { host, port }, pool, onLost) {
    useQuickScram();
    const client = new pg.Client({
      fallback_application_name: 'leasehold',
      // A pooler refuses these at log-in, so there they are set with each transaction.
      ...(!pool.pooler && {
        statement_timeout: pool.statementTimeout,
        idle_in_transaction_session_timeout: pool.idleInTransactionTimeout,
      }),
      ...driverOptions(options),
      ...(tls !== undefined && { ssl: typeof tls === 'object' ? { ...tls } : tls }),
      ...{ host, port, user, password, database },
      connectionTimeoutMillis: pool.connectTimeout,
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
    });
    const connection = new PostgresConnection(client, pool);
    await connection.open(onLost);
    return connection;
  },

  // Instances that start together take turns, since IF NOT EXISTS is not safe against itself.
  initScript: (sql) => `select pg_catalog.pg_advisory_xact_lock(${lockKeys.initScripts}); ${sql}`,
};
