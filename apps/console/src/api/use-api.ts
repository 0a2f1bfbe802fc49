import { useQuery } from '@tanstack/react-query';
import { request, type RequestOptions } from './request.ts';

/** Milliseconds between reads. A hidden tab reads nothing. */
export const PACE = { watching: 1000, live: 3000, calm: 10_000 } as const;

/** What `Loaded` needs of a read. After a failure, `data` is the last answer that came. */
export interface Reading<Data> {
  data: Data | undefined;
  error: Error | null;
  refetch(): unknown;
}

interface ReadOptions<Answer> extends Pick<RequestOptions, 'token' | 'headers'> {
  every?: number | false | ((latest: Answer | undefined) => number | false);
}

export function useApi<Answer>(url: string, { every = PACE.calm, ...options }: ReadOptions<Answer> = {}) {
  return useQuery({
    queryKey: ['one', url, options],
    queryFn: ({ signal }) => request<Answer>('GET', url, { ...options, signal }),
    refetchInterval: ({ state }) => (typeof every === 'function' ? every(state.data) : every),
  });
}
