import type { EntityProperty } from '@mikro-orm/core';
import { quoteIdentifier } from 'leasehold/datasource';
import { fieldNameOf, hasColumn, type Field } from './field.ts';
import type { Model, ModelContext } from './model.ts';

export interface Relation {
  readonly name: string;
  readonly hidden: boolean;
  readonly target: Model;
  readonly many: boolean;
  /** Whether `field` is a foreign key. */
  readonly owning: boolean;
  /** Rows are related where our `field` equals the target's `targetField`, or a pivot table pairs the two. */
  readonly field: Field;
  readonly targetField: Field;
  readonly pivot?: { table: string; column: string; targetColumn: string };
}

export function relationsOf(model: Model, context: ModelContext): Relation[] {
  return Object.values(model.metadata.properties).flatMap((property) => relationOf(model, property, context) ?? []);
}

function relationOf(model: Model, property: EntityProperty, context: ModelContext): Relation | undefined {
  const kind: string = property.kind;
  if (kind === 'embedded' || property.polymorphic || property.targetMeta?.primaryKeys.join() !== 'id') return undefined;
  const target = context.modelOf(property.targetMeta.class);
  const common = { name: property.name, hidden: property.hidden === true, target, many: kind.endsWith('m') };

  if (kind === 'm:n') {
    const pivot = {
      table: quoteIdentifier(property.pivotTable),
      column: quoteIdentifier(property.joinColumns[0]!),
      targetColumn: quoteIdentifier(property.inverseJoinColumns[0]!),
    };
    return { ...common, many: true, owning: false, field: model.id, targetField: target.id, pivot };
  }
  if (hasColumn(property)) {
    const field = model.field(fieldNameOf(property));
    const targetField = target.field(property.targetKey ?? 'id');
    return { ...common, name: field.name.replace(/Id$/, ''), owning: true, field, targetField };
  }
  const inverse = target.metadata.properties[property.mappedBy];
  if (!inverse || !hasColumn(inverse)) return undefined;
  const field = model.field(inverse.targetKey ?? 'id');
  return { ...common, owning: false, field, targetField: target.field(fieldNameOf(inverse)) };
}
