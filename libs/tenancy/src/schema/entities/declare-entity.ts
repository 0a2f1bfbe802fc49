import {
  defineEntity,
  type EntityCtor,
  type EntityMetadata,
  type EntityMetadataWithProperties,
  type EntitySchemaWithMeta,
  type InferEntityFromProperties,
} from '@mikro-orm/core';
import type { ChangeEvent } from '../history/change-event.ts';
import type { HistoryOptions } from '../history/history-options.ts';
import type { RuleOptions } from '../rules/rules.ts';
import { withExactDecimal } from './exact-decimals.ts';
import { managedProperties, type ManagedProperties } from './managed-properties.ts';

export type Properties = Record<string, unknown>;
type WithManaged<Own extends Properties> = Omit<ManagedProperties, keyof Own> & Own;
type Key<Own extends Properties> = NoInfer<Extract<keyof Own | keyof ManagedProperties, string>>;
type MikroOptions<Own extends Properties> = EntityMetadataWithProperties<string, string, WithManaged<Own>>;
/** The options that reach MikroORM as they are. */
export type PassedOn = 'indexes' | 'uniques' | 'checks' | 'triggers' | 'hooks' | 'filters' | 'orderBy' | 'partitionBy';

/** The options of an entity. MikroORM's `indexes`, `checks`, `hooks` and the like are passed on as they are. */
export interface EntityOptions<Name extends string, Own extends Properties> extends Pick<
  MikroOptions<NoInfer<Own>>,
  PassedOn
> {
  /** The entity's name, such as `Item`. */
  name: Name;
  /** By default the naming strategy makes it from `name`. It may not begin with `lh_`. */
  tableName?: string;
  /** The table's comment in the database. */
  comment?: string;
  /** MikroORM properties. One named like a managed property, such as `id`, takes its place. */
  properties: Own;
  /** Sets of properties that are unique: within the tenant, for a tenant entity. */
  unique?: readonly (readonly Key<Own>[])[];
  /** Up to eight properties in which CRUD's `search` looks for words, the weightiest first. They get one index. */
  search?: readonly Key<Own>[];
}

/** The options of `tenantEntity`. */
export interface TenantEntityOptions<Name extends string, Own extends Properties>
  extends EntityOptions<Name, Own>, RuleOptions<WithManaged<NoInfer<Own>>> {
  /** Unique among all tenants that share a table. A refused duplicate tells a tenant that another has the value. */
  uniqueAcrossTenants?: readonly (readonly Key<Own>[])[];
  /** Splits the table into this many partitions, by a hash of the tenant. */
  partitionByTenant?: number;
  /**
   * Names a quota on each tenant's rows, such as `inventory.max-items`. It needs a migration. In a service, the setting
   * of that name holds the limit. Rows whose nullable `deletedAt` is set do not count.
   */
  quota?: string;
  /** Records every insert, update and delete, with the actor and the old and new values. It needs a migration. */
  history?: boolean | HistoryOptions<Key<Own>>;
  /** Publishes every change as this event from `defineChangeEvent`, however it was made. It needs a migration. */
  publish?: ChangeEvent;
}

export type PlainEntity<Name extends string, Own extends Properties> = EntitySchemaWithMeta<
  Name,
  string,
  InferEntityFromProperties<Own>,
  never,
  Own,
  EntityCtor<InferEntityFromProperties<Own>>
>;

/** A MikroORM entity with its own properties and the managed ones. `InferEntity` gives the type of its rows. */
export type DeclaredEntity<Name extends string, Own extends Properties> = PlainEntity<Name, WithManaged<Own>>;

interface Declaration {
  /** A function, since MikroORM makes deep copies of all else. */
  rules?: () => unknown;
  rollingOutRules?: boolean;
  tenantColumn?: string;
  global?: boolean;
  uniqueAcrossTenants?: readonly (readonly string[])[];
  partitionByTenant?: number;
  quota?: string;
  history?: unknown;
  publish?: () => ChangeEvent | undefined;
  search?: readonly string[];
}

/** An entity whose rows belong to tenants. It gains `id`, `version`, `createdAt/By` and `updatedAt/By`. */
export function tenantEntity<const Name extends string, const Own extends Properties>(
  options: TenantEntityOptions<Name, Own>,
): DeclaredEntity<Name, Own> {
  const { uniqueAcrossTenants, partitionByTenant, quota, history, publish, rules, rollingOutRules, ...rest } = options;
  return declare(rest, {
    uniqueAcrossTenants,
    partitionByTenant,
    quota,
    history,
    publish: () => publish,
    rules: () => rules,
    rollingOutRules,
  });
}

/** Reference data that every tenant may read and none may change. It gains the same properties as a tenant entity. */
export function globalEntity<const Name extends string, const Own extends Properties>(
  options: EntityOptions<Name, Own>,
): DeclaredEntity<Name, Own> {
  // Rules that were dropped in silence would seem to hold, so they are kept, to be refused.
  const { rules, history, publish } = options as TenantEntityOptions<Name, Own>;
  return declare(options, { global: true, rules: () => rules, history, publish: () => publish });
}

/** What was declared beyond MikroORM's own options. A plain MikroORM entity declares nothing, so tenants own it. */
export function declarationOf(metadata: EntityMetadata): Declaration | undefined {
  return (metadata as { leasehold?: Declaration }).leasehold;
}

function declare<Name extends string, Own extends Properties>(
  { unique = [], uniques = [], search, properties, ...rest }: EntityOptions<Name, Own>,
  leasehold: Declaration,
): DeclaredEntity<Name, Own> {
  const { id, ...stamps } = managedProperties();
  const own = Object.fromEntries(Object.entries(properties).map(([name, each]) => [name, withExactDecimal(each)]));
  const definition = {
    ...rest,
    // Spread twice: the entity's own properties come second in the table, and win over managed ones of the same name.
    properties: { id, ...own, ...stamps, ...own },
    uniques: [...uniques, ...unique.map((keys) => ({ properties: [...keys] }))],
    leasehold: { ...leasehold, search },
  };
  return defineEntity(definition as never) as unknown as DeclaredEntity<Name, Own>;
}
