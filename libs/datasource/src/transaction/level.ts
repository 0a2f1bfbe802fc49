import type { EntityManager } from '@mikro-orm/sql';

/** What is kept or dropped as a whole: a transaction's own work, or that of one savepoint in it. */
export class Level {
  readonly afterCommit: (() => unknown)[] = [];
  em: EntityManager | undefined;
  ended = false;
  /** How many joined functions are running. */
  joined = 0;
  /** The failure of a joined function, whose writes cannot be undone apart from the rest. */
  spoiled: { cause: unknown } | undefined;
}
