import { QueryClient } from '@tanstack/react-query';

export const queryClient = new QueryClient({
  defaultOptions: {
    // Polling is the retry. A platform on this machine is reachable even when the browser thinks it is offline.
    // An answer is forgotten with its page, so that going back never shows how things stood then.
    queries: { retry: false, networkMode: 'always', gcTime: 0 },
    mutations: { networkMode: 'always' },
  },
});
