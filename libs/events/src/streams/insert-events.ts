import { messageOf } from 'leasehold/core';
import { prepared, type Query } from 'leasehold/datasource';
import { eventsError } from '../errors.ts';
import { tryStreamLockSql } from '../locks.ts';
import type { EventRow } from './event-row.ts';

const MAX_EVENT_BYTES = 256 * 1024;

const INTO = `insert into lh_events
  (stream, stream_id, version, recorded_at, actor, correlation_id, causation_id, id, type, type_version, data, sealed)`;
const PREVIOUS = 'select from lh_events where stream = $1 and stream_id = $2 and version = $3::int - 1';
const FIRST = '$4, $5, $6, $7, $8, $9, $10, $11, $12';

/** Whoever gets the first version owns those after it: nobody else can append to an event that is not committed. */
const withRest = (first: string, at: number) => `
  with first as (${first} returning version)
  ${INTO} select $1, $2, first.version + number, $4, $5, $6, $7, id, type, type_version, data, sealed
  from first, unnest($${at}::uuid[], $${at + 1}::text[], $${at + 2}::int[], $${at + 3}::json[], $${at + 4}::json[])
    with ordinality as rest (id, type, type_version, data, sealed, number)`;

/** `restAt` is the first parameter that the condition leaves free. */
function statements(condition: string, restAt: number) {
  const variants = (first: string) => ({
    one: prepared(first, { quick: true }),
    many: prepared(withRest(first, restAt)),
  });
  return {
    // A version that is taken breaks the primary key, and one that is too high becomes NULL.
    fail: variants(`${INTO} values ($1, $2, case when ${condition} then $3 end, ${FIRST})`),
    skip: variants(`${INTO} select $1, $2, $3, ${FIRST} where ${condition} on conflict do nothing`),
  };
}

const AFTER_VERSION = statements(`($3::int = 1 or exists (${PREVIOUS}))`, 13);
// It yields to the holder of the stream's lock, whom a run of such appends could otherwise beat at every attempt.
const AFTER_EVENT = statements(`(exists (${PREVIOUS} and id = $13) and ${tryStreamLockSql('$1', '$2')})`, 14);

/**
 * Stores all the rows or none. On a conflict it either fails, which undoes the rest of its batch, or changes no rows,
 * which leaves its transaction usable. With `afterEvent`, it is a conflict too if the previous event has another id.
 */
export function insertEvents(rows: readonly EventRow[], onConflict: 'fail' | 'skip', afterEvent?: string): Query {
  const { stream, streamId, version, recordedAt, actor, correlationId, causationId } = rows[0]!;
  const [first, ...rest] = rows.map(ownValues) as [unknown[], ...unknown[][]];
  const values = [stream, streamId, version, recordedAt.toISOString(), actor, correlationId, causationId, ...first];
  if (afterEvent !== undefined) values.push(afterEvent);
  const { one, many } = (afterEvent === undefined ? AFTER_VERSION : AFTER_EVENT)[onConflict];
  if (rest.length === 0) return { sql: one, values };
  const columns = first.map((_, column) => rest.map((row) => row[column]));
  return { sql: many, values: [...values, ...columns] };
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
