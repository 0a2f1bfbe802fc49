import type { Step } from '../engine/engine.ts';
import type { Route } from '../source/route.ts';
import type { Sql } from '../sql/statement.ts';
import { depthOf, frames } from '../transaction/frame.ts';
import { ended } from '../transaction/transaction-errors.ts';
import type { QueryResult, Session } from './database.ts';
import { Turns } from './turns.ts';

export async function runSession<T>(route: Route, work: (session: Session) => Promise<T>): Promise<T> {
  const parent = frames.getStore();
  const opening = route.framing.session();
  const slot = await route.acquire(depthOf(parent));
  const holder = { holdsConnection: true };
  const turns = new Turns();
  const send = async (steps: readonly Step[] | string) => {
    if (!holder.holdsConnection) throw ended('session');
    return turns.take(() => route.send(slot, steps));
  };
  const session: Session = {
    query: async <Row>(sql: Sql, values?: readonly unknown[]) => (await send([{ sql, values }]))[0] as QueryResult<Row>,
    batch: send,
    script: async (sql) => void (await send(sql)),
  };
  try {
    if (opening.length > 0) await send(opening);
    return await frames.run({ parent, transaction: parent?.transaction, level: parent?.level, holder }, work, session);
  } finally {
    holder.holdsConnection = false;
    await turns.take(() => slot.connection.reset()).catch(() => slot.connection.close());
    route.release(slot);
  }
}
