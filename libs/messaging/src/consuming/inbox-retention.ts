import { messageOf, repeat, type Logger, type Repeating } from 'leasehold/core';
import type { Tenancy } from 'leasehold/tenancy';
import { purgeInbox } from './inbox.ts';

/** Deletes old inbox rows. Each database has its minute of the hour, whenever the process started. */
export class InboxRetention {
  readonly #tenancy: Tenancy;
  readonly #retention: number;
  readonly #logger: Logger;
  readonly #stopping = new AbortController();
  #task: Repeating | undefined;

  constructor(tenancy: Tenancy, retention: number, logger: Logger) {
    this.#tenancy = tenancy;
    this.#retention = retention;
    this.#logger = logger;
  }

  start(): void {
    const purgeSome = () => this.#purge((index) => index % 60 === new Date().getUTCMinutes());
    this.#task = repeat('55s', purgeSome, (error) => this.#report(error));
  }

  purgeAll(): Promise<number> {
    return this.#purge(() => true);
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#task?.stop();
  }

  async #purge(chosen: (index: number) => boolean): Promise<number> {
    let purged = 0;
    for (const { key, system } of (await this.#tenancy.databases()).filter((_, index) => chosen(index))) {
      try {
        purged += await purgeInbox(system, this.#retention, this.#stopping.signal);
      } catch (error) {
        this.#report(error, key);
      }
    }
    return purged;
  }

  #report(error: unknown, database?: string): void {
    this.#logger.warn({ database, reason: messageOf(error) }, 'Cannot delete old inbox rows');
  }
}
