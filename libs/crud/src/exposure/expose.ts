import type { Caller, Entity, FieldName, RelationName, Row, Values } from '../model/row-types.ts';
import type { Filter } from '../query/query-types.ts';

export const VERBS = [
  'read',
  'create',
  'createMany',
  'update',
  'updateMany',
  'delete',
  'deleteMany',
  'upsert',
  'restore',
  'history',
  'eraseHistory',
] as const;

/** No group has these unless it lists them: a history shows what has been deleted. */
export const HISTORY_VERBS: readonly Verb[] = ['history', 'eraseHistory'];

/**
 * Something that a group may do with a model. `updateMany` and `deleteMany` also cover the writes by filter, and
 * `restore` also lets the group read softly deleted rows. `history` and `eraseHistory` are never given by default.
 */
export type Verb = (typeof VERBS)[number];

/**
 * The rows that a caller may reach, with any verb and through any relation. `own` is the rows that they created, and
 * `{ owner }` those in which that field holds their subject. A function returns a filter, which may use every field
 * and relation of the model, or `true` for all rows, or `false` for none.
 */
export type RowScope<R = Values> =
  | 'own'
  | {
      /** The field that holds the caller's subject. A new row gets it filled in. */
      owner: keyof R & string;
    }
  | ((caller: Caller) => Filter<R> | boolean);

/** Fields are listed by the model's own names, also where `rename` gives them others. */
export interface ExposeOptions<R = Values, Name extends string = string, Related extends string = string> {
  /** The model's name in action routes and the OpenAPI document. The default is the entity's, in camel case. */
  name?: string;
  /** The default is the plural of the name, in kebab case. */
  path?: string;
  /** The default is the group's, or else all but those of history; but only `read` where `read` is listed and `write` is not. */
  verbs?: readonly Verb[];
  /** Added to those, as in `moreVerbs: ['history']`. */
  moreVerbs?: readonly Verb[];
  /** The default is every field that the entity does not hide. The primary key is always readable. */
  read?: readonly Name[];
  /** Fields and relations that do not exist for this group. */
  hide?: readonly (Name | Related)[];
  /**
   * The fields, and the relations to many rows, that a write may hold. The default is all that are readable, but for
   * the id and the fields that the database fills.
   */
  write?: readonly (Name | Related)[];
  /** The fields to filter by, which must be readable. The default is all of those. */
  filter?: readonly Name[];
  /** The fields to sort by, which must be readable. The default is all of those whose type has an order. */
  sort?: readonly Name[];
  /** The relations to include and filter through. The default is all whose target and key the group can read. */
  relations?: readonly Related[];
  /** The default is all of the model's named queries; but none where fields are hidden, since they may use those. */
  queries?: readonly string[];
  /** The names that fields and relations have for this group. The primary key and `version` keep theirs. */
  rename?: { [K in Name | Related]?: string };
  /** The rows that a caller may reach. Any other is 404, and no write may put a row outside. The default is all. */
  scope?: RowScope<R>;
}

/** What `expose` returns. It stands for its entity in a group, a repository or a registry. */
export class Exposure {
  /** The entity that is exposed. */
  readonly entity: Entity;
  /** What was given to `expose`. */
  readonly options: ExposeOptions;

  /** Use `expose`, which checks the names of fields at compile time. */
  constructor(entity: Entity, options: ExposeOptions) {
    this.entity = entity;
    this.options = options;
  }
}

/** Says what one group sees of an entity, and what it may do with it. */
export function expose<E extends Entity>(
  entity: E,
  options: ExposeOptions<Row<E>, FieldName<E>, RelationName<E>>,
): Exposure {
  return new Exposure(entity, options);
}
