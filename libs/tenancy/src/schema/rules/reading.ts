import { attributeKey, type Caller } from '../../serving/scope/caller.ts';
import type { SchemaModel } from '../ddl/schema-model.ts';
import { ConditionWriter } from './condition-writer.ts';
import { conditionOf, partsOf, type Condition, type Link, type TableRules } from './condition.ts';

/** Rows of some table that decide which rows of another, or of the same, a caller reads. */
interface DecidingRows {
  readonly table: string;
  /** The columns by which the rule reaches them. */
  readonly columns: readonly string[];
  /** The condition that a row of that table's type, named `alias`, is one of them for the caller in scope. */
  readonly sql: (alias: string) => string;
  /** A foreign key leads to them, so a new one changes nothing for the rows that were there before. */
  readonly referenced: boolean;
}

/** What decides the rows of one table that a caller reads. */
export interface Reading {
  /** Callers for whom this is equal read the same rows. */
  readonly key: string;
  readonly related: readonly DecidingRows[];
}

/** Undefined if one of the caller's roles reads all rows. */
export function readingOf(
  own: TableRules,
  all: ReadonlyMap<string, TableRules>,
  model: SchemaModel,
  caller: Caller,
): Reading | undefined {
  const heldIn = (rules: TableRules | undefined) =>
    rules?.roles.filter(({ role }) => role === '*' || caller.roles.includes(role)) ?? [];
  if (heldIn(own).some(({ verbs }) => verbs.read!.length === 0)) return undefined;

  const roles = new Set<string>();
  const values = new Set<string>();
  const related: DecidingRows[] = [];
  const tables = new Set([own.table]);
  for (const table of tables) {
    const writer = new ConditionWriter(table, all);
    for (const { role, verbs } of heldIn(all.get(table))) {
      roles.add(role);
      const sqlOf = (condition: Condition) => (alias: string) => writer.writePart(condition, alias, role);
      for (const part of partsOf(conditionOf(verbs.read!))) {
        if (part.kind === 'comparison' && part.caller) values.add(part.caller.key);
        if (part.kind === 'tree') {
          related.push({ table: part.table, columns: [part.key.name], sql: sqlOf(part), referenced: true });
        } else if (part.kind === 'link') {
          const columns = part.targetColumns.map(({ name }) => name);
          related.push({ table: part.target, columns, sql: sqlOf(part.where), referenced: isForeignKey(model, part) });
          // The target's own rules are then no part of this one.
          if (part.underPolicies) tables.add(part.target);
        }
      }
    }
  }
  const given = new Map<string, unknown>([
    ['subject', caller.subject],
    ['roles', caller.roles.toSorted()],
    ...Object.entries(caller.attributes ?? {}).map(([name, value]) => [attributeKey(name), value] as const),
  ]);
  return { key: JSON.stringify([[...roles], [...values].map((name) => given.get(name))]), related };
}

function isForeignKey({ tables }: SchemaModel, { table, columns, target }: Link): boolean {
  const keys = tables.find(({ name }) => name === table)?.foreignKeys ?? [];
  return keys.some(
    ({ referencedTableName, columnNames }) =>
      referencedTableName.replace(/^public\./, '') === target &&
      columns.every(({ name }) => columnNames.includes(name)),
  );
}
