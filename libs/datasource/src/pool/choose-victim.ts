import type { Slot } from './lane.ts';
import type { Line } from './wait-queue.ts';

/** A new connection may work off its own database's line for this long, to repay the cost of opening it. */
const QUANTUM_MS = 50;
/** A connection idle for less than this is likely to be wanted again at once. */
const GRACE_MS = 100;
/** A line that has had no turn for this long takes whatever is idle. */
const PATIENCE_MS = 500;

/**
 * Picks an idle connection of another database to close, so that `line` can open one. Opening costs as much as a
 * hundred queries, so a connection moves only when it is unwanted, or when the shares are unfair.
 */
export function chooseVictim(idle: readonly Slot[], line: Line, now: number): Slot | undefined {
  const { claim, depth } = line.first;
  const share = claim.lane.size;
  const starved = now - line.turnAt > PATIENCE_MS;
  let victim: Slot | undefined;
  for (const slot of idle) {
    const { lane } = slot;
    const repaying = lane.waiting > 0 && now - slot.openedAt < QUANTUM_MS;
    const deserved = share === 0 || starved || share + 1 < lane.size || now - slot.idleSince > GRACE_MS;
    if (depth === 0 && (repaying || !deserved)) continue;
    if (!victim || slot.idleSince < victim.idleSince) victim = slot;
  }
  return victim;
}
