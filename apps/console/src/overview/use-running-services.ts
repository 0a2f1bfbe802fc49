import { useInstances, useServices } from '../api/control.ts';
import type { Reading } from '../api/use-api.ts';
import { instancesOf, type RunningService } from './health.ts';

export function useRunningServices(): Reading<RunningService[]> {
  const [services, instances] = [useServices(), useInstances()];
  const live = instances.data;
  return {
    data: live && services.data?.map((service) => ({ ...service, instances: instancesOf(live, service.name) })),
    error: instances.error ?? services.error,
    refetch: () => [services.refetch(), instances.refetch()],
  };
}
