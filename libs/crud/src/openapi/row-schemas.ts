import type { View, ViewField } from '../exposure/view.ts';
import { LIMITS } from '../limits.ts';
import type { Field } from '../model/field.ts';
import { label } from '../model/names.ts';
import type { JsonSchema } from '../values/field-type.ts';

export function closedObject(properties: Record<string, JsonSchema>, required: readonly string[] = []): JsonSchema {
  return { type: 'object', properties, ...(required.length > 0 && { required }), additionalProperties: false };
}

export function batchOf(items: JsonSchema): JsonSchema {
  return { type: 'array', items, maxItems: LIMITS.batchRows };
}

export function orNull(schema: JsonSchema): JsonSchema {
  if (schema.type === undefined) return schema;
  const items = schema.enum as unknown[] | undefined;
  return { ...schema, type: [schema.type, 'null'].flat(), ...(items && { enum: [...items, null] }) };
}

function inputSchemaOf({ type }: Field): JsonSchema {
  return type.inputSchema ?? type.schema;
}

/** Where the column and a rule both set a bound, the tighter one holds. */
function withRules(schema: JsonSchema, { rules }: Field): JsonSchema {
  const merged: JsonSchema = { ...schema, ...rules };
  for (const [keyword, bound] of Object.entries(schema)) {
    if (typeof bound !== 'number') continue;
    merged[keyword] = (keyword.startsWith('min') ? Math.max : Math.min)(bound, merged[keyword] as number);
  }
  return merged;
}

function propertiesOf(fields: Iterable<ViewField>, schemaOf: (field: Field) => JsonSchema): Record<string, JsonSchema> {
  const entries = [...fields].map(({ name, field }) => {
    const { comment } = field.property;
    const schema = {
      title: label(name),
      ...(comment && { description: comment }),
      ...withRules(schemaOf(field), field),
    };
    if (field.nullable) return [name, orNull(schema)] as const;
    return [name, field.type.kind === 'json' ? { ...schema, not: { type: 'null' } } : schema] as const;
  });
  return Object.fromEntries(entries);
}

export function readableProperties(view: View): Record<string, JsonSchema> {
  return propertiesOf(view.readable.values(), ({ type }) => type.schema);
}

export function writableProperties(view: View): Record<string, JsonSchema> {
  return propertiesOf(view.writable.values(), inputSchemaOf);
}

/** A `beforeCreate` hook may still fill in what is required, but a client cannot count on it. */
export function newRowSchema(view: View): JsonSchema {
  const required = [...view.writable.values()].filter(({ field }) => field.required).map(({ name }) => name);
  return closedObject(writableProperties(view), required);
}

export function rowSchema(view: View): JsonSchema {
  return closedObject(readableProperties(view), [...view.readable.keys()]);
}

export function changesSchema(view: View, { withId = false } = {}): JsonSchema {
  const { id, version } = view.model;
  const { id: _id, ...changes } = writableProperties(view);
  const description = 'The version that was read. If the row has changed since, the answer is 409.';
  return closedObject(
    {
      ...(withId && { id: id.type.schema }),
      ...changes,
      ...(version && { version: { type: 'integer', description } }),
    },
    withId ? ['id'] : [],
  );
}
