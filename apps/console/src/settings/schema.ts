import { isExact } from '../ui/exact-numbers.ts';

/** The part of JSON Schema that the form reads. Control checks values against all of it. */
export interface Schema {
  type?: string | string[];
  description?: string;
  examples?: unknown[];
  default?: unknown;
  const?: unknown;
  enum?: unknown[];
  anyOf?: Schema[];
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
  patternProperties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** For a rule that `false` switches off, the schema of the rule itself. */
export function switchedOn({ anyOf }: Schema): Schema | undefined {
  const others = anyOf?.filter((option) => option.const !== false);
  return anyOf?.length === 2 && others?.length === 1 ? others[0] : undefined;
}

/** For an object whose keys are names that the operator chooses, the schema of its values. */
export function entrySchema({ patternProperties = {}, additionalProperties }: Schema): Schema | undefined {
  return Object.values(patternProperties)[0] ?? (isRecord(additionalProperties) ? additionalProperties : undefined);
}

export function choicesOf(schema: Schema): unknown[] | undefined {
  if (schema.type === 'boolean') return [true, false];
  return schema.anyOf?.every((option) => 'const' in option) ? schema.anyOf.map((option) => option.const) : schema.enum;
}

export function typesOf({ type = [], anyOf }: Schema): string[] {
  return anyOf?.flatMap(typesOf) ?? [type].flat();
}

/** What a part starts as when it is added. */
export function blankOf(schema: Schema): unknown {
  const { type, properties = {}, required = [] } = schema;
  const on = switchedOn(schema);
  if (on) return blankOf(on);
  if (schema.default !== undefined) return schema.default;
  if (type === 'array') return [];
  if (type === 'object') return Object.fromEntries(required.map((name) => [name, blankOf(properties[name] ?? {})]));
  return choicesOf(schema)?.[0] ?? '';
}

/** A number that may be null, as a quota is. An empty field stands for null. */
export function isLimit(schema: Schema): boolean {
  return /^(integer,null|null,number)$/.test(typesOf(schema).sort().join());
}

/** A length of time. The API reads a bare number as milliseconds, which is rarely what a person means. */
export function isTimeSpan(schema: Schema): boolean {
  const hasUnit = (example: unknown) => typeof example === 'string' && /^\d+(ms|[smhd])$/.test(example);
  return typesOf(schema).includes('integer') && !!schema.anyOf?.some(({ examples }) => examples?.some(hasUnit));
}

/** The path of the first length of time that has no unit. `field` is that of the value itself. */
export function findBareTime(given: Schema, value: unknown, field: string): string | undefined {
  const schema = switchedOn(given) ?? given;
  if (typeof value === 'number') return isTimeSpan(schema) ? field : undefined;
  if (typeof value !== 'object' || value === null) return undefined;
  const schemaOf = (key: string) => schema.items ?? schema.properties?.[key] ?? entrySchema(schema) ?? {};
  return Object.entries(value)
    .map(([key, part]) => findBareTime(schemaOf(key), part, `${field}.${key}`))
    .find(Boolean);
}

/** Digits are a number wherever one may stand, but for a length of time. Any other text is sent as it is, for control to judge. */
export function readScalar(schema: Schema, text: string): string | number | null {
  if (text.trim() === '' && isLimit(schema)) return null;
  const takesNumber = typesOf(schema).some((type) => type === 'number' || type === 'integer');
  return takesNumber && !isTimeSpan(schema) && /^\s*-?\d+(\.\d+)?\s*$/.test(text) && isExact(text)
    ? Number(text)
    : text;
}
