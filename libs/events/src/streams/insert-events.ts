import { messageOf } from 'leasehold/core';
import { prepared, type Query } from 'leasehold/datasource';
import { eventsError } from '../errors.ts';
import type { EventRow } from './event-row.ts';

const MAX_EVENT_BYTES = 256 * 1024;

const INTO = `insert into lh_events
  (stream, stream_id, version, recorded_at, actor, correlation_id, causation_id, id, type, type_version, data, sealed)`;
const FOLLOWS_LAST = `($3::int = 1 or exists (select from lh_events where stream = $1 and stream_id = $2 and version = $3 - 1))`;
const FIRST = '$4, $5, $6, $7, $8, $9, $10, $11, $12';

/** Whoever gets the first version owns those after it: nobody else can append to an event that is not committed. */
const withRest = (first: string) => `
  with first as (${first} returning version)
  ${INTO} select $1, $2, first.version + number, $4, $5, $6, $7, id, type, type_version, data, sealed
  from first, unnest($13::uuid[], $14::text[], $15::int[], $16::json[], $17::json[])
    with ordinality as rest (id, type, type_version, data, sealed, number)`;

const variants = (first: string) => ({ one: prepared(first, { quick: true }), many: prepared(withRest(first)) });

const STATEMENTS = {
  // A version that is taken breaks the primary key, and one that is too high becomes NULL.
  fail: variants(`${INTO} values ($1, $2, case when ${FOLLOWS_LAST} then $3 end, ${FIRST})`),
  skip: variants(`${INTO} select $1, $2, $3, ${FIRST} where ${FOLLOWS_LAST} on conflict do nothing`),
};

/**
 * Stores all the rows or none. On a conflict it either fails, which undoes the rest of its batch, or changes no rows,
 * which leaves its transaction usable.
 */
export function insertEvents(rows: readonly EventRow[], onConflict: 'fail' | 'skip'): Query {
  const { stream, streamId, version, recordedAt, actor, correlationId, causationId } = rows[0]!;
  const [first, ...rest] = rows.map(ownValues) as [unknown[], ...unknown[][]];
  const values = [stream, streamId, version, recordedAt.toISOString(), actor, correlationId, causationId, ...first];
  if (rest.length === 0) return { sql: STATEMENTS[onConflict].one, values };
  const columns = first.map((_, column) => rest.map((row) => row[column]));
  return { sql: STATEMENTS[onConflict].many, values: [...values, ...columns] };
}

export function isVersionViolation(error: unknown): boolean {
  const { code, table, column } = error as { code?: string; table?: string; column?: string };
  return table === 'lh_events' && (code === '23505' || (code === '23502' && column === 'version'));
}

function ownValues({ stream, id, type, typeVersion, data, sealed }: EventRow): unknown[] {
  const json = toJson(`${stream}.${type}`, data);
  const sealedJson = sealed && JSON.stringify(sealed);
  if (Buffer.byteLength(json) + (sealedJson?.length ?? 0) > MAX_EVENT_BYTES) {
    throw eventsError(
      'event-too-large',
      `An event ${stream}.${type} is larger than ${MAX_EVENT_BYTES / 1024} KiB. Store the bulk elsewhere and refer to it.`,
    );
  }
  return [id, type, typeVersion, json, sealedJson];
}

function toJson(event: string, data: unknown): string {
  try {
    return JSON.stringify(data) ?? 'null';
  } catch (cause) {
    const message = `The data of the event ${event} cannot be written as JSON: ${messageOf(cause)}`;
    throw eventsError('event-invalid', message, { cause });
  }
}
