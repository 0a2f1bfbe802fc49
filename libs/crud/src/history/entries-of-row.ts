import { quoteLiteral } from 'leasehold/datasource';
import { changeKeySql, CLOSE_CHANGES, OPEN_CHANGES } from '#tenancy-internal';
import { crudError } from '../errors.ts';
import type { Access, StoredRow } from '../exposure/view.ts';
import { visibleSql } from '../query/filter-sql.ts';
import { NO_JIT } from '../query/reach.ts';
import { amongKeysSql, type Key } from '../query/row-keys.ts';
import { allOf, SqlBuilder, statementOf } from '../query/sql-builder.ts';
import { notFound } from '../read/get-row.ts';
import { imageSql, imageVisibleSql } from './images.ts';
import { knownPolicies } from './known-policies.ts';

/** While a migration goes from tenant to tenant, another's request may inspect the model in between. */
const ATTEMPTS = 4;

/** Makes a query on one row's entries. `entries` is what follows FROM to get them, as `c`, and its condition. */
type EntriesQuery = (sql: SqlBuilder, entries: { from: string; where: string }) => string;

/** Throws `row-not-found` unless the caller reaches the row, or reached it when it was deleted. Then it runs `query`. */
export async function queryEntries(access: Access, key: Key, query?: EntriesQuery): Promise<StoredRow[]> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const rows = await tryEntries(access, key, query);
    if (rows) return rows;
    await access.view.model.context.inspect();
  }
  throw crudError('row-scope-refused', `The policies of ${access.view.name} are just being changed. Try again.`);
}

/** Undefined if the table's policies are not those that it has judged by. */
async function tryEntries({ view, caller }: Access, key: Key, query?: EntriesQuery): Promise<StoredRow[] | undefined> {
  const { model } = view;
  const policies = knownPolicies([model]);
  const statement = (write: EntriesQuery) => {
    const sql = new SqlBuilder(caller);
    const inTable = model.key.map(({ column }) => `t.${column}`);
    const given = model.key.map(
      ({ type, stored }, at) => `${sql.value(type, key[at])}::${stored?.type.name ?? type.sqlType}`,
    );
    // A key can have other spellings than the stored one, and a cast may have cut it to another row's.
    const rowKey = `coalesce(
      (select ${changeKeySql(inTable)} from ${model.table} t where ${amongKeysSql(sql, model.key, [key])}),
      case when ${amongKeysSql(sql, model.key, [key], given)} then ${changeKeySql(given)} end)`;
    const where = `c.table_name = ${quoteLiteral(model.metadata.tableName)} and c.row_key = (select ${rowKey})`;
    return { sql: statementOf(write(sql, { from: 'leasehold.changes c', where })), values: sql.values };
  };
  const reach = statement((sql, { from, where }) => {
    const present = allOf(amongKeysSql(sql, model.key, [key]), visibleSql(sql, view, 't', 'include'));
    return `select where exists (select from ${model.table} t where ${present}) or exists (
      select from (select old_row, new_row from ${from} where ${where} order by at desc limit 1) latest,
        ${imageSql(model, 'latest.old_row')} t
      where latest.new_row is null and ${imageVisibleSql(sql, view, 'include')})`;
  });
  const queries = query ? [reach, statement(query)] : [reach];
  const [, present, , reached, found] = await model.db.batch([
    NO_JIT,
    policies.query,
    OPEN_CHANGES,
    ...queries,
    CLOSE_CHANGES,
  ]);
  if (!policies.confirm(present!.rows)) return undefined;
  if (reached!.rows.length === 0) throw notFound(view);
  return query ? found!.rows : [];
}
