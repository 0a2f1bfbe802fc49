import { setTimeout as sleep } from 'node:timers/promises';
import { mapConcurrent } from 'leasehold/core';
import type { Bench } from '../harness/bench.ts';
import { createRig, eventOf, until } from './messaging/rig.ts';

export default async function messagingIdle(bench: Bench): Promise<void> {
  const [databases, seconds] = [bench.size(200, 10), bench.size(20, 3)];
  // Nothing is written while it measures, and flushing would make the set-up take minutes.
  const rig = await createRig(bench, { settings: { fsync: 'off' } });
  const ids = Array.from({ length: databases }, (_, index) => `tenant-${index}`);
  await mapConcurrent(ids, 3, (id) => rig.tenancy.tenants.provision({ id, isolation: 'database' }));
  await rig.tenancy.close();
  await rig.router.close();

  const { tenancy, router } = await rig.open();
  bench.onEnd(() => tenancy.close().then(() => router.close()));
  await tenancy.start();
  const service = rig.instance({ tenancy });
  for (const context of ['first', 'second']) service.subscribe(eventOf(context), () => {});
  await service.start();
  const pool = () => router.stats().servers[0]!;
  await until(() => service.ready() && pool().opened >= databases);
  await sleep(bench.size(5000, 1000));

  const [startedAt, usage] = [performance.now(), process.cpuUsage()];
  let connections = 0;
  for (let tick = 0; tick < seconds * 4; tick++) {
    await sleep(250);
    connections = Math.max(connections, pool().open);
  }
  const { user, system } = process.cpuUsage(usage);
  const name = `Idle with ${databases} tenant databases and two topics`;
  bench.figure(`${name}, CPU`, (user + system) / 10 / (performance.now() - startedAt), '% of a core', { atMost: 3 });
  bench.figure(`${name}, most connections`, connections, 'connections', { atMost: 8 });
}
