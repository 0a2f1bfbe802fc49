import { t, Type, UnknownType } from '@mikro-orm/core';
import type { Column, DatabaseSchema, DatabaseTable, DatabaseView, ForeignKey, IndexDef } from '@mikro-orm/sql';

export interface ColumnModel extends Omit<Column, 'mappedType'> {
  /** A key of MikroORM's `types`. */
  mappedType?: string;
}

export interface QuotaModel {
  name: string;
  tenantColumn: string;
  /** A row in which it is set does not count. */
  deletedColumn?: string;
}

/** What a table's history is recorded by. All are names of columns. */
export interface HistoryModel {
  tenantColumn: string;
  key: string[];
  omitted: string[];
}

/** What a table's changes are published by. */
export interface PublishModel {
  tenantColumn: string;
  key: string[];
  /** A row in which it is set counts as deleted. */
  deletedColumn?: string;
  /** JSON: the contract's address, and the column and conversion of each field. */
  event: string;
}

/** Something that row rules are enforced by, and the statement that makes it. */
export interface RuleObject {
  kind: 'function' | 'trigger' | 'policy';
  name: string;
  sql: string;
}

export interface TableModel {
  name: string;
  global: boolean;
  /** Whether a trigger keeps `version`, `updated_at` and `updated_by`. */
  stamped: boolean;
  quota?: QuotaModel;
  history?: HistoryModel;
  publish?: PublishModel;
  comment?: string;
  columns: ColumnModel[];
  indexes: IndexDef[];
  foreignKeys: ForeignKey[];
  checks: ReturnType<DatabaseTable['getChecks']>;
  triggers: ReturnType<DatabaseTable['getTriggers']>;
  policies: ReturnType<DatabaseTable['getPolicies']>;
  rules?: RuleObject[];
  partitioning?: DatabaseTable['partitioning'];
}

/** The tables that the entities call for, as plain data. A snapshot of it is what the next migration is a change to. */
export interface SchemaModel {
  tables: TableModel[];
  views: DatabaseView[];
  enums: ReturnType<DatabaseSchema['getNativeEnums']>;
}

export const EMPTY_MODEL: SchemaModel = { tables: [], views: [], enums: {} };

const TYPES = t as unknown as Record<string, new () => Type<unknown, unknown>>;

export function toColumnModel({ mappedType, ...column }: Column): ColumnModel {
  return { ...column, mappedType: Object.keys(TYPES).find((key) => TYPES[key] === mappedType.constructor) };
}

/** The opposite of `toColumnModel`. */
export function toColumn({ mappedType = '', ...column }: ColumnModel): Column {
  return { ...column, mappedType: Type.getType(TYPES[mappedType] ?? UnknownType) };
}

/**
 * A new placement replays all migrations against the global tables and enum types of now, so none of those is ever
 * dropped. The model remembers them, in case an entity declares them again.
 */
export function withRetired(from: SchemaModel, to: SchemaModel): SchemaModel {
  const declared = new Set(to.tables.map(({ name }) => name));
  const retired = from.tables.filter(({ name, global }) => global && !declared.has(name));
  return {
    ...to,
    tables: [...to.tables, ...retired],
    enums: { ...from.enums, ...to.enums },
  };
}
