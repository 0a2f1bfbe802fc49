import type { EntityName, Options } from '@mikro-orm/core';
import type { EntityManager } from '@mikro-orm/sql';
import { LeaseholdError } from 'leasehold/core';
import type { EngineName } from '../engine/engine.ts';
import { importOptional } from '../engine/import-optional.ts';
import { datasourceError } from '../errors.ts';
import { unchosenTargets } from '../routing/chosen-target.ts';
import { frames } from '../transaction/frame.ts';
import type { ManagedTransaction } from '../transaction/managed-transaction.ts';
import { guardEntitySources } from './guard-entity-sources.ts';
import { entityManagerFactories, type Orm } from './orm.ts';

type ConnectionOption = 'driver' | 'driverOptions' | 'clientUrl' | 'host' | 'port' | 'user' | 'password' | 'pool';

/** MikroORM's options, less those about connections. */
export interface OrmOptions extends Omit<Partial<Options>, ConnectionOption | 'replicas'> {
  /** The default is `postgres`. For `mysql`, install `@mikro-orm/mysql`. */
  engine?: EngineName;
  /** The entities that live on each source by default: see `router.for`. */
  entitySources?: Record<string, readonly EntityName[]>;
}

export async function createOrm({ engine = 'postgres', entitySources = {}, ...options }: OrmOptions): Promise<Orm> {
  const [{ MikroORM }, { routerDialect }, { bindEntityManager }] = await Promise.all([
    engine === 'mysql'
      ? importOptional('@mikro-orm/mysql', () => import('@mikro-orm/mysql'))
      : import('@mikro-orm/postgresql'),
    import('./router-dialect.ts'),
    import('./bound-entity-manager.ts'),
  ]);
  const mikro = await (MikroORM as unknown as { init(options: object): Promise<Orm['mikro']> }).init({
    dbName: 'leasehold',
    ...options,
    discovery: { warnWhenNoEntities: false, ...options.discovery },
    ensureDatabase: false,
    driverOptions: routerDialect(engine, transactionInScope),
  });

  // MikroORM would copy our errors into its own class, and an outage would no longer be known as transient.
  const converter = mikro.driver.getPlatform().getExceptionConverter();
  const convert = converter.convertException.bind(converter);
  converter.convertException = (error) => (error instanceof LeaseholdError ? error : convert(error));

  const metadata = mikro.getMetadata();
  const sources = new Map(
    Object.entries(entitySources).flatMap(([source, entities]) =>
      entities.map((entity) => [metadata.get(entity).root, source] as const),
    ),
  );
  const sourceOf: Orm['sourceOf'] = (entity) => {
    const root = metadata.find(entity)?.root;
    return root && sources.get(root);
  };
  const orm: Orm = { engine, mikro, metadata, sourceOf, close: () => mikro.close() };
  entityManagerFactories.set(orm, (transaction) => {
    const guarded = sources.size > 0 && unchosenTargets.has(transaction.target);
    const prepare = (em: EntityManager) => guarded && guardEntitySources(em, orm, transaction.target.source);
    return bindEntityManager(mikro.em.fork({ disableContextResolution: true }), transaction, prepare);
  });
  return orm;
}

function transactionInScope(): ManagedTransaction {
  const transaction = frames.getStore()?.transaction;
  if (transaction) return transaction;
  throw datasourceError('orm-unavailable', 'The ORM has no connections of its own. Use it inside db.transaction().');
}
