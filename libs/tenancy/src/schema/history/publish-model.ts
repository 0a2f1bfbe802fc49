import type { EntityMetadata } from '@mikro-orm/core';
import { suggest } from 'leasehold/core';
import { isPlainObject } from '#core-internal';
import { tenancyError } from '../../errors.ts';
import type { PublishModel } from '../ddl/schema-model.ts';
import { declarationOf } from '../entities/declare-entity.ts';
import { isGlobal } from '../entities/table-entities.ts';
import { fieldsOf } from '../rules/entity-fields.ts';
import type { ChangeEvent } from './change-event.ts';

/** By a column's type: the JSON type of its values, and what has to be done to PostgreSQL's JSON to get them. */
const FORMS: [types: RegExp, json: string | undefined, conversion?: 'digits' | 'instant'][] = [
  [/^(bigint|int8|numeric|decimal)$/, 'string', 'digits'],
  [/^timestamp/, 'string', 'instant'],
  [/^(smallint|int|integer|int[24]|real|float[48]|double precision)$/, 'number'],
  [/^bool(ean)?$/, 'boolean'],
  [/^(text|bpchar|uuid|date|time|interval|bytea)$/, 'string'],
];

/** What the trigger of an entity with `publish` has to be told. No schema is checked later, so it is checked now. */
export function publishModelOf(meta: EntityMetadata, tenantColumn: string): PublishModel | undefined {
  const event = declarationOf(meta)?.publish?.();
  if (event === undefined) return undefined;
  const refuse = (problem: string) => tenancyError('entity-invalid', `${meta.className} cannot publish ${problem}`);
  if (!isPlainObject(event?.fields)) throw refuse('that. Give it what defineChangeEvent returns.');
  if (isGlobal(meta)) throw refuse(`${event.type}: it is global, and every message belongs to a tenant.`);

  const known = fieldsOf(meta);
  const fields = Object.entries(event.fields).map(([name, schema]) => {
    const column = known.get(name);
    if (!column) throw refuse(`${event.type}: it has no field "${name}".${suggest(name, known.keys())}`);
    const isList = column.type.endsWith('[]');
    const [, json, conversion] = FORMS.find(([types]) => types.test(column.type.replace('[]', ''))) ?? [];
    const nullable = meta.props.some((each) => each.nullable && each.fieldNames?.includes(column.name));
    const refused = [isList ? 'array' : json, nullable ? 'null' : undefined].find(
      (type) => type && !admits(schema, type),
    );
    if (refused)
      throw refuse(`${event.type}: its field "${name}" can be of the type ${refused}. Let the schema take that.`);
    return [name, conversion ? [column.name, conversion] : [column.name]];
  });
  const { context: source, type, topic, version }: ChangeEvent = event;
  return {
    tenantColumn,
    key: meta.getPrimaryProps().flatMap(({ fieldNames }) => fieldNames),
    deletedColumn: meta.props.find(({ name, nullable }) => name === 'deletedAt' && nullable)?.fieldNames[0],
    event: JSON.stringify({ source, type, topic, version, fields: Object.fromEntries(fields) as object }),
  };
}

function admits(schema: unknown, wanted: string): boolean {
  const { type, anyOf, enum: values } = schema as { type?: string | string[]; anyOf?: unknown[]; enum?: unknown[] };
  if (anyOf) return anyOf.some((each) => admits(each, wanted));
  if (values) return values.some((value) => (value === null ? 'null' : typeof value) === wanted);
  return type === undefined || [type].flat().some((each) => each.replace('integer', 'number') === wanted);
}
