import type { Fault, FieldType } from './field-type.ts';
import { withoutTrailingZeros } from './without-trailing-zeros.ts';

const CLOCK = '(?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(?:\\.\\d{1,9})?';
const TIME = new RegExp(`^${CLOCK}$`);
const INSTANT = new RegExp(`^(.{10})[T ]${CLOCK}(?:Z|[+-](?:0\\d|1[0-5]):[0-5]\\d)$`, 'i');
const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const FINEST_PRECISION = 6;

function isCalendarDate(text: string): boolean {
  const [, year = 0, month = 0, day = 0] = /^(\d{4})-(\d\d)-(\d\d)$/.exec(text)?.map(Number) ?? [];
  const leapDay = month === 2 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0;
  return year >= 1 && day >= 1 && day <= (DAYS_IN_MONTH[month - 1] ?? 0) + leapDay;
}

function precisionFault(text: string, precision: number): Fault {
  const digits = withoutTrailingZeros(/\.(\d+)/.exec(text)?.[1] ?? '').length;
  return digits > precision ? `must have at most ${precision} digits after the seconds.` : undefined;
}

export const dateType: FieldType = {
  kind: 'date',
  sqlType: 'date',
  schema: { type: 'string', format: 'date' },
  check: (value) =>
    typeof value === 'string' && isCalendarDate(value) ? undefined : 'must be a calendar date, written YYYY-MM-DD.',
};

export function timeType(precision = FINEST_PRECISION): FieldType {
  return {
    kind: 'time',
    sqlType: 'time',
    schema: { type: 'string', pattern: TIME.source },
    check: (value) =>
      typeof value === 'string' && TIME.test(value)
        ? precisionFault(value, FINEST_PRECISION)
        : 'must be a time of day, written HH:MM:SS.',
    fits: (value: string) => precisionFault(value, precision),
  };
}

/** Instants never become Dates, which would drop their microseconds. */
export function instantType(precision = FINEST_PRECISION): FieldType {
  return {
    kind: 'instant',
    sqlType: 'timestamptz',
    schema: { type: 'string', format: 'date-time' },
    check(value) {
      if (typeof value !== 'string' || !isCalendarDate(INSTANT.exec(value)?.[1] ?? '')) {
        return 'must be an instant with its offset, such as 2030-01-31T09:00:00Z.';
      }
      const year = new Date(value.toUpperCase().replace(' ', 'T')).getUTCFullYear();
      return year >= 1 && year <= 9999 ? precisionFault(value, FINEST_PRECISION) : 'must lie in the years 1 to 9999.';
    },
    fits: (value: string) => precisionFault(value, precision),
    // A plus that was not escaped in a URL arrives as a space.
    fromText: (text) => text.replace(/ (\d\d:\d\d)$/, '+$1'),
    select: (column) => `(${column} at time zone 'UTC')::text`,
    decode(text: string) {
      if (text[10] !== ' ') return text;
      const fraction = text.slice(20);
      return `${text.slice(0, 10)}T${text.slice(11, 19)}.${fraction.padEnd(fraction.length > 3 ? 6 : 3, '0')}Z`;
    },
  };
}
