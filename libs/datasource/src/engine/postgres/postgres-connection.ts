import { connect } from 'node:net';
import pg from 'pg';
import { serialize } from 'pg-protocol';
import { memoize } from '#core-internal';
import type { QueryResult } from '../../database/database.ts';
import { dataSourceError } from '../../errors.ts';
import type { PoolSettings } from '../../datasource/pool-settings.ts';
import { sendableText } from '../../sql/quote.ts';
import { connectionLost } from '../connection-errors.ts';
import type { Connection, Step } from '../engine.ts';
import { Pipeline, type PipelineOwner } from './pipeline.ts';
import { ormParser } from './row-shape.ts';
import { StatementCache } from './statement-cache.ts';

const STATES = { I: 'idle', T: 'transaction', E: 'failed' } as const;
const READ_ONLY_TRANSACTION = '25006';
const CLOSE_WAIT_MS = 2000;
/** What a statement fails with when its parameters keep the types that a column had before a migration. */
const OUTDATED_PARAMETER = /^(42883|42804|22003)$/;
/** A database may be set to write values in ways that no parser here reads, or with fewer digits. */
const EXACT_OUTPUT = "set datestyle = 'ISO'; set intervalstyle = 'postgres'; set extra_float_digits = 1";
const ORM_TYPES = { getTypeParser: ormParser };

interface Call {
  pipeline: Pick<Pipeline, 'results' | 'unreadable'>;
  resolve(results: QueryResult[]): void;
  reject(error: unknown): void;
  /** Sends again what a stale statement has kept from running, if that is safe. */
  recover?(error: pg.DatabaseError): boolean;
  failure?: unknown;
}

/** One stale statement means that a migration ran, so every connection of the datasource starts afresh. */
const generationsOf = memoize<PoolSettings, { current: number }>(() => ({ current: 0 }));

export class PostgresConnection implements Connection, PipelineOwner {
  state: Connection['state'] = 'idle';
  standby: boolean | undefined;
  onData: Connection['onData'];
  notices: Connection['notices'];
  readonly statements: StatementCache;
  readonly behindPooler: boolean;
  readonly #client: pg.Client;
  readonly #generations: { current: number };
  #generation: number;
  /** It stays true, since a transaction that began before a promotion is read-only to its end. */
  #hasBeenReadOnly = false;
  #call: Call | undefined;
  #lostBy: unknown;
  #closing: Promise<void> | undefined;

  constructor(client: pg.Client, pool: PoolSettings) {
    this.#client = client;
    this.statements = new StatementCache(pool.preparedStatements);
    this.behindPooler = pool.pooler;
    this.#generations = generationsOf(pool);
    this.#generation = this.#generations.current;
  }

