import { hasCode } from 'leasehold/core';
import { prepared, type Transaction } from 'leasehold/datasource';
import { checkId, checkNumber } from '../checks.ts';
import { checkEvents, conflict, type Appender, type AppendResult } from '../streams/append-events.ts';
import type { ReadPages } from '../streams/read-events.ts';
import type { EventSchemas, NewEvent } from '../streams/recorded-event.ts';
import type { AnyDecider } from './define-decider.ts';
import { loadState } from './load-state.ts';
import type { RecentStates } from './recent-states.ts';
import type { Snapshots } from './snapshots.ts';

/** Guards against a command that comes twice, or too late. */
export interface HandleOptions {
  /** A command with an id that this stream has already accepted does nothing, and gets the first one's result. */
  commandId?: string;
  /** Refuses the command unless the stream is at this version, such as the one that the user was looking at. */
  expectedVersion?: number;
}

/** What a command did. */
export interface HandleResult<State, Events extends EventSchemas = EventSchemas> extends AppendResult<Events> {
  /** The state after the command's events. */
  readonly state: State;
}

type Basis = { state: unknown; version: number; folded: number };
type Outcome = { result: HandleResult<unknown> } | { refusal: unknown };

const SNAPSHOT_EVERY = 100;
const REFUSED_UNSENT = ['event-invalid', 'event-too-large', 'message-invalid', 'message-too-large'];
const FIND_COMMAND = prepared(`
  select version_before as before, version_after as after from lh_commands
  where stream = $1 and stream_id = $2 and command_id = $3`);
const SAVE_COMMAND = prepared(
  'insert into lh_commands (stream, stream_id, command_id, version_before, version_after) values ($1, $2, $3, $4, $5)',
);

export async function handleCommand(
  parts: { appender: Appender; readPages: ReadPages; snapshots: Snapshots; recent: RecentStates },
  decider: AnyDecider,
  id: string,
  command: unknown,
  { commandId, expectedVersion }: HandleOptions = {},
): Promise<HandleResult<unknown>> {
  const { appender, readPages, snapshots, recent } = parts;
  const { stream, snapshot: policy } = decider;
  checkId('A stream id', id);
  if (commandId !== undefined) checkId('A command id', commandId);
  if (expectedVersion !== undefined) checkNumber('"expectedVersion"', expectedVersion);

  /** The result is folded again rather than stored, so that it holds no second copy of personal data. */
  async function firstResult(tx: Transaction): Promise<HandleResult<unknown> | undefined> {
    const [span] = (await tx.query<{ before: number; after: number }>(FIND_COMMAND, [stream.name, id, commandId])).rows;
    if (!span) return undefined;
    const { state, version } = await loadState(parts, decider, id, { version: span.after });
    const events = [];
    for await (const page of readPages(stream, id, { from: span.before + 1, to: span.after })) events.push(...page);
    return { stream: stream.name, streamId: id, version, events, state };
  }

  const isSnapshotDue = ({ folded }: Basis) => policy !== undefined && folded >= (policy.every ?? SNAPSHOT_EVERY);

  function decideOn({ state, version }: Basis): NewEvent[] | { refusal: unknown } {
    if (expectedVersion !== undefined && version !== expectedVersion) {
      return { refusal: conflict(stream, id, expectedVersion) };
    }
    try {
      return [decider.decide(command, state)].flat();
    } catch (refusal) {
      return { refusal };
    }
  }

  /** Without `tx`, the events are committed already. */
  function accept(basis: Basis, appended: AppendResult, tx?: Transaction): Outcome {
    const { events, version } = appended;
    if (commandId !== undefined) tx!.defer(SAVE_COMMAND, [stream.name, id, commandId, basis.version, version]);
    const state = events.reduce((before, event) => decider.evolve(before, event), basis.state);
    const remember = recent.prepare(decider, events, state, basis.folded + events.length);
    if (remember && tx) tx.afterCommit(remember);
    else remember?.();
    return { result: { ...appended, state } };
  }

  /** Only an append shows that a state from memory is current, so nothing else is concluded from one. */
  async function fromMemory(tx?: Transaction): Promise<Outcome | undefined> {
    const known = recent.take(decider, id);
    const events = known && !isSnapshotDue(known) && decideOn(known);
    if (!known || !Array.isArray(events) || events.length === 0) return undefined;
    let appended: AppendResult | undefined;
    try {
      checkEvents(stream, events);
      appended = await (tx
        ? appender.appendIn(tx, stream, id, events, known)
        : appender.appendAlone(stream, id, events, known));
    } catch (error) {
      if (hasCode(error, ...REFUSED_UNSENT)) return undefined;
      throw error;
    }
    if (!appended) recent.noteContended(id);
    return appended && accept(known, appended, tx);
  }

  async function fromStore(tx: Transaction): Promise<Outcome | undefined> {
    const loaded = await loadState(parts, decider, id);
    if (isSnapshotDue(loaded)) {
      snapshots.save(tx, policy!, stream.name, id, loaded);
      loaded.folded = 0;
    }
    const events = decideOn(loaded);
    if ('refusal' in events) return events;
    checkEvents(stream, events);
    const appended = await appender.appendIn(tx, stream, id, events, loaded);
    return appended && accept(loaded, appended, tx);
  }

  const outcome =
    (commandId === undefined && appender.canGoAlone(stream) && !recent.isContended(id) && (await fromMemory())) ||
    (await appender.withStreamLock(stream, id, async (tx) => {
      const first = commandId !== undefined && (await firstResult(tx));
      return first ? { result: first } : ((await fromMemory(tx)) ?? fromStore(tx));
    }));

  // Thrown out here, so that a caller's transaction may catch a refusal and go on.
  if (!outcome) throw conflict(stream, id, 'any');
  if ('refusal' in outcome) throw outcome.refusal;
  return outcome.result;
}
