export type JsonSchema = Record<string, unknown>;

export type FieldKind =
  | 'text'
  | 'integer'
  | 'bigint'
  | 'decimal'
  | 'float'
  | 'boolean'
  | 'enum'
  | 'uuid'
  | 'date'
  | 'time'
  | 'instant'
  | 'json'
  | 'array'
  | 'other';

/** The rest of a sentence that starts with the field's name, or undefined when nothing is wrong. */
export type Fault = string | undefined;

/** How the values of one column type cross between JSON and PostgreSQL. Null is dealt with by the callers. */
export interface FieldType {
  readonly kind: FieldKind;
  /** The type in which values are sent. It has no length or scale, because a cast to those cuts and rounds. */
  readonly sqlType: string;
  /** The column's own type, where a value has to be cast once more. */
  readonly cast?: string;
  readonly schema: JsonSchema;
  /** Where more is accepted than is ever answered. */
  readonly inputSchema?: JsonSchema;
  readonly element?: FieldType;
  /** Whether this is a value of the type at all. A filter asks no more. */
  check(value: unknown): Fault;
  /** Whether the column can store a checked value unchanged. */
  fits?(value: unknown): Fault;
  /** Reads a value from a query string. Text that it cannot read is returned as it is, for `check` to refuse. */
  fromText?(text: string): unknown;
  select?(column: string): string;
  decode?(selected: unknown): unknown;
}

export function storageFault(type: FieldType, value: unknown): Fault {
  return type.check(value) ?? type.fits?.(value);
}

export function selectSql(type: FieldType, column: string): string {
  return type.select?.(column) ?? column;
}

export function castSql(type: FieldType, expression: string): string {
  return type.cast ? `${expression}::${type.cast}` : expression;
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}
