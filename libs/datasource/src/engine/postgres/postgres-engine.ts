import { toMilliseconds } from 'leasehold/core';
import pg from 'pg';
import { parseIntoClientConfig } from 'pg-connection-string';
import { datasourceError } from '../../errors.ts';
import { prepared, type Statement } from '../../sql/statement.ts';
import type { Engine, Step } from '../engine.ts';
import { PostgresConnection } from './postgres-connection.ts';

const control = (text: string): Step => ({ sql: prepared(text), kind: 'control' });
const BEGIN = control('begin');
const COMMIT = control('commit');
const ROLLBACK = control('rollback');
const setters = new Map<string, Statement>();

export const postgresEngine: Engine = {
  name: 'postgres',

  async connect({ url, host, port, user, password, database, tls }, pool, onLost) {
    const client = new pg.Client({
      fallback_application_name: 'leasehold',
      // A pooler refuses these at log-in, so there they are set with each transaction.
      ...(!pool.pooler && {
        statement_timeout: pool.statementTimeout,
        idle_in_transaction_session_timeout: pool.idleInTransactionTimeout,
      }),
      ...parseIntoClientConfig(url),
      ...(tls !== undefined && { ssl: typeof tls === 'object' ? { ...tls } : tls }),
      ...{ host, port, user, password, database },
      connectionTimeoutMillis: pool.connectTimeout,
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
    });
    try {
      await client.connect();
    } catch (error) {
      client.on('error', () => {}).connection.stream.destroy();
      throw error;
    }
    return new PostgresConnection(client, pool, onLost);
  },

  frame(settings = {}, pool) {
    const limits = pool.pooler && {
      statement_timeout: String(pool.statementTimeout),
      idle_in_transaction_session_timeout: String(pool.idleInTransactionTimeout),
    };
    const single = set({ ...limits, ...settings }, true);
    return {
      single,
      commit: COMMIT,
      rollback: ROLLBACK,
      begin({ isolation, readOnly, statementTimeout }) {
        const modes = `${isolation ? ` isolation level ${isolation}` : ''}${readOnly ? ' read only' : ''}`;
        const steps = [modes ? ({ sql: `begin${modes}`, kind: 'control' } as const) : BEGIN, ...single];
        if (statementTimeout === undefined) return steps;
        return [...steps, ...set({ statement_timeout: String(toMilliseconds(statementTimeout)) }, true)];
      },
      session() {
        if (!pool.pooler) return set({ statement_timeout: '0', ...settings }, false);
        if (Object.keys(settings).length === 0) return [];
        throw datasourceError(
          'engine-unsupported',
          "Behind a pooler, a session's settings would leak to other clients. Use a transaction or a direct source.",
        );
      },
    };
  },
};

function set(settings: Record<string, string>, local: boolean): Step[] {
  const entries = Object.entries(settings);
  if (entries.length === 0) return [];
  const calls = entries.map((_, i) => `pg_catalog.set_config($${2 * i + 1}, $${2 * i + 2}, ${local})`);
  const text = `select ${calls.join(', ')}`;
  if (!setters.has(text)) setters.set(text, prepared(text));
  return [{ sql: setters.get(text)!, values: entries.flat(), kind: 'control' }];
}
