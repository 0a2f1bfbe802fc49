import { messageOf, suggest, toMilliseconds, type Duration } from 'leasehold/core';
import type { Transaction } from 'leasehold/datasource';
import { serviceError } from '../errors.ts';
import type { Occurrence, ScheduleOptions } from './schedules.ts';
import { readTimeZone } from './time/time-zones.ts';
import { timingOf } from './time/timing.ts';

/** What decides when a schedule runs. It is stored, so that instances of two versions go by the same one. */
export interface Declaration extends Required<Pick<ScheduleOptions, 'per' | 'missed' | 'overlap'>> {
  /** A cron expression, or an interval in milliseconds. */
  when: string | number;
  /** Null if each tenant has its own. */
  timeZone: string | null;
  spread: number | null;
  lateAfter: number;
}

/** A schedule as `setup` gave it. */
export interface AddedSchedule {
  options: ScheduleOptions;
  work: (occurrence: Occurrence, tx: Transaction) => unknown;
}

/** A schedule that this instance can run. */
export interface OwnSchedule extends AddedSchedule {
  declaration: Declaration;
}

const OPTIONS = [
  ...['name', 'description', 'cron', 'every', 'per', 'timeZone', 'missed', 'lateAfter', 'overlap', 'spread'],
  ...['retries', 'backoff', 'timeout', 'transaction'],
];
const MAX_SCHEDULES = 200;

/** Checks what `setup` has added, and gives it by name. */
export function readSchedules(added: readonly AddedSchedule[], keepsTenants: boolean): Map<string, OwnSchedule> {
  const own = new Map<string, OwnSchedule>();
  for (const { options, work } of added) {
    const { name } = options;
    try {
      if (typeof name !== 'string' || name.length > 100 || !/^[a-z0-9]+(-[a-z0-9]+)*$/.test(name))
        refuse('Write its name in kebab-case, such as nightly-report, in up to 100 characters.');
      if (own.has(name)) refuse('Another schedule has this name. Rename one.');
      if (own.size === MAX_SCHEDULES) refuse(`A service has at most ${MAX_SCHEDULES} schedules. Join some.`);
      if (typeof work !== 'function') refuse('Give its work as a function, after the options.');
      const declaration = readDeclaration(options);
      if (declaration.per === 'tenant' && !keepsTenants) refuse("The service keeps no tenants. Add per: 'platform'.");
      checkAttempts(options);
      own.set(name, { options, work, declaration });
    } catch (cause) {
      throw serviceError('schedule-invalid', `The schedule "${name}" cannot be used. ${messageOf(cause)}`, { cause });
    }
  }
  return own;
}

function readDeclaration(options: ScheduleOptions): Declaration {
  const { timeZone: given = 'UTC', spread, lateAfter = '5m' } = options;
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (unknown !== undefined) refuse(`There is no option "${unknown}".${suggest(unknown, OPTIONS)}`);
  const ofTenant = typeof given === 'function' || (typeof given === 'object' && given !== null);
  const timeZone = ofTenant ? null : readTimeZone(given);
  if (timeZone === undefined) refuse(`${JSON.stringify(given)} is no time zone. Use a name such as Europe/Berlin.`);
  return {
    when: readWhen(options),
    timeZone,
    per: oneOf('per', options.per, ['tenant', 'platform']),
    missed: oneOf('missed', options.missed, ['latest', 'all', 'none']),
    overlap: oneOf('overlap', options.overlap, ['wait', 'skip', 'allow']),
    spread: spread === undefined ? null : between('spread', spread, '0s', '1d'),
    lateAfter: between('lateAfter', lateAfter, '1s', '3650d'),
  };
}

function readWhen({ cron, every }: ScheduleOptions): string | number {
  if ((cron === undefined) === (every === undefined)) refuse('Give either cron or every.');
  if (every !== undefined) return between('every', every, '1s', '3650d');
  const expression = String(cron).trim().replaceAll(/\s+/g, ' ');
  try {
    // From 1970, since one that has merely run out must not keep the service from starting.
    if (timingOf(expression, 'UTC').next(0) !== null) return expression;
  } catch (error) {
    refuse(`"${expression}" is no cron expression, as "0 7 * * MON-FRI" is. ${messageOf(error)}`);
  }
  refuse(`"${expression}" names a day that never comes.`);
}

function checkAttempts({ retries = 0, backoff, timeout = '5m' }: ScheduleOptions): void {
  if (!Number.isInteger(retries) || retries < 0 || retries > 1_000_000)
    refuse('retries must be a whole number from 0 to 1,000,000.');
  between('timeout', timeout, '1ms', '24d');
  if (backoff) for (const end of ['initial', 'max'] as const) between(`backoff.${end}`, backoff[end], '0s', '3650d');
}

/** The first value is the default. */
function oneOf<Value extends string>(option: string, given: Value | undefined, values: readonly Value[]): Value {
  if (given !== undefined && !values.includes(given)) refuse(`${option} must be one of ${values.join(', ')}.`);
  return given ?? values[0]!;
}

function between(option: string, given: Duration, least: string, most: string): number {
  const milliseconds = toMilliseconds(given);
  if (milliseconds >= toMilliseconds(least) && milliseconds <= toMilliseconds(most)) return milliseconds;
  refuse(`${option} must be from ${least} to ${most}.`);
}

function refuse(problem: string): never {
  throw new Error(problem);
}
