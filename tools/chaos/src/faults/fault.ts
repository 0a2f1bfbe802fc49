import type { Stack } from '#stack';
import type { Violation } from '../checks/find-violations.ts';
import type { Random } from '../random.ts';
import type { Api } from '../workload/api.ts';
import type { Customers } from '../workload/customers.ts';
import type { Shop } from '../workload/ledger.ts';
import type { WebhookReceiver } from '../workload/webhook-receiver.ts';
import type { Safeguard } from './take-out.ts';

/** All that a fault can reach. Every pid and address that it uses comes from `stack`. */
export interface Scene {
  stack: Stack;
  api: Api;
  /** The tenants that have customers come first, and then their copies. */
  shops: Shop[];
  customers: Customers;
  receiver: WebhookReceiver;
  /** The one that the run is to do without. */
  without: Safeguard | undefined;
  /** For what can be checked only in the middle of a fault. */
  note: (check: Violation['check'], messages: readonly string[]) => void;
  log: (line: string) => void;
  /** For files that last as long as the run. */
  folder: string;
  /** Ends the waiting for things to come back. */
  signal: AbortSignal;
}

export interface Fault {
  description: string;
  /** Faults that share a target follow each other, and all others may overlap. */
  targets: readonly string[];
  /** Does the harm, then repairs it. It may resolve to a note on how much it hit. */
  inflict(scene: Scene): Promise<string | void>;
}

/** Draws the particulars of one fault. `shops` is how many there are. */
export type FaultKind = (random: Random, shops: number) => Fault;

export const tenantAt = (index: number) => `tenant-${index + 1}`;

export const ISOLATIONS = ['column', 'schema', 'database'] as const;
