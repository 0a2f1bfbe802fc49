import { setTimeout as sleep } from 'node:timers/promises';
import { backoffDelay, messageOf } from 'leasehold/core';
import type { RunContext } from './run-context.ts';

const BACKOFF = { initial: '200ms', max: '5s' } as const;

// A process that lived this long was healthy, and its death starts the back-off afresh.
const HEALTHY_MS = 10_000;

/** Returns what to call when a process has ended unasked. It runs `start` until that succeeds or the stack stops. */
export function reviver(label: string, start: () => Promise<unknown>, context: RunContext): (reason: string) => void {
  const { signal } = context;
  let attempt = 0;
  let readySince = 0;

  async function revive(): Promise<void> {
    if (Date.now() - readySince > HEALTHY_MS) attempt = 0;
    for (let told = false; !signal.aborted; told = true) {
      try {
        await sleep(backoffDelay(++attempt, BACKOFF), undefined, { signal });
        await start();
        readySince = Date.now();
        context.changed();
        return context.report(`${label} is back`);
      } catch (error) {
        if (!told && !signal.aborted) context.report(`${messageOf(error)}\nTrying again until ${label} starts.`);
      }
    }
  }

  return (reason) => {
    if (signal.aborted) return;
    context.report(`${label} ended (${reason}); starting it again`);
    void revive();
  };
}
