import { isDeepStrictEqual } from 'node:util';
import { toJson } from './json.ts';
import { numeralsOf, toBits, toBoolean, toDecimal, toFloat, toInteger } from './numbers.ts';
import { toBinary, toLabels, toNative, toText, toUuid } from './texts.ts';
import { toDate, toDatetime, toTime } from './times.ts';
import { asItIs, type Convert, type Typed, type ValueType } from './value-type.ts';

/** Whether a clock's times are to become instants, which takes a time zone. */
export function needsTimeZone(from: ValueType, to: ValueType): boolean {
  return to.kind === 'datetime' && to.zoned && !(from.kind === 'datetime' && from.zoned);
}

/** How values of one type become those of another. Undefined if none can. */
export function converterOf(source: Typed, target: Typed, toUtc = asItIs): Convert | undefined {
  const [from, to, { engine }] = [source.values, target.values, target];
  // An enum of MySQL may hold a value that is none of its labels.
  if (source.engine === engine && to.kind !== 'enum' && isDeepStrictEqual(from, to)) return asItIs;

  function fromNumerals(convert: Convert): Convert | undefined {
    const numerals = numeralsOf(from);
    return numerals === asItIs ? convert : numerals && ((value) => convert(numerals(value)));
  }

  switch (to.kind) {
    case 'integer':
      return fromNumerals(toInteger(from, to));
    case 'boolean':
      return fromNumerals(toBoolean);
    case 'decimal': {
      const isSame = from.kind === 'decimal' && from.scale === to.scale && from.precision === to.precision;
      return isSame && engine === 'postgres' ? asItIs : fromNumerals(toDecimal(from, to, engine));
    }
    case 'float':
      return fromNumerals(toFloat(from, to, engine));
    case 'bits':
      if (from.kind === 'bits' && (to.varying || (!from.varying && from.length === to.length))) return asItIs;
      return to.varying || (from.kind === 'bits' && from.varying) ? undefined : fromNumerals(toBits(to.length ?? 1));
    case 'text':
      return toText(from, to, engine);
    case 'binary':
      return toBinary(from, to);
    case 'date':
      return toDate(source, engine);
    case 'datetime':
      return toDatetime(source, to, engine, needsTimeZone(from, to) ? toUtc : asItIs);
    case 'time':
      return toTime(source, to, engine);
    case 'json':
      return toJson(from, to, engine);
    case 'enum':
    case 'set':
      return toLabels(from, to);
    case 'uuid':
      return toUuid(from);
    case 'array':
    case 'other':
      return toNative(source, to);
  }
}
