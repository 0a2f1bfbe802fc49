import type { EntityManager } from '@mikro-orm/sql';
import type { Logger } from 'leasehold/core';
import type { EngineName } from '../config/parse-database-url.ts';
import type { Database, Query, QueryResult, Transaction, TransactionOptions } from '../database/database.ts';
import type { GroupCommit } from '../database/group-commit.ts';
import { isSameTarget, type Target, type TargetResolver } from '../database/target.ts';
import type { ConnectionSource } from '../datasource/lease.ts';
import type { Step } from '../engine/engine.ts';
import { dataSourceError } from '../errors.ts';
import { entityManagerFor, type Orm } from '../orm/orm.ts';
import type { Sql } from '../sql/statement.ts';
import { frames, Level, outsideTransaction, type Frame } from './frame.ts';
import { Turn } from '../sharing/turn.ts';
import { TransactionConnection } from './transaction-connection.ts';
import { aborted, ended, targetMismatch } from './transaction-errors.ts';

export type Work<T> = (tx: Transaction) => Promise<T>;

/** The database that a transaction is opened or joined through. */
export interface Opener extends Pick<Database, 'transaction'> {
  readonly connections: ConnectionSource;
  readonly together: GroupCommit;
  readonly mayGroup: (target: Target) => boolean;
  readonly resolve: TargetResolver;
  readonly orms: readonly Orm[];
  readonly logger: Logger;
}

/** One attempt at a transaction: who may use it, its savepoints, its entity managers and its hooks. */
export class ManagedTransaction implements Transaction {
  readonly target: Target;
  readonly options: TransactionOptions;
  readonly database: Opener;
  readonly connection: TransactionConnection;
  orms: readonly Orm[];
  readonly #root = new Level();
  #level = this.#root;

  constructor(database: Opener, target: Target, options: TransactionOptions, outer: Frame | undefined) {
    this.database = database;
    this.target = target;
    this.options = options;
    this.orms = database.orms;
    const sharable = options.onUnsharable !== undefined && !outer && database.mayGroup(target);
    if (!sharable) options.onUnsharable?.();
    const turn = sharable && options.turn instanceof Turn ? options.turn : undefined;
    this.connection = new TransactionConnection(database.connections, target, options, outer, turn);
  }

  get engine(): EngineName {
    return this.connection.engine;
  }

  get em(): EntityManager {
    return (this.enter().em ??= entityManagerFor(this, this.orms));
  }

  async query<Row>(sql: Sql, values?: readonly unknown[]): Promise<QueryResult<Row>> {
    return (await this.send([{ sql, values }]))[0] as QueryResult<Row>;
  }

  async batch(queries: readonly Query[]): Promise<QueryResult[]> {
    return this.send(queries);
  }

  async script(sql: string): Promise<void> {
    await this.send(sql);
  }

  defer(sql: Sql, values?: readonly unknown[]): void {
    this.enter();
    this.connection.defer({ sql, values: values?.slice(), kind: 'silent' });
  }

  afterCommit(hook: () => unknown): void {
    this.#levelOf(frames.getStore()).afterCommit.push(hook);
  }

  send(work: readonly Step[] | string): Promise<QueryResult[]> {
    this.enter();
    return typeof work === 'string' ? this.connection.script(work) : this.connection.send(work);
  }

  /** Checks a use of the handle itself, which must not be a way round a switch of datasource or tenant. */
  enter(): Level {
    const frame = frames.getStore();
    const level = this.#levelOf(frame);
    if (frame?.transaction === this) {
      const wanted = this.database.resolve();
      if (wanted instanceof Promise) this.connection.require(wanted.then((target) => this.#assertTarget(target)));
      else this.#assertTarget(wanted);
    }
    return level;
  }

  /** Checks a call that found this transaction in scope. */
  admit(database: Opener, target: Target, frame: Frame): Level {
    const level = this.#levelOf(frame);
    if (database.connections !== this.database.connections) throw targetMismatch(this.target, target);
    this.#assertTarget(target);
    if (this.orms.length === 0) this.orms = database.orms;
    return level;
  }

  async run<T>(work: Work<T>, parent: Frame | undefined): Promise<T> {
    const level = this.#root;
    let result: T;
    try {
      result = await this.#runLevel({ parent, transaction: this, level, holder: this.connection }, level, work);
      await this.connection.commit(this.database.together);
    } catch (error) {
      await this.connection.rollback();
      throw error;
    }
    for (const hook of level.afterCommit) {
      try {
        await outsideTransaction(hook);
      } catch (err) {
        this.database.logger.error({ err }, 'An after-commit hook failed; the transaction stays committed');
      }
    }
    return result;
  }

  async join<T>(level: Level, work: Work<T>): Promise<T> {
    level.joined++;
    try {
      return await work(this);
    } catch (cause) {
      level.failure ??= { cause };
      throw cause;
    } finally {
      level.joined--;
    }
  }

  async savepoint<T>(parent: Frame, work: Work<T>): Promise<T> {
    if (this.#level.em) await this.#level.em.flush();
    const outer = this.#levelOf(parent);
    const savepoint = this.connection.savepoint();
    const level = (this.#level = new Level());
    try {
      const result = await this.#runLevel({ parent, transaction: this, level }, level, work);
      await savepoint.release();
      outer.afterCommit.push(...level.afterCommit);
      return result;
    } catch (error) {
      if (!outer.ended) await savepoint.rollback();
      throw error;
    } finally {
      this.#level = outer;
    }
  }

  async #runLevel<T>(frame: Frame, level: Level, work: Work<T>): Promise<T> {
    try {
      const result = await frames.run(frame, work, this);
      if (level.failure) throw aborted(level.failure.cause);
      // Committing now would keep half of what the nested function meant to do.
      if (level.joined > 0 || this.#level !== level) throw ended('transaction, which was rolled back');
      if (level.em) await frames.run(frame, () => level.em!.flush());
      if (this.#root.ended) throw ended('transaction');
      return result;
    } finally {
      level.ended = true;
    }
  }

  /** The level that the caller works in, which has to be the innermost one that is open. */
  #levelOf(frame: Frame | undefined): Level {
    while (frame && frame.transaction !== this) frame = frame.parent;
    const level = frame?.level ?? this.#level;
    if (this.#root.ended) throw ended('transaction');
    if (level.ended) throw ended('savepoint');
    if (level === this.#level) return level;
    throw dataSourceError(
      'transaction-busy',
      'A savepoint is open in this transaction, and its rollback would undo this work too. Await the savepoint first.',
    );
  }

  #assertTarget(target: Target): void {
    if (!isSameTarget(this.target, target)) throw targetMismatch(this.target, target);
  }
}
