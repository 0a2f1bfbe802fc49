import { ReferenceKind, type EntityMetadata } from '@mikro-orm/core';
import { SqlSchemaGenerator, type DatabaseTable } from '@mikro-orm/sql';
import type { Orm } from 'leasehold/datasource';
import { tenancyError } from '../../errors.ts';
import type { TenantColumn } from '../../serving/catalog/tenant-column.ts';
import { declarationOf } from '../entities/declare-entity.ts';
import { isGlobal, tableEntities } from '../entities/table-entities.ts';
import { historyModelOf } from '../history/history-model.ts';
import { publishModelOf } from '../history/publish-model.ts';
import { withLookupIndexes } from './lookup-indexes.ts';
import { quotaOf } from './quota-ddl.ts';
import { readRules } from '../rules/read-rules.ts';
import { withRules } from '../rules/with-rules.ts';
import { toColumnModel, type SchemaModel, type TableModel } from './schema-model.ts';
import { makeTenantFirst } from './tenant-first.ts';

const STAMPS = ['version', 'created_at', 'created_by', 'updated_at', 'updated_by'];

/** MikroORM's idea of the tables, with the tenant column and tenant-first keys added. */
export function modelEntities(orm: Orm, column: TenantColumn): SchemaModel {
  const entities = tableEntities(orm);
  entities.forEach(checkEntity);
  const byTable = new Map(entities.map((meta) => [meta.tableName, meta]));
  const tenantColumns = new Map(
    entities
      .filter((meta) => !isGlobal(meta))
      .map((meta) => [meta.tableName, declarationOf(meta)?.tenantColumn ?? column.name]),
  );
  const schema = new SqlSchemaGenerator(orm.mikro.em).getTargetSchema();
  const tables = schema.getTables().map((table) => {
    const meta = byTable.get(table.name)!;
    const name = tenantColumns.get(table.name);
    const model = withLookupIndexes(toTableModel(table, meta), meta, name);
    const history = historyModelOf(meta, name ?? '', readRules(orm).get(table.name));
    const publish = publishModelOf(meta, name ?? '');
    if (name === undefined) return model;
    return makeTenantFirst(
      { ...model, quota: quotaOf(meta, name, entities), history, publish },
      meta,
      { ...column, name },
      tenantColumns,
    );
  });
  tables.sort((a, b) => (a.name < b.name ? -1 : 1));
  // Through JSON, so that a model equals its own snapshot.
  return JSON.parse(
    JSON.stringify({
      tables: withRules(tables, readRules(orm)),
      views: schema.getViews(),
      enums: schema.getNativeEnums(),
    }),
  ) as SchemaModel;
}

function toTableModel(table: DatabaseTable, meta: EntityMetadata): TableModel {
  return {
    name: table.name,
    global: isGlobal(meta),
    stamped: meta.versionProperty === 'version' && !!declarationOf(meta) && STAMPS.every((c) => table.hasColumn(c)),
    comment: table.comment,
    columns: table.getColumns().map(toColumnModel),
    indexes: table.getIndexes(),
    foreignKeys: Object.values(table.getForeignKeys()),
    checks: table.getChecks(),
    triggers: table.getTriggers(),
    policies: table.getPolicies(),
    partitioning: table.getPartitioning(),
  };
}

function checkEntity(meta: EntityMetadata): void {
  const refuse = (problem: string) => tenancyError('entity-invalid', `The entity ${meta.className} ${problem}`);
  if (meta.schema) throw refuse("names a schema. Remove it: the tenant's placement decides the schema.");
  if (meta.tableName.startsWith('lh_')) throw refuse('has a table named lh_*, which Leasehold keeps for its own.');
  if (meta.materialized) throw refuse('is a materialized view, which no policy can confine. Use a table or a view.');
  if (meta.policies.some(({ type }) => type !== 'restrictive')) {
    throw refuse("has a permissive policy, which would widen the tenant policy. Give it the type 'restrictive'.");
  }
  const toTenant = meta.relations.find(({ owner, targetMeta }) => owner && targetMeta && !isGlobal(targetMeta));
  if (isGlobal(meta) && toTenant?.fieldNames && toTenant.kind !== ReferenceKind.MANY_TO_MANY) {
    throw refuse(`is global, and its "${toTenant.name}" points at a tenant's row. Turn the relation round.`);
  }
}
