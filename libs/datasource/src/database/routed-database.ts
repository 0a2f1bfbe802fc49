import { hasCode } from 'leasehold/core';
import type { Step } from '../engine/engine.ts';
import type { Orm } from '../orm/orm.ts';
import type { Routing } from '../routing/routing.ts';
import type { Sql } from '../sql/statement.ts';
import { depthOf, frames } from '../transaction/frame.ts';
import type { Work } from '../transaction/managed-transaction.ts';
import { runTransaction } from '../transaction/run-transaction.ts';
import { unmanaged } from '../transaction/transaction-errors.ts';
import type { Database, Query, QueryResult, Session, TransactionOptions } from './database.ts';
import { runSession } from './run-session.ts';
import type { TargetResolver } from './target.ts';

const NO_OPTIONS: TransactionOptions = Object.freeze({});

/** Only real promises are awaited here: on the hot path, the target and the connection are both at hand. */
export class RoutedDatabase implements Database {
  readonly routing: Routing;
  readonly resolve: TargetResolver;
  readonly orms: readonly Orm[];

  constructor(routing: Routing, resolve: TargetResolver, orms: readonly Orm[]) {
    this.routing = routing;
    this.resolve = resolve;
    this.orms = orms;
  }

  query<Row>(sql: Sql, values?: readonly unknown[]): Promise<QueryResult<Row>> {
    return this.batch([{ sql, values }]).then(first) as Promise<QueryResult<Row>>;
  }

  async batch(queries: readonly Query[]): Promise<QueryResult[]> {
    const frame = frames.getStore();
    const resolved = this.resolve();
    const target = resolved instanceof Promise ? await resolved : resolved;
    if (frame?.transaction) {
      frame.transaction.admit(this, target, frame);
      return await frame.transaction.channel.send(queries);
    }
    const route = this.routing.route(target);
    const { single } = route.framing;
    const steps: readonly Step[] = single.length === 0 ? queries : single.concat(queries);
    const acquired = route.acquire(depthOf(frame));
    const slot = acquired instanceof Promise ? await acquired : acquired;
    try {
      let results: QueryResult[];
      try {
        results = await route.send(slot, steps);
      } catch (error) {
        // The server has rolled all of it back, so this is no replay.
        if (!hasCode(error, 'statement-stale')) throw error;
        results = await route.send(slot, steps);
      }
      if (slot.connection.state === 'transaction') throw unmanaged();
      return results;
    } finally {
      route.release(slot);
    }
  }

  async transaction<T>(work: Work<T>, options = NO_OPTIONS): Promise<T> {
    const resolved = this.resolve();
    return await runTransaction(this, resolved instanceof Promise ? await resolved : resolved, work, options);
  }

  async session<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return runSession(this.routing.route(await this.resolve()), work);
  }
}

function first(results: QueryResult[]): QueryResult | undefined {
  return results[0];
}