  async open(onLost: () => void): Promise<void> {
    const client = this.#client;
    // A pooler's reports may be those of an earlier server.
    if (!this.behindPooler) client.connection.on('parameterStatus', this.#noteRole);
    // The server's last word can come in one packet with the end of the log-in, before `connect` has returned.
    let dropped: Error | undefined;
    client.on('error', (error) => (dropped ??= error));
    try {
      await client.connect();
      if (dropped) throw dropped;
    } catch (error) {
      client.connection.stream.destroy();
      throw error;
    }
    client.connection.prependListener('readyForQuery', ({ status }: { status: keyof typeof STATES }) => {
      if (this.state !== 'closed') this.state = STATES[status];
      // pg reports an error at once, but only now is it known whether the connection survived it.
      if (this.#call?.failure) this.onReady();
    });
    client.on('notice', ({ code }) => void (code?.startsWith('LH') && (this.notices ??= new Set()).add(code)));
    const { stream } = client.connection;
    stream.prependListener('data', ({ length }: Buffer) => {
      const room = this.onData?.(length);
      if (room) this.waitFor(room);
    });
    client.on('error', (error) => {
      if (this.state === 'closed') return;
      this.#lose(error);
      onLost();
    });
    // It can fail only with the connection. Behind a pooler it would reach some other client's backend.
    if (!this.behindPooler) client.query(EXACT_OUTPUT, () => {});
  }

  /** From version 14 on, the server says unasked whether it takes writes: at log-in and at each change. */
  readonly #noteRole = ({ parameterName: name, parameterValue: value }: Record<string, string>) => {
    if (name === 'in_hot_standby') this.standby = value === 'on';
    if (name === 'in_hot_standby' || name === 'default_transaction_read_only') this.#hasBeenReadOnly ||= value === 'on';
  };

  /** On a server that says it takes writes, the transaction was made read-only by its own SQL. */
  isWriteRefusal(error: unknown): boolean {
    if (!(error instanceof pg.DatabaseError) || error.code !== READ_ONLY_TRANSACTION) return false;
    return this.#hasBeenReadOnly || this.standby === undefined;
  }

  send(steps: readonly Step[], searchPath: string, mayRecover = true): Promise<QueryResult[]> {
    return new Promise((resolve, reject) => {
      if (this.state === 'closed') throw connectionLost(this.#lostBy);
      if (this.#generation !== this.#generations.current) {
        this.#generation = this.#generations.current;
        this.statements.clear();
      }
      const pipeline = new Pipeline(this, steps, searchPath, this.state !== 'idle');
      const recover = (error: pg.DatabaseError) => {
        const isOutdated = isStale(error) || (OUTDATED_PARAMETER.test(error.code ?? '') && pipeline.forgetFailed());
        const rest = mayRecover && isOutdated && pipeline.recovery(this.state === 'failed');
        if (rest) resolve(this.send(rest.steps, searchPath, false).then((results) => [...rest.results, ...results]));
        return Boolean(rest);
      };
      this.#call = { pipeline, resolve, reject, recover };
      this.#client.query(pipeline);
    });
  }

  async script(sql: string): Promise<QueryResult> {
    if (this.state === 'closed') throw connectionLost(this.#lostBy);
    const config = { text: sendableText(sql), types: ORM_TYPES };
    const results: QueryResult[] = [];
    await new Promise((resolve, reject) => {
      this.#call = { pipeline: { results, unreadable: undefined }, resolve, reject };
      this.#client.query<Record<string, unknown>>(config, (error, result) => {
        if (error) return this.onFailure(error);
        const last = [result].flat().at(-1);
        results.push({ rows: last?.rows ?? [], rowCount: last?.rowCount ?? 0 });
        this.onReady();
      });
    });
    return results[0]!;
  }

  async reset(): Promise<void> {
    // Behind a pooler, the statement would reach some other client's backend.
    if (this.behindPooler) return;
    await this.script('discard all');
    await this.script(EXACT_OUTPUT);
    this.statements.clear();
  }

  waitFor(room: Promise<void>): void {
    const { stream } = this.#client.connection;
    stream.pause();
    void room.then(
      () => stream.resume(),
      () => this.close(),
    );
  }

  onFailure(error: unknown): void {
    if (this.#call) this.#call.failure ??= error;
  }

  onReady(): void {
    const call = this.#call;
    this.#call = undefined;
    const failure = call?.failure ?? call?.pipeline.unreadable;
    if (failure === undefined) return call?.resolve(call.pipeline.results);
    if (!(failure instanceof pg.DatabaseError)) return call?.reject(failure);
    if (isStale(failure)) this.#generations.current++;
    if (!call?.recover?.(failure)) call?.reject(isStale(failure) ? staleStatement(failure) : failure);
  }

  #lose(cause: unknown): void {
    const call = this.#call;
    this.#call = undefined;
    this.state = 'closed';
    this.#lostBy ??= call?.failure ?? cause;
    call?.reject(connectionLost(this.#lostBy));
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #close(): Promise<void> {
    const { stream } = this.#client.connection;
    const cancelled = this.#call && this.#cancel();
    this.#lose(new Error('it was closed while in use'));
    if (stream.destroyed) return;
    // The server closes its end as the backend exits. Waiting for that keeps the budget true on the server too.
    const timer = setTimeout(() => stream.destroy(), CLOSE_WAIT_MS);
    const closed = new Promise((resolve) => stream.once('close', resolve));
    // The rest of a result is dropped unparsed.
    stream.removeAllListeners('data').resume();
    // A pooler passes a cancel on only while the client that it names is connected.
    if (cancelled) await Promise.race([cancelled, closed]);
    if (!stream.destroyed) stream.end(serialize.end());
    await closed;
    clearTimeout(timer);
  }

  /** A backend does not notice a closed socket until its statement ends, and holds its locks until then. */
  #cancel(): Promise<unknown> {
    const { host, port, processID, secretKey } = this.#client as pg.Client & { processID: number; secretKey: number };
    const socket = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
    socket.setTimeout(CLOSE_WAIT_MS, () => socket.destroy()).on('error', () => socket.destroy());
    socket.resume().write(serialize.cancel(processID, secretKey));
    return new Promise((resolve) => socket.once('close', resolve));
  }
}

function isStale({ routine, code }: pg.DatabaseError): boolean {
  return routine === 'RevalidateCachedQuery' || code === '26000';
}

function staleStatement(cause: pg.DatabaseError): Error {
  return dataSourceError(
    'statement-stale',
    `A prepared statement is out of date (${cause.message}). Try again. Behind PgBouncer, set pool.pooler.`,
    { cause },
  );
}
