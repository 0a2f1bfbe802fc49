import { LeaseholdError } from 'leasehold/core';
import type { Numbered } from './run-write.ts';

/** Runs a hook for each row in turn. In a batch, a refusal by the hook names the row, as any other does. */
export async function runHooks<Target extends Numbered>(
  targets: readonly Target[],
  hook: (target: Target, index: number) => unknown,
): Promise<void> {
  for (const [index, target] of targets.entries()) {
    try {
      await hook(target, index);
    } catch (error) {
      const { row } = target;
      if (row === undefined || !(error instanceof LeaseholdError) || error.status >= 500) throw error;
      const { code, message, status, transient, details } = error;
      const options = { status, transient, details: { ...details, row }, cause: error };
      throw new LeaseholdError(code, `Row ${row}: ${message}`, options);
    }
  }
}
