import { newId } from 'leasehold/core';
import { recordKey } from '../contracts/envelope.ts';
import { partitionOf } from './partition-of.ts';

/** More would leave a burst's work to few instances. */
const KEYS_IN_A_RUN = 32;
/** Keys that are further apart would not be sent together anyway. */
const RUN_MS = 50;
/** With many partitions, a search that never gave up would cost more than it saves. */
const MAX_DRAWS = 48;

/**
 * Makes ids to be used as keys, such that those made together fall into one partition, and the partitions take turns.
 * The broker writes and flushes each partition of a batch apart, so a batch for one takes half the time of one for six.
 * Unlike a choice of partition, this holds for every later message with the key, whoever sends it.
 */
export function stickyKeys(partitions: number): (tenant: string) => string {
  let run = { partition: Math.floor(Math.random() * partitions), keys: 0, until: 0 };

  return (tenant) => {
    const now = performance.now();
    if (run.keys === KEYS_IN_A_RUN || now > run.until) {
      run = { partition: (run.partition + 1) % partitions, keys: 0, until: now + RUN_MS };
    }
    run.keys++;
    for (let draws = 1; ; draws++) {
      const id = newId();
      if (draws === MAX_DRAWS || partitionOf(recordKey(tenant, id), partitions) === run.partition) return id;
    }
  };
}
