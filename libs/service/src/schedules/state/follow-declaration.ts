import type { InForce } from '../declarations.ts';
import { instantOf, wallClockAt } from '../time/time-zones.ts';
import { timingOf } from '../time/timing.ts';
import type { ScheduleState } from './schedule-state.ts';

/** The state of a tenant that begins with the first occurrence after `after`. */
export function firstState({ when, askedAt }: InForce, timeZone: string, after: number): ScheduleState {
  return {
    ...{ when, timeZone, after, nextAt: timingOf(when, timeZone).next(after), previousAt: null },
    ...{ paused: false, askedAt: null, seenAskedAt: askedAt, running: null, timer: null },
    ...{ lastRunAt: null, lastSkippedAt: null, lastFailure: null },
  };
}

/** Works out the next occurrence anew if the expression, the interval or the time zone has changed. */
export function followDeclaration(state: ScheduleState, { when, since }: InForce, timeZone: string, now: number) {
  if (state.when === when && state.timeZone === timeZone) return { ...state };
  const timing = timingOf(when, timeZone);
  // What was overdue at the change is still owed.
  const changedAt = Math.min(state.when === when ? now : since, (state.nextAt ?? Infinity) - 1);
  // A day that has had its run gets no second one in the new zone, and none goes without.
  const byTheDay = state.when === when && timing.byWallClock && state.previousAt !== null;
  const after = byTheDay
    ? instantOf(wallClockAt(state.after, state.timeZone), timeZone)
    : Math.max(state.after, changedAt);
  return { ...state, when, timeZone, after, nextAt: timing.next(after) };
}
