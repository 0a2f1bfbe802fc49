import pg from 'pg';
import { serialize } from 'pg-protocol';
import type { QueryResult } from '../../database/database.ts';
import { dataSourceError } from '../../errors.ts';
import { textOf } from '../../sql/statement.ts';
import type { Step } from '../engine.ts';
import { RowShape } from './row-shape.ts';
import type { CachedStatement, StatementCache } from './statement-cache.ts';

const { prepareValue } = (pg as unknown as { utils: { prepareValue: (value: unknown) => unknown } }).utils;
const valueMapper = (value: unknown) => prepareValue(value);
const DESCRIBE = serialize.describe({ type: 'P' });
const EXECUTE = serialize.execute();
const SYNC = serialize.sync();
const MAX_VALUES = 65_535;

export interface ExchangeOwner {
  readonly statements: StatementCache;
  /** A pooler may prepare a statement again unseen, so its columns have to be asked for each time. */
  readonly alwaysDescribe: boolean;
  onFailure(error: unknown): void;
  onReady(): void;
}

/**
 * Several statements in one write and under one Sync, so they share a round trip and a transaction. It takes the
 * place of pg's Query, whose `handle...` methods are not public API: that is why the version of pg is pinned.
 */
export class Exchange implements pg.Submittable {
  readonly results: QueryResult[] = [];
  readonly #owner: ExchangeOwner;
  readonly #steps: readonly Step[];
  readonly #statements: (CachedStatement | undefined)[] = [];
  readonly #message: Buffer;
  #firstParsed: CachedStatement[] | undefined;
  #index = 0;
  #shape: RowShape | undefined;
  #rows: Record<string, unknown>[] = [];
  unreadable: unknown;

  /** Everything is encoded first, so a value that cannot be sent throws before the server has seen anything. */
  constructor(owner: ExchangeOwner, steps: readonly Step[], searchPath: string) {
    this.#owner = owner;
    this.#steps = steps;
    const { statements } = owner;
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

  #encode({ sql, values, kind }: Step, searchPath: string, parts: Buffer[]): void {
    const statement =
      typeof sql === 'string' ? undefined : this.#owner.statements.use(sql.name, kind === 'control' ? '' : searchPath);
    const name = statement?.serverName;
    this.#statements.push(statement);
    if (!statement?.parsed) {
      if (statement) {
        statement.parsed = true;
        (this.#firstParsed ??= []).push(statement);
      }
      parts.push(serialize.parse({ name, text: sendableText(textOf(sql, 'postgres')) }));
    }
    if (values !== undefined && !(Array.isArray(values) && values.length <= MAX_VALUES)) {
      throw dataSourceError('sql-text-invalid', `A statement's values must be an array of at most ${MAX_VALUES}.`);
    }
    parts.push(serialize.bind({ statement: name, values: values as unknown[] | undefined, valueMapper }));
    if (hasResult(kind) && (statement?.shape === undefined || this.#owner.alwaysDescribe)) parts.push(DESCRIBE);
    parts.push(EXECUTE);
  }

  /** After a failure, the server may or may not have the statements of the failed step and those behind it. */
  #forgetUnconfirmed(): void {
    for (const statement of this.#firstParsed ?? []) {
      if (this.#statements.indexOf(statement) >= this.#index) this.#owner.statements.forget(statement);
    }
  }

  submit(connection: pg.Connection): void {
    connection.stream.write(this.#message);
  }

  handleRowDescription({ fields }: { fields: pg.FieldDef[] }): void {
    this.#shape = new RowShape(fields, this.#steps[this.#index]?.kind === 'orm');
  }

  handleDataRow({ fields }: { fields: (string | null)[] }): void {
    if (!hasResult(this.#steps[this.#index]?.kind)) return;
    try {
      this.#rows.push((this.#shape ?? this.#statements[this.#index]!.shape!).read(fields));
    } catch (error) {
      this.unreadable ??= error;
    }
  }

  handleCommandComplete({ text }: { text: string }): void {
    const index = this.#index++;
    if (!hasResult(this.#steps[index]?.kind)) return;
    const statement = this.#statements[index];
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
    // The server ignored the first Sync, since it arrived during the copy.
    connection.stream.write(Buffer.concat([serialize.copyFail('COPY FROM STDIN is not supported'), SYNC]));
  }

  handleCopyData(): void {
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

/** The protocol ends text at a NUL, and would read the rest as something else. */
export function sendableText(text: string): string {
  if (!text.includes('\0')) return text;
  throw dataSourceError('sql-text-invalid', 'PostgreSQL text cannot hold NUL. Remove it.');
}
