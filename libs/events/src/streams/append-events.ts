import { newId } from 'leasehold/core';
import { currentTransaction, prepared, type Query, type Transaction } from 'leasehold/datasource';
import type { OutgoingMessage } from 'leasehold/messaging';
import { requireScope } from 'leasehold/tenancy';
import { checkId, checkNumber, MAX_VERSION } from '../checks.ts';
import { sealRows, withSealedFields } from '../erasure/seal-rows.ts';
import { eventsError } from '../errors.ts';
import { lock, PASS_GATE } from '../locks.ts';
import { applyEvents } from '../projections/apply-events.ts';
import { addToBacklog } from '../projections/backlog.ts';
import { wakeUps } from '../projections/follow-backlog.ts';
import { need, type Runtime } from '../runtime.ts';
import { internalsOf, type AnyStream } from './define-stream.ts';
import { toEvent, type EventRow } from './event-row.ts';
import { insertEvents, isVersionViolation } from './insert-events.ts';
import type { EventSchemas, NewEvent, RecordedEvent, StreamPosition } from './recorded-event.ts';

export interface AppendOptions {
  /** The version that the stream must be at: 0 if it must not exist, or `any` to append wherever it ends. */
  expectedVersion: number | 'any';
}

export interface AppendResult<Events extends EventSchemas = EventSchemas> extends StreamPosition {
  readonly events: RecordedEvent<Events>[];
}

const MAX_EVENTS = 1000;
const MAX_ATTEMPTS = 50;
const LAST_VERSION = prepared(
  'select version from lh_events where stream = $1 and stream_id = $2 order by version desc limit 1',
);

export async function appendEvents(
  runtime: Runtime,
  stream: AnyStream,
  id: string,
  events: readonly NewEvent[],
  { expectedVersion }: AppendOptions,
): Promise<AppendResult> {
  checkId('A stream id', id);
  if (expectedVersion !== 'any') checkNumber('"expectedVersion"', expectedVersion, 0, MAX_VERSION - MAX_EVENTS);
  checkEvents(stream, events);

  let result: AppendResult | undefined;
  if (expectedVersion === 'any') {
    result = await withStreamLock(runtime, stream, id, async (tx) =>
      appendIn(runtime, tx, stream, id, events, await lastVersion(tx, stream, id)),
    );
  } else if (events.length > 0 && !currentTransaction() && needsNoReads(runtime, stream)) {
    result = await appendAlone(runtime, stream, toRows(stream, id, events, expectedVersion));
  } else {
    result = await runtime.db.transaction(async (tx) => {
      if (events.length === 0 && (await lastVersion(tx, stream, id)) !== expectedVersion) return undefined;
      if (needsGate(runtime, stream)) tx.defer(PASS_GATE.sql);
      return appendIn(runtime, tx, stream, id, events, expectedVersion);
    });
  }
  // Thrown out here, so that a caller's transaction may catch it and go on.
  if (!result) throw conflict(stream, id, expectedVersion);
  return result;
}

/**
 * Queues writers of one stream behind each other, where racing would cost each of n writers up to n attempts.
 * Appends with an expected version take no lock and may still get in between; then `attempt` runs again.
 */
export function withStreamLock<T>(
  runtime: Runtime,
  stream: AnyStream,
  id: string,
  attempt: (tx: Transaction) => Promise<T | undefined>,
): Promise<T | undefined> {
  return runtime.db.transaction(async (tx) => {
    if (needsGate(runtime, stream)) tx.defer(PASS_GATE.sql);
    const { sql, values } = lock([`stream/${stream.name}/${id}`]);
    tx.defer(sql, values);
    for (let count = 0; count < MAX_ATTEMPTS; count++) {
      const result = await attempt(tx);
      if (result !== undefined) return result;
    }
    return undefined;
  });
}

/** Undefined for a conflict. The caller has checked the events and passed the gate. */
export async function appendIn(
  runtime: Runtime,
  tx: Transaction,
  stream: AnyStream,
  id: string,
  events: readonly NewEvent[],
  after: number,
): Promise<AppendResult | undefined> {
  if (events.length === 0) return { stream: stream.name, streamId: id, version: after, events: [] };
  const plain = toRows(stream, id, events, after);
  const { rows, link } = await sealRows(runtime, stream, plain);
  const { queries, committed } = companionsOf(runtime, stream, rows);
  const insert = insertEvents(rows, 'skip');
  if ((await tx.query(insert.sql, insert.values)).rowCount === 0) {
    runtime.stats.conflicts++;
    return undefined;
  }
  for (const { sql, values } of link ? [link, ...queries] : queries) tx.defer(sql, values);
  const result = toResult(plain);
  for (const { projection, model } of runtime.followers.get(stream.name) ?? []) {
    if (projection.mode === 'inline') await applyEvents(tx, projection, model.live, result.events);
  }
  tx.afterCommit(committed);
  return result;
}

