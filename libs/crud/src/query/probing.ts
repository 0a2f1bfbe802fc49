import { prepared, quoteIdentifier, type Statement } from 'leasehold/datasource';
import { requireScope } from 'leasehold/tenancy';
import { memoize } from '#core-internal';
import { PROBING } from '#tenancy-internal';
import type { Model } from '../model/model.ts';
import type { Reach } from './reach.ts';
import type { SortKey } from './sort-keys.ts';

// The tenant's database may not have been migrated yet.
const CAN_TELL = prepared(`select to_regproc('leasehold.is_worth_probing') is not null as answer`);
const IS_WORTH_IT = prepared(
  'select leasehold.is_worth_probing($1::text::regclass, $2::text[]::name[], $3::text[]::regclass[]) as answer',
);

/** Finding out takes about as long as it saves on so many pages. */
const PAGES_BEFORE_ASKING = 16;
/** With those that it skips. For a longer page, one list of the parents is cheaper. */
const MAX_PAGE_ROWS = 100;

const pagesOf = memoize((_: Reach) => ({ count: 0, hint: '' }));

/**
 * For a page with no filter, under a rule that follows a parent: the comment that has each row's parent looked up by
 * its key, or '' where it is better to list the parents that the caller sees. It never changes an answer.
 */
export async function probingHint(model: Model, reach: Reach, order: readonly SortKey[], rows: number) {
  if (rows > MAX_PAGE_ROWS || !isKeyOrder(model, order)) return '';
  const pages = pagesOf(reach);
  if (++pages.count === PAGES_BEFORE_ASKING && (await isWorthProbing(model))) pages.hint = ` ${PROBING}`;
  return pages.hint;
}

function isKeyOrder({ key }: Model, order: readonly SortKey[]): boolean {
  return order.every(
    ({ field, descending, isRelated }, at) => field === key[at] && !isRelated && descending === order[0]!.descending,
  );
}

async function isWorthProbing({ db, table, key, reading }: Model): Promise<boolean> {
  const { caller, outsideRules } = requireScope();
  const related = (caller && !outsideRules && reading?.(caller)?.related) || [];
  const parents = related.flatMap((rows) => (rows.referenced ? quoteIdentifier(rows.table) : []));
  const ask = async (sql: Statement, values?: unknown[]) =>
    (await db.query<{ answer: boolean }>(sql, values)).rows[0]!.answer;
  if (parents.length === 0 || !(await ask(CAN_TELL))) return false;
  return ask(IS_WORTH_IT, [table, key.map(({ columnName }) => columnName), parents]);
}
