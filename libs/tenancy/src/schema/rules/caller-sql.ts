import { quoteLiteral } from 'leasehold/datasource';
import type { Comparison } from './condition.ts';

/** The functions that read the caller. */
interface Readers {
  readonly hasRole: string;
  readonly reachesAll: string;
  readonly values: string;
}

/** The planner replaces these by what suits the statement. */
const INLINED: Readers = { hasRole: 'has_role', reachesAll: 'reaches_all', values: 'caller_values' };
/** These give the same, and take less to plan and to set up, and more to run. */
const CALLED: Readers = { hasRole: 'caller_has_role', reachesAll: 'caller_reaches_all', values: 'values_of_caller' };

/**
 * Worked out once for a statement, yet known to the planner. As a plain call it would run for each row that is
 * filtered, and as a subquery the planner could not tell a caller who sees few rows from one who sees most.
 */
export function once(write: (readers: Readers) => string, shortcuts = false, run = `(select ${write(INLINED)})`) {
  return `(case when leasehold.is_planning() then ${write(shortcuts ? CALLED : INLINED)} else ${run} end)`;
}

/** Whether the caller has the role. */
export const hasRole = (role: string, readers = INLINED) =>
  `leasehold.${readers.hasRole}(array[${quoteLiteral(role)}])`;

/** One of the caller's lists. With a role, it is null unless the caller has that. */
export function valuesSql({ key, type }: NonNullable<Comparison['caller']>, role?: string, readers = INLINED): string {
  const ofRole = role === undefined ? '' : `, ${quoteLiteral(role)}`;
  return `leasehold.${readers.values}(${quoteLiteral(key)}, null::${type}${ofRole})`;
}

/** True in a statement that names the roles which its caller lacks: only that rules out the empty list of roles. */
export const IS_MARKED = `not leasehold.may_have('{}')`;
