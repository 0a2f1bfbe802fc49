import { backoffDelay } from 'leasehold/core';
import type { PhysicalDatabase } from 'leasehold/tenancy';
import { relayBatch, type RelayParts } from './relay-batch.ts';
import { releaseDueMessages } from './release-due-messages.ts';

/** A relay that holds the lock and deletes nothing for this long is taken to be frozen. */
const OVERRULE_AFTER_MS = 3000;
/**
 * A batch costs the relay, the broker and the consumer about as much as ten messages do. So while commits come in
 * bursts, the relay waits until the process has had nothing to do for a moment, up to a limit. The few messages of a
 * lone commit are sent at once, and make no burst.
 */
const GATHER = { idleMs: 1, atMostMs: 40, afterBurstMs: 250, burst: 5 };

/** What this instance knows about one database's outbox, and when to visit it next. Times are `Date.now()`. */
export class OutboxState {
  database: PhysicalDatabase;
  /** The outbox may hold rows. */
  pending = false;
  /** It may hold rows of a topic that the broker refuses. */
  holdsBack = false;
  /** When to look for delayed messages that are due, and whether any rows are left. */
  releaseAt = Infinity;
  /** Looking at it is not worth keeping a connection open. */
  oneOfMany = false;
  notBefore = 0;
  failures = 0;
  visiting = false;
  #burstAt = 0;
  #gathering: { since: number; until: number; idleBefore: number } | undefined;
  #lockedOut: { oldest: string; since: number; tries: number } | undefined;

  constructor(database: PhysicalDatabase) {
    this.database = database;
  }

  get nextVisit(): number {
    return Math.max(this.notBefore, this.pending ? (this.#gathering?.until ?? 0) : this.releaseAt);
  }

  /** This process has committed rows. */
  noteCommit(): void {
    const now = Date.now();
    // What was pending before without being gathered is a backlog, which does not wait.
    if (this.#gathering || (!this.pending && now - this.#burstAt < GATHER.afterBurstMs)) {
      const since = this.#gathering?.since ?? now;
      const until = Math.min(now + GATHER.idleMs, since + GATHER.atMostMs);
      this.#gathering = { since, until, idleBefore: performance.nodeTiming.idleTime };
    }
    this.pending = true;
  }

  /** Relays one batch at most, so that a backlog in one database does not starve the others. Counts what it sent. */
  async visit(parts: RelayParts, onSent: (count: number) => void): Promise<void> {
    const release = this.releaseAt <= Date.now();
    try {
      if (release) await this.#release(parts);
      if (this.pending && !this.#gathersOn()) await this.#relay(parts, onSent);
      this.failures = 0;
    } catch (error) {
      this.pending = true;
      if (release) this.releaseAt = 0;
      this.notBefore = Date.now() + backoffDelay(++this.failures, { initial: 50, max: 2000 });
      throw error;
    }
  }

  #gathersOn(): boolean {
    const gathering = this.#gathering;
    const now = Date.now();
    if (!gathering || now - gathering.since >= GATHER.atMostMs) return false;
    gathering.until = now + GATHER.idleMs;
    return performance.nodeTiming.idleTime - gathering.idleBefore < GATHER.idleMs;
  }

  // Both steps clear their flag first, so that a wake-up which comes while they run is kept.
  async #release({ history, clockOffset }: RelayParts): Promise<void> {
    this.releaseAt = Infinity;
    const { wait, pending } = await releaseDueMessages(
      this.database.system,
      history.serversForTimers(),
      this.oneOfMany,
      clockOffset(),
    );
    this.releaseAt = Math.min(this.releaseAt, Date.now() + Math.ceil(wait));
    this.pending ||= pending;
    this.holdsBack &&= pending;
  }

  async #relay(parts: RelayParts, onSent: (count: number) => void): Promise<void> {
    this.pending = false;
    this.#gathering = undefined;
    const overrule = this.#lockedOut !== undefined && Date.now() - this.#lockedOut.since > OVERRULE_AFTER_MS;
    const result = await relayBatch(this.database, parts, overrule);
    const nextAttempt = parts.refusedTopics.nextAttempt();
    this.holdsBack = nextAttempt < Infinity;
    this.releaseAt = Math.min(this.releaseAt, nextAttempt);
    if (result.turn) {
      // The frozen relay still has the lock, so overruling goes on until it is no longer needed.
      if (!result.overruled) this.#lockedOut = undefined;
      this.pending ||= result.more;
      if (result.more) this.#gathering = undefined;
      if (result.sent >= GATHER.burst) this.#burstAt = Date.now();
      onSent(result.sent);
      if (result.failure) throw result.failure;
    } else if (result.oldest !== undefined) {
      // The other relay may have read before our rows were committed, and nobody wakes it for them.
      if (this.#lockedOut?.oldest !== result.oldest)
        this.#lockedOut = { oldest: result.oldest, since: Date.now(), tries: 0 };
      this.pending = true;
      this.notBefore = Date.now() + backoffDelay(++this.#lockedOut.tries, { initial: 4, max: 200 });
    } else {
      this.#lockedOut = undefined;
    }
  }
}
