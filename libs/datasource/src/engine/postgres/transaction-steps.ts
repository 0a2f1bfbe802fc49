import { toMilliseconds } from 'leasehold/core';
import { dataSourceError } from '../../errors.ts';
import { startsWith } from '../../sql/starts-with.ts';
import { prepared, textOf } from '../../sql/statement.ts';
import { control, type Engine } from '../engine.ts';
import { LocalSettings } from './local-settings.ts';

const BEGIN = control(prepared('begin'));
const NEEDS_NO_BEGIN = startsWith('insert', 'update', 'delete', 'select', 'with');

export const transactionSteps: Omit<Engine, 'name' | 'connect' | 'initScript'> = {
  commit: control(prepared('commit')),
  rollback: control(prepared('rollback')),

  single(target, pool, readOnly) {
    const settings = new LocalSettings().ofPool(pool).ofTarget(target);
    if (readOnly) settings.set('transaction_read_only', 'on');
    return settings.steps(target.guard);
  },

  begin(target, pool, { isolation, readOnly, statementTimeout }) {
    const modes = `${isolation ? ` isolation level ${isolation}` : ''}${readOnly ? ' read only' : ''}`;
    const begin = modes ? control(`begin${modes}`) : BEGIN;
    const settings = new LocalSettings().ofPool(pool).ofTarget(target);
    if (statementTimeout !== undefined) settings.set('statement_timeout', String(toMilliseconds(statementTimeout)));
    return [begin, ...settings.steps(target.guard)];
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
    const calls = values.flatMap((_, at) => (at % 2 ? `pg_catalog.set_config($${at}, $${at + 1}, false)` : []));
    return [{ sql: `select ${calls.join(', ')}`, values, kind: 'control' }];
  },
};
