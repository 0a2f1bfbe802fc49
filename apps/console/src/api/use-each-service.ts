import { useQueries } from '@tanstack/react-query';
import { useEffect, useState } from 'react';

/** How long the answers that have come are held back for the rest, so that a page does not jump. */
const PATIENCE_MS = 1000;

/** What a service has left out of a page, and why. */
export interface Gap {
  service: string;
  failure: string;
}

interface EachQuery<Answer> {
  /** Tells this read from others. The service is added to it. */
  key: unknown[];
  read: (service: string, signal: AbortSignal) => Promise<Answer>;
  every?: number;
  /** For answers that seldom change: they stay through a failure, and are read again only after this long. */
  keptFor?: number;
}

/** Asks each service by itself. One that is down must not hold up the others, nor pass for one that has nothing. */
export function useEachService<Answer>(
  services: string[] | undefined,
  { key, read, every, keptFor }: EachQuery<Answer>,
) {
  const results = useQueries({
    queries: (services ?? []).map((service) => ({
      queryKey: [...key, service],
      queryFn: ({ signal }: { signal: AbortSignal }) => read(service, signal),
      refetchInterval: every,
      refetchOnWindowFocus: every !== undefined,
      staleTime: keptFor,
    })),
  });
  const isLate = useIsLate(JSON.stringify([key, services]));
  const answers: { service: string; answer: Answer }[] = [];
  const unanswered: Gap[] = [];
  for (const [index, service] of (services ?? []).entries()) {
    const { data, error } = results[index]!;
    if (data !== undefined && (!error || keptFor)) answers.push({ service, answer: data });
    else unanswered.push({ service, failure: error?.message ?? 'It has not answered yet.' });
  }
  const isReady = services !== undefined && (isLate || results.every(({ isFetched }) => isFetched));
  return {
    answers: isReady ? answers : undefined,
    unanswered: isReady ? unanswered : [],
    isFetching: results.some(({ isFetching }) => isFetching),
    refetch: () => results.forEach(({ refetch }) => void refetch()),
  };
}

function useIsLate(question: string): boolean {
  const [late, setLate] = useState<string>();
  useEffect(() => {
    const timer = setTimeout(() => setLate(question), PATIENCE_MS);
    return () => clearTimeout(timer);
  }, [question]);
  return late === question;
}
