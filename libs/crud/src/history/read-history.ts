import { isDeepStrictEqual } from 'node:util';
import { packCursor, unpackCursor } from '#core-internal';
import { crudError } from '../errors.ts';
import type { Access, StoredRow, View } from '../exposure/view.ts';
import { LIMITS } from '../limits.ts';
import { readCount, readParameters } from '../query/parameters.ts';
import { textOf } from '../query/query-text.ts';
import type { Page } from '../query/query-types.ts';
import { allOf } from '../query/sql-builder.ts';
import { readId } from '../read/get-row.ts';
import { decoded, selectSql, storageFault } from '../values/field-type.ts';
import { instantType } from '../values/time-types.ts';
import { queryEntries } from './entries-of-row.ts';
import type { HistoryEntry } from './history-types.ts';
import { imageSql, imageVisibleSql, keptFields } from './images.ts';

const INSTANT = instantType();

/** One page of a row's history, oldest first. An entry is shown if the caller could see the row that it left behind. */
export async function readHistory(access: Access, id: unknown, query: unknown): Promise<Page<HistoryEntry>> {
  const { view } = access;
  const { model } = view;
  const given = readParameters(query, ['limit', 'cursor']);
  const limit = readCount(given.limit, 'limit', LIMITS.pageRows) ?? LIMITS.defaultHistoryEntries;
  const after = readCursor(textOf(given.cursor));
  const fields = keptFields(view);

  const rows = await queryEntries(access, readId(view, id), (sql, { from, where }) => {
    const visible = imageVisibleSql(sql, view, 'include');
    const side = (name: 'old' | 'new') => {
      const values = fields.map(({ field }, at) => `${selectSql(field.type, `t.${field.column}`)} as ${name}_${at}`);
      return `left join lateral (
        select ${model.deletedAt ? `t.${model.deletedAt.column} is null` : 'true'} as ${name}_live, ${values.join(', ')}
        from ${imageSql(model, `c.${name}_row`)} t where c.${name}_row is not null and ${visible}) ${name}_side on true`;
    };
    // That only hidden fields changed is hidden too.
    const shows = view.all.fields.length < model.fields.size ? 'old_side::text is distinct from new_side::text' : '';
    const later = after === undefined ? '' : `c.at > ${sql.value(INSTANT, after)}`;
    return `select ${selectSql(INSTANT, 'c.at')} as instant, c.actor, c.request_id, c.old_row is null as made, old_side.*, new_side.*
      from ${from} ${side('old')} ${side('new')}
      where ${allOf(where, later, shows, '(new_live is not null or old_live is not null and c.new_row is null)')}
      order by c.at limit ${limit + 1}`;
  });
  const items = rows.slice(0, limit).map((row) => entryOf(view, row));
  return { items, nextCursor: rows.length > limit ? packCursor(['at', items.at(-1)!.at]) : null };
}

function readCursor(cursor: unknown): unknown {
  if (cursor === undefined || cursor === null || cursor === '') return undefined;
  const [order, at, ...more] = unpackCursor(cursor);
  if (order === 'at' && more.length === 0 && !storageFault(INSTANT, at)) return at;
  throw crudError('cursor-invalid', "The cursor does not fit. Send the nextCursor of this row's history unchanged.");
}

/** `old_live` and `new_live` are null for a side that does not exist or is not seen, and false for a soft deletion. */
function entryOf(view: View, row: StoredRow): HistoryEntry {
  const [sawOld, sawNew] = [row.old_live !== null, row.new_live !== null];
  const changes: HistoryEntry['changes'] = {};
  for (const [at, { name, field }] of keptFields(view).entries()) {
    const [from, to] = [row[`old_${at}`], row[`new_${at}`]];
    if (sawOld && sawNew && isDeepStrictEqual(from, to)) continue;
    changes[name] = {
      ...((sawOld || row.made === true) && { from: decoded(field.type, from) }),
      to: decoded(field.type, to),
    };
  }
  const isDeletion = !sawNew || (row.old_live === true && row.new_live === false);
  const actor = view.model.fields.get('updatedBy');
  const seesActor = !actor || view.all.fields.some(({ field }) => field === actor);
  return {
    action: row.made ? 'create' : isDeletion ? 'delete' : 'update',
    at: decoded(INSTANT, row.instant) as string,
    by: seesActor ? (row.actor as string | null) : null,
    requestId: seesActor ? (row.request_id as string | null) : null,
    changes,
  };
}
