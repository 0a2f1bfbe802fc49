import type { EntityMetadata, EntityName } from '@mikro-orm/core';
import type { EntityDescription, Tenancy } from 'leasehold/tenancy';
import { memoize } from '#core-internal';
import type { ModelOptions } from './model-options.ts';
import { Model, type ModelContext } from './model.ts';
import { readTables } from './read-tables.ts';
import type { Entity, Row } from './row-types.ts';

/** The models of one tenancy. There is one per entity, so that no route or repository can get round its hooks. */
class Models implements ModelContext {
  readonly db;
  readonly logger;
  readonly lives;
  readonly histories;
  readonly hasRules;
  readonly lackedRoles;
  readonly #tenancy: Tenancy;
  readonly #models = new Map<EntityMetadata, Model>();

  constructor(tenancy: Tenancy) {
    this.#tenancy = tenancy;
    this.db = tenancy.db;
    this.logger = tenancy.logger;
    this.lives = tenancy.lives;
    this.histories = tenancy.history;
    this.hasRules = tenancy.hasRules;
    this.lackedRoles = tenancy.lackedRoles;
  }

  modelOf(entity: Entity | EntityName): Model {
    const description = this.#tenancy.describe(entity as EntityName);
    return this.#models.get(description.metadata) ?? this.#add(description, {});
  }

  define(entity: Entity, options: ModelOptions): void {
    const description = this.#tenancy.describe(entity as EntityName);
    const existing = this.#models.get(description.metadata);
    if (existing) {
      throw existing.invalid('is already in use. Call defineModel once, before any group or repository is made.');
    }
    this.#add(description, options);
  }

  async inspect(also?: Model): Promise<void> {
    const models = [...this.#models.values()].filter((model) => !model.inspected || model === also);
    if (models.length === 0) return;
    const tables = await readTables(this.db, [...new Set(models.map(({ table }) => table))]);
    for (const model of models) {
      const table = tables.get(model.table);
      if (table) model.useCatalog(table);
    }
  }

  #add(description: EntityDescription, options: ModelOptions): Model {
    const model = new Model(this, description, options);
    this.#models.set(description.metadata, model);
    return model;
  }
}

export const modelsOf = memoize((tenancy: Tenancy) => new Models(tenancy));

/**
 * Gives an entity hooks, named queries, field rules or soft delete. They hold in every group and repository of this
 * tenancy, so call it before any of those is made. An entity that needs none of them needs no call.
 */
export function defineModel<E extends Entity, Queries>(
  tenancy: Tenancy,
  entity: E,
  options: ModelOptions<Row<E>, Queries>,
): void {
  modelsOf(tenancy).define(entity, options as ModelOptions);
}
