import type { Bench } from '../harness/bench.ts';
import { drive } from '../harness/drive.ts';
import { bareOrders } from './saga/bare-orders.ts';
import { dbosOrders } from './saga/dbos-orders.ts';
import { warmUpBroker } from './saga/warm-up-broker.ts';
import { leaseholdOrders } from './saga/leasehold-orders.ts';

/**
 * An order of three steps, each one INSERT into a database of its own, timed until its end is committed. Both run in
 * this one process, with their default settings, on one durable PostgreSQL.
 *
 * The work differs. DBOS calls its steps as functions and checkpoints after each, so a crash can repeat a write.
 * Leasehold sends each step and each reply through an outbox and Kafka to another service, applies it once behind a
 * fence and under row-level security, and keeps a durable time-out and a history.
 */
export default async function saga(bench: Bench): Promise<void> {
  const [server, { brokers }] = await Promise.all([bench.postgres(), bench.kafka()]);
  const contenders = {
    DBOS: await dbosOrders(bench, server),
    Leasehold: await leaseholdOrders(bench, server, brokers),
    'bare commits and sends': await bareOrders(bench, server, brokers),
  };
  await warmUpBroker(brokers, bench.size(15_000, 500));
  // The compilers of Node and of the broker take about a fifth of the cores until then.
  for (const { order } of Object.values(contenders)) await drive(order, 32, bench.size(25_000, 500));

  for (const [concurrency, target] of [
    [32, 1.3],
    [256, 2],
  ]) {
    await bench.compare({
      name: `Three remote steps, ${concurrency} in flight`,
      unit: 'sagas/s',
      concurrency,
      rounds: 5,
      roundMs: 1500,
      contenders: Object.fromEntries(Object.entries(contenders).map(([name, { order }]) => [name, order])),
      targets: { Leasehold: target },
    });
  }
  for (const [name, { ended, writes }] of Object.entries(contenders)) {
    const counts = await writes();
    if (counts.some((count) => count !== ended())) {
      throw new Error(`${name} ended ${ended()} orders, but its steps wrote ${counts.join(', ')} rows.`);
    }
  }
}
