import type { QueryResult } from '../database/database.ts';
import type { Target } from '../database/target.ts';
import type { ConnectionSource } from '../datasource/lease.ts';
import type { Step } from '../engine/engine.ts';
import { dataSourceError } from '../errors.ts';
import type { SharedTransaction } from './shared-transaction.ts';

interface Sharing {
  /** Without it, the turn only finds out whether it would have been declined. */
  join?(source: ConnectionSource, target: Target): SharedTransaction;
  decline(): void;
}

/** One transaction's place in a shared one. It serves for one attempt only. */
export class Turn {
  #sharing: Sharing | undefined;
  #shared: SharedTransaction | undefined;

  constructor(sharing: Sharing) {
    this.#sharing = sharing;
  }

  /** Whether it has begun, and not ended. */
  get isRunning(): boolean {
    return this.#shared !== undefined;
  }

  /** For a target whose transactions may not be shared. */
  decline(): void {
    this.#sharing?.decline();
    this.#sharing = undefined;
  }

  /** Waits for the turn. False means that the transaction needs a connection of its own. */
  async take(source: ConnectionSource, target: Target): Promise<boolean> {
    const shared = this.#sharing?.join?.(source, target);
    this.#sharing = undefined;
    if (await shared?.take(target)) this.#shared = shared;
    return this.isRunning;
  }

  async send(work: readonly Step[] | string): Promise<QueryResult[]> {
    return (await this.#shared!.send(work)) ?? giveUp();
  }

  /** With the last steps it commits, and without it rolls back. */
  async end(steps?: readonly Step[]): Promise<void> {
    const shared = this.#shared!;
    this.#shared = undefined;
    if (!(await shared.finish(steps))) giveUp();
  }
}

function giveUp(): never {
  throw dataSourceError('transaction-given-up', 'A shared transaction was rolled back. Its work is done again.');
}
