import { setTimeout as sleep } from 'node:timers/promises';
import { backoffDelay } from 'leasehold/core';

/** Sleeps, and ends early without an error when the signal aborts. */
export async function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  await sleep(milliseconds, undefined, { signal }).catch(() => {});
}

/** Waits for `work`, but not for longer than this. Says whether it ended in time. */
export async function within(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, milliseconds, false)));
  try {
    return await Promise.race([work.then(() => true), late]);
  } finally {
    clearTimeout(timer);
  }
}

/** Tries again, with back-off, until `work` succeeds. It throws only once the signal has aborted. */
export async function persist<T>(
  work: () => Promise<T>,
  signal: AbortSignal,
  onError: (error: unknown, failures: number) => void,
): Promise<T> {
  for (let failures = 1; ; failures++) {
    try {
      return await work();
    } catch (error) {
      onError(error, failures);
      await pause(backoffDelay(failures, { initial: 50, max: 2000 }), signal);
      signal.throwIfAborted();
    }
  }
}
