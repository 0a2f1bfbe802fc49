import { dataSourceError } from '../errors.ts';
import { chooseVictim, exceptSpares } from './choose-victim.ts';
import { ONE_ROUND_TRIP, type PoolRequest, type DatabasePool, type Slot } from './database-pool.ts';
import { Occupancy } from './occupancy.ts';
import { WaitQueue, type WaitList, type Waiter } from './wait-queue.ts';

export interface ConnectionCounts {
  /** Includes those that are opening. A server's includes those that are closing, and never passes its `budget`. */
  open: number;
  /** Lent, or being opened for someone. */
  busy: number;
  /** Open, and ready to be lent. */
  idle: number;
  /** How much work waits for a connection. */
  waiting: number;
}

/** This process's connections to one server. */
export interface ServerStats extends ConnectionCounts {
  /** `host:port`, or the `server` of its datasources. */
  server: string;
  /** The most that may be open. */
  budget: number;
  /** How many were opened since the start. */
  opened: number;
  /** How many were closed to make room for another database or login. */
  evicted: number;
  /** How many waits ended in `connection-timed-out`. */
  timeouts: number;
}

/** A database that does not answer can tie up only this many places, and a burst does not become a storm of log-ins. */
const MAX_CONNECTING_PER_POOL = 4;
const QUEUE_TICK_MS = 25;
const SWEEP_MS = 250;

/** All connections to one server, whatever their datasource, database or login, under one hard cap. */
export class ServerPool {
  readonly name: string;
  readonly #max: number;
  readonly #occupancy: Occupancy;
  readonly #queue = new WaitQueue();
  readonly #idle: Slot[] = [];
  readonly #totals = { opened: 0, evicted: 0, timeouts: 0 };
  #open = 0;
  /** A running average of how long it takes to open a connection. */
  #openingMs = 0;
  #ticker: NodeJS.Timeout | undefined;
  #sweeper: NodeJS.Timeout | undefined;

  constructor(name: string, max: number, reserve = max >= 8 ? 2 : 1) {
    this.name = name;
    this.#max = max;
    this.#occupancy = new Occupancy(max, Math.min(reserve, max - 1));
  }

