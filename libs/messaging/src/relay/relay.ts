import { AsyncResource } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, messageOf, repeat, type Logger, type Repeating } from 'leasehold/core';
import type { PhysicalDatabase, Tenancy } from 'leasehold/tenancy';
import { Alarm } from '../alarm.ts';
import { OutboxState } from './outbox-state.ts';
import type { RelayParts } from './relay-batch.ts';
import { WrittenDatabases } from './written-databases.ts';

const MAX_VISITS = 6;
/** Dead databases take long to fail. They may not fill every place. */
const MAX_FAILING_VISITS = 3;
/** Up to this many databases are swept so often that reconnecting would cost more than staying connected. */
const FEW_DATABASES = 3;
/** Every instance visits each database that was written to, so asking more often would cost a busy fleet dearly. */
const SWEEPS_PER_LOOK = 10;

interface RelayOptions extends RelayParts {
  tenancy: Tenancy;
  logger: Logger;
  sweepInterval: number;
}

/** The one scheduler for the outboxes and delayed messages of all databases. An idle database costs it no timer. */
export class Relay {
  relayed = 0;
  readonly #options: RelayOptions;
  readonly #states = new Map<string, OutboxState>();
  /** Those with a visit ahead, in the order of their turns. */
  readonly #queue = new Set<OutboxState>();
  readonly #alarm = new Alarm(() => this.#dispatch());
  readonly #lookups = new Set<Promise<void>>();
  readonly #written = new WrittenDatabases((database) => {
    this.#request(database, 0).oneOfMany = database.key !== this.#options.tenancy.home.key;
  });
  #sweeper: Repeating | undefined;
  #stopListening: (() => void) | undefined;
  #sweeps = 0;
  #sweepAll = true;
  #visits = 0;
  #failingVisits = 0;
  #dispatchQueued = false;

  constructor(options: RelayOptions) {
    this.#options = options;
  }

  start(): void {
    const { sweepInterval, logger, tenancy } = this.#options;
    this.#sweeper = repeat(
      sweepInterval,
      () => this.#sweep(),
      (error) => logger.warn({ reason: messageOf(error) }, 'Cannot list the databases to sweep'),
    );
    this.sweepAll();
    // Its pending and delayed messages come along.
    const stops = [tenancy.onArrival((tenant) => this.wake(tenant, 0)), tenancy.onPublished(this.wake)];
    this.#stopListening = () => stops.forEach((stop) => stop());
  }

  /** Visits every database soon: an instance may have died with rows that only it knew of. */
  sweepAll(): void {
    this.#sweepAll = true;
    this.#sweeper?.wake();
  }

  /** A tenant has committed a message. It runs in the relay's own async context, not in the caller's. */
  readonly wake = AsyncResource.bind((tenant: string, dueAt?: number): void => {
    if (!this.#sweeper) return;
    const lookup = this.#options.tenancy
      .databaseOf(tenant)
      .then((database) => void this.#request(database, dueAt))
      .catch(() => void (this.#sweepAll = true))
      .finally(() => this.#lookups.delete(lookup));
    this.#lookups.add(lookup);
  });

  /** The databases whose outbox may hold rows. */
  unsettled(): PhysicalDatabase[] {
    return [...this.#states.values()]
      .filter((state) => state.pending || state.visiting || state.holdsBack)
      .map(({ database }) => database);
  }

  /** Goes on until the outboxes are empty or failing, or the deadline has passed. The rest waits for another relay. */
  async stop(deadline: number): Promise<void> {
    this.#stopListening?.();
    await this.#sweeper?.stop();
    const busy = () =>
      this.#lookups.size > 0 ||
      [...this.#states.values()].some((state) => state.visiting || (state.pending && state.failures === 0));
    while (this.#sweeper && busy() && Date.now() < deadline) await sleep(5);
    this.#sweeper = undefined;
    this.#alarm.clear();
  }

  /** Home every time. Visiting an idle database costs a connection, so many are visited only when written to. */
  async #sweep(): Promise<void> {
    const { tenancy, logger } = this.#options;
    this.#request(tenancy.home, 0);
    const others = (await tenancy.databases()).filter(({ key }) => key !== tenancy.home.key);
    const many = others.length > FEW_DATABASES;
    const inTurn = many ? others.filter((database) => !this.#written.covers(database)) : others;
    const turn = this.#sweeps % Math.max(inTurn.length, 1);
    for (const database of this.#sweepAll ? others : inTurn.slice(turn, turn + 1)) {
      this.#request(database, 0).oneOfMany = many;
    }
    if (this.#sweeps++ % SWEEPS_PER_LOOK === 0 && many) {
      this.#written
        .look([tenancy.home, ...others])
        .catch((error: unknown) => logger.debug({ reason: messageOf(error) }, 'Cannot ask a server what was written'));
    }
    this.#sweepAll = false;

    const known = new Set(others.map(({ key }) => key)).add(tenancy.home.key);
    for (const [key, state] of this.#states) {
      if (known.has(key) || state.visiting || (state.pending && state.failures === 0)) continue;
      this.#states.delete(key);
      this.#queue.delete(state);
    }
  }

  #request(database: PhysicalDatabase, dueAt: number | undefined): OutboxState {
    let state = this.#states.get(database.key);
    if (!state) this.#states.set(database.key, (state = new OutboxState(database)));
    state.database = database;
    if (dueAt === undefined) state.noteCommit();
    else state.releaseAt = Math.min(state.releaseAt, dueAt);
    if (state.visiting) return state;
    this.#queue.add(state);
    if (state.nextVisit > Date.now()) this.#alarm.set(state.nextVisit);
    else this.#dispatchSoon();
    return state;
  }

  /** Commits that end in the same turn of the event loop share one batch. */
  #dispatchSoon(): void {
    if (this.#dispatchQueued) return;
    this.#dispatchQueued = true;
    setImmediate(() => {
      this.#dispatchQueued = false;
      this.#dispatch();
    });
  }

  #dispatch(): void {
    if (!this.#sweeper) return;
    const now = Date.now();
    // Known rows go first, so that a sweep of all databases does not delay them.
    for (const pending of [true, false]) {
      for (const state of this.#queue) {
        if (this.#visits >= MAX_VISITS) return;
        if (state.pending !== pending) continue;
        if (state.nextVisit > now) this.#alarm.set(state.nextVisit);
        else if (state.failures === 0 || this.#failingVisits < MAX_FAILING_VISITS) void this.#visit(state);
      }
    }
  }

  async #visit(state: OutboxState): Promise<void> {
    const failing = Number(state.failures > 0);
    this.#queue.delete(state);
    state.visiting = true;
    this.#visits++;
    this.#failingVisits += failing;
    try {
      await state.visit(this.#options, (count) => (this.relayed += count));
    } catch (error) {
      const fields = { database: state.database.key, reason: messageOf(error) };
      const ofBroker = hasCode(error, 'broker-unavailable') || hasCode(error, 'topic-refused');
      const cause = ofBroker ? 'Kafka does not take messages' : 'Cannot read an outbox';
      this.#options.logger[state.failures % 30 === 2 ? 'warn' : 'debug'](fields, `${cause}; the relay keeps trying`);
    }
    state.visiting = false;
    this.#visits--;
    this.#failingVisits -= failing;
    if (state.nextVisit < Infinity) this.#queue.add(state);
    this.#dispatchSoon();
  }
}
