import { mapConcurrent, repeat } from 'leasehold/core';
import type { ControlView } from '../control/state-follower.ts';
import type { ServiceContext } from '../service/define-service.ts';

const PROBE_PAUSE = '10s';
const PROBES_AT_ONCE = 4;

/**
 * Keeps the health of idle datasources, such as replicas, up to date. Control probes the servers that it added: a service
 * has no login on one until its first tenant there, which rules out `router.start()`.
 */
export function probeOwnDataSources({ app, router, logger }: ServiceContext, control: ControlView): void {
  const isOwn = (name: string) => !control.state.datasources.some((added) => added.name === name);
  const note = (err: unknown) => logger.debug({ err }, 'A datasource could not be probed');
  const probeAll = () => {
    const own = router.health().filter(({ name, status }) => isOwn(name) && status !== 'sick');
    return mapConcurrent(own, PROBES_AT_ONCE, ({ name }) => router.open(name).catch(note));
  };
  const probing = repeat(PROBE_PAUSE, probeAll, note);
  probing.wake();
  // Not awaited: a probe that is retrying ends only when the router closes, which is later.
  app.addHook('onClose', async () => void probing.stop());
}
