import { selectSql, type Fault, type FieldType } from './field-type.ts';

function elementFault(values: readonly unknown[], fault: (value: unknown) => Fault): Fault {
  for (const [index, value] of values.entries()) {
    const found = fault(value);
    if (found) return `at index ${index} ${found}`;
  }
  return undefined;
}

export function arrayType(element: FieldType): FieldType {
  // The driver would read arrays of decimals as floats, and arrays of dates in the local time zone.
  const selected = `${selectSql(element, 'e')}${element.schema.type === 'string' ? '::text' : ''}`;
  return {
    kind: 'array',
    element,
    sqlType: `${element.sqlType}[]`,
    cast: element.cast && `${element.cast}[]`,
    schema: { type: 'array', items: element.schema },
    inputSchema: { type: 'array', items: element.inputSchema ?? element.schema },
    check: (value) => (Array.isArray(value) ? elementFault(value, (one) => element.check(one)) : 'must be an array.'),
    fits: (values: unknown[]) => elementFault(values, (one) => element.fits?.(one)),
    select: (column) => `case when ${column} is not null then array(select ${selected} from unnest(${column}) e) end`,
    decode: (values: unknown[]) => values.map((one) => (one !== null && element.decode ? element.decode(one) : one)),
  };
}
