import type { Bench } from '../harness/bench.ts';
import { createRig, until } from './messaging/rig.ts';

const SAMPLES = 10;

export default async function messagingBacklog(bench: Bench): Promise<void> {
  const rows = bench.size(1_000_000, 50_000);
  const rig = await createRig(bench);
  const relay = await rig.relay('backlog');
  await rig.fill('backlog', rows);

  const draining = relay.drain(rows);
  const heaps: number[] = [];
  const residents: number[] = [];
  for (let sample = 1; sample <= SAMPLES; sample++) {
    await until(() => relay.sent() >= (rows * sample) / SAMPLES);
    heaps.push(bench.heapUsed() / 1e6);
    residents.push(process.memoryUsage.rss() / 1e6);
  }
  const name = `Backlog of ${rows.toLocaleString('en')} rows`;
  bench.figure(`${name}, drained`, await draining, 'rows/s');
  bench.figure(`${name}, live heap after the first tenth`, heaps[0]!, 'MB');
  bench.figure(`${name}, most growth of the heap after that`, Math.max(...heaps) - heaps[0]!, 'MB', { atMost: 15 });
  bench.figure(`${name}, most growth of resident memory after that`, Math.max(...residents) - residents[0]!, 'MB');
}
