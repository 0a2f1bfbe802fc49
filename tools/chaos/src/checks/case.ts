import type { ShopEvidence } from '../inspection/evidence.ts';
import type { Shop } from '../workload/ledger.ts';
import type { FoldedBooking } from './fold-bookings.ts';

/** What one tenant's clients were told, what was found, and the bookings that its events add up to. */
export interface Case {
  told: Shop;
  found: ShopEvidence;
  bookings: readonly FoldedBooking[];
}

/** Compares two lists in any order. A repeat counts as a difference. */
export function* differences(what: string, expected: readonly object[], actual: readonly object[]): Iterable<string> {
  const surplus = new Map<string, number>();
  const count = (row: object, change: number) => {
    const text = JSON.stringify(row, Object.keys(row).sort());
    surplus.set(text, (surplus.get(text) ?? 0) + change);
  };
  for (const row of expected) count(row, -1);
  for (const row of actual) count(row, 1);
  for (const [text, extra] of surplus) {
    if (extra !== 0) yield `${what}: ${Math.abs(extra)} ${extra < 0 ? 'missing' : 'too many'} of ${text}`;
  }
}
