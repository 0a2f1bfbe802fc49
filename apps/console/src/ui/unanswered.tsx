import { Link } from 'wouter';
import type { Gap } from '../api/use-each-service.ts';
import { path } from '../routing/url.ts';
import { Empty, Notice } from './states.tsx';

/** A note on each service that a list lacks. */
export function Unanswered({ services }: { services: Gap[] }) {
  return [...Map.groupBy(services, ({ service }) => service)].map(([service, gaps]) => (
    <Notice key={service} tone="warn">
      This list lacks <Link href={path`/services/${service}`}>{service}</Link>.{' '}
      {[...new Set(gaps.map(({ failure }) => failure))].join(' ')}
    </Notice>
  ));
}

/** Stands in for a list's own empty state, which would claim too much while a service has not answered. */
export const NONE_SO_FAR = <Empty title="None in the services that answered" />;
