import { Link } from 'wouter';
import type { ServiceListing } from '../api/use-service-pages.ts';
import { path } from '../routing/url.ts';
import { Notice } from './states.tsx';

export function Unanswered({ services }: { services: ServiceListing<unknown>['unanswered'] }) {
  return services.map(({ service, failure }) => (
    <Notice key={service} tone="warn">
      This list lacks <Link href={path`/services/${service}`}>{service}</Link>. {failure}
    </Notice>
  ));
}
