import { isPlainObject } from '#core-internal';
import type { View, ViewRelation } from '../../exposure/view.ts';
import { imageVisibleSql } from '../../history/images.ts';
import { filterSql, quantifiedOf } from '../../query/filter-sql.ts';
import { listOf } from '../../query/query-text.ts';
import { columnsOf, equalSql } from '../../query/row-keys.ts';
import { allOf, type SqlBuilder } from '../../query/sql-builder.ts';

/** Related rows that a rule or a scope looks at. When one changes, rows enter or leave a view with no change of their own. */
export interface Link {
  /** Quoted, like `columns`. */
  readonly table: string;
  /** Those by which they are reached. */
  readonly columns: readonly string[];
  /** The condition that the row `t` is one of them. */
  readonly sql: (sql: SqlBuilder) => string;
  /** A foreign key leads to them, so a new one changes nothing for the rows that were there before. */
  readonly referenced: boolean;
}

/** The relations that a valid filter goes through, at any depth. */
export function linksIn(view: View, filter: unknown): Link[] {
  if (!isPlainObject(filter)) return [];
  return Object.entries(filter).flatMap(([key, value]) => {
    if (view.filterable.has(key)) return [];
    if (key === 'not') return linksIn(view, value);
    if (key === 'and' || key === 'or') return listOf(value)!.flatMap((member) => linksIn(view, member));
    const [name, ...path] = key.split('.');
    const link = view.relations.get(name!)!;
    return quantifiedOf(path.length > 0 ? { [path.join('.')]: value } : value).flatMap(([quantifier, inner]) => [
      ...linksThrough(link, quantifier === 'every' ? { not: inner } : inner),
      ...linksIn(link.target, inner),
    ]);
  });
}

function linksThrough({ relation, target }: ViewRelation, filter: unknown): Link[] {
  const { pivot, targetFields, owning } = relation;
  const { table } = target.model;
  // A scope finds only the related rows that its caller can read.
  const matches = (sql: SqlBuilder) => allOf(imageVisibleSql(sql, target), filterSql(sql, target, filter));
  const columns = targetFields.map(({ column }) => column);
  const far = { table, columns, sql: matches, referenced: owning || pivot !== undefined };
  if (!pivot) return [far];

  const joined = equalSql(
    pivot.targetColumns.map((name) => `lh_link.${name}`),
    columnsOf(targetFields),
  );
  const leadsThere = (sql: SqlBuilder) =>
    `exists (select from (select t.*) lh_link, ${table} t where ${joined} and ${matches(sql)})`;
  return [
    far,
    { table: pivot.table, columns: [...pivot.columns, ...pivot.targetColumns], sql: leadsThere, referenced: false },
  ];
}
