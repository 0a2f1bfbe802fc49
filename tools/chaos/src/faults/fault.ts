import type { Stack } from '#stack';
import type { Random } from '../random.ts';
import type { Api } from '../workload/api.ts';
import type { Shop } from '../workload/ledger.ts';

/** All that a fault can reach. Every pid and address that it uses comes from `stack`. */
export interface Scene {
  stack: Stack;
  api: Api;
  shops: readonly Shop[];
  /** For files that last as long as the run. */
  folder: string;
  /** Ends the waiting for things to come back. */
  signal: AbortSignal;
}

export interface Fault {
  description: string;
  /** Faults with one target follow each other, and all others may overlap. */
  target: string;
  /** Does the harm, then repairs it. It may resolve to a note on how much it hit. */
  inflict(scene: Scene): Promise<string | void>;
}

/** Draws the particulars of one fault. `shops` is how many there are. */
export type FaultKind = (random: Random, shops: number) => Fault;
