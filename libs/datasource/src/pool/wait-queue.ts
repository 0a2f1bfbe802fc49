import { keyOf } from '../database/target.ts';
import type { PoolRequest, Slot } from './database-pool.ts';

export interface Waiter {
  readonly request: PoolRequest;
  /** How many connections its callers already hold. */
  readonly depth: number;
  readonly since: number;
  resolve(slot: Slot): void;
  reject(error: unknown): void;
}

export interface WaitList {
  /** Never empty. */
  waiters: Waiter[];
  /** When it was formed or last served. */
  turnAt: number;
}

type Serve = (list: WaitList, now: number) => boolean;

/** One list for each target, served in turns, so a burst on one target lengthens only its own list. */
export class WaitQueue {
  size = 0;
  readonly #top = new Map<string, WaitList>();
  readonly #nested = new Map<string, WaitList>();

  add(waiter: Waiter): void {
    const lists = waiter.depth <= 0 ? this.#top : this.#nested;
    const { pool, target } = waiter.request;
    // Upkeep's single round trips may borrow from the reserve, so they must not stand behind its transactions.
    const depth = target.queue === undefined ? waiter.depth : Math.max(waiter.depth, 0);
    const key = `${pool.id} ${depth} ${target.queue ?? keyOf(target)}`;
    const list = lists.get(key);
    if (list) list.waiters.push(waiter);
    else lists.set(key, { waiters: [waiter], turnAt: waiter.since });
    pool.waiting++;
    this.size++;
  }

  /** Offers each list's first waiter in turn, nested work first since it holds connections while it waits. */
  serveOne(now: number, topLevelToo: boolean, serve: Serve): boolean {
    if (this.#nested.size > 0 && this.#serve(this.#nested, now, serve)) return true;
    return topLevelToo && this.#serve(this.#top, now, serve);
  }

  /** Rejects the waiters for which `reason` gives an error. */
  reject(reason: (waiter: Waiter) => Error | undefined): void {
    for (const lists of [this.#nested, this.#top]) {
      for (const [key, list] of lists) {
        list.waiters = list.waiters.filter((waiter) => {
          const error = reason(waiter);
          if (error) this.#leave(waiter).reject(error);
          return !error;
        });
        if (list.waiters.length === 0) lists.delete(key);
      }
    }
  }

  #serve(lists: Map<string, WaitList>, now: number, serve: Serve): boolean {
    for (const [key, list] of lists) {
      if (!serve(list, now)) continue;
      this.#leave(list.waiters.shift()!);
      list.turnAt = now;
      if (list.waiters.length === 0 || lists.size > 1) lists.delete(key);
      if (list.waiters.length > 0) lists.set(key, list);
      return true;
    }
    return false;
  }

  #leave(waiter: Waiter): Waiter {
    waiter.request.pool.waiting--;
    this.size--;
    return waiter;
  }
}
