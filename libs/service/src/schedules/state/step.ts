import type { InForce } from '../declarations.ts';
import type { Run } from '../schedule-messages.ts';
import { delayWithin } from '../time/spread.ts';
import { latestOccurrence, timingOf } from '../time/timing.ts';
import { followDeclaration } from './follow-declaration.ts';
import type { Change, ScheduleState, Timer } from './schedule-state.ts';

/** A schedule that rests or waits is looked at no more often, and a run is not sent again sooner. */
const CHECK_MS = 60_000;
/** An expression can name a year that is further off than a message can be delayed. */
const LONGEST_TIMER_MS = 50 * 365 * 86_400_000;
const MAX_REASON_LENGTH = 500;

/** What a step goes by, besides the state. */
export interface Facts {
  schedule: InForce;
  tenant: string;
  timeZone: string;
  suspended: boolean;
  /** In milliseconds. */
  spread: number;
  now: number;
}

/** Sees to it that the right timer is set. It starts nothing: timers rest after a restore, and so must schedules. */
export function arm(before: ScheduleState, facts: Facts): ScheduleState {
  const state = takeIn(before, facts);
  const wanted = wantedTimer(state, facts);
  // A timer that finds the schedule resting costs no more than replacing it would.
  const willDo = state.timer && wanted && (wanted.aim === null || wanted.aim === state.timer.aim);
  return willDo ? state : { ...state, timer: wanted };
}

/** The state's timer has fired. Starts at most one run, and sets the next timer. */
export function fire(before: ScheduleState, facts: Facts): Change {
  const { now } = facts;
  const state = takeIn(before, facts);
  let send = start(state, facts);
  if (send) state.running = { run: send, startedAt: now, sentAt: now };
  else if (state.running && now - state.running.sentAt >= CHECK_MS) {
    // An archive lacks the messages that were on their way. The inbox drops this one if it is not needed.
    send = state.running.run;
    state.running = { ...state.running, sentAt: now };
  }
  return { state: { ...state, timer: wantedTimer(state, facts) }, ...(send && { send }) };
}

/** A run has succeeded, was passed over, or is parked with a reason. */
export type RunEnd = 'ran' | 'skipped' | { reason: string };

/** Notes how a run has ended, and sets a timer at once for whatever waits for it. */
export function endRun(before: ScheduleState, id: string, end: RunEnd, now: number): ScheduleState {
  const state = { ...before };
  if (end === 'skipped') state.lastSkippedAt = now;
  else if (end !== 'ran') state.lastFailure = { id, at: now, reason: storable(end.reason) };
  else {
    state.lastRunAt = now;
    if (state.lastFailure?.id === id) state.lastFailure = null;
  }
  if (state.running?.run.id !== id) return state;
  const isWaitedFor = state.askedAt !== null || state.timer?.aim === null;
  return { ...state, running: null, timer: isWaitedFor ? { id: null, dueAt: now, aim: now } : state.timer };
}

/** JSON in PostgreSQL takes neither NUL nor half a character. */
const storable = (reason: string) => reason.slice(0, MAX_REASON_LENGTH).replaceAll('\0', '').toWellFormed();

function takeIn(before: ScheduleState, { schedule, tenant, timeZone, suspended, spread, now }: Facts): ScheduleState {
  const state = followDeclaration(before, schedule, timeZone, now);
  const { askedAt, name } = schedule;
  if (askedAt !== null && askedAt > (state.seenAskedAt ?? 0)) {
    state.seenAskedAt = askedAt;
    if (!state.paused) state.askedAt ??= askedAt + delayWithin(spread, tenant, name, askedAt);
  }
  if (suspended) state.askedAt = null;
  return state;
}

function start(state: ScheduleState, facts: Facts): Run | undefined {
  const { schedule, now } = facts;
  const { askedAt, nextAt, previousAt, timeZone } = state;
  const runAt = (scheduledAt: number, manual: boolean): Run => {
    const id = `${schedule.name}/${new Date(scheduledAt).toISOString()}${manual ? '/manual' : ''}`;
    return { id, schedule: schedule.name, scheduledAt, previousAt, timeZone, manual };
  };
  const busy = isBusy(state, facts);
  if (!busy && askedAt !== null && askedAt <= now) {
    state.askedAt = null;
    return runAt(askedAt, true);
  }
  if (nextAt === null || nextAt > now || rests(state, facts)) return undefined;
  // What was due before the run began does not overlap with it, but queues for it.
  if (busy && (schedule.overlap === 'wait' || nextAt <= state.running!.startedAt)) return undefined;

  const timing = timingOf(schedule.when, timeZone);
  const occurrence = schedule.missed === 'all' && !busy ? nextAt : latestOccurrence(timing, nextAt, now);
  const tooLate = schedule.missed === 'none' && now - dueAt(occurrence, facts) > schedule.lateAfter;
  state.after = occurrence;
  state.nextAt = timing.next(occurrence);
  if (busy || tooLate || occurrence > nextAt) state.lastSkippedAt = now;
  if (busy || tooLate) return undefined;
  state.previousAt = occurrence;
  return runAt(occurrence, false);
}

function wantedTimer(state: ScheduleState, facts: Facts): Timer | null {
  const { askedAt, nextAt, running } = state;
  const { schedule, timeZone, now } = facts;
  const busy = isBusy(state, facts);
  const timers: Timer[] = [];
  if (askedAt !== null && !busy) timers.push({ id: null, dueAt: askedAt, aim: askedAt });
  if (nextAt !== null) {
    const queues = busy && nextAt <= (schedule.overlap === 'wait' ? now : running!.startedAt);
    if (queues || rests(state, facts)) {
      // Whatever ends the wait sets a timer. This one is for when that is lost.
      const coming = timingOf(schedule.when, timeZone).next(now);
      // Past the last occurrence, each wait is as long as all before it, so a pause that never ends costs next to nothing.
      const check = coming === null ? now + (now - nextAt) : dueAt(coming, facts);
      timers.push({ id: null, dueAt: Math.max(check, now + CHECK_MS), aim: null });
    } else timers.push({ id: null, dueAt: dueAt(nextAt, facts), aim: nextAt });
  }
  const [first] = timers.sort((one, other) => one.dueAt - other.dueAt);
  return first ? { ...first, dueAt: Math.min(first.dueAt, now + LONGEST_TIMER_MS) } : null;
}

/** The spread ends half-way to the following occurrence, or it would make tenants miss this one. */
function dueAt(occurrence: number, { schedule, tenant, timeZone, spread }: Facts): number {
  if (spread === 0) return occurrence;
  const gap = (timingOf(schedule.when, timeZone).next(occurrence) ?? Infinity) - occurrence;
  return occurrence + delayWithin(Math.min(spread, gap / 2), tenant, schedule.name, occurrence);
}

const isBusy = ({ running }: ScheduleState, { schedule }: Facts) => running !== null && schedule.overlap !== 'allow';

/** Whether no occurrence may start. */
export function rests(state: Pick<ScheduleState, 'paused'>, facts: Pick<Facts, 'schedule' | 'suspended'>): boolean {
  return facts.suspended || facts.schedule.paused || state.paused;
}
