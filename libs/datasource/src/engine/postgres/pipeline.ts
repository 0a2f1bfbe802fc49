import pg from 'pg';
import { serialize } from 'pg-protocol';
import type { QueryResult } from '../../database/database.ts';
import { dataSourceError } from '../../errors.ts';
import { sendableText } from '../../sql/quote.ts';
import { textOf } from '../../sql/statement.ts';
import { control, type Step } from '../engine.ts';
import { RowShape } from './row-shape.ts';
import { AFTER_CHECK, BEFORE_CHECK, hasFixedColumns, resumed } from './stale-check.ts';
import type { CachedStatement, StatementCache } from './statement-cache.ts';

const { prepareValue } = (pg as unknown as { utils: { prepareValue: (value: unknown) => unknown } }).utils;
const valueMapper = (value: unknown) => prepareValue(value);
const DESCRIBE = serialize.describe({ type: 'P' });
const EXECUTE = serialize.execute();
const SYNC = serialize.sync();
const MAX_VALUES = 65_535;

export interface PipelineOwner {
  readonly statements: StatementCache;
  /** A pooler may prepare a statement again unseen, so its columns have to be asked for each time. */
  readonly behindPooler: boolean;
  /** Reads no more until the promise resolves. */
  waitFor(room: Promise<void>): void;
  onFailure(error: unknown): void;
  onReady(): void;
}

/**
 * Several statements in one write and under one Sync, so they share a round trip and a transaction. It takes the
 * place of pg's Query, whose `handle...` methods are not public API: that is why the version of pg is pinned.
 */
export class Pipeline implements pg.Submittable {
  readonly results: QueryResult[] = [];
  readonly #owner: PipelineOwner;
  /** The caller's steps, and the checks between them. */
  readonly #steps: Step[] = [];
  readonly #inTransaction: boolean;
  readonly #statements: (CachedStatement | undefined)[] = [];
  readonly #message: Buffer;
  #firstParsed: CachedStatement[] | undefined;
  #index = 0;
  #shape: RowShape | undefined;
  #rows: Record<string, unknown>[] = [];
  #hasCommitted = false;
  #hasDroppedRows = false;
  unreadable: unknown;

  /** Everything is encoded first, so a value that cannot be sent throws before the server has seen anything. */
  constructor(owner: PipelineOwner, steps: readonly Step[], searchPath: string, inTransaction: boolean) {
    this.#owner = owner;
    this.#inTransaction = inTransaction;
    const { statements } = owner;
    if (!inTransaction && statements.inTransaction.size > 0) statements.inTransaction.clear();
    statements.trim();
    const parts = statements.toClose.map((name) => serialize.close({ type: 'S', name }));
    try {
      for (const step of steps) this.#encode(step, searchPath, parts);
    } catch (error) {
      this.#forgetUnconfirmed();
      throw error;
    }
    parts.push(SYNC);
    if (statements.toClose.length > 0) statements.toClose.length = 0;
    this.#message = Buffer.concat(parts);
  }