  /** Gives an idle connection at once, without a promise, when nobody is waiting. */
  acquire(request: PoolRequest, depth: number): Slot | Promise<Slot> {
    const since = performance.now();
    request.pool.noteRequest(since);
    if (request.target.queue !== undefined) this.#occupancy.shares.noteRequest(request.target.queue, since);
    if (this.#queue.size === 0 && this.#occupancy.admits(request, depth, since)) {
      const slot = this.#takeIdle(request, depth);
      if (slot) return slot;
    }
    return new Promise((resolve, reject) => {
      this.#queue.add({ request, depth, since, resolve, reject });
      this.#dispatch(since);
      if (this.#queue.size > 0) this.#ticker ??= setInterval(() => this.#tick(), QUEUE_TICK_MS);
    });
  }

  /** A connection that is broken, old or still in a transaction is closed instead of being lent again. */
  release(slot: Slot, brief: boolean): void {
    const { pool } = slot;
    const now = performance.now();
    this.#occupancy.count(slot, -1);
    const spare = pool.waiting === 0 && (pool.draining !== undefined || (brief && slot.idleSince === 0));
    const unwanted = spare || now > slot.expiresAt;
    if (unwanted || slot.connection.state !== 'idle') {
      this.#discard(slot);
    } else {
      slot.idleSince = now;
      pool.idle.push(slot);
      this.#idle.push(slot);
    }
    this.#dispatch(now);
    if (pool.draining) this.#settle(pool);
  }

  /** Lets the pool's holders and waiters finish, cuts them off after `timeout`, and resolves when all is closed. */
  drain(pool: DatabasePool, timeout: number): Promise<void> {
    if (pool.draining) return pool.draining.done;
    const { promise, resolve } = Promise.withResolvers<void>();
    const deadline = setTimeout(() => {
      draining.expired = true;
      this.#queue.reject(({ request }) => (request.pool === pool ? drained(pool) : undefined));
      for (const slot of pool.slots) this.#discard(slot);
      this.#settle(pool);
    }, timeout);
    const draining = { done: promise.then(() => clearTimeout(deadline)), finish: resolve, expired: false };
    pool.draining = draining;
    this.#settle(pool);
    return draining.done;
  }

  /** Closes these connections once they are `age` old and not in use. */
  shortenLives(slots: readonly Slot[], age: number): void {
    for (const slot of slots) slot.expiresAt = Math.min(slot.expiresAt, slot.openedAt + age);
    this.#sweep();
  }

  /** Also those that are in use. */
  closeNow(slots: readonly Slot[]): void {
    for (const slot of slots) this.#discard(slot);
  }

  stats(): ServerStats {
    const counts = { open: this.#open, busy: this.#occupancy.busy, idle: this.#idle.length, waiting: this.#queue.size };
    return { server: this.name, budget: this.#max, ...counts, ...this.#totals };
  }

  /** A queue that is filling the pool leaves one connection ready: opening one on a server that it keeps busy is slow. */
  #owesSpare(pool: DatabasePool, queue: string | undefined): boolean {
    const { shares } = this.#occupancy;
    return this.#mayOpenSpare(pool) && (shares.holdsSeveral(queue) || shares.isAheadOfOthers(queue, performance.now()));
  }

  #mayOpenSpare(pool: DatabasePool): boolean {
    return this.#open < this.#max && pool.acceptsSpare;
  }

  /** Once a queue has taken the pool, the spare is worth an idle connection of another database or login. */
  #restoreSpare(list: WaitList, now: number): void {
    const { request } = list.waiters[0]!;
    const { pool } = request;
    if (pool.idle.length > 0 || !pool.acceptsSpare || this.#open < this.#max || !this.#occupancy.isTaken) return;
    if (!this.#occupancy.shares.holdsSeveral(request.target.queue) || this.#idle.length < 2) return;
    const victim = chooseVictim(this.#idle, list, now, this.#openingMs, true);
    if (victim) this.#openSpare(request, victim);
  }

  #openSpare({ pool, target, searchPath }: PoolRequest, victim?: Slot): void {
    if (pool.spare !== 'none') return;
    const resolve = (slot: Slot) => {
      pool.spare = 'none';
      this.release(slot, false);
    };
    const reject = () => (pool.spare = 'failed');
    const request = { pool, target: { ...target, queue: undefined }, searchPath };
    pool.spare = 'opening';
    void this.#connect({ request, depth: ONE_ROUND_TRIP, since: 0, resolve, reject }, victim);
  }

  #takeIdle({ pool, target, searchPath }: PoolRequest, depth: number): Slot | undefined {
    if (pool.idle.length === 1 && this.#owesSpare(pool, target.queue)) return undefined;
    const slot = pool.pickIdle(searchPath);
    if (!slot) return undefined;
    this.#leaveIdle(slot);
    slot.searchPath = searchPath;
    slot.queue = target.queue;
    slot.mayNest = depth !== ONE_ROUND_TRIP;
    this.#occupancy.count(slot, 1);
    return slot;
  }

  #leaveIdle(slot: Slot): void {
    remove(slot.pool.idle, slot);
    remove(this.#idle, slot);
  }

  #dispatch(now: number): void {
    while (this.#queue.size > 0 && this.#queue.serveOne(now, this.#occupancy.hasRoom, this.#serve));
  }

  readonly #serve = (list: WaitList, now: number): boolean => {
    const waiter = list.waiters[0]!;
    const { pool, target } = waiter.request;
    if (!this.#occupancy.admits(waiter.request, waiter.depth, now)) return false;
    const slot = this.#takeIdle(waiter.request, waiter.depth);
    if (slot) {
      waiter.resolve(slot);
      this.#restoreSpare(list, now);
      return true;
    }
    if (waiter.depth <= 0 && this.#mayOpenSpare(pool) && this.#occupancy.shares.isLightNeighbour(target.queue)) {
      // Its own connection is likely to come free before a new one has opened, so it takes whichever is first.
      this.#openSpare(waiter.request);
      return false;
    }
    if (pool.connecting >= MAX_CONNECTING_PER_POOL) return false;
    const borrows = waiter.depth <= 0 && this.#occupancy.isTaken;
    const isUpkeep = target.queue === undefined;
    const idle = borrows && isUpkeep ? exceptSpares(this.#idle) : this.#idle;
    const victim = this.#open < this.#max ? undefined : chooseVictim(idle, list, now, this.#openingMs, borrows);
    if (!victim && this.#open >= this.#max) return false;
    if (borrows && !isUpkeep && pool.busy > 0 && pool.acceptsSpare) {
      // Upkeep may have the spare for a moment, so a newcomer too takes whichever is first.
      this.#openSpare(waiter.request, victim);
      return false;
    }
    void this.#connect(waiter, victim);
    const unprepared = pool.idle.length === 0 && pool.connecting < MAX_CONNECTING_PER_POOL;
    if (unprepared && this.#owesSpare(pool, target.queue)) this.#openSpare(waiter.request);
    else this.#restoreSpare(list, now);
    return true;
  };

  /** With a victim, the new connection inherits its place, and opens only once the victim has gone. */
  async #connect(waiter: Waiter, victim: Slot | undefined): Promise<void> {
    const { pool, target, searchPath } = waiter.request;
    const holder = { queue: target.queue, mayNest: waiter.depth !== ONE_ROUND_TRIP };
    this.#occupancy.count(holder, 1);
    pool.connecting++;
    let slot: Slot | undefined;
    try {
      if (victim) {
        this.#totals.evicted++;
        await this.#close(victim);
      } else {
        this.#open++;
      }
      const startedAt = performance.now();
      const connection = await pool.connect(() => slot?.connection.state === 'closed' && this.#discard(slot));
      this.#openingMs += (performance.now() - startedAt - this.#openingMs) / 8;
      if (pool.draining?.expired) {
        await connection.close();
        throw drained(pool);
      }
      const openedAt = performance.now();
      const expiresAt = openedAt + pool.settings.maxLifetime;
      slot = { connection, pool, searchPath, openedAt, expiresAt, idleSince: 0, sentAt: undefined, ...holder };
      pool.slots.add(slot);
      if (pool.spare === 'failed') pool.spare = 'none';
      this.#totals.opened++;
      this.#sweeper ??= setInterval(() => this.#sweep(), SWEEP_MS).unref();
      waiter.resolve(slot);
    } catch (error) {
      this.#occupancy.count(holder, -1);
      this.#open--;
      waiter.reject(error);
    }
    pool.connecting--;
    this.#dispatch(performance.now());
    this.#settle(pool);
  }

  #discard(slot: Slot): void {
    if (!slot.pool.slots.has(slot)) return;
    void this.#close(slot).then(() => {
      this.#open--;
      this.#dispatch(performance.now());
    });
  }

  async #close(slot: Slot): Promise<void> {
    const { pool } = slot;
    this.#leaveIdle(slot);
    pool.slots.delete(slot);
    pool.closing++;
    await slot.connection.close();
    pool.closing--;
    this.#settle(pool);
  }

  #settle(pool: DatabasePool): void {
    if (!pool.draining || pool.waiting > 0) return;
    for (const slot of [...pool.idle]) this.#discard(slot);
    if (pool.size + pool.closing === 0) pool.draining.finish();
  }

