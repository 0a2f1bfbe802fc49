export const STEPS = ['stock', 'payment', 'shipping'] as const;

/** One contender of the saga suite. */
export interface Orders {
  /** Resolves when the order's end is committed. */
  order: () => Promise<void>;
  ended: () => number;
  /** How many rows each step has written. */
  writes: () => Promise<number[]>;
}
