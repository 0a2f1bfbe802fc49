import { useInfiniteQuery } from '@tanstack/react-query';
import { withQuery } from '../routing/url.ts';
import { read } from './read.ts';
import type { RequestOptions } from './request.ts';
import { PACE, type Reading } from './use-api.ts';

export interface ListPage<Item> {
  items: Item[];
  nextCursor: string | null;
  total?: number;
}

export interface Listing<Item> extends Reading<Item[]> {
  total?: number;
  /** Absent at the end of the list. */
  more?: () => unknown;
  isLoadingMore: boolean;
}

export const PAGE_SIZE = 50;

interface PageOptions<Item> extends Pick<RequestOptions, 'token' | 'headers'> {
  every?: number | false;
  /** Whether an item is about to change, so that the list is worth reading every second. */
  isChanging?: (item: Item) => boolean;
}

export function usePages<Item>(url: string, given: PageOptions<Item> = {}): Listing<Item> {
  const { every = PACE.calm, isChanging, ...options } = given;
  const query = useInfiniteQuery({
    queryKey: ['pages', url, options],
    initialPageParam: null as string | null,
    queryFn: ({ pageParam: cursor, signal }) =>
      read<ListPage<Item>>(withQuery(url, { limit: PAGE_SIZE, cursor }), { ...options, signal }),
    getNextPageParam: (page) => page.nextCursor,
    refetchInterval: ({ state }) =>
      isChanging && state.data?.pages.some(({ items }) => items.some(isChanging)) ? PACE.watching : every,
    refetchOnWindowFocus: every !== false,
  });
  return {
    data: query.data?.pages.flatMap(({ items }) => items),
    total: query.data?.pages[0]?.total,
    error: query.error,
    refetch: query.refetch,
    more: query.hasNextPage ? query.fetchNextPage : undefined,
    isLoadingMore: query.isFetchingNextPage,
  };
}
