import type { QueryResult } from '../database/database.ts';
import type { Target } from '../database/target.ts';
import type { ConnectionSource } from '../datasource/lease.ts';
import type { Step } from '../engine/engine.ts';
import { dataSourceError } from '../errors.ts';
import type { SharedTransaction } from './shared-transaction.ts';

type Join = (source: ConnectionSource, target: Target) => SharedTransaction;

/** One transaction's place in a shared one. It serves for one attempt only. */
export class Turn {
  #join: Join | undefined;
  #shared: SharedTransaction | undefined;

  constructor(join: Join) {
    this.#join = join;
  }

  /** Whether it has begun, and not ended. */
  get isRunning(): boolean {
    return this.#shared !== undefined;
  }

  /** Waits for the turn. False means that the transaction needs a connection of its own. */
  async take(source: ConnectionSource, target: Target): Promise<boolean> {
    const shared = this.#join?.(source, target);
    this.#join = undefined;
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
