import type { EntityProperty } from '@mikro-orm/core';
import { compileSchema } from 'leasehold/core';
import { quoteIdentifier } from 'leasehold/datasource';
import { selectSql, storageFault, type Fault, type FieldType } from '../values/field-type.ts';
import { typeOfColumn } from '../values/type-of-column.ts';
import type { FieldRules } from './model-options.ts';
import type { Values } from './row-types.ts';

const STAMPS = new Set(['version', 'createdAt', 'createdBy', 'updatedAt', 'updatedBy']);

/** One column of a model. In every statement the model's own table has the alias `t`. */
export interface Field {
  readonly name: string;
  readonly property: EntityProperty;
  /** Quoted, like `alias`. */
  readonly column: string;
  readonly alias: string;
  /** Its item in a select list. */
  readonly selected: string;
  readonly type: FieldType;
  readonly rules: FieldRules;
  readonly nullable: boolean;
  /** Only the database sets it. */
  readonly managed: boolean;
  /** No caller sets it: the database does, or the entity's `onCreate` or `onUpdate`. */
  readonly filledIn: boolean;
  readonly defaultSql: string | undefined;
  readonly makeDefault: ((values: Values) => unknown) | undefined;
  readonly makeOnUpdate: ((values: Values) => unknown) | undefined;
  /** A new row must be given a value. */
  readonly required: boolean;
  fault(value: unknown): Fault;
}

export function hasColumn(property: EntityProperty): boolean {
  if (property.persist === false || property.formula || property.fieldNames?.length !== 1) return false;
  const kind: string = property.kind;
  if (kind === 'embedded') return property.object === true;
  return kind === 'scalar' || kind === 'm:1' || (kind === '1:1' && property.owner);
}

export function fieldNameOf({ name, kind }: EntityProperty): string {
  return ['m:1', '1:1'].includes(kind) && !name.endsWith('Id') ? `${name}Id` : name;
}

export function createField(property: EntityProperty, rules: FieldRules = {}): Field {
  const name = fieldNameOf(property);
  const column = quoteIdentifier(property.fieldNames[0]!);
  const alias = quoteIdentifier(name);
  const type = typeOfColumn(property.columnTypes[0]!, property.items);
  const nullable = property.nullable === true;
  const defaultSql = property.defaultRaw === 'null' ? undefined : property.defaultRaw;
  const { onCreate, onUpdate } = property as Partial<Record<'onCreate' | 'onUpdate', (values: Values) => unknown>>;
  const managed = Boolean(
    property.generated || property.autoincrement || (STAMPS.has(name) && defaultSql && !onUpdate),
  );
  const ruleCheck = Object.keys(rules).length > 0 ? compileSchema(rules) : undefined;
  return {
    name,
    property,
    column,
    alias,
    selected: `${selectSql(type, `t.${column}`)} as ${alias}`,
    type,
    rules,
    nullable,
    managed,
    filledIn: managed || onUpdate !== undefined || (STAMPS.has(name) && onCreate !== undefined),
    defaultSql,
    makeDefault: onCreate && ((values) => toApiValue(onCreate(values))),
    makeOnUpdate: onUpdate && ((values) => toApiValue(onUpdate(values))),
    required: !nullable && !managed && defaultSql === undefined && !onCreate,
    fault(value) {
      if (value === null) return nullable ? undefined : 'must not be null.';
      const fault = storageFault(type, value);
      return fault ?? (ruleCheck && !ruleCheck.accepts(value) ? ruleCheck.issues(value)[0]?.message : undefined);
    },
  };
}

function toApiValue(value: unknown): unknown {
  if (value instanceof Date) return value.toISOString();
  return typeof value === 'bigint' ? String(value) : value;
}
