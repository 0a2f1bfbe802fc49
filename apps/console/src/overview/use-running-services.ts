import { useInstances, useServices } from '../api/control.ts';
import type { Reading } from '../api/use-api.ts';
import { isDown, useProbes } from '../api/use-probes.ts';
import { instancesOf, type RunningService } from './health.ts';

/** Every service, from the gateway's probes and from the reports that control keeps. Either may be missing. */
export function useRunningServices(): Reading<RunningService[]> {
  const [services, instances, probes] = [useServices(), useInstances(), useProbes()];
  const isControlDown = probes.data?.some((service) => service.name === 'control' && isDown(service));
  const isUnreported = Boolean(isControlDown || instances.error);
  const reported = isUnreported ? undefined : instances.data;
  // The gateway goes on listing a service that has been retired, so control's list is the better one.
  const known: { name: string; keepsTenants?: boolean }[] | undefined =
    services.data ?? (isUnreported ? probes.data : undefined);
  const data = (reported || isUnreported ? known : undefined)?.map(({ name, keepsTenants }) => {
    const probed = probes.data?.find((service) => service.name === name);
    const down = probed !== undefined && isDown(probed);
    return {
      name,
      hasSagas: keepsTenants === true || name === 'control',
      probes: probed?.instances,
      down,
      // Its last reports outlive it by a lease.
      instances: down ? [] : reported && instancesOf(reported, name),
    };
  });
  return {
    data,
    error: isControlDown ? null : (instances.error ?? services.error ?? probes.error),
    refetch: () => [services.refetch(), instances.refetch()],
  };
}
