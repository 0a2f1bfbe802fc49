import type { View } from '../exposure/view.ts';
import { keptFields } from '../history/images.ts';
import type { JsonSchema } from '../values/field-type.ts';
import { closedObject, orNull } from './row-schemas.ts';

/** A page of a row's history. Today's rules for a field say nothing about the values that it once had. */
export function historySchema(view: View): JsonSchema {
  const changes = keptFields(view).map(({ name, field: { type, rules } }) => {
    const value = orNull((rules.specialValues && type.specialSchema) || type.schema);
    return [name, closedObject({ from: value, to: value }, ['to'])] as const;
  });
  const entry = {
    action: { type: 'string', enum: ['create', 'update', 'delete'] },
    at: { type: 'string', format: 'date-time' },
    by: { type: ['string', 'null'] },
    requestId: { type: ['string', 'null'] },
    changes: {
      ...closedObject(Object.fromEntries(changes)),
      description: 'The fields that changed. from is left out if the caller could not see the row before.',
    },
  };
  const items = { type: 'array', items: closedObject(entry, Object.keys(entry)) };
  const nextCursor = { type: ['string', 'null'], description: 'Null on the last page.' };
  return closedObject({ items, nextCursor }, ['items', 'nextCursor']);
}
