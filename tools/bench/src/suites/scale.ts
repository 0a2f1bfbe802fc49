import { setTimeout as sleep } from 'node:timers/promises';
import type { Bench } from '../harness/bench.ts';
import { drive, type Operation } from '../harness/drive.ts';
import { BUDGET, prepareFleets, scatter, type Fleet } from './scale/fleet.ts';

/** One service with 10,000 column, 1,000 schema and 200 database tenants, beside one with a tenth of each. */
export default async function scale(bench: Bench): Promise<void> {
  const fleets = await prepareFleets(bench, bench.size([1000, 10_000], [50, 500]));
  for (const fleet of fleets) bench.figure(`Start-up with ${fleet.label}`, await fleet.start(), 's');
  const large = fleets[1]!;

  const times = new Map<Fleet, number[]>(fleets.map((fleet) => [fleet, []]));
  let connections = 0;
  function reads(fleet: Fleet, tenants: number): Operation {
    const next = scatter(tenants);
    return async (_, n) => {
      const sentAt = performance.now();
      await fleet.get(next(), n);
      times.get(fleet)!.push(performance.now() - sentAt);
    };
  }
  // Every token is verified once, and the first sweep of all databases ends.
  for (const fleet of fleets) {
    const warmUp = reads(fleet, fleet.tenants);
    while (times.get(fleet)!.length < Math.max(fleet.tenants, bench.size(10_000, 0))) await drive(warmUp, 16, 500);
  }

  for (const [name, among, target] of [
    ['Reads of shared-table tenants', 'columns', 0.8],
    ['Reads spread over all tenants', 'tenants', 0.7],
  ] as const) {
    for (const fleet of fleets) times.set(fleet, []);
    const contenders = Object.fromEntries(fleets.map((fleet) => [fleet.label, reads(fleet, fleet[among])]));
    await bench.compare({
      name,
      unit: 'requests/s',
      contenders,
      targets: { [large.label]: target },
      rounds: 5,
      roundMs: 1000,
    });
    for (const fleet of fleets) bench.latency(`${name}, ${fleet.label}`, times.get(fleet)!);
    connections = Math.max(connections, (await large.usage()).connections);
  }
  bench.figure(`Connections with ${large.label}`, connections, 'connections', { atMost: BUDGET });
  for (const fleet of fleets)
    bench.figure(`Resident memory after the load, ${fleet.label}`, (await fleet.usage()).residentMb, 'MB', {
      atMost: 400,
    });

  const restMs = bench.size(20_000, 2000);
  await sleep(restMs / 2);
  const before = await Promise.all(fleets.map((fleet) => fleet.usage()));
  await sleep(restMs);
  for (const [at, fleet] of fleets.entries()) {
    bench.figure(
      `Idle CPU, ${fleet.label}`,
      (100 * ((await fleet.usage()).cpuMs - before[at]!.cpuMs)) / restMs,
      '% of a core',
      { atMost: 3 },
    );
  }
}
