import { arrayType } from './array-type.ts';
import type { FieldType } from './field-type.ts';
import { jsonType } from './json-type.ts';
import { bigintType, booleanType, decimalType, floatType, integerType } from './number-types.ts';
import { enumType, fixedTextType, otherType, textType, uuidType } from './text-types.ts';
import { dateType, instantType, timeType } from './time-types.ts';

const TYPES: [names: RegExp, make: (size?: number, scale?: number) => FieldType][] = [
  [/^(text|varchar|character varying)$/, textType],
  [/^(char|character)$/, (length = 1) => fixedTextType(length)],
  [/^(smallint|int2|smallserial)$/, () => integerType(16)],
  [/^(int|integer|int4|serial)$/, () => integerType(32)],
  [/^(bigint|int8|bigserial)$/, () => bigintType],
  [/^(numeric|decimal)$/, decimalType],
  [/^(real|float4)$/, () => floatType(32)],
  [/^(double precision|float8)$/, () => floatType(64)],
  [/^(boolean|bool)$/, () => booleanType],
  [/^uuid$/, () => uuidType],
  [/^date$/, () => dateType],
  [/^time$/, timeType],
  [/^(timestamptz|timestamp with time zone)$/, instantType],
  [/^jsonb?$/, () => jsonType],
];

/** The field type for a column type as MikroORM writes it, such as `numeric(12,2)` or `text[]`. */
export function typeOfColumn(columnType: string, enumItems?: readonly unknown[]): FieldType {
  if (columnType.endsWith('[]')) {
    const element = typeOfColumn(columnType.slice(0, -2), enumItems);
    return element.kind === 'json' || element.kind === 'array' ? otherType(columnType) : arrayType(element);
  }
  const name = columnType.replace(/\s*\(.*\)/, '').toLowerCase();
  const modifiers = /\((.*)\)/.exec(columnType)?.[1]?.split(',').map(Number) ?? [];
  const type = TYPES.find(([names]) => names.test(name))?.[1](...modifiers) ?? otherType(columnType);
  return enumItems?.length ? enumType(type, enumItems) : type;
}
