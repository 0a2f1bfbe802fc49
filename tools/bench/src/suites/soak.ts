import { setTimeout as sleep } from 'node:timers/promises';
import type { Bench } from '../harness/bench.ts';
import { drive } from '../harness/drive.ts';
import { median } from '../harness/statistics.ts';
import { BUDGET, prepareFleets, scatter } from './scale/fleet.ts';
import type { Usage } from './scale/service.ts';

const SAMPLES = 30;
const [WORKERS, REST_MS] = [4, 25];

/** Reads and writes of all tenants of the large service, for 15 minutes. One request in five sends a message. */
export default async function soak(bench: Bench): Promise<void> {
  const fleet = (await prepareFleets(bench, [bench.size(10_000, 100)]))[0]!;
  await fleet.start();
  const next = scatter(fleet.tenants);
  let requests = 0;
  async function request(): Promise<void> {
    // With a number of tenants that five divides, the same ones would always write.
    await (Math.floor(requests / fleet.tenants + requests++) % 5 === 0
      ? fleet.add(next())
      : fleet.get(next(), requests));
    await sleep(REST_MS);
  }
  const samples: Usage[] = [];
  while (samples.length < SAMPLES) {
    await drive(request, WORKERS, bench.size(15 * 60_000, 15_000) / SAMPLES);
    samples.push(await fleet.usage(true));
  }

  bench.figure(`Requests to ${fleet.label}, none failed`, requests, 'requests');
  // The first third fills the caches.
  const [middle, last] = [samples.slice(SAMPLES / 3, -SAMPLES / 3), samples.slice(-SAMPLES / 3)];
  for (const [name, figure, unit, allowed] of [
    ['Live heap', 'heapMb', 'MB', 3],
    ['Resident memory', 'residentMb', 'MB', 15],
    ['Outbox', 'outbox', 'rows', 10],
  ] as const) {
    const [before, after] = [middle, last].map((third) => median(third.map((sample) => sample[figure]))) as [
      number,
      number,
    ];
    bench.figure(`${name}, minutes 5 to 10`, before, unit);
    bench.figure(`${name}, minutes 10 to 15`, after, unit, { atMost: before + allowed });
  }
  bench.figure('Most connections', Math.max(...samples.map(({ connections }) => connections)), 'connections', {
    atMost: BUDGET,
  });
}
