import { quoteIdentifier, quoteLiteral, type Orm } from 'leasehold/datasource';
import { tenancyError } from '../../errors.ts';
import type { TenantColumn } from '../../serving/catalog/tenant-column.ts';
import { historyChanges } from '../history/history-changes.ts';
import { alterColumns, dropColumns } from './alter-columns.ts';
import { renamedWarning } from './column-warnings.ts';
import { changePartitions, createTable, protect, rebuildTable } from './create-table.ts';
import { diffDependents } from './diff-dependents.ts';
import { extensionChanges } from './lookup-indexes.ts';
import { NO_RENAMES } from './renames.ts';
import type { SchemaModel } from './schema-model.ts';
import { alterTable, type Statement } from './statement.ts';
import { compareTable, type TableChange } from './table-change.ts';

/** Statements that name no schema and no role, so that they serve every placement and installation. */
export interface SchemaChange {
  /** For the schema of global tables, once in each database. */
  global: string[];
  placement: string[];
  /** What the statements do that fails or loses data where there are rows. */
  warnings: string[];
}

/**
 * MikroORM writes the single statements. Its comparison is not used: it takes a removed and an added column for a
 * rename, overlooks changes within expressions, and orders statements only within one table.
 */
export function diffModels(
  orm: Orm,
  from: SchemaModel,
  to: SchemaModel,
  tenant: TenantColumn,
  renames = NO_RENAMES,
): SchemaChange {
  const platform = orm.mikro.em.getPlatform();
  const now = new Map(to.tables.map((table) => [table.name, table]));
  const changes = new Map<string, TableChange>();
  for (const before of from.tables) {
    const after = now.get(renames.tables.get(before.name) ?? before.name);
    if (after?.global === !before.global) {
      throw tenancyError(
        'entity-invalid',
        `The table "${after.name}" cannot change between global and tenant-owned. Add a new entity, and copy the rows.`,
      );
    }
    if (after) changes.set(before.name, compareTable(before, after, renames));
  }
  const kept = [...changes.values()];
  const staying = new Set(kept.map(({ after }) => after));
  const added = to.tables.filter((table) => !staying.has(table));
  const dependents = diffDependents(platform, from, to, changes);

  // Whatever is dropped goes first, which frees its name and what it stood on.
  const statements = [
    ...dependents.drops,
    ...from.tables.filter(({ name }) => !changes.has(name)).map(({ name }) => dropTable(name)),
    ...kept.flatMap((change) => (change.rebuilt ? [] : dropColumns(change))),
    ...kept.flatMap(renameTableAndColumns),
    ...dependents.renames,
    ...kept.flatMap((change) =>
      change.rebuilt
        ? rebuildTable(platform, change)
        : [...alterColumns(platform, change), ...changePartitions(change)],
    ),
    ...added.flatMap((table) => createTable(platform, table)),
    ...historyChanges(from, changes),
    ...dependents.creates,
    ...kept.flatMap((change) => protect(change.after, tenant, change)),
    ...added.flatMap((table) => protect(table, tenant)),
  ];
  const part = (global: boolean) =>
    statements.filter(({ table }) => (now.get(table)?.global ?? false) === global).map(({ sql }) => portable(sql));
  return {
    global: [...extensionChanges(from, to), ...enumChanges(from, to), ...part(true)],
    placement: part(false),
    warnings: statements
      .toSorted((a, b) => a.table.localeCompare(b.table, 'en'))
      .flatMap(({ warning }) => warning ?? []),
  };
}

function dropTable(table: string): Statement {
  const warning = `The table ${JSON.stringify(table)} is dropped, with its rows.`;
  // Without CASCADE, so that a view or key that was made by hand does not vanish with it.
  return { table, sql: `drop table ${quoteIdentifier(table)}`, warning };
}

function renameTableAndColumns(change: TableChange): Statement[] {
  const { before, after, kept, rebuilt } = change;
  if (rebuilt) return [];
  const columns = kept.filter(({ old, column, remade }) => old.name !== column.name && !remade);
  return [
    ...(before.name === after.name ? [] : [alterTable(before.name, `rename to ${quoteIdentifier(after.name)}`)]),
    ...columns.map(({ old, column }) =>
      alterTable(
        after.name,
        `rename column ${quoteIdentifier(old.name)} to ${quoteIdentifier(column.name)}`,
        renamedWarning(change, old),
      ),
    ),
  ];
}

/** Takes out the schema that MikroORM puts before some names, and ends the statement. */
function portable(sql: string): string {
  const text = sql.replaceAll(/('[^']*')|"public"\./g, '$1').trim();
  return text.endsWith(';') ? text : `${text};`;
}

/**
 * Enum types are global: with one for each schema, a prepared statement's result would change its type from tenant to
 * tenant. They only grow, as PostgreSQL cannot remove a value.
 */
function enumChanges(from: SchemaModel, to: SchemaModel): string[] {
  return Object.entries(to.enums).flatMap(([key, { name, items }]) => {
    const [type, old] = [quoteIdentifier(name), from.enums[key]?.items];
    if (!old) return `create type ${type} as enum (${items.map(quoteLiteral).join(', ')});`;
    return items.flatMap((item, index) => {
      if (old.includes(item)) return [];
      const next = items.slice(index).find((later) => old.includes(later));
      const place = next === undefined ? '' : ` before ${quoteLiteral(next)}`;
      return `alter type ${type} add value if not exists ${quoteLiteral(item)}${place};`;
    });
  });
}
