import { Misfit } from './misfit.ts';
import { asItIs, type Convert } from './value-type.ts';

const DAY_MS = 86_400_000;
const MOST_DAYS_KEPT = 50_000;
const OFFSET = /([+-])(\d\d):(\d\d)(?::(\d\d))?$/;

/** From the clock's time in a zone to UTC. It throws a RangeError for a zone that does not exist. */
export function fromTimeZone(timeZone: string): Convert {
  const format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  if (format.resolvedOptions().timeZone === 'UTC') return asItIs;

  function offsetAt(instant: number): number {
    const [, sign, hours = 0, minutes = 0, seconds = 0] = OFFSET.exec(format.format(instant)) ?? [];
    return (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  }

  // Asking Intl takes longer than copying a row.
  const offsetsByDay = new Map<number, number[]>();
  function offsetsAround(clock: number): number[] {
    const day = Math.floor(clock / DAY_MS);
    if (offsetsByDay.size > MOST_DAYS_KEPT) offsetsByDay.clear();
    if (!offsetsByDay.has(day))
      offsetsByDay.set(day, [...new Set([day - 1, day + 2].map((at) => offsetAt(at * DAY_MS)))]);
    return offsetsByDay.get(day)!;
  }

  return (value) => {
    if (value.endsWith('infinity')) return value;
    const clock = value.endsWith('BC') ? NaN : Date.parse(`${value.slice(0, 10)}T${value.slice(11, 19)}Z`);
    if (Number.isNaN(clock)) throw new Misfit(`${value} is outside the years in which ${timeZone} is applied`);
    const offsets = offsetsAround(clock);
    const fitting = offsets.length === 1 ? offsets : offsets.filter((offset) => offsetAt(clock - offset) === offset);
    if (fitting.length !== 1)
      throw new Misfit(`clocks in ${timeZone} showed ${value} ${fitting.length === 0 ? 'at no time' : 'twice'}`);
    const instant = new Date(clock - fitting[0]!).toISOString();
    if (!/^(?!0000)\d{4}-/.test(instant)) throw new Misfit(`${value} is outside the years 1 to 9999 in UTC`);
    return `${instant.slice(0, 10)} ${instant.slice(11, 19)}${value.slice(19)}`;
  };
}
