import { memoize } from '#core-internal';
import type { Sql } from '../sql/statement.ts';

/** Where and as whom a piece of work runs. Never change one: make another. */
export interface Target {
  /** The name of a datasource or a group. */
  readonly datasource: string;
  /** Another database on the datasource's server. It needs no registration, and shares the server's budget. */
  readonly database?: string;
  /** One of the datasource's extra `logins`. The default is the URL's user. */
  readonly login?: string;
  /** PostgreSQL settings, made for one transaction only and sent in the same round trip as its first statement. */
  readonly settings?: Readonly<Record<string, string>>;
  /** A trusted SQL expression, evaluated right after the settings. It refuses the work by raising an error. */
  readonly guard?: string;
  /**
   * A statement that does the work of `guard` for all the targets of a shared transaction, at less cost. If it fails,
   * each is sent again by itself.
   * @internal For Leasehold's own code. It may change in any release.
   */
  readonly jointGuard?: (targets: readonly Target[]) => { sql: Sql; values: readonly unknown[] };
  /** When connections are short, queues take turns. By default, each distinct target has its own. A named one also keeps to a share. */
  readonly queue?: string;
  /**
   * Goes to the server itself, if the URL names both it and a pooler.
   * @internal For Leasehold's own code. It may change in any release.
   */
  readonly direct?: boolean;
  /**
   * Told how long each round trip took. One that several targets shared is divided among them.
   * @internal For Leasehold's own code. It may change in any release.
   */
  readonly onTrip?: (milliseconds: number) => void;
  /**
   * Told the code of each notice of Leasehold's own that the work raised, once that has ended. Targets that shared a
   * transaction are all told.
   * @internal For Leasehold's own code. It may change in any release.
   */
  readonly onNotice?: (code: string) => void;
  /**
   * Keeps prepared statements apart, for settings under which one statement needs different plans.
   * @internal For Leasehold's own code. It may change in any release.
   */
  readonly plans?: string;
  /**
   * Whose results the ORM's cache may give now, if that can change within a transaction.
   * @internal For Leasehold's own code. It may change in any release.
   */
  readonly viewer?: () => string;
  /**
   * One more setting, which only describes the work. Its value is asked for in the caller's context, so that all
   * requests can share one target.
   * @internal For Leasehold's own code. It may change in any release.
   */
  readonly note?: { readonly setting: string; value(): string };
}

/** Equal for equal targets. It freezes the target, since a later change would be hidden by what is cached. */
export const keyOf = memoize((target: Target) => {
  const { datasource, database, login, guard, settings = {} } = Object.freeze(target);
  const sorted = Object.entries(Object.freeze(settings)).sort(([left], [right]) => (left < right ? -1 : 1));
  return JSON.stringify([datasource, database, login, guard, sorted]);
});

export function isSameTarget(left: Target, right: Target): boolean {
  return left === right || keyOf(left) === keyOf(right);
}

export type TargetResolver = () => Target | Promise<Target>;
