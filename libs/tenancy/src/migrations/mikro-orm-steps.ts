import { isRaw } from '@mikro-orm/core';
import type { Migration } from '@mikro-orm/migrations';
import { currentTransaction, type Orm, type Session } from 'leasehold/datasource';
import { tenancyError } from '../errors.ts';
import type { Step } from './plan.ts';

/**
 * A MikroORM migration. Its `up()` runs in every placement. An `upGlobal()`, if it has one, runs before that, once in
 * each physical database, in the schema of the global tables.
 */
export type MigrationClass = new (...args: ConstructorParameters<typeof Migration>) => Migration & {
  upGlobal?(): Promise<void> | void;
};

/** As MikroORM's `migrationsList`, in the order of running. */
export type MigrationList = readonly (MigrationClass | { name: string; class: MigrationClass })[];

export function mikroOrmSteps({ mikro }: Orm, migrations: MigrationList): Step[] {
  return migrations.flatMap((entry) => {
    const Class = typeof entry === 'function' ? entry : entry.class;
    const create = () => new Class(mikro.em.getDriver(), mikro.config);
    const sample = create();
    const name = typeof entry === 'function' ? (sample.name ?? Class.name) : entry.name;
    if (!/^[\w.-]{1,200}$/.test(name)) {
      throw tenancyError('migration-invalid', `"${name}" cannot name a migration. Use letters, digits, ".", "_", "-".`);
    }
    const step = (scope: Step['scope'], method: 'up' | 'upGlobal'): Step => ({
      name,
      scope,
      transactional: sample.isTransactional(),
      async run(session) {
        // A migration collects its queries in itself, so placements that run side by side each need their own.
        const migration = create();
        const em = currentTransaction()?.em;
        if (em) migration.setTransactionContext(em.getTransactionContext());
        else migration.execute = (query, params) => executeOn(session, format(query, params));
        await migration[method]?.();
        const statements = migration.getQueries().map((query) => format(query));
        // One round trip; outside a transaction they go one by one, or PostgreSQL would wrap them in one.
        for (const sql of em ? [statements.join('\n;\n')] : statements) await session.script(sql);
      },
    });
    return [...(sample.upGlobal ? [step('reference', 'upGlobal')] : []), step('placement', 'up')];
  });

  function format(query: ReturnType<Migration['getQueries']>[number], values: unknown[] = []): string {
    const { sql, params } =
      typeof query === 'string' ? { sql: query, params: values } : isRaw(query) ? query : query.compile();
    return params.length > 0 ? mikro.em.getPlatform().formatQuery(sql, params) : sql;
  }
}

async function executeOn(session: Session, sql: string) {
  return (await session.query(sql)).rows;
}
