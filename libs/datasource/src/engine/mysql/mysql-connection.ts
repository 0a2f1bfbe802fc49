import type { Connection as Client, ExecuteValues, FieldPacket, ResultSetHeader } from 'mysql2/promise';
import type { QueryResult } from '../../database/database.ts';
import { dataSourceError } from '../../errors.ts';
import { textOf } from '../../sql/statement.ts';
import { connectionLost } from '../connection-errors.ts';
import type { Connection, Step } from '../engine.ts';
import { streamRows } from './stream-rows.ts';

const IN_TRANSACTION = 1;
/** For `read_only` and `innodb_read_only`. A read-only transaction has an error of its own. */
const READ_ONLY_SERVER = /^ER_(OPTION_PREVENTS_STATEMENT .*read.only|READ_ONLY_MODE )/;
const IMPLICIT_COMMIT = 'MySQL committed at a DDL statement. Run DDL in db.session().';
const RAW = { dateStrings: ['DATE' as const], bigNumberStrings: true };
const FOR_ORM = { dateStrings: true };

type Answer = [unknown, FieldPacket[] | undefined];

/**
 * MySQL has no pipeline, so steps cost a round trip each. It also carries on after an error in a transaction, even
 * one that rolled everything back; this class refuses to, as PostgreSQL does.
 */
export class MysqlConnection implements Connection {
  state: Connection['state'] = 'idle';
  readonly #client: Client;
  readonly #idleLimit: number;
  readonly #onLost: () => void;
  #idleTimer: NodeJS.Timeout | undefined;
  #lostBy: unknown = new Error('it is closed');
  #interrupt: ((error: Error) => void) | undefined;
  #closing: Promise<void> | undefined;

  constructor(client: Client, idleInTransactionTimeout: number, onLost: () => void) {
    this.#client = client;
    this.#idleLimit = idleInTransactionTimeout;
    this.#onLost = onLost;
    client.on('error', (error) => this.#lose(error));
  }

  async send(steps: readonly Step[]): Promise<QueryResult[]> {
    const results: QueryResult[] = [];
    let begun = false;
    let wrapped = false;
    try {
      for (const step of steps) {
        if (steps.length > 1 && step.kind !== 'control' && this.state === 'idle') {
          // A statement has ended the transaction, and the rest must not commit alone.
          if (begun) throw dataSourceError('transaction-unmanaged', IMPLICIT_COMMIT);
          wrapped = true;
          await this.script('start transaction');
        }
        begun ||= this.state !== 'idle';
        const result = await this.#run(step);
        if (step.kind === undefined || step.kind === 'orm') results.push(result);
      }
      if (wrapped) await this.script('commit');
      return results;
    } catch (error) {
      if (wrapped) await this.script('rollback').catch(() => {});
      throw error;
    }
  }

  script(sql: string): Promise<QueryResult> {
    return this.#call(sql, async () => {
      const [answer, fields] = (await this.#client.query({ sql, ...FOR_ORM })) as Answer;
      const several = Array.isArray(answer) && (fields?.[0] === undefined || Array.isArray(fields[0]));
      return several ? (answer as unknown[]) : [answer];
    });
  }

  isWriteRefusal(error: unknown): boolean {
    const { code, message } = error as { code?: string; message?: string };
    return READ_ONLY_SERVER.test(`${code} ${message}`);
  }

  /** Closing is the only complete reset that also keeps the session's set-up simple. */
  reset(): Promise<void> {
    return this.close();
  }

  close(): Promise<void> {
    const graceful = this.state !== 'closed' && !this.#interrupt;
    this.state = 'closed';
    clearTimeout(this.#idleTimer);
    this.#interrupt?.(connectionLost(new Error('it was closed while in use')));
    return (this.#closing ??= graceful ? this.#client.end().catch(() => {}) : Promise.resolve(this.#client.destroy()));
  }

  #lose(cause: unknown): void {
    this.state = 'closed';
    this.#lostBy = cause;
    this.#onLost();
  }

  /** MySQL has no such limit of its own. */
  #limitIdleTransaction(): void {
    if (this.#idleLimit === 0 || this.state === 'idle' || this.state === 'closed') return;
    this.#idleTimer = setTimeout(() => this.#lose(new Error('idle-in-transaction timeout')), this.#idleLimit);
  }

  #run({ sql, values = [], kind, onRow }: Step): Promise<QueryResult> {
    const text = textOf(sql, 'mysql');
    if (onRow) return this.#call(text, () => streamRows(this.#client, text, onRow).then(() => [[]]));
    if (kind === 'control' || (kind === 'orm' && values.length === 0)) return this.script(text);
    const options = { sql: text, ...(kind === 'orm' ? FOR_ORM : RAW) };
    const parameters = values.map((value) => value ?? null) as ExecuteValues;
    return this.#call(text, async () => [(await this.#client.execute(options, parameters))[0]]);
  }

  async #call(sql: string, run: () => Promise<unknown[]>): Promise<QueryResult> {
    if (this.state === 'closed') throw connectionLost(this.#lostBy);
    if (this.state === 'failed' && !/^\s*rollback\b/i.test(sql)) {
      throw dataSourceError('transaction-aborted', 'The transaction has failed, and can only be rolled back.');
    }
    clearTimeout(this.#idleTimer);
    try {
      const answers = await new Promise<unknown[]>((resolve, reject) => {
        this.#interrupt = reject;
        run().then(resolve, reject);
      });
      return answers.map((answer) => this.#read(answer)).at(-1)!;
    } catch (error) {
      if (this.state === 'transaction') this.state = 'failed';
      if (!(error as { fatal?: boolean }).fatal) throw error;
      this.state = 'closed';
      throw connectionLost(error);
    } finally {
      this.#interrupt = undefined;
      this.#limitIdleTransaction();
    }
  }

  #read(answer: unknown): QueryResult {
    if (Array.isArray(answer)) return { rows: answer as QueryResult['rows'], rowCount: answer.length };
    const { affectedRows, insertId, serverStatus } = answer as ResultSetHeader;
    if (this.state !== 'closed') this.state = serverStatus & IN_TRANSACTION ? 'transaction' : 'idle';
    return { rows: [], rowCount: affectedRows, ...(insertId ? { insertId: String(insertId) } : {}) };
  }
}
