import type { Column } from '../table.ts';
import { integers, type ValueType } from '../values/value-type.ts';

const INTEGER_BITS: Record<string, number> = {
  smallint: 16,
  int2: 16,
  integer: 32,
  int: 32,
  int4: 32,
  bigint: 64,
  int8: 64,
};
const INTEGER_TYPES = ['smallint', 'integer', 'bigint'];
const MOST_VARCHAR = 10_485_760;

/** Reads a type as `format_type` writes it, or as a person does. */
export function parsePostgresType(type: string): ValueType {
  const sizes = /\(([\d, ]+)\)/.exec(type)?.[1]?.split(',').map(Number) ?? [];
  const [size, scale] = sizes;
  const name = type
    .toLowerCase()
    .replace(/ *\([\d, ]+\)/, '')
    .trim();
  if (Object.hasOwn(INTEGER_BITS, name)) return integers(INTEGER_BITS[name]!);
  switch (name) {
    case 'boolean':
    case 'bool':
      return { kind: 'boolean' };
    case 'numeric':
    case 'decimal':
      return size === undefined ? { kind: 'decimal' } : { kind: 'decimal', precision: size, scale: scale ?? 0 };
    case 'real':
    case 'float4':
      return { kind: 'float', single: true };
    case 'double precision':
    case 'float8':
      return { kind: 'float', single: false };
    case 'text':
    case 'citext':
    case 'character varying':
    case 'varchar':
      return { kind: 'text', characters: size };
    case 'character':
    case 'char':
      return { kind: 'text', characters: size ?? 1, padded: true };
    case 'bytea':
      return { kind: 'binary' };
    case 'bit':
      return { kind: 'bits', length: size ?? 1 };
    case 'bit varying':
    case 'varbit':
      return { kind: 'bits', length: size, varying: true };
    case 'date':
    case 'uuid':
      return { kind: name };
    case 'timestamp':
    case 'timestamp without time zone':
      return { kind: 'datetime', precision: size ?? 6, zoned: false };
    case 'timestamptz':
    case 'timestamp with time zone':
      return { kind: 'datetime', precision: size ?? 6, zoned: true };
    case 'time':
    case 'time without time zone':
    case 'interval':
      return { kind: 'time', precision: size ?? 6, span: name === 'interval' };
    case 'json':
    case 'jsonb':
      return { kind: 'json', verbatim: name === 'json' };
    default:
      return { kind: name.endsWith('[]') ? 'array' : 'other' };
  }
}

/** The type for a column of MySQL. An enum with known labels gets a type of its own instead. */
export function postgresTypeFor({ values }: Column): string | undefined {
  switch (values.kind) {
    case 'integer':
      if (values.flag) return 'boolean';
      return INTEGER_TYPES.find((name) => values.max <= integers(INTEGER_BITS[name]!).max) ?? 'numeric(20,0)';
    case 'decimal':
      return `numeric(${values.precision},${values.scale})`;
    case 'float':
      return values.single ? 'real' : 'double precision';
    case 'text':
      // PostgreSQL's char gives its padding back, which MySQL's does not.
      return values.characters && values.characters <= MOST_VARCHAR ? `varchar(${values.characters})` : 'text';
    case 'binary':
      return 'bytea';
    case 'bits':
      return values.length === 1 ? 'boolean' : `bit(${values.length})`;
    case 'date':
      return 'date';
    case 'datetime':
      return `${values.zoned ? 'timestamptz' : 'timestamp'}(${values.precision})`;
    case 'time':
      return `time(${values.precision})`;
    case 'json':
      return 'jsonb';
    case 'enum':
      return 'text';
    case 'set':
      return 'text[]';
    default:
      return undefined;
  }
}
