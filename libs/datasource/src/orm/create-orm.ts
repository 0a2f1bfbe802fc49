import type { Options } from '@mikro-orm/core';
import { LeaseholdError } from 'leasehold/core';
import type { EngineName } from '../engine/engine.ts';
import { importOptional } from '../engine/import-optional.ts';
import { datasourceError } from '../errors.ts';
import { frames } from '../transaction/frame.ts';
import type { ManagedTransaction } from '../transaction/managed-transaction.ts';
import { entityManagerFactories, type Orm } from './orm.ts';

type ConnectionOption = 'driver' | 'driverOptions' | 'clientUrl' | 'host' | 'port' | 'user' | 'password' | 'pool';

/** MikroORM's options, less those about connections. */
export interface OrmOptions extends Omit<Partial<Options>, ConnectionOption | 'replicas'> {
  /** The default is `postgres`. For `mysql`, install `@mikro-orm/mysql`. */
  engine?: EngineName;
}

export async function createOrm({ engine = 'postgres', ...options }: OrmOptions): Promise<Orm> {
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

  const orm: Orm = { engine, mikro, metadata: mikro.getMetadata(), close: () => mikro.close() };
  entityManagerFactories.set(orm, (transaction) =>
    bindEntityManager(mikro.em.fork({ disableContextResolution: true }), transaction),
  );
  return orm;
}

function transactionInScope(): ManagedTransaction {
  const transaction = frames.getStore()?.transaction;
  if (transaction) return transaction;
  throw datasourceError('orm-unavailable', 'The ORM has no connections of its own. Use it inside db.transaction().');
}
