import { brief, Misfit } from './misfit.ts';
import { asItIs, type Convert, type Engine, type OfKind, type Typed } from './value-type.ts';

const DATE_AND_TIME = /^\d{4}-\d\d-\d\d(?: \d\d:\d\d:\d\d(?:\.\d{1,6})?)?$/;
const TIME = /^(-?)(\d{2,}):\d\d:\d\d(?:\.(\d+))?$/;
const MIDNIGHT = ' 00:00:00';
const MYSQL_INSTANTS = { first: '1970-01-01 00:00:01', last: '2038-01-19 03:14:07.999999' };

/** MySQL pads a fraction of a second with zeros, and PostgreSQL does not. */
export function withShortFraction(value: string): string {
  if (!value.includes('.')) return value;
  let end = value.length;
  while (value[end - 1] === '0') end--;
  return value.slice(0, value[end - 1] === '.' ? end - 1 : end);
}

const twoDigits = (text: string, at: number) => (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;

/** MySQL can store a date with zeros in it, and one such as 31 February. */
function requireRealDate(value: string): void {
  const year = twoDigits(value, 0) * 100 + twoDigits(value, 2);
  const month = twoDigits(value, 5);
  const day = twoDigits(value, 8);
  if (year === 0 || month === 0 || day === 0) throw new Misfit(`${value} is a zero date`, 'text', 'zero-date');
  if (day <= 28 && month <= 12) return;
  // The calendar repeats after 400 years, and Date.UTC takes small years for 19xx.
  const days = new Date(Date.UTC(2000 + (year % 400), month, 0)).getUTCDate();
  if (day > days || month > 12) throw new Misfit(`${value} is no day of the calendar`, 'text');
}

/** Gives dates and times whose day the engine can store. Undefined for a type that has none. */
function daysOf({ engine, values: { kind } }: Typed, target: Engine): Convert | undefined {
  if (kind !== 'date' && kind !== 'datetime' && kind !== 'text') return undefined;
  if (engine === target && kind !== 'text') return asItIs;
  return (value) => {
    if ((engine === 'postgres' || kind === 'text') && !DATE_AND_TIME.test(value))
      throw new Misfit(kind === 'text' ? 'it is text that is no date' : `it is ${value}`, 'text');
    if (target === 'postgres') requireRealDate(value);
    return kind === 'text' ? withShortFraction(value) : value;
  };
}

/** To dates. Undefined if the source has none. */
export function toDate(from: Typed, engine: Engine): Convert | undefined {
  const day = daysOf(from, engine);
  if (!day || from.values.kind === 'date') return day;
  return (value) => {
    const date = day(value).replace(/ 00:00:00(?!\.)/, '');
    if (!date.includes(':')) return date;
    throw new Misfit(`${value} has a time of day`, 'text');
  };
}

/** To dates with a time. `toUtc` is for a source with no zone and a target with one. */
export function toDatetime(from: Typed, to: OfKind<'datetime'>, engine: Engine, toUtc: Convert): Convert | undefined {
  const day = daysOf(from, engine);
  if (!day) return undefined;
  const hasTime = from.values.kind === 'datetime';
  const mayBeFiner = from.values.kind !== 'datetime' || from.values.precision > to.precision;
  return (given) => {
    let value = day(given);
    if (!hasTime && !value.includes(':')) value = value.replace(/^[\d-]{10,}/, `$&${MIDNIGHT}`);
    if (mayBeFiner) requirePrecision(given, /\.(\d+)/.exec(value)?.[1], to.precision);
    if (!to.zoned) return value;
    if (engine === 'postgres') return toUtc(value);
    if (value === `0000-00-00${MIDNIGHT}`) return value;
    requireRealDate(value);
    value = toUtc(value);
    if (value >= MYSQL_INSTANTS.first && value <= MYSQL_INSTANTS.last) return value;
    throw new Misfit(`${given} is outside the years 1970 to 2038`, 'datetime(6)');
  };
}

/** To times of day, and to spans of time. */
export function toTime(from: Typed, to: OfKind<'time'>, engine: Engine): Convert | undefined {
  if (from.values.kind !== 'time' && from.values.kind !== 'text') return undefined;
  return (value) => {
    const parts = TIME.exec(value);
    if (!parts && from.values.kind === 'text') throw new Misfit('it is text that is no time', 'text');
    if (!parts && engine === 'postgres' && to.span) return value;
    if (!parts) throw new Misfit(`${brief(value)} has days or months, whose length varies`, 'text');
    const short = withShortFraction(value);
    const [, sign, hours, fraction] = TIME.exec(short)!;
    requirePrecision(value, fraction, to.precision);
    if (!to.span && (sign || (Number(hours) >= 24 && short !== '24:00:00')))
      throw new Misfit(`${value} is no time of day`, 'interval');
    if (engine === 'mysql' && (Number(hours) > 838 || /^-?838:59:59\./.test(short)))
      throw new Misfit(`${value} is longer than 838:59:59`, 'text');
    return short;
  };
}

function requirePrecision(value: string, fraction = '', precision: number): void {
  if (fraction.length > precision)
    throw new Misfit(`${value} has more than ${precision} digits after the seconds`, 'text');
}
