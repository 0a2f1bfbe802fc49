import { useQueries } from '@tanstack/react-query';
import type { Tenant } from '../api/control.ts';
import { read } from '../api/read.ts';
import { PACE } from '../api/use-api.ts';
import type { ListPage } from '../api/use-pages.ts';
import { parkedLink, type ParkedMessage } from '../parked/parked-message.ts';
import { path, withQuery } from '../routing/url.ts';
import { sagaLink, type Saga } from '../sagas/saga.ts';
import { plural } from '../ui/format.ts';
import type { Concern } from './find-outages.ts';
import { mostOf, type RunningService } from './health.ts';

/** Up to this many of a kind are named one by one, each with a link to its cause. More are one line. */
const NAMED = 3;

interface Pile {
  url: string;
  count: number | undefined;
  describe(item: never): Concern;
  summarize(count: number): Concern;
}

function pilesOf({ name: service, instances = [] }: RunningService): Pile[] {
  const sagas: Pile = {
    url: path`/${service}/ops/sagas?status=stuck`,
    count: mostOf(instances, 'sagas_stuck') ?? 0,
    describe: (saga: Saga) => ({
      tone: 'bad',
      title: `A ${saga.name} saga is stuck in ${service}`,
      cause: `${saga.tenant}: a step has used up its attempts, and waits for an operator.`,
      href: sagaLink({ ...saga, service }),
    }),
    summarize: (count) => ({
      tone: 'bad',
      title: `${service} has ${plural(count, 'stuck saga')}`,
      cause: 'Their steps have used up their attempts, and wait for an operator.',
      href: withQuery('/sagas', { service, status: 'stuck' }),
    }),
  };
  const messages: Pile = {
    url: path`/${service}/ops/parked`,
    count: mostOf(instances, 'messages_parked') ?? 0,
    describe: (message: ParkedMessage) => ({
      tone: 'bad',
      title: `A message is parked in ${service}`,
      cause: `${message.type ?? message.topic}: ${message.reason}`,
      href: parkedLink({ ...message, service }),
    }),
    summarize: (count) => ({
      tone: 'bad',
      title: `${service} has ${plural(count, 'parked message')}`,
      cause: 'They wait to be replayed or discarded.',
      href: withQuery('/parked', { service }),
    }),
  };
  return [sagas, messages].filter(({ count }) => count !== 0);
}

const FAILED_TENANTS: Pile = {
  url: '/control/tenants?status=failed',
  count: undefined,
  describe: ({ id, failure }: Tenant) => ({
    tone: 'warn',
    title: `The tenant ${id} could not be created`,
    cause: failure ?? '',
    href: path`/tenants/${id}`,
  }),
  summarize: (count) => ({
    tone: 'warn',
    title: `${plural(count, 'tenant')} could not be created`,
    cause: 'Each was undone in every service.',
    href: '/tenants?status=failed',
  }),
};

/** Stuck sagas, parked messages and, `withTenants`, those that failed. `isKnown` says that all were counted. */
export function usePiles(services: RunningService[], withTenants: boolean) {
  const piles = [...services.flatMap(pilesOf), ...(withTenants ? [FAILED_TENANTS] : [])];
  const pages = useQueries({
    queries: piles.map(({ url, count }) => ({
      queryKey: ['pile', url, count],
      queryFn: () => read<ListPage<never>>(withQuery(url, { limit: NAMED })),
      refetchInterval: PACE.calm,
    })),
  });
  const concerns = piles.flatMap((pile, index) => {
    const page = pages[index]?.error ? undefined : pages[index]?.data;
    if (page?.nextCursor === null) return page.items.map((item) => pile.describe(item));
    const count = page?.total ?? pile.count;
    return count === undefined ? [] : [pile.summarize(count)];
  });
  const isCounted = ({ hasSagas, instances }: RunningService) =>
    instances && (!hasSagas || ['sagas_stuck', 'messages_parked'].every((one) => mostOf(instances, one) !== undefined));
  return { concerns, isKnown: services.every(isCounted) && pages.every(({ isSuccess }) => isSuccess) };
}