  #encode(step: Step, searchPath: string, parts: Buffer[]): void {
    const { sql, values, kind } = step;
    const statement =
      typeof sql === 'string' ? undefined : this.#owner.statements.use(sql.name, kind === 'control' ? '' : searchPath);
    const name = statement?.serverName;
    const isChecked =
      this.#inTransaction && statement !== undefined && kind !== 'control' && this.#mayBeStale(statement);
    if (isChecked) this.#encode(BEFORE_CHECK, searchPath, parts);
    if (!statement?.parsed) {
      if (statement) {
        statement.parsed = true;
        statement.hasFixedColumns = hasFixedColumns(textOf(sql, 'postgres'));
        (this.#firstParsed ??= []).push(statement);
      }
      parts.push(serialize.parse({ name, text: sendableText(textOf(sql, 'postgres')) }));
    }
    if (isChecked) {
      parts.push(serialize.describe({ type: 'S', name }));
      this.#encode(AFTER_CHECK, searchPath, parts);
    }
    this.#steps.push(step);
    this.#statements.push(statement);
    if (values !== undefined && !(Array.isArray(values) && values.length <= MAX_VALUES)) {
      throw dataSourceError('sql-text-invalid', `A statement's values must be an array of at most ${MAX_VALUES}.`);
    }
    parts.push(serialize.bind({ statement: name, values: values as unknown[] | undefined, valueMapper }));
    if (hasResult(kind) && (statement?.shape === undefined || this.#owner.behindPooler)) parts.push(DESCRIBE);
    parts.push(EXECUTE);
    // A server that has refused the statement passes over these.
    if (step.input) parts.push(serialize.copyData(step.input), serialize.copyDone());
  }

  #mayBeStale(statement: CachedStatement): boolean {
    const { statements } = this.#owner;
    if (statement.hasFixedColumns || statements.inTransaction.has(statement)) return false;
    statements.inTransaction.add(statement);
    return statement.parsed && statement.shape !== null;
  }

  /** Forgets the statement that failed. False if it was not one that had been prepared earlier. */
  forgetFailed(): boolean {
    const statement = this.#statements[this.#index + Number(this.#steps[this.#index] === AFTER_CHECK)];
    if (!statement || this.#firstParsed?.includes(statement)) return false;
    this.#owner.statements.forget(statement);
    return true;
  }

  /**
   * After a stale statement: the steps that finish the work, and the results that stand. Undefined if the transaction
   * is lost.
   */
  recovery(failedTransaction: boolean): { steps: Step[]; results: QueryResult[] } | undefined {
    if (this.#steps[this.#index] === AFTER_CHECK) {
      return { steps: resumed(this.#steps.slice(this.#index)), results: this.results };
    }
    if (this.#inTransaction || this.#hasCommitted) return undefined;
    // The caller has seen nothing of the transaction, so it can begin again.
    return { steps: failedTransaction ? [control('rollback'), ...this.#steps] : this.#steps, results: [] };
  }

  /** After a failure, the server may or may not have the statements of the failed step and those behind it. */
  #forgetUnconfirmed(): void {
    for (const statement of this.#firstParsed ?? []) {
      const at = this.#statements.indexOf(statement);
      if (at < 0 || at >= this.#index) this.#owner.statements.forget(statement);
    }
  }

  submit(connection: pg.Connection): void {
    connection.stream.write(this.#message);
  }

  handleRowDescription({ fields }: { fields: pg.FieldDef[] }): void {
    const kind = this.#steps[this.#index]?.kind;
    if (hasResult(kind)) this.#shape = new RowShape(fields, kind === 'orm');
  }

  handleDataRow({ fields }: { fields: (string | null)[] }): void {
    const step = this.#steps[this.#index];
    this.#hasDroppedRows = !hasResult(step?.kind);
    if (this.#hasDroppedRows) return;
    if (step?.onRow) {
      const room = step.onRow(fields);
      return room && this.#owner.waitFor(room);
    }
    try {
      this.#rows.push((this.#shape ?? this.#statements[this.#index]!.shape!).read(fields));
    } catch (error) {
      this.unreadable ??= error;
    }
  }

  handleCommandComplete({ text }: { text: string }): void {
    const index = this.#index++;
    if (text === 'COMMIT') this.#hasCommitted = true;
    // A rollback to a savepoint gives up the locks that were taken since.
    if (text === 'ROLLBACK') this.#owner.statements.inTransaction.clear();
    const statement = this.#statements[index];
    const kind = this.#steps[index]?.kind;
    // It wrote rows and sent none, so it has no columns that could change.
    if (statement && kind === 'silent' && !this.#hasDroppedRows && /[1-9]\d*$/.test(text)) statement.shape = null;
    this.#hasDroppedRows = false;
    if (!hasResult(kind)) return;
    if (statement) statement.shape = this.#shape ?? statement.shape ?? null;
    const rows = this.#rows;
    this.results.push({ rows, rowCount: rows.length || Number(text.slice(text.lastIndexOf(' ') + 1)) || 0 });
    this.#rows = [];
    this.#shape = undefined;
  }

  handleEmptyQuery(): void {
    this.handleCommandComplete({ text: '' });
  }

  handleCopyInResponse(connection: pg.Connection): void {
    if (this.#steps[this.#index]?.input) return;
    // The server ignored the first Sync, since it arrived during the copy.
    connection.stream.write(Buffer.concat([serialize.copyFail('COPY FROM STDIN is not supported'), SYNC]));
  }

  handleCopyData({ chunk }: { chunk: Buffer }): void {
    const onRow = this.#steps[this.#index]?.onRow;
    const room = onRow?.([chunk]);
    if (onRow) return room && this.#owner.waitFor(room);
    this.unreadable ??= dataSourceError('engine-unsupported', 'COPY TO STDOUT is not supported. Use SELECT.');
  }

  handleError(error: unknown): void {
    this.#forgetUnconfirmed();
    this.#owner.onFailure(error);
  }

  handleReadyForQuery(): void {
    this.#owner.onReady();
  }
}

function hasResult(kind: Step['kind']): boolean {
  return kind === undefined || kind === 'orm';
}
