import { AsyncLocalStorage } from 'node:async_hooks';
import type { Transaction } from '../database/database.ts';
import type { ManagedTransaction } from './managed-transaction.ts';
import type { Level } from './level.ts';

/** One step of the nesting of transactions, savepoints and sessions around the running code. */
export interface Frame {
  readonly parent: Frame | undefined;
  readonly transaction: ManagedTransaction | undefined;
  readonly level: Level | undefined;
  /** What this step keeps a connection for, if anything. */
  readonly holder: { readonly holdsConnection: boolean } | undefined;
}

export const frames = new AsyncLocalStorage<Frame | undefined>();

/** How many connections the callers hold, and cannot give back until this work is done. */
export function depthOf(frame: Frame | undefined): number {
  let depth = 0;
  for (; frame; frame = frame.parent) if (frame.holder?.holdsConnection) depth++;
  return depth;
}

/** The transaction in scope. In work that has outlived it, every use of it is an error. */
export function currentTransaction(): Transaction | undefined {
  return frames.getStore()?.transaction;
}

/** Runs `work` as if no transaction were in scope: its statements use other connections, and commit at once. */
export function outsideTransaction<T>(work: () => T): T {
  const parent = frames.getStore();
  if (!parent?.transaction) return work();
  return frames.run({ parent, transaction: undefined, level: undefined, holder: undefined }, work);
}
