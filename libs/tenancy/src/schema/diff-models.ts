import { SchemaComparator, SqlSchemaGenerator } from '@mikro-orm/sql';
import { quoteIdentifier, quoteLiteral, type Orm } from 'leasehold/datasource';
import type { TenantColumn } from '../entities/tenant-column.ts';
import { tenancyError } from '../errors.ts';
import { toDatabaseSchema, type SchemaModel, type TableModel } from './schema-model.ts';

/** Statements that name no schema and no role, so that they serve every placement and installation. */
export interface SchemaChange {
  /** For the schema of global tables, once in each database. */
  global: string[];
  placement: string[];
}

export function diffModels(orm: Orm, from: SchemaModel, to: SchemaModel, tenant: TenantColumn): SchemaChange {
  const { em } = orm.mikro;
  const platform = em.getPlatform();
  const before = new Map(from.tables.map((table) => [table.name, table]));
  const flipped = to.tables.find(({ name, global }) => before.get(name)?.global === !global);
  if (flipped) {
    throw tenancyError(
      'entity-invalid',
      `The table "${flipped.name}" cannot change between global and tenant-owned. Add a new entity, and copy the rows.`,
    );
  }

  function part(global: boolean): string[] {
    const diff = new SchemaComparator(platform).compare(
      toDatabaseSchema(platform, from, global),
      toDatabaseSchema(platform, to, global),
    );
    // A new placement replays all migrations against the global tables of now, so none of those is ever dropped.
    const sql = new SqlSchemaGenerator(em).diffToSQL(diff, { wrap: false, dropTables: !global });
    const views = [...Object.values(diff.newViews), ...Object.values(diff.changedViews).map((view) => view.to)];
    return [
      ...splitStatements(sql.replaceAll('"public".', '')),
      ...to.tables.filter((table) => table.global === global).flatMap((t) => protection(before.get(t.name), t, tenant)),
      ...views.map(({ name }) => `call leasehold.protect_view(${regclass(name)});`),
    ];
  }
  return { global: [...enumChanges(from, to), ...part(true)], placement: part(false) };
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

function protection(before: TableModel | undefined, table: TableModel, tenant: TenantColumn): string[] {
  const name = regclass(table.name);
  // MikroORM rebuilds a table whose partitioning changes.
  const made = !before || JSON.stringify(before.partitioning) !== JSON.stringify(table.partitioning);
  const statements: string[] = [];
  if (made && table.global) statements.push(`call leasehold.share(${name});`);
  if (made && !table.global) statements.push(`call leasehold.protect(${name}, ${quoteLiteral(tenant.name)});`);
  if (table.stamped && (made || !before.stamped)) statements.push(`call leasehold.stamp(${name});`);
  if (!table.stamped && before?.stamped) {
    statements.push(`drop trigger if exists lh_stamp on ${quoteIdentifier(table.name)};`);
  }
  return statements;
}

function regclass(table: string): string {
  return quoteLiteral(quoteIdentifier(table));
}

/** MikroORM ends each statement with a semicolon and a line break, which may also stand inside quotes. */
function splitStatements(sql: string): string[] {
  const statements = sql.match(/(?:'[^']*'|"[^"]*"|\$\$[^]*?\$\$|--.*|;(?!\n)|[^;])+;?/g) ?? [];
  return statements.map((statement) => statement.trim()).filter(Boolean);
}
