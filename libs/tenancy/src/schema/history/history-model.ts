import type { EntityMetadata } from '@mikro-orm/core';
import { tenancyError } from '../../errors.ts';
import type { HistoryModel } from '../ddl/schema-model.ts';
import { declarationOf } from '../entities/declare-entity.ts';
import { isGlobal } from '../entities/table-entities.ts';
import { conditionOf, partsOf, type Condition, type TableRules } from '../rules/condition.ts';
import { readHistoryOptions, type KeptHistory } from './history-options.ts';

/** The history that an entity keeps, if any. */
export function historyOf(meta: EntityMetadata): KeptHistory | undefined {
  const history = readHistoryOptions(meta, declarationOf(meta)?.history);
  if (!history || !isGlobal(meta)) return history;
  throw tenancyError('entity-invalid', `${meta.className} is global, and only a tenant's rows can have a history.`);
}

/** What the entity's trigger has to be told. */
export function historyModelOf(
  meta: EntityMetadata,
  tenantColumn: string,
  rules: TableRules | undefined,
): HistoryModel | undefined {
  const omitted = historyOf(meta)?.omittedColumns;
  if (!omitted) return undefined;
  const judged = (rules?.roles ?? []).flatMap(({ verbs }) => partsOf(conditionOf(verbs.read!)));
  const needed = judged.flatMap((part) => columnsRead(part, meta.tableName)).find((name) => omitted.includes(name));
  if (needed !== undefined) {
    throw tenancyError(
      'entity-invalid',
      `The history of ${meta.className} cannot omit the column "${needed}": its rules need it to judge earlier rows.`,
    );
  }
  const key = meta.getPrimaryProps().flatMap(({ fieldNames }) => fieldNames);
  return { tenantColumn, key, omitted: [...omitted] };
}

function columnsRead(part: Condition, table: string): string[] {
  if (!('table' in part) || part.table !== table) return [];
  const columns = part.kind === 'comparison' ? [part.column] : part.kind === 'link' ? part.columns : [part.parent];
  return columns.map(({ name }) => name);
}
