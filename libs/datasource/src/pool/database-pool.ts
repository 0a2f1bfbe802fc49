import type { Target } from '../database/target.ts';
import type { Connection } from '../engine/engine.ts';
import type { PoolSettings } from '../datasource/pool-settings.ts';

/** An open connection, and its place in the budget. */
export interface Slot {
  readonly connection: Connection;
  readonly pool: DatabasePool;
  readonly openedAt: number;
  /** It is not lent again after this. */
  expiresAt: number;
  /** 0 until its first release. */
  idleSince: number;
  /** Set while it waits for the server's answer. */
  sentAt: number | undefined;
  /** That of its last holder, whose statements it has prepared. */
  searchPath: string;
  /** The queue that its holder is counted in. */
  queue?: string | undefined;
  /** Whether its holder may ask for another connection. */
  mayNest?: boolean;
}

/** The depth of outermost work that is one round trip. It ends by itself, and never waits for a second connection. */
export const ONE_ROUND_TRIP = -1;

let lastId = 0;

/** The connections that can stand in for each other: those to one database, with one login. */
export class DatabasePool {
  readonly id = ++lastId;
  readonly label: string;
  readonly settings: PoolSettings;
  readonly connect: (onLost: () => void) => Promise<Connection>;
  /** The most recently used comes last. */
  readonly idle: Slot[] = [];
  readonly slots = new Set<Slot>();
  connecting = 0;
  /** Whether one of those is being opened as a spare. After a failure, none is until another has opened. */
  spare: 'none' | 'opening' | 'failed' = 'none';
  closing = 0;
  waiting = 0;
  /** Set while it drains. `expired` means that the deadline has passed. */
  draining: { done: Promise<void>; finish(): void; expired: boolean } | undefined;
  /** How long it is expected to go unused. It is the shorter of its last two pauses, so that a burst has a short one. */
  pause = 0;
  #lastPause = Infinity;
  #askedAt: number | undefined;

  constructor(label: string, settings: PoolSettings, connect: DatabasePool['connect']) {
    this.label = label;
    this.settings = settings;
    this.connect = connect;
  }

  get size(): number {
    return this.slots.size + this.connecting;
  }

  get busy(): number {
    return this.size - this.idle.length;
  }

  get acceptsSpare(): boolean {
    return this.size < this.settings.max && !this.draining && this.spare !== 'failed';
  }

  noteRequest(now: number): void {
    // Until it is used a second time, nothing says that it will be.
    const pause = this.#askedAt === undefined ? this.settings.idleTimeout : now - this.#askedAt;
    this.pause = Math.min(pause, this.#lastPause);
    this.#lastPause = pause;
    this.#askedAt = now;
  }

  /** The latest with the same search path, or else the latest of all, so that spare connections grow old and close. */
  pickIdle(searchPath: string): Slot | undefined {
    const { idle } = this;
    for (let i = idle.length - 1; i >= 0; i--) if (idle[i]!.searchPath === searchPath) return idle[i];
    return idle.at(-1);
  }
}

/** What a piece of work asks of the pool. */
export interface PoolRequest {
  readonly pool: DatabasePool;
  readonly target: Target;
  readonly searchPath: string;
}