  #tick(): void {
    const now = performance.now();
    this.#dispatch(now);
    const late = new Set<DatabasePool>();
    this.#queue.reject(({ request: { pool }, since }) => {
      if (now - since < pool.settings.acquireTimeout) return undefined;
      late.add(pool);
      this.#totals.timeouts++;
      return dataSourceError(
        'connection-timed-out',
        `No connection to ${pool.label} came free in ${pool.settings.acquireTimeout} ms, with ${this.#occupancy.busy} of ` +
          `${this.#max} in use. Try again, shorten the transactions, or raise the budget.`,
      );
    });
    for (const pool of late) this.#settle(pool);
    if (this.#queue.size > 0) return;
    clearInterval(this.#ticker);
    this.#ticker = undefined;
  }

  #sweep(): void {
    const now = performance.now();
    for (const slot of [...this.#idle]) {
      if (now > slot.expiresAt || now - slot.idleSince > slot.pool.settings.idleTimeout) this.#discard(slot);
    }
    if (this.#open > 0) return;
    clearInterval(this.#sweeper);
    this.#sweeper = undefined;
  }
}

function remove(slots: Slot[], slot: Slot): void {
  const index = slots.lastIndexOf(slot);
  if (index < 0) return;
  if (index === slots.length - 1) slots.pop();
  else slots.splice(index, 1);
}

function drained(pool: DatabasePool): Error {
  return dataSourceError('datasource-closed', `The connections to ${pool.label} were closed. Try again.`);
}
