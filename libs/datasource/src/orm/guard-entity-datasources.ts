import type { EntityName } from '@mikro-orm/core';
import type { EntityManager } from '@mikro-orm/sql';
import { dataSourceError } from '../errors.ts';
import type { Orm } from './orm.ts';

/** The other methods that take an entity go through one of these. */
const ENTRANCES = [
  'find',
  'findOne',
  'count',
  'stream',
  'create',
  'persist',
  'remove',
  'insert',
  'insertMany',
  'upsert',
  'upsertMany',
  'nativeUpdate',
  'nativeDelete',
  'createQueryBuilder',
] as const;

/** In a transaction that is on the primary only for want of a choice, refuses entities whose default is elsewhere. */
export function guardEntityDataSources(em: EntityManager, orm: Orm, datasource: string): void {
  const methods = em as unknown as Record<string, (...args: unknown[]) => unknown>;
  for (const name of ENTRANCES) {
    const method = methods[name]!;
    methods[name] = (...args) => {
      for (const subject of [args[0]].flat()) {
        const own = orm.dataSourceOf(subject as EntityName) ?? orm.dataSourceOf((subject as object).constructor);
        if (own === undefined || own === datasource) continue;
        throw dataSourceError(
          'transaction-target-mismatch',
          `This entity belongs on "${own}", but the transaction is on "${datasource}". Open it with router.for(entity).`,
        );
      }
      return method.apply(em, args);
    };
  }
}
