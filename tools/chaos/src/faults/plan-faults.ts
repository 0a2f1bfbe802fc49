import { Random } from '../random.ts';
import { databaseFaults } from './database-faults.ts';
import type { Fault } from './fault.ts';
import { kafkaFaults } from './kafka-faults.ts';
import { serviceFaults } from './service-faults.ts';

const KINDS = { ...serviceFaults, ...kafkaFaults, ...databaseFaults };

export type KindName = keyof typeof KINDS;
export const KIND_NAMES = Object.keys(KINDS) as KindName[];

/** These come up more often than the others once each kind has had its turn. */
const FAVOURED: KindName[] = ['kill-service', 'freeze-service', 'cut-postgres', 'cut-kafka', 'move-tenant'];

/** So many other faults come between two with one target, where the plan allows it. */
const SPACING = 3;

export interface PlannedFault extends Fault {
  kind: KindName;
  /** How far into its share of the orders it strikes, from 0 to 1. */
  moment: number;
}

/** Every one of `kinds` is drawn once before any is drawn twice. */
export function planFaults(seed: number, count: number, kinds: readonly KindName[], shops: number): PlannedFault[] {
  const random = new Random(seed, 'faults');
  const names = random.shuffle(kinds).slice(0, count);
  const weighted = [...kinds, ...kinds.filter((kind) => FAVOURED.includes(kind)).flatMap((kind) => [kind, kind])];
  while (names.length < count) names.push(random.pick(weighted));
  const deck = random
    .shuffle(names)
    .map((kind) => ({ ...KINDS[kind](random, shops), kind, moment: 0.2 + 0.5 * random.fraction() }));

  const plan: PlannedFault[] = [];
  while (deck.length > 0) {
    const recent = plan.slice(-SPACING).map(({ target }) => target);
    const rested = deck.filter(({ target }) => !recent.includes(target));
    // A target with so many faults left that they barely fit goes first, or they would all queue up at the end.
    const isCrowded = ({ target }: Fault) =>
      deck.filter((other) => other.target === target).length * (SPACING + 1) > deck.length;
    const next = rested.find(isCrowded) ?? rested[0] ?? deck[0]!;
    plan.push(...deck.splice(deck.indexOf(next), 1));
  }
  return plan;
}
