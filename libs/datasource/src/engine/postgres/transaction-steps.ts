import { toMilliseconds } from 'leasehold/core';
import type { Target } from '../../database/target.ts';
import { dataSourceError } from '../../errors.ts';
import type { PoolSettings } from '../../datasource/pool-settings.ts';
import { prepared, textOf, type Statement } from '../../sql/statement.ts';
import { control, type Engine, type Step } from '../engine.ts';

const BEGIN = control(prepared('begin'));
const NEEDS_NO_BEGIN = /^\s*(?:insert|update|delete|select|with)\b/i;
const setters = new Map<string | undefined, Statement[]>();

export const transactionSteps: Omit<Engine, 'name' | 'connect' | 'initScript'> = {
  commit: control(prepared('commit')),
  rollback: control(prepared('rollback')),

  single(target, pool, readOnly) {
    const values = settingsOf(target, pool);
    if (readOnly) values.push('transaction_read_only', 'on');
    return values.length > 0 || target.guard ? [setLocally(values, target.guard)] : [];
  },

  begin(target, pool, { isolation, readOnly, statementTimeout }) {
    const modes = `${isolation ? ` isolation level ${isolation}` : ''}${readOnly ? ' read only' : ''}`;
    const begin = modes ? control(`begin${modes}`) : BEGIN;
    const values = settingsOf(target, pool);
    if (statementTimeout !== undefined) values.push('statement_timeout', String(toMilliseconds(statementTimeout)));
    return values.length > 0 || target.guard ? [begin, setLocally(values, target.guard)] : [begin];
  },

  /** What is sent under one Sync is a transaction already. */
  needsBegin: (steps, { isolation, readOnly, statementTimeout }) =>
    (isolation ?? readOnly ?? statementTimeout) !== undefined ||
    !steps.every(({ sql }) => NEEDS_NO_BEGIN.test(textOf(sql, 'postgres'))),

  session({ settings = {} }, pool) {
    if (pool.pooler && Object.keys(settings).length > 0) {
      throw dataSourceError(
        'engine-unsupported',
        "Behind a pooler, a session's settings would leak to other clients. Use a transaction, or name the server too: postgres://server/db?pooler=host:port.",
      );
    }
    if (pool.pooler) return [];
    const values = Object.entries({ statement_timeout: '0', ...settings }).flat();
    return [{ sql: `select ${calls(values.length / 2, false).join(', ')}`, values, kind: 'control' }];
  },
};

/** Names and values, in turns. */
function settingsOf({ settings, note }: Target, pool: PoolSettings): string[] {
  const values: string[] = [];
  if (pool.pooler) {
    values.push('statement_timeout', String(pool.statementTimeout));
    values.push('idle_in_transaction_session_timeout', String(pool.idleInTransactionTimeout));
  }
  if (settings) for (const name of Object.keys(settings)) values.push(name, settings[name]!);
  if (note) values.push(note.setting, note.value());
  return values;
}

function setLocally(values: string[], guard: string | undefined): Step {
  const byCount = setters.get(guard) ?? setters.set(guard, []).get(guard)!;
  const count = values.length / 2;
  const sql = (byCount[count] ??= prepared(`select ${[...calls(count, true), ...(guard ? [guard] : [])].join(', ')}`));
  return { sql, values, kind: 'control' };
}

function calls(count: number, local: boolean): string[] {
  return Array.from({ length: count }, (_, i) => `pg_catalog.set_config($${2 * i + 1}, $${2 * i + 2}, ${local})`);
}
