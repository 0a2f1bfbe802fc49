import { prepared, type Database } from 'leasehold/datasource';
import { changesBetween, feedEpochSql, feedLostSql } from '#tenancy-internal';
import { LIMITS } from '../../limits.ts';
import type { Place, Position } from './position.ts';
import { queryFeed } from './query-feed.ts';

const PAGE_ENTRIES = 500;
const PAGE_BYTES = 256 * 1024;
const BEFORE_ALL: Place = ['-infinity', '', ''];

/** One change of one row. The images stay text, because JavaScript's numbers would lose digits. */
export interface Entry {
  readonly place: Place;
  readonly table: string;
  readonly before: string | null;
  readonly after: string | null;
}

/** The next entries of a window, and the position behind them. */
interface EntryPage {
  readonly entries: readonly Entry[];
  /** The end of the window. */
  readonly to: string;
  readonly isLast: boolean;
}

/** Why a reader cannot be told what has changed. */
type Gap = 'changes-gone' | 'too-many-changes';

interface Row {
  epoch: string | null;
  lost: boolean;
  left: number | null;
  at: string | null;
  table: string;
  key: string;
  before: string | null;
  after: string | null;
}

const HEAD = prepared(`select ${feedEpochSql('$1::text')} as epoch, pg_current_snapshot()::text as "from"`);

const ORDER = 'order by at, table_name, row_key';
const bytesBefore = (size: string) =>
  `sum(coalesce(${size.replace('?', 'old_row')}, 0) + coalesce(${size.replace('?', 'new_row')}, 0))
   over (${ORDER} rows between unbounded preceding and 1 preceding)`;

// The stored size is known without unpacking a row, so it cuts the page first.
const PAGE = `
  with rest as (
    select at, table_name, row_key, old_row, new_row from ${changesBetween('$2::pg_snapshot', '$3::pg_snapshot', '$1::text')} c
    where table_name = any ($4::text[]) and (at, table_name, row_key) > ($5::timestamptz, $6::text, $7::text)
    limit ${LIMITS.changesBehind + 1}),
  packed as (
    select *, ${bytesBefore('pg_column_size(?)')} as packed from (table rest ${ORDER} limit ${PAGE_ENTRIES}) first),
  page as (select *, ${bytesBefore('octet_length(?::text)')} as bytes from packed where coalesce(packed, 0) < ${PAGE_BYTES})
  select epoch, lost, "left", to_json(at) #>> '{}' as at, table_name as "table", row_key as key,
    old_row::text as before, new_row::text as after
  from (
    select ${feedEpochSql('$1::text')} as epoch, ${feedLostSql('$1::text', '$2::pg_snapshot')} as lost,
      (select count(*)::integer from rest) as "left" offset 0) head
  left join page on coalesce(bytes, 0) < ${PAGE_BYTES}
  order by page.at, table_name, row_key`;

/** The position after all that is committed. Undefined if the tenant does not live in this database. */
export async function readHead(system: Database, tenant: string): Promise<Position | undefined> {
  const { epoch, from } = (await system.query<{ epoch: string | null; from: string }>(HEAD, [tenant])).rows[0]!;
  return epoch === null ? undefined : { epoch, from };
}

/** Reads on from a position, towards the head, in these tables. Undefined if the epoch has ended since the head was read. */
export async function readWindow(
  system: Database,
  tenant: string,
  { epoch, from, within }: Position,
  head: Position,
  tables: readonly string[],
): Promise<EntryPage | Gap | undefined> {
  const { to = head.from, after = BEFORE_ALL } = within ?? {};
  const rows = await queryFeed<Row>(system, PAGE, [tenant, from, to, tables, ...after]);
  const { epoch: present, lost, left } = rows[0]!;
  if (present !== epoch) return undefined;
  if (lost) return 'changes-gone';
  if (left! > LIMITS.changesBehind) return 'too-many-changes';
  const entries = rows.flatMap(({ at, table, key, before, after }): Entry | [] =>
    at === null ? [] : { place: [at, table, key], table, before, after },
  );
  return { entries, to, isLast: entries.length === left };
}
