import type { RunningService, ServiceOptions } from 'leasehold/service';

type Discovery = NonNullable<ServiceOptions['discovery']>;

/** Lets the services of a platform with no control find each other. */
export function createTestDiscovery() {
  const listeners: (() => void)[] = [];
  const state: { instances: Discovery['state']['instances'] } = { instances: [] };
  const change = (instances: typeof state.instances) => {
    state.instances = instances;
    for (const listener of listeners) listener();
  };
  return {
    state,
    onChange: (listener: () => void) => void listeners.push(listener),
    /** Lists an instance until it stops. */
    add(service: string, { url, app, environment }: RunningService): void {
      const instance = {
        service,
        url: environment.optional('LEASEHOLD_SERVICE_URL') ?? url,
        weight: Number(environment.optional('LEASEHOLD_SERVICE_WEIGHT') ?? 1),
        zone: environment.optional('LEASEHOLD_ZONE')?.toLowerCase(),
      };
      change([...state.instances, instance]);
      app.server.once('close', () => change(state.instances.filter((other) => other !== instance)));
    },
  };
}
