import type { Access, StoredRow } from '../exposure/view.ts';
import { LIMITS } from '../limits.ts';
import type { Model } from '../model/model.ts';
import type { Values } from '../model/row-types.ts';
import { afterCursorSql, decodeCursor, encodeCursor } from '../query/cursor.ts';
import { orderLookup, withCursor } from '../query/lookup/cursor-lookup.ts';
import {
  canLocate,
  countLocatedSql,
  locatedSource,
  sourceOfAll,
  sourceSql,
  type Source,
} from '../query/lookup/locate-sql.ts';
import type { Lookup } from '../query/lookup/lookup.ts';
import { readCriteria, type Criteria } from '../query/matching-rows.ts';
import { QUERY_PARAMETERS, readCount, readParameters } from '../query/parameters.ts';
import { probingHint } from '../query/probing.ts';
import { invalidQuery, namesOf, textOf } from '../query/query-text.ts';
import type { Page } from '../query/query-types.ts';
import { NO_JIT } from '../query/reach.ts';
import { RANK, withSearch } from '../query/search.ts';
import { shapeOf, type Shape } from '../query/shape.ts';
import { orderSql, sortKeys, type SortKey } from '../query/sort-keys.ts';
import { allOf, SqlBuilder, statementOf } from '../query/sql-builder.ts';
import { decoded, selectSql } from '../values/field-type.ts';
import { presentRows } from './present-rows.ts';
import { readPageRows } from './read-page.ts';

/** How many pages of candidates are looked up, in the hope that one page of them meets the other conditions. */
const CANDIDATE_PAGES = 8;

/** The same for all rows, and in no index. Put first in an order, it has the rows found by the rules' indexes, and then sorted. */
const UNINDEXED = 't.tableoid = 0, ';

export interface FindSettings {
  maxRows?: number;
  /** A filter from the model's own code, which may use hidden fields. */
  trustedFilter?: unknown;
}

export async function findRows(access: Access, query: unknown, settings: FindSettings = {}): Promise<Page<Values>> {
  const { view } = access;
  const { model } = view;
  const given = readParameters(query, withSearch(view, QUERY_PARAMETERS));
  const limit = readCount(given.limit, 'limit', settings.maxRows ?? LIMITS.pageRows) ?? LIMITS.defaultPageRows;
  const page = readCount(given.page, 'page', Math.floor(LIMITS.skippedRows / limit) + 1);
  const cursor = textOf(given.cursor) ?? '';
  if (page !== undefined && cursor !== '') throw invalidQuery('Send either page or cursor, not both.');

  const shape = shapeOf(view, given);
  const sql = new SqlBuilder(access.caller);
  const criteria = await readCriteria(sql, view, given, settings.trustedFilter);
  const { where, search, reach } = criteria;
  const counting = page === undefined ? undefined : await countQuery(sql.copy(), model, criteria);
  const isRanked = search !== undefined && namesOf(given.sort, 'sort').length === 0;
  const keys = [...(isRanked ? [RANK] : []), ...sortKeys(sql, view, given.sort)];
  const last = cursor === '' ? undefined : decodeCursor(keys, cursor);
  const after = last ? afterCursorSql(sql, keys, last) : '';
  const { selected, cursorOf } = selectSortValues(shape, keys);

  let total: number | undefined;
  async function read(source: Source | undefined, offset: number): Promise<StoredRow[]> {
    const own = source ? sql.copy() : sql;
    const { from, narrowing } = sourceSql(own, model, source);
    const sortsAll = !source && reach?.isOverrated;
    const mayProbe = reach && criteria.isWhole && !source && !sortsAll;
    const hint = mayProbe ? await probingHint(model, reach, keys, offset + limit) : '';
    const order = (sortsAll ? UNINDEXED : '') + orderSql(keys);
    // The limit stands in the text: as a parameter, it makes PostgreSQL plan the statement anew for every call.
    const text = `select ${selected} from ${from} where ${allOf(where, after, narrowing)}${hint} order by ${order} limit ${limit + 1}`;
    if (!counting) {
      const plain = { sql: statementOf(model.forCaller(text)), values: own.values };
      return sortsAll ? (await model.db.batch([NO_JIT, plain]))[1]!.rows : readPageRows(model, plain.sql, plain.values);
    }
    const skipping = text + offsetSql(own, offset, sortsAll);
    const numbered = { sql: statementOf(model.forCaller(skipping)), values: own.values };
    const [found, counted] = (await model.db.batch([...(sortsAll ? [NO_JIT] : []), numbered, counting])).slice(-2);
    total = Number(counted!.rows[0]!.count);
    return found!.rows;
  }

  async function readPage(): Promise<StoredRow[]> {
    const offset = ((page ?? 1) - 1) * limit;
    const orderBy = model.usesLookups ? orderLookup(keys) : undefined;
    const lookup = last && orderBy ? withCursor(criteria.lookup, keys, last) : criteria.lookup;
    if (orderBy && isWorthIt(model, lookup, criteria)) {
      const extent = { search, orderBy, limit: limit + 1, offset };
      if (lookup.isExact) return read(locatedSource(model, lookup, extent), 0);
      if (!counting) {
        // They are the first candidates in the page's order, so a page that they fill is the right one.
        const rows = await read(locatedSource(model, lookup, { ...extent, limit: CANDIDATE_PAGES * extent.limit }), 0);
        if (rows.length > limit) return rows;
      }
    }
    return read(await sourceOfAll(model, lookup, search), offset);
  }

  const rows = await readPage();
  const nextCursor = rows.length > limit ? cursorOf(rows[limit - 1]!) : null;
  const items = await presentRows(access, shape, rows.slice(0, limit));
  return total === undefined ? { items, nextCursor } : { items, nextCursor, total };
}

