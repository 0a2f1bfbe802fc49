import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { read } from './read.ts';
import { problemOf, type RequestOptions } from './request.ts';

/** Milliseconds between reads. A hidden tab reads nothing. */
export const PACE = { watching: 1000, live: 3000, calm: 10_000 } as const;

/** What `Loaded` needs of a read. After a failure, `data` is the last answer that came, unless the thing is gone. */
export interface Reading<Data> {
  data: Data | undefined;
  error: Error | null;
  refetch(): unknown;
}

interface ReadOptions<Answer> extends Pick<RequestOptions, 'token' | 'headers'> {
  every?: number | false | ((latest: Answer | undefined) => number | false);
}

export function useApi<Answer>(url: string, { every = PACE.calm, ...options }: ReadOptions<Answer> = {}) {
  const query = useQuery({
    queryKey: ['one', url, options],
    queryFn: ({ signal }) => read<Answer>(url, { ...options, signal }),
    refetchInterval: ({ state }) => (typeof every === 'function' ? every(state.data) : every),
  });
  // A read that has never succeeded forgets its failure during each new attempt, which would make the page blink.
  const [failure, setFailure] = useState(query.error);
  if (query.error && query.error !== failure) setFailure(query.error);
  const error = query.error ?? (query.isPending && query.errorUpdateCount > 0 ? failure : null);
  return { data: problemOf(error)?.status === 404 ? undefined : query.data, error, refetch: query.refetch };
}
