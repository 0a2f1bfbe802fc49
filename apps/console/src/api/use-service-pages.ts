import { useInfiniteQuery } from '@tanstack/react-query';
import { path, withQuery } from '../routing/url.ts';
import { useServiceNames } from './control.ts';
import { mergeLists } from './merge-lists.ts';
import { problemOf, request } from './request.ts';
import { PACE } from './use-api.ts';
import { PAGE_SIZE, type Listing, type ListPage } from './use-pages.ts';

export type InService<Item> = Item & { service: string };

interface ServicePage<Item> extends ListPage<InService<Item>> {
  service: string;
  failure?: string;
}

export interface ServiceListing<Item> extends Listing<InService<Item>> {
  /** A service that is down must not hide the others' items, nor pass for one that has none. */
  unanswered: { service: string; failure?: string }[];
}

async function readPage<Item>(service: string, url: string, signal: AbortSignal): Promise<ServicePage<Item>> {
  try {
    const { items, nextCursor } = await request<ListPage<Item>>('GET', path`/${service}` + url, { signal });
    return { service, nextCursor, items: items.map((item) => ({ ...item, service })) };
  } catch (error) {
    // Control keeps no tenant's data, and so knows none of them.
    const isEmpty = problemOf(error)?.code === 'tenant-not-found';
    return { service, nextCursor: null, items: [], failure: isEmpty ? undefined : (error as Error).message };
  }
}

/** One list out of the same route of every service, or of `only`, which then works while control is down. */
export function useServicePages<Item>(
  url: string,
  only: string | undefined,
  compare: (a: Item, b: Item) => number,
): ServiceListing<Item> {
  const known = useServiceNames();
  const services = only ? [only] : known.data;
  const query = useInfiniteQuery({
    queryKey: ['service-pages', url, services],
    enabled: services !== undefined,
    initialPageParam: (services ?? []).map((service) => ({ service, nextCursor: null as string | null })),
    queryFn: ({ pageParam, signal }) =>
      Promise.all(
        pageParam.map(({ service, nextCursor: cursor }) =>
          readPage<Item>(service, withQuery(url, { limit: PAGE_SIZE, cursor }), signal),
        ),
      ),
    getNextPageParam(round) {
      const unfinished = round.filter(({ nextCursor }) => nextCursor !== null);
      return unfinished.length > 0 ? unfinished.map(({ service, nextCursor }) => ({ service, nextCursor })) : null;
    },
    refetchInterval: PACE.calm,
  });

  const pages = query.data?.pages.flat() ?? [];
  const lists = [...Map.groupBy(pages, ({ service }) => service).values()].map((own) => ({
    items: own.flatMap(({ items }) => items),
    hasMore: own.at(-1)?.nextCursor != null,
  }));
  return {
    data: query.data && mergeLists<InService<Item>>(lists, compare),
    unanswered: pages.filter(({ failure }) => failure !== undefined),
    error: services ? query.error : known.error,
    refetch: services ? query.refetch : () => known.refetch(),
    more: query.hasNextPage ? query.fetchNextPage : undefined,
    isLoadingMore: query.isFetchingNextPage,
  };
}
