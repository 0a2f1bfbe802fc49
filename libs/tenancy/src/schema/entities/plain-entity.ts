import { defineEntity, type EntityMetadataWithProperties } from '@mikro-orm/core';
import type { ChangeEvent } from '../history/change-event.ts';
import type { HistoryOptions } from '../history/history-options.ts';
import type { RuleOptions } from '../rules/rules.ts';
import type { EntityOptions, PassedOn, PlainEntity, Properties } from './declare-entity.ts';

interface PlainEntityOptions<Name extends string, Own extends Properties>
  extends
    Pick<EntityMetadataWithProperties<string, string, NoInfer<Own>>, PassedOn>,
    Pick<EntityOptions<Name, Own>, 'name' | 'tableName' | 'comment' | 'search'>,
    RuleOptions<NoInfer<Own>> {
  /** MikroORM properties, with the primary key among them. */
  properties: Own;
  /** Reference data that every tenant may read and none may change. */
  global?: boolean;
  /** For the table of tenants: the column that holds the tenant in this table. */
  tenantColumn?: string;
  /** Records every insert, update and delete, as for a `tenantEntity`. */
  history?: boolean | HistoryOptions<Extract<keyof NoInfer<Own>, string>>;
  /** Publishes every change as this event, as for a `tenantEntity`. */
  publish?: ChangeEvent;
}

/** An entity with the properties that it declares and no managed ones, as for a table that was adopted. */
export function plainEntity<const Name extends string, const Own extends Properties>({
  global,
  tenantColumn,
  search,
  history,
  publish,
  rules,
  rollingOutRules,
  ...rest
}: PlainEntityOptions<Name, Own>): PlainEntity<Name, Own> {
  return defineEntity({
    ...rest,
    leasehold: { global, tenantColumn, search, history, publish: () => publish, rules: () => rules, rollingOutRules },
  } as never) as unknown as PlainEntity<Name, Own>;
}
