import { mapConcurrent } from 'leasehold/core';
import { measureLag } from '../replicas/replica-lag.ts';
import type { Registry } from './registry.ts';

export const PROBES_AT_ONCE = 16;

/** One round of probes. A sick source has its own timer, for the cool-down, and one that was never opened stays so. */
export async function probeSources(registry: Registry): Promise<void> {
  const healthy = [...registry.sources.values()].filter(({ health }) => health.status === 'healthy');
  await mapConcurrent(healthy, PROBES_AT_ONCE, (source) => source.health.probe());
  await mapConcurrent(healthy, PROBES_AT_ONCE, async (source) => {
    const group = source.config.replicas && registry.groups.get(source.config.replicas.group);
    if (group) await measureLag(source, registry.membersOf(group));
  });
}
