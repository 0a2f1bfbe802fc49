import Type from 'typebox';
import { IS_ID } from './lower-case-ids.ts';

const MONEY = '^-?\\d{1,40}(\\.\\d{1,20})?$';
// PostgreSQL has no year 0 and no offset of 16 hours, and JavaScript has no leap second.
const DATE = '^(?!0000)';
const INSTANT = '^(?!0000).{17}[0-5][\\d.]+([Zz]|[+-](0\\d|1[0-5]):\\d\\d)$';

/** An exact amount as a decimal string, never a JSON number. */
export const Money = Type.String({
  pattern: MONEY,
  description: 'Must be a decimal in a string, such as "12.50".',
  examples: ['12.50'],
});
/** A day with no time and no zone: `YYYY-MM-DD`. */
export const CalendarDate = Type.String({ format: 'date', pattern: DATE, examples: ['2030-01-31'] });
/** A moment, in RFC 3339 with its offset. */
export const Instant = Type.String({ format: 'date-time', pattern: INSTANT, examples: ['2030-01-31T09:30:00Z'] });
/**
 * A UUID. Under strict validation a handler gets it in lower case, as `newId` and PostgreSQL write it, also from inside
 * objects, arrays and unions. Ids of streams and sagas are compared as text, so the case matters to them.
 */
export const Uuid = Type.String({ format: 'uuid', [IS_ID]: true });
/** An id in a path: like `Uuid`, but other text passes unchanged, so that a malformed id is a 404 like any unknown one. */
export const PathId = Type.String({ [IS_ID]: true });
/** A length of time above zero: milliseconds, or a number with a unit. Core's `toMilliseconds` reads it. */
export const TimeSpan = Type.Union(
  [
    Type.Integer({ minimum: 1, maximum: 2 ** 31 - 1 }),
    Type.String({ pattern: '^(?=.*[1-9])\\s*\\d{1,6}(\\.\\d{1,3})?\\s*([mM][sS]|[smhdSMHD])\\s*$', examples: ['30s'] }),
  ],
  {
    description: 'Must be a length of time with its unit, such as 500ms, 30s, 5m, 2h or 7d. A number is milliseconds.',
  },
);
