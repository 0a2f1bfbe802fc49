import type { Instance, Service } from '../api/control.ts';

export function healthOf({ report }: Instance) {
  if (report === null) return 'starting';
  if (!report.ready) return 'unavailable';
  return report.problems.length > 0 ? 'degraded' : 'healthy';
}

export function serviceHealth(instances: Instance[]) {
  const states = new Set(instances.map(healthOf));
  if (states.size > 1) return states.has('degraded') || states.has('unavailable') ? 'degraded' : 'healthy';
  return [...states][0] ?? 'down';
}

export const instancesOf = (instances: Instance[], name: string) => instances.filter(({ service }) => service === name);

export interface RunningService extends Service {
  instances: Instance[];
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
