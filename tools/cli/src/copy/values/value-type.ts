/** The engines between which tables are copied. */
export type Engine = 'mysql' | 'postgres';

/**
 * What a column can hold, in terms that both engines share. A value travels as text, in one form for each kind, which
 * is mostly the one that PostgreSQL writes. No number becomes a double unless it is one.
 */
export type ValueType =
  /** `flag` is MySQL's `tinyint(1)`. */
  | { kind: 'integer'; min: bigint; max: bigint; flag?: boolean; year?: boolean }
  /** `0` or `1`. */
  | { kind: 'boolean' }
  /** With all the digits of its scale. */
  | { kind: 'decimal'; precision?: number; scale?: number; unsigned?: boolean }
  /** As JavaScript writes the double that equals it. */
  | { kind: 'float'; single: boolean }
  /** A `padded` column loses trailing spaces. */
  | { kind: 'text'; characters?: number; bytes?: number; padded?: boolean; charset?: string }
  /** `\x` and lower-case hex. An `opaque` one is MySQL's own form of a geometry or a vector. */
  | { kind: 'binary'; bytes?: number; fixed?: boolean; opaque?: boolean }
  | { kind: 'bits'; length?: number; varying?: boolean }
  | { kind: 'date' }
  /** With no trailing zeros in its fraction. A `zoned` one is an instant, and is written in UTC. */
  | { kind: 'datetime'; precision: number; zoned: boolean }
  /** A `span` may be negative or longer than a day. */
  | { kind: 'time'; precision: number; span: boolean }
  /** A `verbatim` column keeps the document's text, and the others keep its meaning. */
  | { kind: 'json'; verbatim: boolean }
  /** `labels` is undefined where the server does not tell them exactly. */
  | { kind: 'enum' | 'set'; labels?: readonly string[] }
  | { kind: 'uuid' }
  /** The last two are PostgreSQL's alone. */
  | { kind: 'array'; labels?: readonly string[] }
  | { kind: 'other' };

/** The value types of one kind. */
export type OfKind<Kind extends ValueType['kind']> = ValueType & { kind: Kind };

/** A type of one engine. */
export interface Typed {
  readonly engine: Engine;
  /** As the engine's DDL writes it. */
  readonly type: string;
  readonly values: ValueType;
}

/** Gives a value as the target will give it back, or throws a `Misfit`. */
export type Convert = (value: string) => string;

/** The conversion of values that need none. */
export const asItIs: Convert = (value) => value;

/** The integers of a column with this many bits. */
export function integers(bits: number, unsigned = false): OfKind<'integer'> {
  const count = 2n ** BigInt(bits);
  return unsigned
    ? { kind: 'integer', min: 0n, max: count - 1n }
    : { kind: 'integer', min: -count / 2n, max: count / 2n - 1n };
}
