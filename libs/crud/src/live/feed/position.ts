/** Where an entry stands among those of one window: its time, its table and its row's key. */
export type Place = readonly [at: string, table: string, key: string];

/**
 * How far a reader has got in a tenant's changes. Transactions commit in another order than they begin, so it is a
 * snapshot of the database and not a number. A window is what was committed between two snapshots.
 */
export interface Position {
  /** Snapshots can be compared only within one. A move, a restore and a restart of the server each begin another. */
  readonly epoch: string;
  /** The reader has all that this snapshot sees. */
  readonly from: string;
  /** It has a part of the next window too. */
  readonly within?: { readonly to: string; readonly after: Place };
}

/** The first transaction that had not ended when the snapshot was taken, nor any after it. It only grows. */
export function endOf(snapshot: string): number {
  return Number(snapshot.split(':', 2)[1]);
}