export async function countRows({ view, caller }: Access, filter: unknown): Promise<number> {
  const sql = new SqlBuilder(caller);
  const query = await countQuery(sql, view.model, await readCriteria(sql, view, { filter }));
  return Number((await view.model.db.query(query.sql, query.values)).rows[0]!.count);
}

/**
 * A parameter here has PostgreSQL plan the statement anew for every call, to suit the offset. The first page needs
 * none, and where all rows are sorted the plan is the same for every offset, so a subquery hides it.
 */
function offsetSql(sql: SqlBuilder, offset: number, sortsAll = false): string {
  if (offset === 0) return '';
  const rows = sql.parameter('int4', offset);
  return ` offset ${sortsAll ? `(select ${rows})` : rows}`;
}

function isWorthIt(model: Model, { gains }: Lookup, { search }: Criteria): boolean {
  return search !== undefined || (gains && canLocate(model));
}

async function countQuery(sql: SqlBuilder, model: Model, criteria: Criteria) {
  const { where, lookup, search } = criteria;
  if (lookup.isExact && isWorthIt(model, lookup, criteria)) {
    const own = new SqlBuilder(undefined);
    return { sql: statementOf(countLocatedSql(own, model, lookup, { search })), values: own.values };
  }
  const { from, narrowing } = sourceSql(sql, model, await sourceOfAll(model, lookup, search));
  const text = `select count(*) from ${from} where ${allOf(where, narrowing)}`;
  return { sql: statementOf(model.forCaller(text)), values: sql.values };
}

/** The cursor needs each key's value, also where the answer does not show it. */
function selectSortValues(shape: Shape, keys: readonly SortKey[]) {
  let { selected } = shape;
  const names = keys.map(({ name, field, expression }, index) => {
    if (shape.fields.some((shown) => shown.name === name)) return field.name;
    selected += `, ${selectSql(field.type, expression)} as "$sort${index}"`;
    return `$sort${index}`;
  });
  const cursorOf = (row: StoredRow) =>
    encodeCursor(
      keys,
      keys.map(({ field }, index) => decoded(field.type, row[names[index]!])),
    );
  return { selected, cursorOf };
}
