import type { DataSource } from '../api/control.ts';
import { path } from '../routing/url.ts';
import { plural } from '../ui/format.ts';
import { serviceHealth, type RunningService } from './health.ts';

/** Something that needs attention, with the page that shows its cause. */
export interface Concern {
  tone: 'warn' | 'bad';
  title: string;
  cause: string;
  href: string;
}

const KAFKA_IS_DOWN = /^kafka: (?=Kafka cannot be reached)/;

/** What the gateway's probes and the service's own health checks show to be down. */
export function findOutages(service: RunningService): Concern[] {
  const { name, instances, probes = [] } = service;
  const href = path`/services/${name}`;
  const health = serviceHealth(service);
  if (health === 'down') {
    const cause = probes.length > 0 ? 'No instance answers the gateway.' : 'No instance has renewed its lease.';
    const loss = name === 'control' ? ' The other services go on serving, but their reports cannot be read.' : '';
    return [{ tone: 'bad', title: `${name} is down`, cause: cause + loss, href }];
  }

  const found: Concern[] = [];
  const reported = [...new Set(instances?.flatMap(({ report }) => report?.problems ?? []))];
  const ofKafka = reported.find((problem) => KAFKA_IS_DOWN.test(problem));
  if (ofKafka) found.push({ tone: 'bad', title: 'Kafka is down', cause: ofKafka.replace(KAFKA_IS_DOWN, ''), href });
  const problems = [
    ...reported.filter((problem) => !KAFKA_IS_DOWN.test(problem)),
    ...probes.flatMap(({ url, failure }) => (failure ? `${url}: ${failure.reason}` : [])),
  ];
  if (problems.length > 0) {
    const [tone, state] = health === 'unavailable' ? (['bad', health] as const) : (['warn', 'degraded'] as const);
    found.push({ tone, title: `${name} is ${state}`, cause: problems.join(' '), href });
  }
  return found;
}

/** A service notices a sick datasource only when it uses it, while control probes them all. */
export function findSickDataSources(datasources: DataSource[]): Concern[] {
  return datasources
    .filter(({ status }) => status === 'sick')
    .map(({ name, tenants, problem }) => ({
      tone: tenants > 0 ? 'bad' : 'warn',
      title: `The datasource ${name} is sick`,
      cause: `It holds ${plural(tenants, 'tenant')}. ${problem}`,
      href: '/datasources',
    }));
}
