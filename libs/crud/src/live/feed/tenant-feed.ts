import { mapConcurrent } from 'leasehold/core';
import type { Tenancy, Tenant } from 'leasehold/tenancy';
import { backOff, shareRuns } from '#core-internal';
import { tenancyError } from '#tenancy-internal';
import { LONGEST_FAILURE_MS, type ChangeStream } from '../stream/change-stream.ts';
import type { DatabaseWatch, Watcher } from './database-watch.ts';
import type { DatabaseWatches } from './database-watches.ts';
import { deliverPage } from './deliver-page.ts';
import type { Position } from './position.ts';
import { readHead } from './read-window.ts';

/** So that readers who catch up delay the others less, and one tenant leaves room for the rest. */
const WINDOWS_AT_ONCE = 2;
/** For a tenant between two placements. */
const UNTIL_ARRIVED = { initial: 20, max: 500, timeout: 10_000 };

/**
 * One tenant's streams in this process. It keeps no change: each stream has a position, and those that have the same
 * share a read. So a reader that lags or resumes is served by the same code as one that is up to date.
 */
export class TenantFeed implements Watcher {
  readonly streams = new Set<ChangeStream>();
  readonly #tenant: string;
  readonly #tenancy: Tenancy;
  readonly #watches: DatabaseWatches;
  readonly #onNewEpoch: () => void;
  #watch: DatabaseWatch | undefined;
  #known: Tenant | undefined;
  #head: Position | undefined;
  /** The head of the last round. */
  #reached: Position | undefined;
  #state: 'resting' | 'reading' | 'woken' | 'failed' = 'resting';
  #reading: Promise<void> | undefined;
  #closed = false;

  /** `onNewEpoch` ends the streams that may not go on, before anything of that epoch is sent. */
  constructor(tenant: string, tenancy: Tenancy, watches: DatabaseWatches, onNewEpoch: () => void) {
    this.#onNewEpoch = onNewEpoch;
    this.#tenant = tenant;
    this.#tenancy = tenancy;
    this.#watches = watches;
  }

  get rest(): Position | undefined {
    return this.#state === 'resting' ? this.#reached : undefined;
  }

  /** A position after all that was committed before the call. */
  async head(): Promise<Position> {
    await this.#readHead();
    return this.#head!;
  }

  wake(): void {
    const isUnderWay = this.#state === 'reading' || this.#state === 'woken';
    this.#state = 'woken';
    if (!isUnderWay) this.#reading = this.#read();
  }

  /** Tries again what has failed. It follows a tenant that has moved, whose former database may no longer answer. */
  check(tenant: Tenant): void {
    if (this.#state === 'failed' || tenant !== (this.#known ?? tenant)) this.wake();
    this.#known = tenant;
    const isCutOff = this.#watch !== undefined && Date.now() - this.#watch.answeredAt > LONGEST_FAILURE_MS;
    if (isCutOff) for (const stream of this.streams) stream.end();
  }

  skipTo(from: string): void {
    const left = this.#reached!;
    this.#reached = { epoch: left.epoch, from };
    for (const stream of this.streams) if (stream.position === left) stream.position = this.#reached;
  }

  async close(): Promise<void> {
    this.#closed = true;
    if (this.#watch) this.#watches.leave(this.#watch, this.#tenant);
    await this.#reading;
  }

  readonly #readHead = shareRuns(async () => {
    for (const again = backOff(UNTIL_ARRIVED); ;) {
      this.#known = await this.#tenancy.locate(this.#tenant);
      const database = await this.#tenancy.databaseOf(this.#tenant);
      if (this.#closed) return;
      // The watch comes first, so that no commit falls between the head and the first poll.
      if (this.#watch?.database.key !== database.key) {
        if (this.#watch) this.#watches.leave(this.#watch, this.#tenant);
        this.#watch = this.#watches.join(database, this.#tenant, this);
      }
      const head = await readHead(database.system, this.#tenant);
      if (head && this.#head && head.epoch !== this.#head.epoch) {
        // The id may be another tenant's by now.
        await this.#tenancy.lives.refresh();
        this.#onNewEpoch();
      }
      if (head) return void (this.#head = head);
      if (await again()) continue;
      throw tenancyError('tenant-unavailable', `The tenant "${this.#tenant}" is being moved or restored. Try again.`);
    }
  });

  async #read(): Promise<void> {
    let isWhole = true;
    while (this.#state === 'woken' && !this.#closed) {
      this.#state = 'reading';
      isWhole = await this.#readRound();
    }
    this.#state = isWhole ? 'resting' : 'failed';
  }

  /** Gives each stream that can take it one page, and wakes the feed if there are more. False if any read failed. */
  async #readRound(): Promise<boolean> {
    const failed = new Set<ChangeStream>();
    const fail = (streams: readonly ChangeStream[], err: unknown) => {
      for (const stream of streams) failed.add(stream);
      const firstTimes = streams.filter((stream) => stream.noteFailure(err));
      if (firstTimes.length > 0) this.#tenancy.logger.warn({ err, tenant: this.#tenant }, 'Changes could not be sent');
    };
    try {
      const head = (this.#reached = await this.head());
      if (this.#closed) return true;
      const behind = () =>
        [...this.streams].filter((stream) => stream.position !== head && !failed.has(stream) && stream.takesEvents());
      const { database, inTurn } = this.#watch!;
      const round = { system: database.system, tenant: this.#tenant, head, fail };
      await mapConcurrent(byPosition(behind()), WINDOWS_AT_ONCE, (streams) => inTurn(deliverPage, round, streams));
      if (behind().length > 0) this.wake();
    } catch (error) {
      fail([...this.streams], error);
    }
    return failed.size === 0;
  }
}

function byPosition(streams: readonly ChangeStream[]): ChangeStream[][] {
  // Nearly all have the same object, so its text is made once.
  const groups = Map.groupBy(streams, ({ position }) => position);
  const equal = Map.groupBy(groups, ([position]) => JSON.stringify(position));
  return [...equal.values()].map((each) => each.flatMap(([, members]) => members));
}
