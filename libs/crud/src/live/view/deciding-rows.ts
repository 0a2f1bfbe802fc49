import type { EntityName } from '@mikro-orm/core';
import { quoteIdentifier } from 'leasehold/datasource';
import type { EntityDescription, Tenancy } from 'leasehold/tenancy';
import { memoize } from '#core-internal';
import type { View } from '../../exposure/view.ts';
import { modelsOf } from '../../model/define-model.ts';
import type { Model } from '../../model/model.ts';
import type { Caller } from '../../model/row-types.ts';
import { SqlBuilder } from '../../query/sql-builder.ts';
import { linksIn, type Link } from './scope-links.ts';

/** A link whose table is in the feed. */
export interface DecidingRows extends Omit<Link, 'table'> {
  /** Not quoted, as the feed has it. */
  readonly table: string;
  readonly model: Model;
}

/** What decides the rows of a view for this caller, besides the rows themselves. */
export function decidingRowsOf(tenancy: Tenancy, view: View, caller: Caller): DecidingRows[] {
  return linksOf(tenancy, view, caller).flatMap((link) => {
    const entity = recordedEntity(tenancy, view, link, caller);
    return entity ? { ...link, table: entity.table, model: modelsOf(tenancy).modelOf(entity.metadata.class) } : [];
  });
}

/** The view's own model, and those whose rows are looked at to judge its rows. Reference data is among them. */
export function modelsReadFor(tenancy: Tenancy, view: View, caller: Caller): Model[] {
  const entities = linksOf(tenancy, view, caller).flatMap(({ table }) => entitiesByTable(tenancy).get(table) ?? []);
  return [...new Set([view.model, ...entities.map(({ metadata }) => modelsOf(tenancy).modelOf(metadata.class))])];
}

/** Fails the start, and not a request, where that can be told without a caller. */
export function requireRulesFollowed(tenancy: Tenancy, view: View, roles: readonly string[]): void {
  for (const role of roles) {
    const caller = { subject: role, roles: [role] };
    for (const link of ruleLinks(tenancy.describe(view.model.metadata.class), caller))
      recordedEntity(tenancy, view, link, caller);
  }
}

function linksOf(tenancy: Tenancy, view: View, caller: Caller): Link[] {
  const ofScope = linksIn(view.whole, view.scope?.(caller));
  // A scope reads other tables under their rules. A pivot's are those of its two ends.
  const reached = ofScope
    .flatMap(({ table }) => entitiesByTable(tenancy).get(table) ?? [])
    .filter(({ metadata }) => !metadata.pivotTable);
  const ruled = new Set([tenancy.describe(view.model.metadata.class), ...reached]);
  return [...[...ruled].flatMap((entity) => ruleLinks(entity, caller)), ...ofScope];
}

function ruleLinks({ reading }: EntityDescription, caller: Caller): Link[] {
  const related = reading?.(caller)?.related ?? [];
  return related.map(({ table, columns, sql, referenced }) => ({
    table: quoteIdentifier(table),
    columns: columns.map((name) => quoteIdentifier(name)),
    sql: () => sql('t'),
    referenced,
  }));
}

/** Undefined for reference data, which no tenant's feed has. */
function recordedEntity(tenancy: Tenancy, { model }: View, link: Link, caller: Caller): EntityDescription | undefined {
  const entity = entitiesByTable(tenancy).get(link.table);
  if (entity && entity.tenantColumn === undefined) return undefined;
  const read = [link.sql(new SqlBuilder(caller)), ...link.columns.map((column) => `t.${column}`)].join();
  if (entity?.history?.omittedColumns.every((name) => !read.includes(`t.${quoteIdentifier(name)}`))) return entity;
  throw model.invalid(
    `cannot be in a group's changes, because its rules or its scope read the table ${link.table}, and nobody would be ` +
      'told when that changes. Give its entity a history that has those fields. A many-to-many relation needs a pivot entity.',
  );
}

const entitiesByTable = memoize((tenancy: Tenancy) => {
  const pivots = tenancy.entities
    .flatMap(({ metadata }) => metadata.relations.flatMap(({ pivotEntity }) => pivotEntity ?? []))
    .map((pivot) => tenancy.describe(pivot as EntityName));
  return new Map([...pivots, ...tenancy.entities].map((entity) => [quoteIdentifier(entity.table), entity]));
});
