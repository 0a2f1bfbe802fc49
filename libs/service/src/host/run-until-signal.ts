import { setFlagsFromString } from 'node:v8';
import { LeaseholdError } from 'leasehold/core';
import { collectNow } from '#http-internal';

const STOP_DEADLINE_MS = 25_000;

/** The whole of a `main.ts`: starts, stops on SIGINT or SIGTERM, and sets the exit code. */
export async function runUntilSignal(start: () => Promise<{ stop(): Promise<void> }>): Promise<void> {
  // On a large machine, V8 would let the heap grow to four times what is live before it collects.
  setFlagsFromString('--heap-growing-percent=50');
  try {
    const running = await start();
    const signalled = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
    // V8 would leave the garbage of the start until the first load, and then stall requests on cores that are busy.
    collectNow();
    await signalled;
    setTimeout(() => fail('The service did not stop in time, and is being ended.'), STOP_DEADLINE_MS).unref();
    await running.stop();
  } catch (error) {
    fail(error instanceof LeaseholdError ? `${error.code}: ${error.message}` : error);
  }
  // Whatever the application left open must not keep a stopped service alive.
  process.exit(0);
}

function fail(reason: unknown): never {
  console.error(reason);
  process.exit(1);
}
