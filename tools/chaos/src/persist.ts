import { setTimeout as sleep } from 'node:timers/promises';
import { backoffDelay, messageOf } from 'leasehold/core';

/** Tries until `attempt` succeeds. When `signal` ends the trying, the error names `what` and its last failure. */
export async function persist<T>(what: string, signal: AbortSignal, attempt: () => Promise<T>): Promise<T> {
  for (let count = 1; ; count++) {
    try {
      return await attempt();
    } catch (cause) {
      if (signal.aborted) throw new Error(`Gave up on ${what}: ${messageOf(cause)}`, { cause });
      await sleep(backoffDelay(count, { initial: 100, max: 1000 }));
    }
  }
}
