import { newId } from 'leasehold/core';
import { currentTransaction, prepared, type Database, type Query, type Transaction } from 'leasehold/datasource';
import type { Messaging, OutgoingMessage } from 'leasehold/messaging';
import { requireScope } from 'leasehold/tenancy';
import { checkId, checkNumber, MAX_VERSION, need } from '../checks.ts';
import type { KeyStore } from '../erasure/person-keys.ts';
import { sealRows, withSealedFields } from '../erasure/seal-rows.ts';
import { eventsError } from '../errors.ts';
import { lockStream, SHARE_WRITES } from '../locks.ts';
import { applyEvents } from '../projections/apply-events.ts';
import { addToBacklog } from '../projections/backlog.ts';
import type { ProjectionRegistry } from '../projections/projection-registry.ts';
import { internalsOf, type AnyStream } from './define-stream.ts';
import { toEvent, type EventRow } from './event-row.ts';
import { insertEvents, isVersionViolation } from './insert-events.ts';
import type { EventSchemas, NewEvent, RecordedEvent, StreamPosition } from './recorded-event.ts';

/** Guards an append against other writers. */
export interface AppendOptions {
  /** The version that the stream must be at: 0 if it must not exist, or `any` to append wherever it ends. */
  expectedVersion: number | 'any';
}

/** Where the stream ends after an append. `Projections.waitFor` takes it. */
export interface AppendResult<Events extends EventSchemas = EventSchemas> extends StreamPosition {
  /** The appended events, with their versions and ids. */
  readonly events: RecordedEvent<Events>[];
}

const MAX_EVENTS = 1000;
const MAX_ATTEMPTS = 50;
const LAST_VERSION = prepared(
  'select version from lh_events where stream = $1 and stream_id = $2 order by version desc limit 1',
);

/** Where a stream is taken to end. */
interface End {
  version: number;
  eventId?: string;
}

interface AppenderParts {
  db: Database;
  keys: KeyStore;
  projections: ProjectionRegistry;
  messaging?: Messaging;
  stats: { appended: number; conflicts: number };
}

export type Appender = ReturnType<typeof createAppender>;

/** Writes events, with their messages and their effects on projections. Inside, a conflict is `undefined`. */
export function createAppender({ db, keys, projections, messaging, stats }: AppenderParts) {
  const isPersonal = (stream: AnyStream) => internalsOf(stream).hasPersonalFields;
  const needsWriteLock = (stream: AnyStream) => isPersonal(stream) || projections.following(stream.name).length > 0;
  const inlineModelsOf = ({ name }: AnyStream) => projections.following(name).filter(({ wakeUp }) => !wakeUp);
  const canGoAlone = (stream: AnyStream) => !currentTransaction() && !isPersonal(stream) && !inlineModelsOf(stream)[0];

  async function append(stream: AnyStream, id: string, events: readonly NewEvent[], options: AppendOptions) {
    const { expectedVersion } = options;
    checkId('A stream id', id);
    if (expectedVersion !== 'any') checkNumber('"expectedVersion"', expectedVersion, 0, MAX_VERSION - MAX_EVENTS);
    checkEvents(stream, events);

    let result: AppendResult | undefined;
    if (expectedVersion === 'any') {
      const atEnd = async (tx: Transaction) =>
        appendIn(tx, stream, id, events, { version: await lastVersion(tx, stream, id) });
      result = await withStreamLock(stream, id, atEnd);
    } else if (events.length > 0 && canGoAlone(stream)) {
      result = await appendAlone(stream, id, events, { version: expectedVersion });
    } else {
      result = await db.transaction(async (tx) => {
        if (events.length === 0 && (await lastVersion(tx, stream, id)) !== expectedVersion) return undefined;
        if (needsWriteLock(stream)) tx.defer(SHARE_WRITES);
        return appendIn(tx, stream, id, events, { version: expectedVersion });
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
  function withStreamLock<T>(stream: AnyStream, id: string, attempt: (tx: Transaction) => Promise<T | undefined>) {
    return db.transaction(async (tx) => {
      if (needsWriteLock(stream)) tx.defer(SHARE_WRITES);
      lockStream(tx, stream.name, id);
      let result: T | undefined;
      for (let count = 0; count < MAX_ATTEMPTS && result === undefined; count++) result = await attempt(tx);
      return result;
    });
  }

  /** The caller has checked the events, and shares the write lock. */
  async function appendIn(tx: Transaction, stream: AnyStream, id: string, events: readonly NewEvent[], after: End) {
    if (events.length === 0) return { stream: stream.name, streamId: id, version: after.version, events: [] };
    const plain = toRows(stream, id, events, after.version);
    const { rows, link } = await sealRows(keys, stream, plain);
    const { queries, committed } = writtenWith(stream, rows);
    const insert = insertEvents(rows, 'skip', after.eventId);
    if ((await tx.query(insert.sql, insert.values)).rowCount === 0) return noteConflict(after);
    for (const { sql, values } of link ? [link, ...queries] : queries) tx.defer(sql, values);
    const result = toResult(plain);
    for (const { projection, live } of inlineModelsOf(stream)) await applyEvents(tx, projection, live, result.events);
    tx.afterCommit(committed);
    return result;
  }

  /** Where nothing has to be read, all goes in one round trip, which other appends may share. */
  async function appendAlone(stream: AnyStream, id: string, events: readonly NewEvent[], after: End) {
    const rows = toRows(stream, id, events, after.version);
    const { queries, committed } = writtenWith(stream, rows);
    const lock = needsWriteLock(stream) ? [{ sql: SHARE_WRITES }] : [];
    try {
      await db.batch([...lock, insertEvents(rows, 'fail', after.eventId), ...queries]);
    } catch (error) {
      if (!isVersionViolation(error)) throw error;
      return noteConflict(after);
    }
    committed();
    return toResult(rows);
  }

  /** A state from memory that turns out to be old is no race between writers. */
  function noteConflict({ eventId }: End): undefined {
    if (eventId === undefined) stats.conflicts++;
  }

  /** What commits together with the events: their public messages, and the work that they leave for projections. */
  function writtenWith(stream: AnyStream, rows: readonly EventRow[]) {
    const { streamId } = rows[0]!;
    const messages: OutgoingMessage[] = [];
    for (const row of rows) {
      for (const { type, contract, map } of internalsOf(stream).publications) {
        const data = type === row.type ? map(toEvent(row, withSealedFields(row))) : undefined;
        if (data !== undefined) messages.push({ contract, data, key: contract.key ? undefined : streamId });
      }
    }
    const followers = projections.following(stream.name);
    for (const { projection, wakeUp: contract } of followers) {
      if (contract) messages.push({ contract, data: { projection: projection.name, stream: stream.name, streamId } });
    }
    const queries: Query[] = followers.length > 0 ? [addToBacklog(followers, rows)] : [];
    const outbox = messages[0] && need(messaging, 'messaging', 'Publishing events').outbox.statement(messages);
    if (outbox) queries.push(outbox);
    const committed = () => {
      stats.appended += rows.length;
      outbox?.committed();
    };
    return { queries, committed };
  }

  return { append, withStreamLock, appendIn, canGoAlone, appendAlone };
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
