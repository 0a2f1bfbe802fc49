import type { EntityName, MetadataStorage, MikroORM } from '@mikro-orm/core';
import type { AbstractSqlDriver, EntityManager } from '@mikro-orm/sql';
import type { EngineName } from '../engine/engine.ts';
import { dataSourceError } from '../errors.ts';
import type { ManagedTransaction } from '../transaction/managed-transaction.ts';

/** One MikroORM instance for any number of databases of one engine. It has no connections of its own. */
export interface Orm {
  readonly engine: EngineName;
  readonly metadata: MetadataStorage;
  /** For the schema generator and the migrator. What they run joins the transaction in scope, and needs one. */
  readonly mikro: MikroORM<AbstractSqlDriver, EntityManager>;
  /** The entity's default datasource, if `entityDataSources` gives it one. */
  dataSourceOf(entity: EntityName): string | undefined;
  close(): Promise<void>;
}

/** Filled by `createOrm`, so that a router with no ORM never loads MikroORM. */
export const entityManagerFactories = new WeakMap<Orm, (transaction: ManagedTransaction) => EntityManager>();

export function entityManagerFor(transaction: ManagedTransaction): EntityManager {
  const { engine } = transaction;
  const orm = transaction.orms.find((candidate) => candidate.engine === engine);
  const create = orm && entityManagerFactories.get(orm);
  if (create) return create(transaction);
  throw dataSourceError(
    'orm-unavailable',
    `tx.em needs an ORM for ${engine}. Make one with createOrm, and give it to createRouter or router.bind as "orm".`,
  );
}
