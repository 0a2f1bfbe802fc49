import type { QueryResult } from '../database/database.ts';
import { isSameTarget, type Target } from '../database/target.ts';
import type { ConnectionSource, Lease } from '../datasource/lease.ts';
import { control, type Step } from '../engine/engine.ts';
import { Mutex } from '../mutex.ts';
import { prepared, textOf } from '../sql/statement.ts';

/** Each has a savepoint, and PostgreSQL slows down for everyone when a transaction has more than 64. */
const MAX_TURNS = 16;
/** Taking turns pays only while the process has other work. After it has idled this long, the rest go in parallel. */
const MAX_IDLE_MS = 8;
/** No turn starts later than this, since all earlier ones keep their locks meanwhile. */
const MAX_OPEN_MS = 200;
/** Below PostgreSQL's `deadlock_timeout`, so that a deadlock which the sharing has caused costs nobody else a failure. */
export const GIVE_UP_MS = 500;
const CHECK_MS = 20;

const SAVEPOINT = control(prepared('savepoint lh_turn'));
const UNDO = control(prepared('rollback to lh_turn'));
/** A deferred trigger has to see the rows and the settings that its own turn left. */
const RUN_DEFERRED = ['immediate', 'deferred'].map((mode) => control(prepared(`set constraints all ${mode}`)));
const LIMIT_STATEMENTS = prepared(`select pg_catalog.set_config('statement_timeout', $1, true)`);
const SETS = /\bset_config\b/i;

/** How a shared transaction went. */
export interface SharingReport {
  committed: boolean;
  served: number;
  turnedAway: number;
}

/**
 * One database transaction in which several of a tenant's transactions run, strictly one after another. What one of
 * them defers travels with the next one's first statement, and all share the BEGIN and the COMMIT. After any failure in
 * the database, it is rolled back whole.
 */
export class SharedTransaction {
  readonly #waiting: ((admitted: boolean) => void)[] = [];
  readonly #ended = Promise.withResolvers<boolean>();
  readonly #mutex = new Mutex();
  readonly #onEnd: (report: SharingReport) => void;
  #open = true;
  #over = false;
  #served = 0;
  #turnedAway = 0;
  #startedAt = 0;
  #turnStartedAt = 0;
  #idleAtStart = 0;
  #timer: NodeJS.Timeout | undefined;
  #lease: Lease | undefined;
  #target: Target | undefined;
  #unsent: Step[] = [];
  #hasSavepoint = false;

  constructor(source: ConnectionSource, target: Target, onEnd: (report: SharingReport) => void) {
    this.#onEnd = onEnd;
    setImmediate(() => void this.#start(source, target));
  }

  /** Whether another may still ask for a turn. */
  get hasRoom(): boolean {
    return this.#open && this.#served + this.#waiting.length < MAX_TURNS;
  }

  /** Resolves when it is the caller's turn, or with false if the caller needs a transaction of its own. */
  async take(target: Target): Promise<boolean> {
    if (!(await new Promise<boolean>((resolve) => this.#waiting.push(resolve)))) return false;
    const { datasource, settings } = this.#lease!;
    const { engine } = datasource;
    const before = this.#target;
    this.#target = target;
    this.#hasSavepoint = false;
    if (before) this.#unsent.push(...RUN_DEFERRED);
    if (before && !target.note && isSameTarget(before, target)) return true;
    const limit = Math.min(GIVE_UP_MS, settings.statementTimeout || Infinity);
    this.#unsent.push(...(before ? engine.single(target, settings, false) : engine.begin(target, settings, {})));
    if (!before || settings.pooler) this.#unsent.push({ ...control(LIMIT_STATEMENTS), values: [String(limit)] });
    return true;
  }

  /** For whoever has the turn. Undefined if the transaction is given up. */
  async send(work: readonly Step[] | string): Promise<QueryResult[] | undefined> {
    if (!this.#accepts(work)) return void (await this.#end(false));
    if (!this.#hasSavepoint) this.#unsent.push(SAVEPOINT);
    this.#hasSavepoint = true;
    const steps = this.#unsent.splice(0).concat(work);
    try {
      return await this.#mutex.run(() => this.#lease!.send(steps));
    } catch {
      return void (await this.#end(false));
    }
  }

  /**
   * Ends a turn, with the steps that it has left or, without any, by undoing it. Says whether the transaction was
   * committed. Until then not even an undone turn stands, since it has seen the writes of those before it.
   */
  finish(steps?: readonly Step[]): Promise<boolean> {
    if (!this.#accepts(steps ?? [])) return this.#end(false);
    if (steps) this.#unsent.push(...steps);
    else if (this.#hasSavepoint) this.#unsent.push(UNDO);
    this.#closeIfSlow();
    this.#next();
    return this.#ended.promise;
  }

  async #start(source: ConnectionSource, target: Target): Promise<void> {
    try {
      if (this.#waiting.length > 1) this.#lease = await source.lease(target, 'write', 0);
    } catch {
      // Each then meets the failure by itself.
    }
    if (!this.#lease) return void this.#end(false);
    this.#idleAtStart = performance.nodeTiming.idleTime;
    this.#startedAt = performance.now();
    this.#timer = setInterval(() => this.#check(), CHECK_MS);
    this.#next();
  }

  #check(): void {
    this.#closeIfSlow();
    if (performance.now() - this.#turnStartedAt > GIVE_UP_MS) void this.#end(false);
  }

  #closeIfSlow(): void {
    const idled = performance.nodeTiming.idleTime - this.#idleAtStart;
    if (idled > MAX_IDLE_MS || performance.now() - this.#startedAt > MAX_OPEN_MS) this.#close();
  }

  #next(): void {
    const admit = this.#waiting.shift();
    if (!admit) return void this.#end(true);
    this.#served++;
    this.#turnStartedAt = performance.now();
    admit(true);
  }

  /** Only plain reads and writes: a setting, for one, would outlast its turn. */
  #accepts(work: readonly Step[] | string): work is readonly Step[] {
    if (this.#over || typeof work === 'string') return false;
    const own = work.filter(({ kind }) => kind !== 'control');
    const sets = own.some(({ sql }) => SETS.test(textOf(sql, 'postgres')));
    return !sets && !this.#lease!.datasource.engine.needsBegin(own, {});
  }

  #close(): void {
    this.#open = false;
    this.#turnedAway += this.#waiting.length;
    for (const admit of this.#waiting.splice(0)) admit(false);
  }

  #end(commit: boolean): Promise<boolean> {
    if (this.#over) return this.#ended.promise;
    this.#over = true;
    clearInterval(this.#timer);
    this.#close();
    return this.#mutex.run(async () => {
      const committed = this.#lease !== undefined && (await this.#settle(this.#lease, commit));
      this.#onEnd({ committed, served: this.#served, turnedAway: this.#turnedAway });
      this.#ended.resolve(committed);
      return committed;
    });
  }

  async #settle(lease: Lease, commit: boolean): Promise<boolean> {
    let committed = commit;
    if (commit) await lease.send([...this.#unsent, lease.datasource.engine.commit]).catch(() => (committed = false));
    await lease.rollBack();
    lease.release();
    return committed;
  }
}
