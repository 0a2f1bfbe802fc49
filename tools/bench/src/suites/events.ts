import type { Bench } from '../harness/bench.ts';
import { bareInsert, emmett, handWritten, leasehold, leaseholdCommands, toOperation } from './events/appenders.ts';
import { openOrders, WRITERS } from './events/orders.ts';
import { measureRebuilds } from './events/rebuilds.ts';

export default async function events(bench: Bench): Promise<void> {
  const server = await bench.postgres();
  const orders = await openOrders(bench, server);
  const [, , oneTenant, manyTenants, , peer] = await bench.compare({
    name: 'Append',
    contenders: {
      'bare INSERT': toOperation(await bareInsert(bench, server.adminUrl)),
      'hand-written, with an outbox row': toOperation(await handWritten(bench, server.adminUrl)),
      'Leasehold, one tenant': toOperation(leasehold(orders, 1)),
      'Leasehold, a tenant for each writer': toOperation(leasehold(orders, WRITERS.length)),
      'Leasehold, load, decide and append': toOperation(leaseholdCommands(orders)),
      Emmett: toOperation(await emmett(bench, server.adminUrl)),
    },
    targets: {
      'Leasehold, one tenant': 0.8,
      'Leasehold, a tenant for each writer': 0.7,
      'Leasehold, load, decide and append': 0.4,
    },
    rounds: 7,
  });
  for (const ours of [oneTenant!, manyTenants!]) bench.versus(`${ours.contender}, over Emmett`, ours, peer!, 2);
  await measureRebuilds(bench, orders);
}
