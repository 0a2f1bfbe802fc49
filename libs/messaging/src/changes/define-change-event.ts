import Type, { type TObject, type TProperties, type TUnsafe, type Static } from 'typebox';
import { isPlainObject } from '#core-internal';
import { defineEvent, type ContractDefinition, type EventContract } from '../contracts/contract.ts';
import { messagingError } from '../errors.ts';

/** The data of a change event. */
export interface RowChange<Row> {
  /** Setting a nullable `deletedAt` is a `delete`, and clearing it is a `create`. */
  action: 'create' | 'update' | 'delete';
  /** The row's primary key as text. It is the message's key too, so one row's changes arrive in order. */
  id: string;
  /** Null in a `create`. */
  before: Row | null;
  /** Null in a `delete`. */
  after: Row | null;
  /** The values took more than 500,000 bytes, so `before` and `after` are both null. */
  tooLarge?: true;
}

/** What `defineChangeEvent` returns. An entity names it in `publish`, and anyone subscribes to it. */
export interface ChangeEventContract<Fields extends TProperties = TProperties> extends EventContract<
  TUnsafe<RowChange<Static<TObject<Fields>>>>
> {
  /** The entity's fields that a message holds. */
  readonly fields: Fields;
}

/**
 * Declares an event that the database publishes for each change of an entity's `fields`, however it was made.
 *
 * @example
 * ```ts
 * const StockChanged = defineChangeEvent({
 *   context: 'shop',
 *   name: 'stock-changed',
 *   version: 1,
 *   fields: { sku: Type.String(), stock: Type.Integer() },
 * });
 * tenantEntity({ name: 'Part', properties: { sku: p.text(), stock: p.integer() }, publish: StockChanged });
 * ```
 */
export function defineChangeEvent<Fields extends TProperties>(
  definition: Omit<ContractDefinition, 'schema' | 'key'> & {
    /** The fields to publish, each with its schema. Their names and values are those that CRUD shows. */
    fields: Fields;
  },
): ChangeEventContract<Fields> {
  const { fields } = definition;
  if (!isPlainObject(fields) || Object.keys(fields).length === 0) {
    throw messagingError('contract-invalid', 'A change event needs fields, such as { stock: Type.Integer() }.');
  }
  const row = Type.Union([Type.Object<TProperties>(fields), Type.Null()]);
  const schema = Type.Object({
    action: Type.Enum(['create', 'update', 'delete']),
    id: Type.String(),
    before: row,
    after: row,
    tooLarge: Type.Optional(Type.Literal(true)),
  });
  return defineEvent({ ...definition, schema, key: ({ id }) => id }) as unknown as ChangeEventContract<Fields>;
}
