import { fork } from 'node:child_process';
import { once } from 'node:events';
import { withTenant } from 'leasehold/tenancy';
import type { Bench } from '../harness/bench.ts';
import { median } from '../harness/statistics.ts';
import { createRig, dataOf, eventOf, TENANT, until, type Rig } from './messaging/rig.ts';

export default async function messagingFaults(bench: Bench): Promise<void> {
  const rig = await createRig(bench);
  await underOldSnapshot(bench, rig);
  await restartAfterKill(bench, rig);
}

/** While a snapshot may still need them, deleted rows stay at the head of the outbox, and each read walks over them. */
async function underOldSnapshot(bench: Bench, rig: Rig): Promise<void> {
  const rows = bench.size(100_000, 10_000);
  const relay = await rig.relay('snapshot');
  const [holder, admin] = [await rig.connect(), await rig.connect()];
  async function oneMessage(): Promise<number> {
    const times: number[] = [];
    for (let round = 0; round < 41; round++) {
      await rig.fill('snapshot', 1);
      times.push(await relay.timeUntilSent());
    }
    return median(times);
  }
  async function passThrough(): Promise<number> {
    await rig.fill('snapshot', rows);
    return relay.drain(rows);
  }

  const count = rows.toLocaleString('en');
  bench.figure(`${count} rows drained`, await passThrough(), 'rows/s');
  await admin.query('vacuum leasehold.outbox');
  const before = await oneMessage();
  await holder.query('begin isolation level repeatable read; select 1');
  bench.figure(`${count} rows drained under an old snapshot`, await passThrough(), 'rows/s');
  bench.figure('Relaying one message, before the snapshot', before, 'ms');
  bench.figure('Relaying one message, under the snapshot', await oneMessage(), 'ms');
  await holder.query('rollback');
  await admin.query('vacuum leasehold.outbox');
  bench.figure('Relaying one message, after its end and a vacuum', await oneMessage(), 'ms', {
    atMost: before * 2 + 2,
  });
  await relay.stop();
}

async function restartAfterKill(bench: Bench, rig: Rig): Promise<void> {
  const publisher = rig.instance();
  await publisher.start();
  async function startAndHandle(number: number) {
    const env = { ...process.env, SETTINGS: JSON.stringify({ datasource: rig.datasource, brokers: rig.brokers }) };
    const child = fork(new URL('messaging/consumer-process.ts', import.meta.url), { env });
    bench.onEnd(() => child.kill('SIGKILL'));
    let handled = false;
    child.on('message', (message) => (handled ||= message === number));
    await withTenant(TENANT, () => publisher.outbox.publish(eventOf('restart'), dataOf(number)));
    await until(() => handled || child.exitCode !== null);
    if (!handled) throw new Error('The consumer has ended.');
    return child;
  }
  const first = await startAndHandle(1);
  first.kill('SIGKILL');
  const killedAt = performance.now();
  await once(first, 'exit');
  await startAndHandle(2);
  bench.figure(
    'From kill -9 until the restarted consumer handles a message',
    (performance.now() - killedAt) / 1000,
    's',
    { atMost: 10 },
  );
}
