import type { EntityManager } from '@mikro-orm/sql';
import type { Query, QueryResult, Transaction, TransactionOptions } from '../database/database.ts';
import type { RoutedDatabase } from '../database/routed-database.ts';
import { isSameTarget, type Target } from '../database/target.ts';
import type { EngineName, Step } from '../engine/engine.ts';
import { dataSourceError } from '../errors.ts';
import { entityManagerFor, type Orm } from '../orm/orm.ts';
import type { Sql } from '../sql/statement.ts';
import { frames, outsideTransaction, type Frame } from './frame.ts';
import { Level } from './level.ts';
import { TransactionChannel } from './transaction-channel.ts';
import { aborted, ended, targetMismatch } from './transaction-errors.ts';

export type Work<T> = (tx: Transaction) => Promise<T>;

/** One attempt at a transaction: who may use it, its savepoints, its entity managers and its hooks. */
export class ManagedTransaction implements Transaction {
  readonly target: Target;
  readonly options: TransactionOptions;
  /** The database that opened it. */
  readonly database: RoutedDatabase;
  readonly channel: TransactionChannel;
  orms: readonly Orm[];
  readonly #root = new Level();
  #level = this.#root;

  constructor(database: RoutedDatabase, target: Target, options: TransactionOptions, outer: Frame | undefined) {
    this.database = database;
    this.target = target;
    this.options = options;
    this.orms = database.orms;
    this.channel = new TransactionChannel(database.routing, target, options, outer);
  }

  get engine(): EngineName {
    return this.channel.engine;
  }

  get em(): EntityManager {
    return (this.enter().em ??= entityManagerFor(this));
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
    this.channel.defer({ sql, values: values?.slice(), kind: 'silent' });
  }

  afterCommit(hook: () => unknown): void {
    this.#levelOf(frames.getStore()).afterCommit.push(hook);
  }

  send(work: readonly Step[] | string): Promise<QueryResult[]> {
    this.enter();
    return typeof work === 'string' ? this.channel.script(work) : this.channel.send(work);
  }

  /** Checks a use of the handle itself, which must not be a way round a switch of datasource or tenant. */
  enter(): Level {
    const frame = frames.getStore();
    const level = this.#levelOf(frame);
    if (frame?.transaction === this) {
      const wanted = this.database.resolve();
      if (wanted instanceof Promise) this.channel.require(wanted.then((target) => this.#assertTarget(target)));
      else this.#assertTarget(wanted);
    }
    return level;
  }

  /** Checks a call that found this transaction in scope. */
  admit(database: RoutedDatabase, target: Target, frame: Frame): Level {
    const level = this.#levelOf(frame);
    if (database.routing !== this.database.routing) throw targetMismatch(this.target, target);
    this.#assertTarget(target);
    if (this.orms.length === 0) this.orms = database.orms;
    return level;
  }

  async run<T>(work: Work<T>, parent: Frame | undefined): Promise<T> {
    const level = this.#root;
    let result: T;
    try {
      result = await this.#runLevel({ parent, transaction: this, level, holder: this.channel }, level, work);
      await this.channel.commit();
    } catch (error) {
      await this.channel.rollback();
      throw error;
    }
    for (const hook of level.afterCommit) {
      try {
        await outsideTransaction(hook);
      } catch (err) {
        this.database.routing.logger.error({ err }, 'An after-commit hook failed; the transaction stays committed');
      }
    }
    return result;
  }

  async join<T>(level: Level, work: Work<T>): Promise<T> {
    level.joined++;
    try {
      return await work(this);
    } catch (cause) {
      level.spoiled ??= { cause };
      throw cause;
    } finally {
      level.joined--;
    }
  }

  async savepoint<T>(parent: Frame, work: Work<T>): Promise<T> {
    if (this.#level.em) await this.#level.em.flush();
    const outer = this.#levelOf(parent);
    const savepoint = this.channel.savepoint();
    const level = (this.#level = new Level());
    try {
      const result = await this.#runLevel({ parent, transaction: this, level, holder: undefined }, level, work);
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
      if (level.spoiled) throw aborted(level.spoiled.cause);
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
