import type { PoolSettings } from '../datasource/pool-settings.ts';
import { control, type Step } from '../engine/engine.ts';
import { LocalSettings } from '../engine/postgres/local-settings.ts';
import { transactionSteps } from '../engine/postgres/transaction-steps.ts';
import { prepared } from '../sql/statement.ts';
import type { Query } from './database.ts';
import { isSameTarget, type Target } from './target.ts';

/** One caller's part of a shared transaction. */
export interface Member {
  target: Target;
  queries: readonly Query[];
  purpose: 'write' | 'read';
  /** Whether the queries are safe to send twice. */
  reads?: boolean;
}

/** `note` is the value of the target's note, which can be had only in the member's own context. */
export type Joined = Member & { note?: string };

/** One member that waits for a lock must neither hold up the others nor draw their rows into a deadlock. */
const LOCK_TIMEOUT = '10ms';

/** For fewer targets, one more statement costs what it saves. */
const MIN_JOINT = 3;

// A deferred trigger has to run under its own member's settings, not under those of the last one. Without BEGIN, the
// server would log a warning for each group.
const BEFORE_WRITES = [control(prepared('begin')), control(prepared('set constraints all immediate'))];

/** One transaction for members with the same search path, each preceded by its settings and its guard, or all by a joint one. */
export function groupSteps(members: readonly Joined[], pool: PoolSettings): Step[] {
  const writes = members[0]!.purpose === 'write';
  const steps = writes ? [...BEFORE_WRITES] : [];
  const targets = members
    .map(({ target }) => target)
    .filter((target, at) => at === 0 || !isSameTarget(target, members[at - 1]!.target));
  const joint = targets.length >= MIN_JOINT ? targets[0]!.jointGuard?.(targets) : undefined;
  let last: Target | undefined;
  let noted: string | undefined;
  for (const { target, queries, note = '', reads } of members) {
    const guard = joint ? undefined : target.guard;
    if (!last) {
      const settings = new LocalSettings().ofPool(pool).set('lock_timeout', LOCK_TIMEOUT).ofTarget(target, note);
      if (!writes) settings.set('transaction_read_only', 'on');
      steps.push(...settings.steps(guard));
      if (joint) steps.push({ ...joint, kind: 'silent' });
      noted = note;
    } else if (!isSameTarget(target, last)) {
      // Unlike the first, these run under the members' search path. A statement that ran under both would be planned
      // again at each change.
      steps.push(...new LocalSettings().ofTarget(target, note, 'search_path').steps(guard, 'silent'));
      noted = note;
    } else if (target.note && note !== noted && !reads) {
      steps.push(...new LocalSettings().set(target.note.setting, (noted = note)).steps(undefined, 'silent'));
    }
    steps.push(...queries);
    last = target;
  }
  if (writes) steps.push(transactionSteps.commit);
  return steps;
}
