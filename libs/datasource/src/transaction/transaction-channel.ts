import type { QueryResult, TransactionOptions } from '../database/database.ts';
import type { Step } from '../engine/engine.ts';
import type { Slot } from '../pool/lane.ts';
import type { Route } from '../source/route.ts';
import { Turns } from '../database/turns.ts';
import { depthOf, type Frame } from './frame.ts';
import { aborted, unmanaged } from './transaction-errors.ts';

/** A transaction's connection. It is taken, and BEGIN is sent, only with the first statement. */
export class TransactionChannel {
  readonly #findRoute: () => Route | Promise<Route>;
  readonly #options: TransactionOptions;
  readonly #outer: Frame | undefined;
  readonly #turns = new Turns();
  #deferred: Step[] = [];
  #route: Route | undefined;
  #slot: Slot | undefined;
  #failure: { cause: unknown } | undefined;
  #savepoints = 0;

  constructor(findRoute: () => Route | Promise<Route>, options: TransactionOptions, outer: Frame | undefined) {
    this.#findRoute = findRoute;
    this.#options = options;
    this.#outer = outer;
  }

  get holdsConnection(): boolean {
    return this.#slot !== undefined;
  }

  defer(step: Step): void {
    this.#deferred.push(step);
  }

  /** Holds back all later statements until `check` has passed. If it fails, so does the transaction. */
  require(check: Promise<void>): void {
    const outcome = check.then(
      () => undefined,
      (cause: unknown) => ({ cause }),
    );
    void this.#turns.take(async () => {
      const failure = await outcome;
      this.#failure ??= failure;
    });
  }

  send(steps: readonly Step[]): Promise<QueryResult[]> {
    const all = this.#takeDeferred(steps);
    return this.#turns.take(() => this.#send(all, false));
  }

  script(sql: string): Promise<QueryResult[]> {
    const deferred = this.#takeDeferred([]);
    return this.#turns.take(async () => {
      if (deferred.length > 0 || !this.#slot) await this.#send(deferred, false);
      return this.#send(sql, false);
    });
  }

  /** Neither the savepoint nor its release costs a round trip. */
  savepoint(): { release(): Promise<void>; rollback(): Promise<void> } {
    if (this.#failure) throw aborted(this.#failure.cause);
    const name = `savepoint lh_${++this.#savepoints}`;
    const start: Step = { sql: name, kind: 'control' };
    const release: Step = { sql: `release ${name}`, kind: 'control' };
    this.defer(start);
    return {
      release: async () => {
        // What was deferred inside the savepoint has to fail inside it.
        if (this.#deferred.length > 0 && this.#deferred.at(-1)?.kind !== 'control') await this.send([]);
        await this.#turns.take(async () => this.#assertSound());
        this.defer(release);
      },
      rollback: async () => {
        const unsent = this.#deferred.indexOf(start);
        this.#deferred.length = Math.max(unsent, 0);
        // If this fails, the failure stays on record and stops the commit.
        if (unsent < 0) await this.send([{ sql: `rollback to ${name}`, kind: 'control' }, release]).catch(() => {});
      },
    };
  }

  /** Gives the route on which it committed, if it ran anything. After a failure, call `rollback`. */
  commit(): Promise<Route | undefined> {
    const deferred = this.#takeDeferred([]);
    return this.#turns.take(async () => {
      this.#assertSound();
      if (this.#slot || deferred.length > 0) await this.#send(deferred, true);
      this.#release();
      return this.#route;
    });
  }

  rollback(): Promise<void> {
    return this.#turns.take(async () => {
      const state = this.#slot?.connection.state;
      if (state === 'transaction' || state === 'failed') {
        // If this fails too, the pool closes the connection, which rolls back as well.
        await this.#route!.send(this.#slot!, [this.#route!.framing.rollback]).catch(() => {});
      }
      this.#release();
    });
  }

  async #send(work: readonly Step[] | string, commit: boolean): Promise<QueryResult[]> {
    // A server that knows of the failure accepts nothing but a rollback to a savepoint, so it can be the judge.
    if (this.#slot?.connection.state !== 'failed') this.#assertSound();
    try {
      if (!this.#slot) {
        const found = this.#findRoute();
        const route = (this.#route = found instanceof Promise ? await found : found);
        work = [...route.framing.begin(this.#options), ...(work as Step[])];
        const slot = route.acquire(depthOf(this.#outer));
        this.#slot = slot instanceof Promise ? await slot : slot;
      }
      const route = this.#route!;
      const results = await route.send(this.#slot, commit ? [...(work as Step[]), route.framing.commit] : work);
      if (!commit && this.#slot.connection.state === 'idle') throw unmanaged();
      if (this.#slot.connection.state !== 'failed') this.#failure = undefined;
      return results;
    } catch (cause) {
      this.#assertSound();
      this.#failure = { cause };
      throw cause;
    }
  }

  #assertSound(): void {
    if (this.#failure) throw aborted(this.#failure.cause);
  }

  #takeDeferred(steps: readonly Step[]): readonly Step[] {
    if (this.#deferred.length === 0) return steps;
    const all = this.#deferred.concat(steps);
    this.#deferred = [];
    return all;
  }

  #release(): void {
    if (this.#slot) this.#route!.release(this.#slot);
    this.#slot = undefined;
  }
}
