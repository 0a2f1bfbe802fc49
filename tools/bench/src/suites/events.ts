import type { Bench } from '../harness/bench.ts';
import { bareInsert, handWritten, leasehold, leaseholdCommands, toOperation } from './events/appenders.ts';
import { openOrders } from './events/orders.ts';
import { measureRebuilds } from './events/rebuilds.ts';

export default async function events(bench: Bench): Promise<void> {
  const server = await bench.postgres();
  const orders = await openOrders(bench, server);
  // A peer joins the comparison as one more Appender.
  await bench.compare({
    name: 'Append',
    contenders: {
      'bare INSERT': toOperation(await bareInsert(bench, server.adminUrl)),
      'hand-written, with an outbox row': toOperation(await handWritten(bench, server.adminUrl)),
      'Leasehold, with its outbox row': toOperation(leasehold(orders, 1)),
      'Leasehold, load, decide and append': toOperation(leaseholdCommands(orders)),
    },
    targets: { 'Leasehold, with its outbox row': 0.75 },
    rounds: 7,
  });
  await measureRebuilds(bench, orders);
}
