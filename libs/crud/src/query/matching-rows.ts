import type { View } from '../exposure/view.ts';
import type { Values } from '../model/row-types.ts';
import { filterSql, visibleSql } from './filter-sql.ts';
import { filterLookup, visibleLookup } from './lookup/filter-lookup.ts';
import { canLocate, sourceOfAll, sourceSql } from './lookup/locate-sql.ts';
import { both, type Lookup } from './lookup/lookup.ts';
import { readDeleted, readFilter } from './parameters.ts';
import { reachOf, type Reach } from './reach.ts';
import { readSearch, type Search } from './search.ts';
import { allOf, type SqlBuilder } from './sql-builder.ts';

/** Which rows a request is about. */
export interface Criteria {
  /** All but the search, which only a lookup can do. */
  where: string;
  lookup: Lookup;
  search: Search | undefined;
  /** Undefined for a model without rules. */
  reach: Reach | undefined;
  /** No row is left out, other than by the rules or because it is deleted. */
  isWhole: boolean;
}

/** Reads `filter`, `search` and `deleted`. A `trustedFilter` is from the model's own code, and may use hidden fields. */
export async function readCriteria(
  sql: SqlBuilder,
  view: View,
  given: Values,
  trustedFilter?: unknown,
): Promise<Criteria> {
  const deleted = readDeleted(view, given.deleted);
  const filter = readFilter(given.filter);
  const where = allOf(
    visibleSql(sql, view, 't', deleted),
    filterSql(sql, view, filter),
    filterSql(sql, view.whole, trustedFilter),
  );
  const parts = [
    visibleLookup(sql, view, deleted),
    filterLookup(view, filter),
    filterLookup(view.whole, trustedFilter),
  ];
  const search = readSearch(view, given.search);
  const reach = view.model.hasRules && canLocate(view.model) ? await reachOf(view.model) : undefined;
  const isWhole = !search && (where === 'true' || where === `t.${view.model.deletedAt?.column} is null`);
  return { where: where + (reach?.hint ?? ''), lookup: both(parts), search, reach, isWhole };
}

/** The FROM and WHERE of a statement over all rows that match, under the alias `t`. */
export async function matchingRows(
  sql: SqlBuilder,
  view: View,
  given: Values,
): Promise<{ from: string; where: string }> {
  const { where, lookup, search } = await readCriteria(sql, view, given);
  const { from, narrowing } = sourceSql(sql, view.model, await sourceOfAll(view.model, lookup, search));
  return { from, where: allOf(where, narrowing) };
}
