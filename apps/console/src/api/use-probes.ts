import { useQuery } from '@tanstack/react-query';
import { noteOutages } from './outages.ts';
import { queryClient } from './query-client.ts';
import { request } from './request.ts';

const PAUSE_MS = 1500;
const ANSWER_MS = 5000;

/** What the gateway's last health check of one instance showed. */
export interface Probe {
  url: string;
  health: 'ready' | 'unknown' | 'failing';
  failure?: { silent: boolean; reason: string };
}

/** A service, as the gateway sees it. */
export interface ProbedService {
  name: string;
  instances: Probe[];
}

/** Whether no instance of a service answers, if only because it has none. */
export const isDown = ({ instances }: ProbedService) => instances.every(({ failure }) => failure?.silent);

async function readProbes(): Promise<ProbedService[]> {
  let items: ProbedService[] = [];
  try {
    const signal = AbortSignal.timeout(ANSWER_MS);
    return ({ items } = await request<{ items: ProbedService[] }>('GET', '/health/services', { signal })).items;
  } finally {
    const isBack = noteOutages(items.filter(isDown).map(({ name }) => name));
    if (isBack)
      void queryClient.refetchQueries({
        predicate: ({ state, queryKey }) => state.error !== null && queryKey[0] !== 'probes',
      });
  }
}

/** Which services answer. The gateway knows that sooner than control does, and also when control is the one. */
export function useProbes(): { data: ProbedService[] | undefined; error: Error | null } {
  const { data, error } = useQuery({ queryKey: ['probes'], queryFn: readProbes, refetchInterval: PAUSE_MS });
  return { data: error ? undefined : data, error };
}
