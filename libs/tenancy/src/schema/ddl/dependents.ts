import type { AbstractSqlPlatform, DatabaseView } from '@mikro-orm/sql';
import { quoteIdentifier } from 'leasehold/datasource';
import { changeTriggerDependent, changeTriggersOf } from '../history/change-triggers.ts';
import { quotaTriggers } from './quota-ddl.ts';
import type { TableModel } from './schema-model.ts';
import { regclass } from './statement.ts';
import { tableSql } from './table-sql.ts';

/** In the order of making them. They are dropped in the opposite order. */
export const KINDS = ['primary key', 'index', 'check', 'foreign key', 'view', 'function', 'trigger', 'policy'] as const;

/** Something that stands on tables and holds no data, so it can be dropped and made again. */
export interface Dependent {
  readonly kind: (typeof KINDS)[number];
  readonly table: string;
  readonly name: string;
  readonly create: readonly string[];
  readonly drop: string;
  /** What it is, apart from its name. */
  readonly definition: string;
  /** The part of it that is free SQL, which may name columns, tables and views. */
  readonly expression: string;
  readonly columns: readonly string[];
  readonly unique?: boolean;
  readonly references?: { readonly table: string; readonly columns: readonly string[] };
  /** Only where PostgreSQL can rename it. */
  rename?(name: string): string;
}

/** A table's keys, indexes, checks, triggers and policies. */
export function dependentsOf(platform: AbstractSqlPlatform, model: TableModel): Dependent[] {
  const { helper, table } = tableSql(platform, model);
  const quoted = quoteIdentifier(model.name);
  const base = (name: string, sql: string) => ({
    table: model.name,
    name,
    create: [sql],
    definition: sql.replace(`constraint ${quoteIdentifier(name)} `, '').replace(`index ${quoteIdentifier(name)} `, ''),
    expression: '',
    columns: [],
  });
  const constraint = (name: string) => ({
    drop: `alter table ${quoted} drop constraint ${quoteIdentifier(name)}`,
    rename: (to: string) =>
      `alter table ${quoted} rename constraint ${quoteIdentifier(name)} to ${quoteIdentifier(to)}`,
  });
  const plainIndex = (name: string) => ({
    drop: `drop index ${quoteIdentifier(name)}`,
    rename: (to: string) => `alter index ${quoteIdentifier(name)} rename to ${quoteIdentifier(to)}`,
  });
  return [
    ...model.indexes.map((index): Dependent => {
      const sql = helper.createIndex(index, table, true);
      const plain =
        !index.expression && !index.where && index.type !== 'fulltext' && !index.columnNames.join().includes('.');
      return {
        ...base(index.keyName, sql),
        ...(/^\s*alter\b/i.test(sql) ? constraint : plainIndex)(index.keyName),
        kind: index.primary ? 'primary key' : 'index',
        expression: plain ? '' : sql,
        columns: [...index.columnNames, ...(index.include ?? [])],
        unique: index.unique || index.primary,
      };
    }),
    ...model.checks.map((check): Dependent => ({
      ...base(check.name, helper.createCheck(table, check)),
      ...constraint(check.name),
      kind: 'check',
      expression: check.expression as string,
    })),
    ...model.foreignKeys.map((key): Dependent => ({
      ...base(key.constraintName, helper.createForeignKey(table, key)),
      ...constraint(key.constraintName),
      kind: 'foreign key',
      columns: key.columnNames,
      references: { table: key.referencedTableName.replace(/^public\./, ''), columns: key.referencedColumnNames },
    })),
    ...model.triggers.map((trigger): Dependent => ({
      ...base(trigger.name, helper.createTrigger(table, trigger)),
      kind: 'trigger',
      drop: helper.dropTrigger(table, trigger),
      expression: trigger.expression ?? trigger.when ?? '',
    })),
    ...(model.quota ? [quotaTriggers(model.name, model.quota)] : []),
    ...changeTriggersOf(model).map((trigger) => changeTriggerDependent(model.name, trigger)),
    ...(model.rules ?? []).map(({ kind, name, sql }): Dependent => ({
      ...base(name, sql),
      kind,
      // The name is a hash of all that it enforces.
      definition: name,
      drop: kind === 'function' ? `drop function ${name}()` : `drop ${kind} ${name} on ${quoted}`,
      // PostgreSQL does not know what a function's body uses.
      expression: kind === 'function' ? '' : sql.replaceAll(/\$rule_*\$/g, ' '),
    })),
    ...model.policies.map((policy): Dependent => {
      table.setPolicies([policy]);
      return {
        ...base(policy.name, helper.getRlsCreateSQL(table).at(-1)!),
        kind: 'policy',
        drop: `drop policy ${quoteIdentifier(policy.name)} on ${quoted}`,
        expression: `${policy.using ?? ''}\n${policy.check ?? ''}`,
      };
    }),
  ];
}

/** A view counts as a dependent of its own name. */
export function viewDependent({ name, definition }: DatabaseView): Dependent {
  const quoted = quoteIdentifier(name);
  return {
    kind: 'view',
    table: name,
    name,
    create: [`create view ${quoted} as ${definition}`, `call leasehold.protect_view(${regclass(name)})`],
    drop: `drop view ${quoted}`,
    definition,
    expression: definition,
    columns: [],
  };
}
