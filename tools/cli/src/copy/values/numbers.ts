import { isExactNumber, withoutTrailingZeros } from '#core-internal';
import { brief, Misfit } from './misfit.ts';
import { asItIs, type Convert, type Engine, type OfKind, type ValueType } from './value-type.ts';

const NUMERAL = /^(-?)(\d+)(?:\.(\d+))?(?:[eE]([+-]?\d{1,6}))?$/;
const PLAIN_NUMERAL = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;
const NOT_FINITE = /^(?:NaN|-?Infinity)$/;

/** A numeral's sign and its digits on both sides of the point, with no exponent and no needless zero. */
export function digitsOf(numeral: string): { sign: string; whole: string; fraction: string } {
  const parts = NUMERAL.exec(numeral);
  if (!parts) throw new Misfit(NOT_FINITE.test(numeral) ? `it is ${numeral}` : 'it is too large a number', 'text');
  const [, sign = '', before = '', after = '', exponent = '0'] = parts;
  const point = before.length + Number(exponent);
  const digits = ('0'.repeat(Math.max(-point, 0)) + before + after).padEnd(point, '0');
  const whole = digits.slice(0, Math.max(point, 0)).replace(/^0+/, '');
  const fraction = withoutTrailingZeros(digits.slice(Math.max(point, 0)));
  return { sign: whole || fraction ? sign : '', whole: whole || '0', fraction };
}

/** The one text of a double. */
export const floatText = (value: number): string => (Object.is(value, -0) ? '-0' : String(value));

/** Gives the values of a type as numerals. Undefined if they are no numbers. */
export function numeralsOf({ kind }: ValueType): Convert | undefined {
  if (kind === 'integer' || kind === 'boolean' || kind === 'decimal' || kind === 'float') return asItIs;
  if (kind === 'bits') return (value) => BigInt(`0b0${value}`).toString();
  if (kind !== 'text' && kind !== 'enum') return undefined;
  return (value) => {
    if (PLAIN_NUMERAL.test(value)) return value;
    throw new Misfit('it is text that is no plain number', 'text');
  };
}

/** From numerals to integers. */
export function toInteger(from: ValueType, { min, max, year }: OfKind<'integer'>): Convert {
  if (!year && (from.kind === 'boolean' || (from.kind === 'integer' && from.min >= min && from.max <= max)))
    return asItIs;
  return (value) => {
    const { sign, whole, fraction } =
      from.kind === 'integer' ? { sign: '', whole: value, fraction: '' } : digitsOf(value);
    if (fraction) throw new Misfit(`${brief(value)} is no whole number`, 'text');
    const number = BigInt(sign + whole);
    if (number >= min && number <= max && !(year && number > 0n && number < 1901n)) return sign + whole;
    throw new Misfit(`${brief(value)} is out of its range`, whole.length <= 20 ? 'decimal(20,0)' : 'text');
  };
}

/** From numerals to `0` and `1`. */
export const toBoolean: Convert = (value) => {
  if (value === '0' || value === '1') return value;
  throw new Misfit(`${brief(value)} is neither 0 nor 1`, 'smallint');
};

/** From numerals to decimals. Both engines would round in silence. */
export function toDecimal(from: ValueType, to: OfKind<'decimal'>, engine: Engine): Convert {
  const { precision = Infinity, scale, unsigned } = to;
  const isPlain = from.kind !== 'float' && from.kind !== 'text' && from.kind !== 'enum';
  return (value) => {
    if (engine === 'postgres' && (value === 'NaN' || (scale === undefined && NOT_FINITE.test(value)))) return value;
    if (scale === undefined && isPlain) return value;
    const { sign, whole, fraction } = digitsOf(value);
    const places = scale ?? fraction.length;
    if (fraction.length > places) throw new Misfit(`${brief(value)} has more than ${places} decimal places`, 'text');
    const padded = fraction.padEnd(places, '0');
    if ((whole + padded).replace(/^0+/, '').length > precision || (sign && unsigned))
      throw new Misfit(`${brief(value)} is out of its range`, 'text');
    return `${sign}${whole}${padded && '.'}${padded}`;
  };
}

/** From numerals to floats. */
export function toFloat(from: ValueType, { single }: OfKind<'float'>, engine: Engine): Convert {
  if (from.kind === 'float' && engine === 'postgres' && (from.single || !single)) return asItIs;
  return (value) => {
    if (NOT_FINITE.test(value)) {
      if (engine === 'postgres') return value;
      throw new Misfit(`it is ${value}`, 'text');
    }
    const number = Number(value);
    const isExact = (from.kind === 'float' || isExactNumber(value)) && (!single || Math.fround(number) === number);
    if (isExact) return floatText(number);
    throw new Misfit(`${brief(value)} would be rounded`, from.kind === 'float' ? 'double precision' : 'text');
  };
}

/** From numerals to a fixed number of bits. */
export function toBits(length: number): Convert {
  return (value) => {
    const bits = /^\d+$/.test(value) && BigInt(value).toString(2);
    if (bits && bits.length <= length) return bits.padStart(length, '0');
    throw new Misfit(`${brief(value)} does not fit ${length} bit(s)`, 'text');
  };
}
