import type { EntityMetadata, EntityName } from '@mikro-orm/core';
import type { Orm } from 'leasehold/datasource';
import { tenancyError } from '../../errors.ts';
import type { TenantColumn } from '../../serving/catalog/tenant-column.ts';
import type { Caller } from '../../serving/scope/caller.ts';
import type { SchemaModel } from '../ddl/schema-model.ts';
import { declarationOf } from './declare-entity.ts';
import type { ChangeEvent } from '../history/change-event.ts';
import { historyOf } from '../history/history-model.ts';
import type { KeptHistory } from '../history/history-options.ts';
import { readRules } from '../rules/read-rules.ts';
import { readingOf, type Reading } from '../rules/reading.ts';
import { readableSql, readersOfAll } from '../rules/rule-policies.ts';
import { defaultFiltersOf, type DefaultFilter } from './default-filters.ts';
import { searchColumnsOf } from './search-columns.ts';
import { isGlobal, tableEntities } from './table-entities.ts';

/** A unique constraint or index of an entity's table. */
export interface UniqueKey {
  /** The name of the constraint or index, as PostgreSQL reports it. */
  readonly name: string;
  /** Without the tenant column. */
  readonly columns: readonly string[];
  /** The entity's properties for `columns`. */
  readonly properties: readonly string[];
  /** True when the key starts with the tenant column, which ON CONFLICT must then name too. */
  readonly perTenant: boolean;
}

/** What code that builds SQL for an entity needs to know. */
export interface EntityDescription {
  /** The entity's name. */
  readonly name: string;
  /** Not quoted and not qualified: the search path finds it. */
  readonly table: string;
  /** Undefined for a global entity. MikroORM's metadata does not have this column. */
  readonly tenantColumn: string | undefined;
  /** Those on plain columns and on all rows, other than the primary key. */
  readonly uniqueKeys: readonly UniqueKey[];
  /** The MikroORM filters that are on by default. SQL of your own does not get them. */
  readonly defaultFilters: readonly DefaultFilter[];
  /** The name of the quota on its rows, if it has one. */
  readonly quota?: string;
  /**
   * Only for an entity with rules: the condition that the caller in scope may read a row of the table's type.
   * @internal For rows that are not in the table, such as former ones.
   */
  readonly readableSql?: (alias: string) => string;
  /** @internal Only for an entity with rules: the roles that read every row, of which `*` is any caller. */
  readonly readersOfAll?: readonly string[];
  /** @internal Only for an entity that keeps a history. */
  readonly history?: KeptHistory;
  /** @internal The event as which its changes are published, if any. */
  readonly publish?: ChangeEvent;
  /** @internal Only for an entity with rules: what decides the rows that a caller reads. Undefined if it reads all. */
  readonly reading?: (caller: Caller) => Reading | undefined;
  /** @internal The columns of the entity's `search`. */
  readonly searchColumns: readonly string[];
  /** MikroORM's own description. */
  readonly metadata: EntityMetadata;
}

export function describeEntities(orm: Orm, model: SchemaModel, column: TenantColumn) {
  const describeOne = (metadata: EntityMetadata): EntityDescription => {
    const tenantColumn = isGlobal(metadata) ? undefined : column.name;
    const propertyOf = (field: string) =>
      metadata.props.find((prop) => prop.fieldNames?.includes(field))?.name ?? field;
    const uniqueKeys = (model.tables.find(({ name }) => name === metadata.tableName)?.indexes ?? [])
      .filter((index) => index.unique && !index.primary && !index.expression && !index.where)
      .map(({ keyName, columnNames }) => {
        const columns = columnNames.filter((name) => name !== tenantColumn);
        const perTenant = columns.length < columnNames.length;
        return { name: keyName, columns, properties: [...new Set(columns.map(propertyOf))], perTenant };
      });
    const defaultFilters = defaultFiltersOf(orm, metadata);
    const rules = readRules(orm).get(metadata.tableName);
    const quota = declarationOf(metadata)?.quota;
    const history = historyOf(metadata);
    const publish = declarationOf(metadata)?.publish?.();
    return {
      ...(history && { history }),
      ...(publish && { publish }),
      ...(quota !== undefined && { quota }),
      name: metadata.className,
      table: metadata.tableName,
      tenantColumn,
      uniqueKeys,
      defaultFilters,
      searchColumns: searchColumnsOf(metadata),
      metadata,
      ...(rules && {
        readableSql: (alias: string) => readableSql(rules, readRules(orm), alias),
        readersOfAll: readersOfAll(rules),
        reading: (caller: Caller) => readingOf(rules, readRules(orm), model, caller),
      }),
    };
  };
  const entities = tableEntities(orm)
    .filter((meta) => !meta.pivotTable)
    .map(describeOne);

  function describe(entity: EntityName): EntityDescription {
    const metadata = orm.metadata.find(entity);
    // MikroORM answers with a schema's own metadata even if it was never given that schema.
    if (metadata && orm.metadata.getByClassName(metadata.className, false))
      return entities.find((each) => each.metadata === metadata) ?? describeOne(metadata);
    const { name = 'given' } = entity as { name?: string };
    throw tenancyError('entity-invalid', `The entity ${name} is not among the \`entities\` of createTenancy. Add it.`);
  }
  return { entities, describe };
}
