import { context, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import type { Logger } from 'leasehold/core';
import type { EngineName } from '../config/parse-database-url.ts';
import type { QueryResult } from '../database/database.ts';
import type { Target } from '../database/target.ts';
import type { Connection, Engine, Step } from '../engine/engine.ts';
import type { Slot } from '../pool/database-pool.ts';
import { redactSql } from '../sql/redact-sql.ts';
import { textOf } from '../sql/statement.ts';
import type { PoolSettings } from './pool-settings.ts';

/** `read` and `replica` are read-only work, on the datasource that was asked for and on one of its replicas. */
export type Purpose = 'write' | 'read' | 'replica';

/** Lends a connection to the datasource that serves a target. `depth` is how many its callers hold already. */
export interface ConnectionSource {
  lease(target: Target, purpose: Purpose, depth: number, noReplica?: boolean): Lease | Promise<Lease>;
  engineOf(target: Target): EngineName;
}

/** What a lease needs of its datasource. */
interface Lender {
  name: string;
  engine: Engine;
  logger: Logger;
  server: { release(slot: Slot, brief: boolean): void };
  primary: { explain(error: unknown, connection: Connection, purpose: Purpose): unknown };
  positions?: { noteWrite(): void };
}

/** A connection on loan. Release it exactly once. */
export class Lease {
  readonly datasource: Lender;
  readonly connection: Connection;
  readonly purpose: Purpose;
  /** Whose work it is. */
  targets: readonly Target[];
  readonly #slot: Slot;

  constructor(datasource: Lender, slot: Slot, purpose: Purpose, target: Target) {
    this.datasource = datasource;
    this.connection = slot.connection;
    this.purpose = purpose;
    this.targets = [target];
    this.#slot = slot;
  }

  get settings(): PoolSettings {
    return this.#slot.pool.settings;
  }

  /** With `brief`, a connection that was opened for this lease is closed, unless others are waiting for it. */
  release(brief = false): void {
    const { notices } = this.connection;
    if (notices) this.connection.notices = undefined;
    this.datasource.server.release(this.#slot, brief);
    if (notices) for (const code of notices) for (const { onNotice } of this.targets) onNotice?.(code);
  }

  /** Runs steps, or a script, and reports them to the trace and the slow-query log. */
  async send(work: readonly Step[] | string): Promise<QueryResult[]> {
    const { connection } = this;
    const slot = this.#slot;
    const span = trace.getSpan(context.active())?.isRecording() ? this.#startSpan(work) : undefined;
    const startedAt = (slot.sentAt = performance.now());
    try {
      return typeof work === 'string' ? [await connection.script(work)] : await connection.send(work, slot.searchPath);
    } catch (error) {
      // The message is left out, because the server quotes values in it.
      span?.setStatus({ code: SpanStatusCode.ERROR });
      span?.setAttribute('error.type', String((error as { code?: string }).code));
      throw this.datasource.primary.explain(error, connection, this.purpose);
    } finally {
      span?.end();
      slot.sentAt = undefined;
      // Also after a failure, which may have come after the commit.
      if (this.purpose === 'write') this.datasource.positions?.noteWrite();
      const { name, logger } = this.datasource;
      const { settings } = this;
      const elapsed = performance.now() - startedAt;
      for (const { onTrip } of this.targets) onTrip?.(elapsed / this.targets.length);
      if (elapsed > settings.slowQuery && settings.slowQuery > 0) {
        logger.warn({ datasource: name, ms: Math.round(elapsed), sql: this.#describe(work) }, 'Slow query');
      }
    }
  }

  /** Rolls back the open transaction, if any. If that fails, the pool closes the connection, which rolls back as well. */
  async rollBack(): Promise<void> {
    const { state } = this.connection;
    if (state === 'transaction' || state === 'failed')
      await this.send([this.datasource.engine.rollback]).catch(() => {});
  }

  #startSpan(work: readonly Step[] | string) {
    const text = this.#describe(work);
    const attributes = {
      'db.system.name': this.datasource.engine.name === 'postgres' ? 'postgresql' : 'mysql',
      'db.query.text': text,
      'leasehold.datasource': this.datasource.name,
    };
    const operation = /\w+/.exec(text)?.[0].toUpperCase() ?? 'QUERY';
    return trace.getTracer('leasehold').startSpan(operation, { kind: SpanKind.CLIENT, attributes });
  }

  #describe(work: readonly Step[] | string): string {
    const engine = this.datasource.engine.name;
    if (typeof work === 'string') return redactSql(work, engine);
    const own = work.filter(({ kind }) => kind !== 'control');
    return redactSql((own.length > 0 ? own : work).map(({ sql }) => textOf(sql, engine)).join('; '), engine);
  }
}
