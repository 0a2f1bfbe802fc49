import { useServiceNames } from '../api/control.ts';
import { read } from '../api/read.ts';
import { useEachService } from '../api/use-each-service.ts';
import { useServicePages, type ServiceListing } from '../api/use-service-pages.ts';
import { useCatalog } from '../data/visit.ts';
import { oldestFirst, type ParkedMessage } from '../parked/parked-message.ts';
import { path, withQuery } from '../routing/url.ts';
import { newestFirst, type Saga } from '../sagas/saga.ts';
import { fromMessage, fromSaga, fromWhereabouts, type Find, type Whereabouts } from './find.ts';

/** Asks every service for all that has an id. */
export function useFinds(id: string, tenant: string | undefined): ServiceListing<Find> {
  const query = { search: id, tenant };
  const sagas = useServicePages<Saga>(withQuery('/ops/sagas', query), { compare: newestFirst });
  const messages = useServicePages<ParkedMessage>(withQuery('/ops/parked', query), { compare: oldestFirst });
  const models = useCatalog().data?.models;
  // It looks into every placement, so it is not repeated on a timer.
  const stored = useEachService(useServiceNames().data, {
    key: ['whereabouts', id, tenant],
    read: (service, signal) =>
      read<{ items: Whereabouts[]; gaps: string[] }>(withQuery(path`/${service}/ops/whereabouts`, { id, tenant }), {
        signal,
      }),
  });
  const gaps = stored.answers?.flatMap(({ service, answer }) => answer.gaps.map((failure) => ({ service, failure })));
  const longer = [sagas, messages].filter(({ more }) => more);
  return {
    data: stored.answers &&
      sagas.data &&
      messages.data && [
        ...stored.answers.flatMap(({ service, answer }) =>
          answer.items.map((one) => fromWhereabouts(service, one, models)),
        ),
        ...sagas.data.map(fromSaga),
        ...messages.data.map(fromMessage),
      ],
    unanswered: [...stored.unanswered, ...(gaps ?? []), ...sagas.unanswered, ...messages.unanswered],
    error: sagas.error,
    refetch: () => [sagas, messages, stored].map((one) => one.refetch()),
    more: longer.length > 0 ? () => longer.map(({ more }) => more?.()) : undefined,
    isLoadingMore: sagas.isLoadingMore || messages.isLoadingMore,
  };
}
