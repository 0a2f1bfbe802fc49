import { useRef } from 'react';
import { path, withQuery } from '../routing/url.ts';
import { useServiceNames } from './control.ts';
import { mergeLists, type PartialList } from './merge-lists.ts';
import { read } from './read.ts';
import { problemOf } from './request.ts';
import { PACE } from './use-api.ts';
import { useEachService, type Gap } from './use-each-service.ts';
import { PAGE_SIZE, type Listing, type ListPage } from './use-pages.ts';

export type InService<Item> = Item & { service: string };

/** A list over several services, and what it lacks of each. */
export interface ServiceListing<Item> extends Listing<InService<Item>> {
  unanswered: Gap[];
}

interface ServiceList<Item> extends PartialList<InService<Item>> {
  pages: number;
  unreached: string[];
}

async function readPages<Item>(service: string, url: string, pages: number, signal: AbortSignal) {
  const list: ServiceList<Item> = { items: [], hasMore: true, pages: 0, unreached: [] };
  try {
    for (let cursor: string | null = null; list.hasMore && list.pages < pages; list.pages++) {
      const address: string = withQuery(path`/${service}` + url, { limit: PAGE_SIZE, cursor });
      const page = await read<ListPage<Item> & { unreached?: string[] }>(address, { signal });
      list.items.push(...page.items.map((item) => ({ ...item, service })));
      list.unreached.push(...(page.unreached ?? []));
      cursor = page.nextCursor;
      list.hasMore = cursor !== null;
    }
    return list;
  } catch (error) {
    // Control keeps no tenant's data, and so knows none of them.
    if (problemOf(error)?.code === 'tenant-not-found') return { ...list, hasMore: false };
    throw error;
  }
}

interface Options<Item> {
  only?: string | undefined;
  compare: (a: Item, b: Item) => number;
  every?: number;
}

/** One list out of the same route of every service, or of `only`. */
export function useServicePages<Item>(
  url: string,
  { only, compare, every = PACE.calm }: Options<Item>,
): ServiceListing<Item> {
  const known = useServiceNames();
  const wanted = useRef({ url, pages: 1 });
  const pagesWanted = () => (wanted.current.url === url ? wanted.current.pages : 1);
  const each = useEachService(only ? [only] : known.data, {
    key: ['service-pages', url],
    read: (service, signal) => readPages<Item>(service, url, pagesWanted(), signal),
    every,
  });
  const lists = each.answers?.map(({ answer }) => answer);
  const unfinished = lists?.filter(({ hasMore }) => hasMore) ?? [];
  const partial = (each.answers ?? []).flatMap(({ service, answer: { unreached } }) =>
    unreached.length > 0 ? { service, failure: `It cannot reach its tenants on ${unreached[0]!.split('/')[0]}.` } : [],
  );

  function more(): void {
    wanted.current = { url, pages: Math.min(...unfinished.map(({ pages }) => pages)) + 1 };
    each.refetch();
  }

  return {
    data: lists && mergeLists<InService<Item>>(lists, compare),
    unanswered: [...each.unanswered, ...partial],
    error: only ? null : known.error,
    refetch: () => (known.refetch(), each.refetch()),
    more: unfinished.length > 0 ? more : undefined,
    isLoadingMore: each.isFetching && unfinished.some(({ pages }) => pages < pagesWanted()),
  };
}
