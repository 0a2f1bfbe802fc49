import { Cron, CronPattern } from 'croner';
import { LruMap } from 'toad-cache';
import { instantOf, wallClockAt } from './time-zones.ts';

/** The occurrences of a schedule in one time zone. Instants are milliseconds since 1970. */
export interface Timing {
  /** Whether they are times of day, each of which comes once however the clocks are changed. */
  readonly byWallClock: boolean;
  /** The first occurrence after an instant, or null if there is none. */
  next(after: number): number | null;
}

/** Quartz writes steps as `0/5`. */
const SYNTAX = { sloppyRanges: true };

const timings = new LruMap<Timing>(2000);

/** `when` is a cron expression, or an interval in milliseconds. An expression that cannot be read throws. */
export function timingOf(when: string | number, zone: string): Timing {
  if (typeof when === 'number') return { byWallClock: false, next: (after) => (Math.floor(after / when) + 1) * when };
  const key = `${zone} ${when}`;
  let timing = timings.get(key);
  if (!timing) timings.set(key, (timing = remembering(cronTiming(when, zone))));
  return timing;
}

/** A zone's tenants all ask after the same few instants, at a start and at each occurrence. */
function remembering(timing: Timing): Timing {
  const answers = new LruMap<number | null>(8);
  return {
    ...timing,
    next(after) {
      let answer = answers.get(after);
      if (answer === undefined) answers.set(after, (answer = timing.next(after)));
      return answer;
    },
  };
}

function cronTiming(expression: string, zone: string): Timing {
  const everyHour = new CronPattern(expression, undefined, SYNTAX).hour.every(Boolean);
  const cron = new Cron(expression, { ...SYNTAX, ...(everyHour ? { timezone: zone } : { utcOffset: 0 }) });
  const next = (after: number) => cron.nextRun(new Date(after))?.getTime() ?? null;
  if (everyHour) return { byWallClock: false, next };
  // In a zone, croner drops or repeats some times of day, such as those of `30 2,14 * * *`. So it gets the bare clock.
  return {
    byWallClock: true,
    next(after) {
      for (let wall = next(wallClockAt(after, zone)); wall !== null; wall = next(wall)) {
        const instant = instantOf(wall, zone);
        if (instant > after) return instant;
      }
      return null;
    },
  };
}

/** The last occurrence up to `now`, given an earlier one. It bisects, since there may be millions in between. */
export function latestOccurrence(timing: Timing, first: number, now: number): number {
  let [latest, bound] = [first, now];
  while ((timing.next(latest) ?? Infinity) <= now) {
    const middle = Math.floor((latest + bound) / 2);
    const found = timing.next(middle) ?? Infinity;
    if (found <= now) latest = found;
    else bound = middle;
  }
  return latest;
}
