import { repeat, type Logger, type Repeating } from 'leasehold/core';
import { prepared } from 'leasehold/datasource';
import type { PhysicalDatabase } from 'leasehold/tenancy';
import pLimit from 'p-limit';
import { pause } from '#core-internal';
import { changesBetween, FEED_RUN, feedEpochSql, feedLostSql } from '#tenancy-internal';
import { endOf, type Position } from './position.ts';
import { queryFeed } from './query-feed.ts';

const POLL_MS = 25;
const LONGEST_PAUSE_MS = 5000;
const FAILURE_PAUSE_MS = 500;
const SWEEP = '2s';
/** The connections that reading for streams may take in one database. */
const READS_AT_ONCE = 4;

/** A tenant with open streams. */
export interface Watcher {
  /** Where it stands, while it has no reading to do. */
  readonly rest: Position | undefined;
  wake(): void;
  /** Says that nothing has happened to the tenant from where it rests up to this snapshot. */
  skipTo(snapshot: string): void;
}

/** A snapshot means something only in the run of the server in which it was taken. */
interface Instant {
  readonly run: string;
  readonly snapshot: string;
}

const INSTANT = `${FEED_RUN} as run, pg_current_snapshot()::text as snapshot`;
const NOW = prepared(`select ${INSTANT}`);
const POLL = prepared(`
  select ${INSTANT}, array(
    select distinct tenant_id from ${changesBetween('$1::pg_snapshot', 'pg_current_snapshot()')} c) as tenants`);
const VOIDED = `
  select ${INSTANT}, array(
    select w.tenant from unnest($1::text[], $2::text[], $3::pg_snapshot[]) w (tenant, epoch, snapshot)
    where ${feedEpochSql('w.tenant')} is distinct from w.epoch or ${feedLostSql('w.tenant', 'w.snapshot')}) as tenants`;
type Answer = Instant & { readonly tenants?: readonly string[] };

/**
 * Asks one database which tenants have new changes, with one small query however many are watched. Writes come from any
 * instance and from raw SQL, and a NOTIFY in each of them would make their commits take turns.
 */
export class DatabaseWatch {
  readonly database: PhysicalDatabase;
  readonly watchers = new Map<string, Watcher>();
  readonly inTurn = pLimit(READS_AT_ONCE);
  /** When a poll last succeeded. */
  answeredAt = Date.now();
  readonly #stopping = new AbortController();
  readonly #polling: Promise<void>;
  readonly #sweeping: Repeating;
  #seen: Instant | undefined;

  /** `watched` tells how many databases the process watches. */
  constructor(database: PhysicalDatabase, watched: () => number, logger: Logger) {
    this.database = database;
    let failing = false;
    const report = (err: unknown) => {
      if (!failing) logger.warn({ err, database: database.key }, 'Live updates cannot be read for now');
      failing = true;
    };
    this.#polling = this.#keepPolling(watched, report);
    this.#sweeping = repeat(SWEEP, () => this.#sweep().then(() => (failing = false)), report);
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await Promise.all([this.#polling, this.#sweeping.stop()]);
  }

  /** All polls together take about one connection's time, so a thousand databases cannot crowd out the requests. */
  async #keepPolling(watched: () => number, report: (error: unknown) => void): Promise<void> {
    const { signal } = this.#stopping;
    // The least of the last few counts, since one slow answer is a pause of the process more often than a cost.
    let costs = [0, 0, 0];
    while (!signal.aborted) {
      const began = performance.now();
      await this.#poll().catch((error: unknown) => (report(error), pause(FAILURE_PAUSE_MS, signal)));
      costs = [...costs.slice(1), performance.now() - began];
      await pause(Math.min(Math.max(POLL_MS, Math.min(...costs) * watched()), LONGEST_PAUSE_MS), signal);
    }
  }

  async #poll(): Promise<void> {
    const { system } = this.database;
    const seen = this.#seen;
    const rows = await queryFeed<Answer>(system, seen ? POLL : NOW, seen && [seen.snapshot]);
    const { run, tenants } = (this.#seen = rows[0]!);
    this.answeredAt = Date.now();
    for (const tenant of run === seen?.run ? tenants! : this.watchers.keys()) this.watchers.get(tenant)?.wake();
  }

  /**
   * A move, a restore and an erasure leave no entry that a poll would find. The other tenants are moved up, or their
   * next read would search all that their neighbours have written meanwhile.
   */
  async #sweep(): Promise<void> {
    const seen = this.#seen;
    const resting = [...this.watchers].flatMap(([id, watcher]) =>
      watcher.rest ? { id, watcher, at: watcher.rest } : [],
    );
    if (resting.length === 0 || seen === undefined) return;
    const rows = await queryFeed<Answer>(this.database.system, VOIDED, [
      resting.map(({ id }) => id),
      resting.map(({ at }) => at.epoch),
      resting.map(({ at }) => at.from),
    ]);
    const { run, tenants } = rows[0]!;
    const voided = new Set(tenants);
    for (const { id, watcher, at } of resting) {
      if (voided.has(id)) watcher.wake();
      else if (run === seen.run && watcher.rest === at && endOf(seen.snapshot) > endOf(at.from))
        watcher.skipTo(seen.snapshot);
    }
  }
}
