import { defaultLogger, newId } from 'leasehold/core';
import { createRouter, prepared } from 'leasehold/datasource';
import { kafkaBroker } from 'leasehold/messaging';
import { shareRuns } from '#core-internal';
import type { Bench } from '../../harness/bench.ts';
import { until } from '../messaging/rig.ts';
import { STEPS, type Orders } from './orders.ts';

/** Where each of an order's seven commits is made. A message leads from each to the next. */
const ROUTE = ['orders', ...STEPS.flatMap((step) => [step, 'orders'])];
const WRITE = prepared('insert into writes (id, stop) values ($1, $2)', { quick: true });

/**
 * The least that a saga over Kafka can cost: seven single INSERTs, which may share commits, and six messages, which may
 * share requests. There is no outbox, fence, state, timer or policy, so a crash would lose or repeat steps.
 */
export async function bareOrders(bench: Bench, { adminUrl }: { adminUrl: string }, brokers: string[]): Promise<Orders> {
  const router = createRouter({ datasources: { main: { url: adminUrl } } });
  bench.onEnd(() => router.close());
  const waiting = new Map<string, PromiseWithResolvers<void>>();

  async function open(name: string) {
    await router.db.session((session) => session.script(`create database bare_${name}`));
    const db = router.at({ datasource: 'main', database: `bare_${name}` });
    await db.query('create table writes (id uuid, stop integer, primary key (id, stop))');
    const client = kafkaBroker({ brokers }).client(`bare-${name}`, defaultLogger);
    const topic = `bare.${name}.commands`;
    const consumer = client.consume({
      topic,
      delivery: 'shared',
      open: ({ start }) => {
        let position = start;
        return {
          push(records, next) {
            position = next;
            for (const { value } of records) void visit(...(JSON.parse(String(value)) as [string, number]));
          },
          position: () => position,
          close() {},
        };
      },
    });
    bench.onEnd(() => consumer.stop().then(() => client.close()));
    const unsent: { key: string; headers: Record<string, string>; value: string }[] = [];
    const flush = shareRuns(async () => (unsent.length > 0 ? client.send(topic, unsent.splice(0)) : undefined));
    return { db, unsent, flush, consumer };
  }
  const services = new Map<string, Awaited<ReturnType<typeof open>>>();
  for (const name of new Set(ROUTE)) services.set(name, await open(name));

  async function visit(id: string, stop: number): Promise<void> {
    try {
      await services.get(ROUTE[stop]!)!.db.query(WRITE, [id, stop]);
      const next = services.get(ROUTE[stop + 1] ?? '');
      if (!next) return waiting.get(id)?.resolve();
      next.unsent.push({ key: id, headers: {}, value: JSON.stringify([id, stop + 1]) });
      await next.flush();
    } catch (error) {
      waiting.get(id)?.reject(error);
    }
  }
  await until(() => [...services.values()].every(({ consumer }) => consumer.ready()));

  let ended = 0;
  return {
    async order() {
      const [id, end] = [newId(), Promise.withResolvers<void>()];
      waiting.set(id, end);
      void visit(id, 0);
      await end.promise;
      waiting.delete(id);
      ended++;
    },
    ended: () => ended,
    writes: () =>
      Promise.all(STEPS.map(async (step) => (await services.get(step)!.db.query('select from writes')).rowCount)),
  };
}
