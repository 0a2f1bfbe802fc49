import type { Logger } from 'leasehold/core';
import type { PhysicalDatabase } from 'leasehold/tenancy';
import { DatabaseWatch, type Watcher } from './database-watch.ts';

/** Keeps a watch on each database for as long as one of its tenants has a stream. */
export class DatabaseWatches {
  readonly #watches = new Map<string, DatabaseWatch>();
  readonly #stopping = new Set<Promise<void>>();
  readonly #logger: Logger;

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  join(database: PhysicalDatabase, tenant: string, watcher: Watcher): DatabaseWatch {
    let watch = this.#watches.get(database.key);
    if (!watch) this.#watches.set(database.key, (watch = new DatabaseWatch(database, this.#count, this.#logger)));
    watch.watchers.set(tenant, watcher);
    return watch;
  }

  leave(watch: DatabaseWatch, tenant: string): void {
    watch.watchers.delete(tenant);
    if (watch.watchers.size > 0) return;
    this.#watches.delete(watch.database.key);
    const stopping = watch.stop().finally(() => this.#stopping.delete(stopping));
    this.#stopping.add(stopping);
  }

  /** Resolves when the watches that have been left send nothing more. */
  async settled(): Promise<void> {
    await Promise.all(this.#stopping);
  }

  readonly #count = () => this.#watches.size;
}
