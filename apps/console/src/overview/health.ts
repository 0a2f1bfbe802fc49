import type { Instance } from '../api/control.ts';
import type { Probe } from '../api/use-probes.ts';

export function healthOf({ report }: Instance) {
  if (report === null) return 'starting';
  if (!report.ready) return 'unavailable';
  return report.problems.length > 0 ? 'degraded' : 'healthy';
}

/** One word for all of a service's instances. Without reports, the gateway knows only that it answers. */
export function serviceHealth({ name, down, instances, probes = [] }: RunningService) {
  if (down) return 'down';
  const failing = probes.filter(({ health }) => health === 'failing').length;
  if (failing > 0) return failing === probes.length ? 'unavailable' : 'degraded';
  if (!instances)
    return name === 'gateway' || probes.some(({ health }) => health === 'ready') ? 'answering' : 'unknown';
  const states = new Set(instances.map(healthOf));
  if (states.size > 1) return states.has('degraded') || states.has('unavailable') ? 'degraded' : 'healthy';
  return [...states][0] ?? 'down';
}

export const instancesOf = (instances: Instance[], name: string) => instances.filter(({ service }) => service === name);

/** What is known of a service at this moment. */
export interface RunningService {
  name: string;
  /** Whether its reports ought to count sagas and parked messages. */
  hasSagas: boolean;
  /** No instance answers the gateway. */
  down: boolean;
  /** Undefined while the gateway cannot say, and for the gateway itself. */
  probes: Probe[] | undefined;
  /** Undefined while control cannot say. */
  instances: Instance[] | undefined;
}

function readings(instances: Instance[], figure: string): number[] {
  return instances.flatMap(({ report }) => report?.figures[figure] ?? []);
}

/** For what each instance has of its own, such as connections. Undefined when none reports it. */
export function sumOf(instances: Instance[], figure: string): number | undefined {
  const values = readings(instances, figure);
  return values.length > 0 ? values.reduce((sum, value) => sum + value) : undefined;
}

/** For what all instances of a service read from the same tables, such as its stuck sagas. */
export function mostOf(instances: Instance[], figure: string): number | undefined {
  const values = readings(instances, figure);
  return values.length > 0 ? Math.max(...values) : undefined;
}

/** A shared figure, counted once for each service. */
export function platformCount(instances: Instance[], figure: string): number {
  const services = Map.groupBy(instances, ({ service }) => service);
  return [...services.values()].reduce((sum, own) => sum + (mostOf(own, figure) ?? 0), 0);
}
