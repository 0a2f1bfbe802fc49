import { isExactNumber } from 'leasehold/http';
import type { FieldType } from './field-type.ts';
import { withoutTrailingZeros } from './without-trailing-zeros.ts';

const MAX_DECIMAL_DIGITS = 1000;
const DECIMAL = /^-?(\d+)(?:\.(\d+))?$/;
const BIGINT = /^-?\d{1,19}$/;

export function numberFromText(text: string): unknown {
  return /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(text) && isExactNumber(text) ? Number(text) : text;
}

export function integerType(bits: 16 | 32): FieldType {
  const maximum = 2 ** (bits - 1) - 1;
  const minimum = -maximum - 1;
  return {
    kind: 'integer',
    sqlType: bits === 16 ? 'int2' : 'int4',
    schema: { type: 'integer', minimum, maximum },
    check: (value) =>
      typeof value === 'number' && Number.isInteger(value) && value >= minimum && value <= maximum
        ? undefined
        : `must be a whole number from ${minimum} to ${maximum}.`,
    fromText: numberFromText,
  };
}

export const bigintType: FieldType = {
  kind: 'bigint',
  sqlType: 'int8',
  schema: { type: 'string', pattern: BIGINT.source },
  inputSchema: {
    type: ['string', 'integer'],
    pattern: BIGINT.source,
    minimum: Number.MIN_SAFE_INTEGER,
    maximum: Number.MAX_SAFE_INTEGER,
  },
  check(value) {
    if (Number.isSafeInteger(value)) return undefined;
    if (Number.isInteger(value)) return 'is too large for a JSON number. Send it as a string.';
    const valid = typeof value === 'string' && BIGINT.test(value) && BigInt.asIntN(64, BigInt(value)) === BigInt(value);
    return valid ? undefined : 'must be a whole number of at most 64 bits, such as "9007199254740993".';
  },
};

export function decimalType(precision?: number, scale = 0): FieldType {
  const decimal: FieldType = {
    kind: 'decimal',
    sqlType: 'numeric',
    schema: { type: 'string', pattern: '^-?\\d+(\\.\\d+)?$' },
    check: (value) =>
      typeof value === 'string' && value.length <= MAX_DECIMAL_DIGITS && DECIMAL.test(value)
        ? undefined
        : 'must be a decimal in a string, with a point and no grouping, such as "1234.50".',
  };
  if (precision === undefined) return decimal;
  const wholeDigits = precision - scale;
  return {
    ...decimal,
    schema: { type: 'string', pattern: `^-?(?=\\d)0*\\d{0,${wholeDigits}}(\\.(?=\\d)\\d{0,${scale}}0*)?$` },
    fits(value: string) {
      const [, whole = '', fraction = ''] = DECIMAL.exec(value) ?? [];
      if (withoutTrailingZeros(fraction).length > scale) return `must have at most ${scale} digits after the point.`;
      const tooLong = whole.replace(/^0+/, '').length > wholeDigits;
      return tooLong ? `must have at most ${wholeDigits} digits before the point.` : undefined;
    },
  };
}

export function floatType(bits: 32 | 64): FieldType {
  return {
    kind: 'float',
    sqlType: bits === 32 ? 'float4' : 'float8',
    schema: { type: 'number' },
    check(value) {
      if (typeof value !== 'number' || !Number.isFinite(value)) return 'must be a number.';
      return bits === 64 || survivesAsReal(value) ? undefined : 'has more digits than a 32-bit float holds.';
    },
    fromText: numberFromText,
  };
}

/** PostgreSQL answers with the shortest digits that give the same `real`. */
function survivesAsReal(value: number): boolean {
  const real = Math.fround(value);
  for (let digits = 1; digits <= 9 && Number.isFinite(real); digits++) {
    const shortest = Number(real.toPrecision(digits));
    if (Math.fround(shortest) === real) return shortest === value;
  }
  return false;
}

const BOOLEANS = new Map([
  ['true', true],
  ['false', false],
]);

export const booleanType: FieldType = {
  kind: 'boolean',
  sqlType: 'boolean',
  schema: { type: 'boolean' },
  check: (value) => (typeof value === 'boolean' ? undefined : 'must be true or false.'),
  fromText: (text) => BOOLEANS.get(text.toLowerCase()) ?? text,
};
