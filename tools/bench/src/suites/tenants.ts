import { setTimeout as sleep } from 'node:timers/promises';
import { mapConcurrent } from 'leasehold/core';
import type { Bench } from '../harness/bench.ts';
import type { Contender } from '../harness/compare.ts';
import { cpuMs } from '../harness/cpu-time.ts';
import { peakMib } from '../harness/peak-memory.ts';
import { median } from '../harness/statistics.ts';
import { timed } from '../harness/timed.ts';
import { scatter } from './scale/fleet.ts';
import { startPlatform, type Platform } from './tenants/platform.ts';

const SERVICES = ['gateway', 'control', 'shop'];
/** What the console asks for on its list of tenants and its overview. */
const CONSOLE_LISTS = {
  'The list of tenants': '/control/tenants?limit=50',
  'A search in it': '/control/tenants?limit=50&search=database-',
  'The ranking by usage': '/control/usage',
};

interface Size {
  label: string;
  seeded: number;
  platform: Platform;
}

/** A platform of 97,000 column, 2,500 schema and 500 database tenants, beside one with a tenth of each. */
export default async function tenants(bench: Bench): Promise<void> {
  const [small, large] = [await populate(bench, 0.1), await populate(bench, 1)];
  const sizes = [small, large];
  const eachSize = (contender: (size: Size) => Contender) =>
    Object.fromEntries(sizes.map((size) => [size.label, contender(size)]));

  for (const { label, platform } of sizes) {
    for (const name of SERVICES) {
      await platform.stack.service(name).stop();
      const seconds = (await timed(() => platform.stack.service(name).start())) / 1000;
      bench.figure(`Start-up of ${name}, ${label}`, seconds, 's', { atMost: 15 });
    }
  }
  for (const { platform } of sizes) await platform.create('column', 30, 1);
  await bench.compare({
    name: 'Creating one more column tenant',
    unit: 'ms',
    contenders: eachSize(({ platform }) => ({ round: () => timed(platform.createOne) })),
    targets: { [large.label]: { atMost: 1.1 } },
    rounds: 41,
  });

  for (const { platform, seeded } of sizes) {
    await mapConcurrent([...Array(Math.max(seeded, large.seeded / 3)).keys()], 16, (n) => platform.read(n % seeded, n));
  }
  await bench.compare({
    name: 'Reads of shared-table tenants',
    unit: 'requests/s',
    contenders: eachSize(({ platform, seeded }) => {
      const next = scatter(seeded);
      return (_, n) => platform.read(next(), n);
    }),
    targets: { [large.label]: 0.8 },
    roundMs: 1000,
  });
  for (const [name, path] of Object.entries(CONSOLE_LISTS)) {
    const contenders = eachSize(({ platform }) => ({ round: () => timed(() => platform.operate(path)) }));
    await bench.compare({ name, unit: 'ms', contenders, rounds: 5 });
  }
  for (const { label, platform } of sizes) {
    for (const name of SERVICES) {
      const megabytes = peakMib(platform.stack.service(name).pid!) * 1.048576;
      bench.figure(`Peak memory of ${name}, ${label}`, megabytes, 'MB', { atMost: 700 });
    }
  }
  await measureRest(bench, sizes);
}

/** Creating every column tenant through control would take most of an hour, so all but a hundredth are seeded. */
async function populate(bench: Bench, share: number): Promise<Size> {
  const [columns, schemas, databases] = bench.size([97_000, 2500, 500], [2000, 20, 10]).map((all) => all * share) as [
    number,
    number,
    number,
  ];
  const label = `${(columns + schemas + databases).toLocaleString('en')} tenants`;
  const platform = await startPlatform(bench);
  await platform.create('column', 30, 1);
  const first: number[] = [];
  while (first.length < 11) first.push(await timed(platform.createOne));
  bench.figure(`Creating one of the first column tenants, ${label}`, median(first), 'ms');

  const seeded = columns - columns / 100;
  await platform.seed(seeded);
  for (const [isolation, count, atOnce] of [
    ['column', columns - seeded, 16],
    ['schema', schemas, 16],
    ['database', databases, 4],
  ] as const) {
    console.error(`Creating ${count} ${isolation} tenants`);
    const seconds = (await timed(() => platform.create(isolation, count, atOnce))) / 1000;
    bench.figure(`Creating ${count.toLocaleString('en')} ${isolation} tenants, ${label}`, seconds, 's');
  }
  return { label, seeded, platform };
}

async function measureRest(bench: Bench, sizes: Size[]): Promise<void> {
  const restMs = bench.size(30_000, 2000);
  await sleep(restMs / 2);
  const processes = sizes.flatMap(({ label, platform: { stack } }) => [
    ...SERVICES.map((name) => ({ name: `${name}, ${label}`, pid: stack.service(name).pid! })),
    { name: `PostgreSQL, ${label}`, pid: stack.postgres!.pid! },
  ]);
  const before = processes.map(({ pid }) => cpuMs(pid));
  await sleep(restMs);
  for (const [at, { name, pid }] of processes.entries()) {
    bench.figure(`Idle CPU of ${name}`, (100 * (cpuMs(pid) - before[at]!)) / restMs, '% of a core');
  }
}
