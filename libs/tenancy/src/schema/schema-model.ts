import { t, Type, UnknownType } from '@mikro-orm/core';
import {
  DatabaseSchema,
  type AbstractSqlPlatform,
  type Column,
  type DatabaseTable,
  type DatabaseView,
  type ForeignKey,
  type IndexDef,
} from '@mikro-orm/sql';
import { SHARED_SCHEMA } from '../placement/names.ts';

export interface ColumnModel extends Omit<Column, 'mappedType'> {
  /** A key of MikroORM's `types`. */
  mappedType?: string;
}

export interface TableModel {
  name: string;
  global: boolean;
  /** Whether a trigger keeps `version`, `updated_at` and `updated_by`. */
  stamped: boolean;
  comment?: string;
  columns: ColumnModel[];
  indexes: IndexDef[];
  foreignKeys: ForeignKey[];
  checks: ReturnType<DatabaseTable['getChecks']>;
  triggers: ReturnType<DatabaseTable['getTriggers']>;
  policies: ReturnType<DatabaseTable['getPolicies']>;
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

/**
 * The global or the per-placement part of a model, in the form that MikroORM compares. It leaves out the enum
 * types, whose changes MikroORM would repeat in every placement.
 */
export function toDatabaseSchema(platform: AbstractSqlPlatform, source: SchemaModel, global: boolean): DatabaseSchema {
  const model = structuredClone(source);
  const schema = new DatabaseSchema(platform, SHARED_SCHEMA);
  if (!global) schema.setViews(model.views);
  for (const each of model.tables.filter((table) => table.global === global)) {
    const table = schema.addTable(each.name, SHARED_SCHEMA, each.comment);
    for (const { mappedType = '', ...column } of each.columns) {
      if (column.nativeEnumName) column.enumItems = [];
      table.addColumn({ ...column, mappedType: Type.getType(TYPES[mappedType] ?? UnknownType) });
    }
    table.setIndexes(each.indexes);
    table.setForeignKeys(Object.fromEntries(each.foreignKeys.map((key) => [key.constraintName, key])));
    table.setChecks(each.checks);
    table.setTriggers(each.triggers);
    table.setPolicies(each.policies);
    table.setPartitioning(each.partitioning);
  }
  return schema;
}
