import { mapConcurrent } from 'leasehold/core';
import { measureLag } from '../replicas/replica-lag.ts';
import type { Registry } from './registry.ts';

export const PROBES_AT_ONCE = 16;

/** One round of probes. A sick datasource has its own timer, for the cool-down, and one that was never opened stays so. */
export async function probeDataSources(registry: Registry): Promise<void> {
  const healthy = [...registry.datasources.values()].filter(({ health }) => health.status === 'healthy');
  await mapConcurrent(healthy, PROBES_AT_ONCE, (datasource) => datasource.health.probe());
  await mapConcurrent(healthy, PROBES_AT_ONCE, async (datasource) => {
    const group = datasource.config.replicas && registry.groups.get(datasource.config.replicas.group);
    if (group) await measureLag(datasource, registry.membersOf(group));
  });
}
