import { Link } from 'wouter';
import { useDataSources } from '../api/control.ts';
import { Icon } from '../ui/icon.tsx';
import { Card } from '../ui/page.tsx';
import { Notice } from '../ui/states.tsx';
import { findConcerns } from './find-concerns.ts';
import { findSickDataSources, type Concern } from './find-outages.ts';
import type { RunningService } from './health.ts';
import { usePiles } from './use-piles.ts';

/** What is wrong anywhere. It says that nothing is only when every source has answered. */
export function PlatformAttention({ services, isCurrent }: { services: RunningService[]; isCurrent: boolean }) {
  const [piles, datasources] = [usePiles(services, true), useDataSources()];
  const checked = datasources.error ? undefined : datasources.data;
  const concerns = [...findSickDataSources(checked ?? []), ...services.flatMap(findConcerns), ...piles.concerns];
  if (concerns.length > 0) return <Concerns of={concerns} />;
  if (!isCurrent || !checked || !piles.isKnown) {
    return <Notice tone="info">Not everything has reported, so it is not known whether all is well.</Notice>;
  }
  return (
    <Notice tone="good">
      <strong>Nothing needs attention.</strong> Every service is up, no saga is stuck and no message is parked.
    </Notice>
  );
}

/** What is wrong with one service, if anything is. */
export function ServiceAttention({ service }: { service: RunningService }) {
  const concerns = [...findConcerns(service), ...usePiles([service], false).concerns];
  return concerns.length > 0 && <Concerns of={concerns} />;
}

function Concerns({ of }: { of: Concern[] }) {
  // Every service reports that Kafka is down.
  const concerns = [
    ...Map.groupBy(of, ({ title, cause, href }) => title + (href.startsWith('/services/') ? cause : href)).values(),
  ]
    .map(([first]) => first!)
    .sort((a, b) => Number(b.tone === 'bad') - Number(a.tone === 'bad'));
  return (
    <Card title="Needs attention">
      <ul className="concerns">
        {concerns.map(({ tone, title, cause, href }) => (
          <li key={title + href}>
            <Link href={href} className={tone}>
              <Icon name="alert" />
              <span className="grow">
                <strong>{title}</strong>
                <span className="muted clipped">{cause}</span>
              </span>
              <Icon name="next" />
            </Link>
          </li>
        ))}
      </ul>
    </Card>
  );
}
