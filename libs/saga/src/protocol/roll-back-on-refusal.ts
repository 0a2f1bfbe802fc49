import type { Database, Transaction, TransactionOptions } from 'leasehold/datasource';
import type { Outcome } from '../machine/signal.ts';

class Rollback extends Error {
  readonly outcome: Outcome;

  constructor(outcome: Outcome) {
    super('The work was refused.');
    this.outcome = outcome;
  }
}

/** Runs work in a transaction that is rolled back if the work is refused, as it is if the work throws. */
export async function rollBackOnRefusal<Result extends Outcome | undefined>(
  db: Pick<Database, 'transaction'>,
  options: TransactionOptions,
  work: (tx: Transaction) => Promise<Result>,
): Promise<Result | Outcome> {
  try {
    return await db.transaction(async (tx) => {
      const outcome = await work(tx);
      if (outcome?.kind === 'refused') throw new Rollback(outcome);
      return outcome;
    }, options);
  } catch (error) {
    if (error instanceof Rollback) return error.outcome;
    throw error;
  }
}
