import type { Slot } from './database-pool.ts';
import type { WaitList } from './wait-queue.ts';

/**
 * Each time is a multiple of what it takes to open a connection, within bounds. Fixed times would let a busy server,
 * where opening is slow, spend ever more of itself on opening.
 */
const TIMES = {
  /** A new connection may work off its own database's list for this long, to repay the cost of opening it. */
  quantum: { openings: 5, least: 50, most: 500 },
  /** A connection idle for less than this is likely to be wanted again at once. */
  grace: { openings: 10, least: 100, most: 3000 },
  /** A list that has had no turn for this long takes what is idle. */
  starvation: { openings: 50, least: 500, most: 3000 },
  /** A database's only connection stays for this long, unless the list has none: losing it means opening it again. */
  lastGrace: { openings: 100, least: 1000, most: 10_000 },
};

/**
 * Picks an idle connection of another database to close, so that `list` can open one. Opening costs as much as a
 * hundred queries, so a connection moves only when it is unwanted, or when the shares are unfair. `forNewcomer` says that
 * it is for a queue that has no share in its database's connections, however many those are.
 */
export function chooseVictim(
  idle: readonly Slot[],
  list: WaitList,
  now: number,
  openingMs: number,
  forNewcomer = false,
): Slot | undefined {
  const isPast = (since: number, { openings, least, most }: typeof TIMES.grace) =>
    now - since > Math.min(Math.max(openings * openingMs, least), most);
  const { request, depth } = list.waiters[0]!;
  const share = forNewcomer ? 0 : request.pool.size;
  const starved = isPast(list.turnAt, TIMES.starvation);
  let victim: Slot | undefined;
  for (const slot of idle) {
    const { pool, idleSince } = slot;
    const repaying = pool.waiting > 0 && !isPast(slot.openedAt, TIMES.quantum);
    const dispensable =
      pool.size === 1
        ? isPast(idleSince, TIMES.lastGrace)
        : starved || share + 1 < pool.size || isPast(idleSince, TIMES.grace);
    if (depth <= 0 && (repaying || !(share === 0 || dispensable))) continue;
    if (!victim || untilWanted(slot, now) > untilWanted(victim, now)) victim = slot;
  }
  return victim;
}

/** Leaves out the one connection that a busy database has ready for a neighbour, unless there are no others. */
export function exceptSpares(idle: readonly Slot[]): readonly Slot[] {
  const others = idle.filter(({ pool }) => pool.busy === 0 || pool.idle.length > 1);
  return others.length > 0 ? others : idle;
}

/**
 * A guess: what is left of its database's usual pause, or for how long it has outlasted that. Going by idle time alone
 * would close each connection just before its turn when more databases take turns than there are connections.
 */
function untilWanted({ pool, idleSince }: Slot, now: number): number {
  return Math.abs(idleSince + (pool.size === 1 ? pool.pause : 0) - now);
}
