import { repeat, type Logger, type Repeating } from 'leasehold/core';
import type { EntityDescription } from '../../schema/entities/describe-entities.ts';
import { deleteBatchSql, purgeDatabases } from '../placement/housekeeping.ts';
import type { PhysicalDatabase } from '../placement/physical-databases.ts';
import { raiseHorizonsSql } from './history-protocol.ts';

const SHORTEST_PAUSE_MS = 60_000;
const LONGEST_PAUSE_MS = 3_600_000;

const EXPIRED = `table_name collate "POSIX" = $1 and at < coalesce($3::timestamptz, now()) - $2::float8 * interval '1 ms'`;
const PURGE = `
  with removed as (${deleteBatchSql('leasehold.changes', EXPIRED, { order: 'at' })} returning tenant_id, run, xid),
    noted as (${raiseHorizonsSql('removed')})
  select from removed`;

/** Removes the entries that are past their entity's retention. Where no entity has a history, it does nothing. */
export function historyRetention(entities: readonly EntityDescription[], databases: () => Promise<PhysicalDatabase[]>) {
  const kept = entities.flatMap(({ table, history }) => (history ? { table, age: history.retentionMs } : []));
  const stopping = new AbortController();
  let purging: Repeating | undefined;

  async function purge(now?: Date, signal?: AbortSignal): Promise<number> {
    const failures: unknown[] = [];
    const statements = kept.map(({ table, age }) => ({ sql: PURGE, values: [table, age, now ?? null] }));
    const note = (error: unknown) => failures.push(error);
    const purged = await purgeDatabases(await databases(), () => statements, note, signal);
    if (failures.length > 0) throw failures[0];
    return purged.reduce((sum, count) => sum + count, 0);
  }

  return {
    purge: (now?: Date) => purge(now),
    start(logger: Logger): void {
      if (kept.length === 0 || purging) return;
      const pause = Math.max(Math.min(LONGEST_PAUSE_MS, ...kept.map(({ age }) => age)), SHORTEST_PAUSE_MS);
      const warn = (err: unknown) => logger.warn({ err }, 'Expired history could not be removed');
      purging = repeat(pause, () => purge(undefined, stopping.signal), warn);
    },
    async stop(): Promise<void> {
      stopping.abort();
      await purging?.stop();
    },
  };
}
