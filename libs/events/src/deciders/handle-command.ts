import { prepared, type Transaction } from 'leasehold/datasource';
import { checkId, checkNumber } from '../checks.ts';
import type { Runtime } from '../runtime.ts';
import { appendIn, checkEvents, conflict, withStreamLock, type AppendResult } from '../streams/append-events.ts';
import { readPages } from '../streams/read-events.ts';
import type { EventSchemas, NewEvent, RecordedEvent } from '../streams/recorded-event.ts';
import type { Decider } from './define-decider.ts';
import { loadState } from './load-state.ts';
import { saveSnapshot } from './snapshots.ts';

export interface HandleOptions {
  /** A command with an id that this stream has already accepted does nothing, and gets the first one's result. */
  commandId?: string;
  /** Refuses the command unless the stream is at this version, such as the one that the user was looking at. */
  expectedVersion?: number;
}

export interface HandleResult<State, Events extends EventSchemas = EventSchemas> extends AppendResult<Events> {
  /** The state after the command's events. */
  readonly state: State;
}

type Outcome<State> = { result: HandleResult<State> } | { refusal: unknown };

const SNAPSHOT_EVERY = 100;
const FIND_COMMAND = prepared(`
  select version_before as before, version_after as after from lh_commands
  where stream = $1 and stream_id = $2 and command_id = $3`);
const SAVE_COMMAND = prepared(
  'insert into lh_commands (stream, stream_id, command_id, version_before, version_after) values ($1, $2, $3, $4, $5)',
);

export async function handleCommand<State, Command>(
  runtime: Runtime,
  decider: Decider<State, Command, EventSchemas>,
  id: string,
  command: Command,
  { commandId, expectedVersion }: HandleOptions = {},
): Promise<HandleResult<State>> {
  const { stream, snapshot: policy } = decider;
  checkId('A stream id', id);
  if (commandId !== undefined) checkId('A command id', commandId);
  if (expectedVersion !== undefined) checkNumber('"expectedVersion"', expectedVersion);

  const outcome = await withStreamLock(runtime, stream, id, async (tx): Promise<Outcome<State> | undefined> => {
    const first = commandId !== undefined && (await firstResult(runtime, tx, decider, id, commandId));
    if (first) return { result: first };

    const loaded = await loadState(runtime, decider, id);
    if (expectedVersion !== undefined && loaded.version !== expectedVersion) {
      return { refusal: conflict(stream, id, expectedVersion) };
    }
    if (policy && loaded.folded >= (policy.every ?? SNAPSHOT_EVERY)) {
      saveSnapshot(runtime, tx, policy, { stream: stream.name, streamId: id }, loaded);
    }
    let events: NewEvent[];
    try {
      events = [decider.decide(command, loaded.state)].flat();
    } catch (refusal) {
      return { refusal };
    }
    checkEvents(stream, events);
    const appended = await appendIn(runtime, tx, stream, id, events, loaded.version);
    if (!appended) return undefined;
    if (commandId !== undefined) tx.defer(SAVE_COMMAND, [stream.name, id, commandId, loaded.version, appended.version]);
    const state = appended.events.reduce((before, event) => decider.evolve(before, event), loaded.state);
    return { result: { ...appended, state } };
  });

  // Thrown out here, so that a caller's transaction may catch a refusal and go on.
  if (!outcome) throw conflict(stream, id, 'any');
  if ('refusal' in outcome) throw outcome.refusal;
  return outcome.result;
}

/** The result is folded again rather than stored, so that it holds no second copy of personal data. */
async function firstResult<State, Command>(
  runtime: Runtime,
  tx: Transaction,
  decider: Decider<State, Command, EventSchemas>,
  id: string,
  commandId: string,
): Promise<HandleResult<State> | undefined> {
  const { stream } = decider;
  const [span] = (await tx.query<{ before: number; after: number }>(FIND_COMMAND, [stream.name, id, commandId])).rows;
  if (!span) return undefined;
  const { state, version } = await loadState(runtime, decider, id, { version: span.after });
  const events: RecordedEvent[] = [];
  for await (const page of readPages(runtime, stream, id, { from: span.before + 1, to: span.after }))
    events.push(...page);
  return { stream: stream.name, streamId: id, version, events, state };
}
