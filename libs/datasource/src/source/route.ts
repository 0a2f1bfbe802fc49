import { context, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import type { QueryResult } from '../database/database.ts';
import { keyOf, type Target } from '../database/target.ts';
import type { Framing, Step } from '../engine/engine.ts';
import type { Claim, Lane, Slot } from '../pool/lane.ts';
import { redactSql } from '../sql/redact-sql.ts';
import { textOf } from '../sql/statement.ts';
import type { Source } from './source.ts';

/** A target resolved on one source: all that its statements need, worked out once. */
export class Route implements Claim {
  readonly source: Source;
  readonly lane: Lane;
  readonly key: string;
  readonly searchPath: string;
  readonly framing: Framing;

  constructor(source: Source, lane: Lane, target: Target) {
    this.source = source;
    this.lane = lane;
    this.key = `${source.name}${keyOf(target)}`;
    this.searchPath = target.settings?.search_path ?? '';
    this.framing = source.engine.frame(target.settings, source.settings);
  }

  acquire(depth: number): Slot | Promise<Slot> {
    return this.source.server.acquire(this, depth);
  }

  release(slot: Slot): void {
    this.source.server.release(slot);
  }

  /** Runs steps, or a script, and reports them to the trace and the slow-query log. */
  async send({ connection }: Slot, work: readonly Step[] | string): Promise<QueryResult[]> {
    const span = trace.getSpan(context.active())?.isRecording() ? this.#startSpan(work) : undefined;
    const startedAt = performance.now();
    try {
      return typeof work === 'string' ? [await connection.script(work)] : await connection.send(work, this.searchPath);
    } catch (error) {
      // The message is left out, because the server quotes values in it.
      span?.setStatus({ code: SpanStatusCode.ERROR });
      span?.setAttribute('error.type', String((error as { code?: string }).code));
      throw error;
    } finally {
      span?.end();
      const { name, settings, logger } = this.source;
      const elapsed = performance.now() - startedAt;
      if (elapsed > settings.slowQuery && settings.slowQuery > 0) {
        logger.warn({ source: name, ms: Math.round(elapsed), sql: this.#describe(work) }, 'Slow query');
      }
    }
  }

  #startSpan(work: readonly Step[] | string) {
    const text = this.#describe(work);
    const attributes = {
      'db.system.name': this.source.engine.name === 'postgres' ? 'postgresql' : 'mysql',
      'db.query.text': text,
      'leasehold.source': this.source.name,
    };
    const operation = /\w+/.exec(text)?.[0].toUpperCase() ?? 'QUERY';
    return trace.getTracer('leasehold').startSpan(operation, { kind: SpanKind.CLIENT, attributes });
  }

  #describe(work: readonly Step[] | string): string {
    const engine = this.source.engine.name;
    if (typeof work === 'string') return redactSql(work, engine);
    const own = work.filter(({ kind }) => kind !== 'control');
    return redactSql((own.length > 0 ? own : work).map(({ sql }) => textOf(sql, engine)).join('; '), engine);
  }
}
