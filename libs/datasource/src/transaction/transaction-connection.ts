import type { EngineName } from '../config/parse-database-url.ts';
import type { QueryResult, TransactionOptions } from '../database/database.ts';
import type { GroupCommit } from '../database/group-commit.ts';
import type { Target } from '../database/target.ts';
import { Mutex } from '../mutex.ts';
import { control, type Step } from '../engine/engine.ts';
import { requesterOf, sendForRequest } from '../database/send-for-request.ts';
import type { ConnectionSource, Lease } from '../datasource/lease.ts';
import type { Turn } from '../sharing/turn.ts';
import { depthOf, frames, type Frame } from './frame.ts';
import { aborted, unmanaged } from './transaction-errors.ts';

/** A transaction's connection. It is taken, and BEGIN is sent, only with the first statement. */
export class TransactionConnection {
  readonly #source: ConnectionSource;
  readonly #target: Target;
  readonly #options: TransactionOptions;
  readonly #outer: Frame | undefined;
  readonly #mutex = new Mutex();
  #deferred: Step[] = [];
  #lease: Lease | undefined;
  #awaitsLease = false;
  /** Takes the place of a lease, unless the shared transaction has no room. */
  #turn: Turn | undefined;
  #failure: { cause: unknown } | undefined;
  #savepoints = 0;

  constructor(
    source: ConnectionSource,
    target: Target,
    options: TransactionOptions,
    outer: Frame | undefined,
    turn?: Turn,
  ) {
    this.#source = source;
    this.#target = target;
    this.#options = options;
    this.#outer = outer;
    this.#turn = turn;
  }

  /** Also while it waits for one: work that starts inside it now will be waited for with the connection held. */
  get holdsConnection(): boolean {
    return this.#lease !== undefined || this.#awaitsLease;
  }

  /** The connection knows even after its datasource has been removed. */
  get engine(): EngineName {
    return this.#lease?.datasource.engine.name ?? this.#source.engineOf(this.#target);
  }

  defer(step: Step): void {
    this.#deferred.push(step);
  }

  /** Holds back all later statements until `check` has passed. If it fails, so does the transaction. */
  require(check: Promise<void>): void {
    const outcome = check.catch((cause: unknown) => ({ cause }));
    void this.#mutex.run(() => outcome.then((failure) => (this.#failure ??= failure ?? undefined)));
  }

  send(steps: readonly Step[]): Promise<QueryResult[]> {
    const all = this.#takeDeferred(steps);
    return this.#mutex.run(() => this.#send(all, false));
  }

  script(sql: string): Promise<QueryResult[]> {
    const deferred = this.#takeDeferred([]);
    return this.#mutex.run(async () => {
      if (deferred.length > 0 || !this.#lease) await this.#send(deferred, false);
      return this.#send(sql, false);
    });
  }

  /** Neither the savepoint nor its release costs a round trip. */
  savepoint(): { release(): Promise<void>; rollback(): Promise<void> } {
    if (this.#failure) throw aborted(this.#failure.cause);
    const name = `savepoint lh_${++this.#savepoints}`;
    const [start, release] = [control(name), control(`release ${name}`)];
    this.defer(start);
    return {
      release: async () => {
        // What was deferred inside the savepoint has to fail inside it.
        if (this.#deferred.length > 0 && this.#deferred.at(-1)?.kind !== 'control') await this.send([]);
        await this.#mutex.run(async () => this.#assertSound());
        this.defer(release);
      },
      rollback: async () => {
        const unsent = this.#deferred.indexOf(start);
        this.#deferred.length = Math.max(unsent, 0);
        // If this fails, the failure stays on record and stops the commit.
        if (unsent < 0) await this.send([control(`rollback to ${name}`), release]).catch(() => {});
      },
    };
  }

  /** After a failure, call `rollback`. */
  commit(together: GroupCommit): Promise<void> {
    const deferred = this.#takeDeferred([]);
    // A request that has written is no longer cancelled.
    requesterOf(this.#target, deferred);
    return this.#mutex.run(async () => {
      this.#assertSound();
      if (this.#mayShare() && (await together({ target: this.#target, queries: deferred, purpose: 'write' }))) return;
      if (this.holdsConnection || deferred.length > 0) await this.#send(deferred, true);
      this.#release();
    });
  }

  /** It fails only if a shared transaction is given up: then the cause of the rollback does not count either. */
  rollback(): Promise<void> {
    return this.#mutex.run(async () => {
      await this.#lease?.rollBack();
      this.#release();
      if (this.#turn?.isRunning) await this.#turn.end();
    });
  }

  async #send(work: readonly Step[] | string, commit: boolean): Promise<QueryResult[]> {
    // A server that knows of the failure accepts nothing but a rollback to a savepoint, so it can be the judge.
    if (this.#lease?.connection.state !== 'failed') this.#assertSound();
    try {
      const shared = this.#turn && (await this.#sendInTurn(this.#turn, work, commit));
      if (shared) return shared;
      const first = !this.#lease;
      const leased = this.#lease ?? this.#acquire();
      const lease = (this.#lease = leased instanceof Promise ? await leased : leased);
      const enclosed = typeof work === 'string' ? work : this.#enclose(lease, work, first, commit);
      // A commit is never interrupted, so that its outcome is known.
      const requester = commit ? undefined : requesterOf(this.#target, work);
      const results = await (requester ? sendForRequest(requester, lease, enclosed, true) : lease.send(enclosed));
      if (!commit && lease.connection.state === 'idle') throw unmanaged();
      if (lease.connection.state !== 'failed') this.#failure = undefined;
      return results;
    } catch (cause) {
      this.#assertSound();
      this.#failure = { cause };
      throw cause;
    }
  }

  async #sendInTurn(turn: Turn, work: readonly Step[] | string, commit: boolean): Promise<QueryResult[] | undefined> {
    this.#awaitsLease = true;
    if (!turn.isRunning && !(await turn.take(this.#source, this.#target))) {
      // Or it would ask for its own connection as work that holds one already.
      this.#awaitsLease = false;
      return (this.#turn = undefined);
    }
    if (!commit || typeof work === 'string') return turn.send(work);
    await turn.end(work);
    return [];
  }

  /** A transaction that is nothing but deferred quick statements is no different from a batch of them. */
  #mayShare(): boolean {
    const { isolation, readOnly, statementTimeout, brief } = this.#options;
    const isPlain = (isolation ?? readOnly ?? statementTimeout ?? brief) === undefined;
    return isPlain && !this.holdsConnection && depthOf(this.#outer) === 0;
  }

  #acquire(): Lease | Promise<Lease> {
    // The first statement may come from inside an inner transaction, which holds a connection too.
    const depth = Math.max(depthOf(this.#outer), depthOf(frames.getStore()));
    const leased = this.#source.lease(this.#target, this.#options.readOnly ? 'read' : 'write', depth);
    this.#awaitsLease = leased instanceof Promise;
    return leased;
  }

  #enclose({ datasource, settings }: Lease, steps: readonly Step[], first: boolean, commit: boolean): readonly Step[] {
    const { engine } = datasource;
    if (!first) return commit ? [...steps, engine.commit] : steps;
    if (commit && !engine.needsBegin(steps, this.#options))
      return engine.single(this.#target, settings, false).concat(steps);
    return engine.begin(this.#target, settings, this.#options).concat(steps, commit ? [engine.commit] : []);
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
    this.#lease?.release(this.#options.brief);
    this.#lease = undefined;
    this.#awaitsLease = false;
  }
}