/** The events and all that goes with them in one round trip, which other appends may share. */
async function appendAlone(runtime: Runtime, stream: AnyStream, rows: EventRow[]): Promise<AppendResult | undefined> {
  const { queries, committed } = companionsOf(runtime, stream, rows);
  const gate = needsGate(runtime, stream) ? [PASS_GATE] : [];
  try {
    await runtime.db.batch([...gate, insertEvents(rows, 'fail'), ...queries]);
  } catch (error) {
    if (!isVersionViolation(error)) throw error;
    runtime.stats.conflicts++;
    return undefined;
  }
  committed();
  return toResult(rows);
}

/** What commits together with the events: their public messages, and the work that they leave for projections. */
function companionsOf(runtime: Runtime, stream: AnyStream, rows: readonly EventRow[]) {
  const queries: Query[] = [];
  const messages: OutgoingMessage[] = [];
  for (const row of rows) {
    for (const { type, contract, map } of internalsOf(stream).publications) {
      const data = type === row.type ? map(toEvent(row, withSealedFields(row))) : undefined;
      if (data !== undefined) messages.push({ contract, data, key: contract.key ? undefined : row.streamId });
    }
  }
  const followers = runtime.followers.get(stream.name);
  if (followers) {
    queries.push(addToBacklog(followers, rows));
    messages.push(...wakeUps(runtime, followers, rows[0]!));
  }
  const outbox = messages[0] && need(runtime, 'messaging', 'Publishing events').outbox.statement(messages);
  if (outbox) queries.push(outbox);
  const committed = () => {
    runtime.stats.appended += rows.length;
    outbox?.committed();
  };
  return { queries, committed };
}

export function checkEvents(stream: AnyStream, events: readonly NewEvent[]): void {
  if (internalsOf(stream).superseded) {
    throw eventsError(
      'events-definition-invalid',
      `This definition of "${stream.name}" lacks a message that was added to it. ` +
        'Give appends and deciders the stream that publish() returns.',
    );
  }
  if (events.length > MAX_EVENTS) {
    throw eventsError('event-too-large', `One append takes at most ${MAX_EVENTS} events. Split it into several.`);
  }
  for (const event of events) stream.check(event);
}

export function conflict(stream: AnyStream, id: string, expectedVersion: number | 'any'): Error {
  const fault =
    expectedVersion === 'any'
      ? `was changed by others during each of ${MAX_ATTEMPTS} attempts. Try again`
      : expectedVersion === 0
        ? 'already exists. Use another id'
        : `is not at version ${expectedVersion}. Read it again, then decide again`;
  return eventsError('stream-version-stale', `The ${stream.name} "${id}" ${fault}.`, {
    details: { stream: stream.name, streamId: id, expectedVersion },
  });
}

function needsGate(runtime: Runtime, stream: AnyStream): boolean {
  return internalsOf(stream).hasPersonalFields || runtime.followers.has(stream.name);
}

function needsNoReads(runtime: Runtime, stream: AnyStream): boolean {
  const inline = runtime.followers.get(stream.name)?.some(({ projection }) => projection.mode === 'inline');
  return !inline && !internalsOf(stream).hasPersonalFields;
}

async function lastVersion(tx: Transaction, stream: AnyStream, id: string): Promise<number> {
  return (await tx.query<{ version: number }>(LAST_VERSION, [stream.name, id])).rows[0]?.version ?? 0;
}

function toRows(stream: AnyStream, streamId: string, events: readonly NewEvent[], after: number): EventRow[] {
  const { actor = null, correlationId = null, causationId = null } = requireScope();
  const { types } = internalsOf(stream);
  const recordedAt = new Date();
  return events.map(({ type, data }, index) => ({
    stream: stream.name,
    streamId,
    version: after + index + 1,
    id: newId(),
    recordedAt,
    type,
    typeVersion: types.get(type)!.version,
    data,
    sealed: null,
    actor,
    correlationId,
    causationId,
  }));
}

function toResult(rows: readonly EventRow[]): AppendResult {
  const { stream, streamId, version } = rows.at(-1)!;
  return { stream, streamId, version, events: rows.map((row) => toEvent(row, row.data)) };
}
