import { AsyncLocalStorage } from 'node:async_hooks';

const chosen = new AsyncLocalStorage<string | undefined>();

/** Runs `work` with `router.db` pointing at a datasource or a group. Calls nest, and the innermost wins. */
export function withDataSource<T>(name: string, work: () => T): T {
  // An absent name must not quietly mean the primary.
  return chosen.run(String(name), work);
}

export function withoutDataSource<T>(work: () => T): T {
  return chosen.run(undefined, work);
}

/** The innermost name given to `withDataSource`, if any. */
export function currentDataSource(): string | undefined {
  return chosen.getStore();
}
