import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from 'leasehold/core';
import type { Scene } from './faults/fault.ts';
import type { PlannedFault } from './faults/plan-faults.ts';
import type { Customers } from './workload/customers.ts';
import type { Order } from './workload/plan-orders.ts';

export interface Storm {
  faults: readonly PlannedFault[];
  orders: readonly Order[];
  /** The time over which one fault's share of the orders is sent. */
  stepMs: number;
}

/**
 * Gives each fault an equal share of the orders, and strikes while that share is being sent, so that every fault meets
 * traffic on a slow machine as on a fast one. Resolves when all are repaired, to those that could not be.
 */
export async function runStorm(
  { faults, orders, stepMs }: Storm,
  customers: Customers,
  scene: Scene,
  log: (line: string) => void,
): Promise<string[]> {
  const failures: string[] = [];
  const underWay = new Map<string, Promise<void>>();

  async function strike(fault: PlannedFault, label: string): Promise<void> {
    await sleep(fault.moment * stepMs);
    log(`${label}: ${fault.description}`);
    try {
      const note = await fault.inflict(scene);
      log(`${label} is over${note ? ` (${note})` : ''}`);
    } catch (error) {
      failures.push(`${label} (${fault.description}): ${messageOf(error)}`);
      log(failures.at(-1)!);
    }
  }

  const shareStart = (index: number) => Math.round((index * orders.length) / faults.length);
  for (const [index, fault] of faults.entries()) {
    await underWay.get(fault.target);
    if (scene.signal.aborted) {
      failures.push(`The run ended before fault ${index + 1}.`);
      break;
    }
    underWay.set(fault.target, strike(fault, `Fault ${index + 1}`));
    await customers.send(orders.slice(shareStart(index), shareStart(index + 1)), stepMs);
  }
  await Promise.all(underWay.values());
  return failures;
}
