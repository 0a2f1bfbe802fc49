import type { Statement } from 'leasehold/datasource';
import { requireScope } from 'leasehold/tenancy';
import { LruMap } from 'toad-cache';
import { memoize } from '#core-internal';
import type { StoredRow } from '../exposure/view.ts';
import type { Model } from '../model/model.ts';
import { charactersIn } from '../values/rows-json.ts';

/** It includes the waits for a connection and for this process, so the statement itself takes far less. */
const LIGHT_MS = 10;
const LIGHT_CHARACTERS = 32 * 1024;
const TRUSTED_MS = 10_000;
const MAX_REMEMBERED_PAGES = 20_000;

/** Until when each page counts as light. */
const lightUntil = new LruMap<number>(MAX_REMEMBERED_PAGES);

const asQuick = memoize((statement: Statement): Statement => ({ ...statement, quick: true }));

/**
 * Sends a page's statement. One with no parameters is the same work each time, so where it was fast and small for this
 * caller a moment ago, it goes as a quick statement. Any other could hold up those who share its round trip.
 */
export async function readPageRows(model: Model, sql: Statement | string, values: unknown[]): Promise<StoredRow[]> {
  if (typeof sql === 'string' || values.length > 0) return (await model.db.query(sql, values)).rows;
  const { tenant, caller } = requireScope();
  const key = `${sql.name} ${tenant} ${caller?.subject ?? ''}`;
  const startedAt = performance.now();
  let isLight = false;
  try {
    const { rows } = await model.db.query((lightUntil.get(key) ?? 0) > startedAt ? asQuick(sql) : sql, values);
    isLight = performance.now() - startedAt < LIGHT_MS && charactersIn(rows) < LIGHT_CHARACTERS;
    return rows;
  } finally {
    if (isLight) lightUntil.set(key, startedAt + TRUSTED_MS);
    else lightUntil.delete(key);
  }
}
