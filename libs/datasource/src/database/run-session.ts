import type { Step } from '../engine/engine.ts';
import type { Routing } from '../routing/routing.ts';
import type { Sql } from '../sql/statement.ts';
import { depthOf, frames } from '../transaction/frame.ts';
import { ended } from '../transaction/transaction-errors.ts';
import type { QueryResult, Session } from './database.ts';
import type { Target } from './target.ts';
import { Turns } from './turns.ts';

export async function runSession<T>(
  routing: Routing,
  target: Target,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const parent = frames.getStore();
  const lease = await routing.lease(target, 'write', depthOf(parent));
  const holder = { holdsConnection: true };
  const turns = new Turns();
  const send = async (steps: readonly Step[] | string) => {
    if (!holder.holdsConnection) throw ended('session');
    return turns.take(() => lease.send(steps));
  };
  const session: Session = {
    query: async <Row>(sql: Sql, values?: readonly unknown[]) => (await send([{ sql, values }]))[0] as QueryResult<Row>,
    batch: send,
    script: async (sql) => void (await send(sql)),
  };
  try {
    const opening = lease.datasource.engine.session(target, lease.datasource.settings);
    if (opening.length > 0) await send(opening);
    return await frames.run({ parent, transaction: parent?.transaction, level: parent?.level, holder }, work, session);
  } finally {
    holder.holdsConnection = false;
    await turns.take(() => lease.connection.reset()).catch(() => lease.connection.close());
    lease.release();
  }
}
