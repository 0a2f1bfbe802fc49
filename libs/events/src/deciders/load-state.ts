import { checkId, checkNumber, MAX_VERSION } from '../checks.ts';
import { eventsError } from '../errors.ts';
import type { Runtime } from '../runtime.ts';
import { readPages } from '../streams/read-events.ts';
import type { EventSchemas } from '../streams/recorded-event.ts';
import type { Decider } from './define-decider.ts';
import { loadSnapshot, type Snapshot } from './snapshots.ts';

export interface LoadOptions {
  /** The state just after this version. */
  version?: number;
  /** The state before the first event that was recorded later than this. */
  at?: Date;
}

/** `folded` counts the events that were read on top of the snapshot. */
export async function loadState<State, Command>(
  runtime: Runtime,
  { stream, initial, evolve, snapshot: policy }: Decider<State, Command, EventSchemas>,
  id: string,
  { version: to = MAX_VERSION, at }: LoadOptions = {},
): Promise<Snapshot<State> & { folded: number }> {
  checkId('A stream id', id);
  checkNumber('"version"', to);
  if (at !== undefined && !(at instanceof Date && Number.isFinite(at.getTime()))) {
    throw eventsError('events-argument-invalid', '"at" must be a valid Date.');
  }
  const snapshot =
    policy && !at
      ? await loadSnapshot<State>(runtime, policy, { stream: stream.name, streamId: id, version: to })
      : undefined;
  const loaded = { ...(snapshot ?? { state: initial(), version: 0, keys: new Map() }), folded: 0 };
  for await (const page of readPages(runtime, stream, id, { from: loaded.version + 1, to }, loaded.keys)) {
    for (const event of page) {
      if (at && event.recordedAt > at) return loaded;
      loaded.state = evolve(loaded.state, event);
      loaded.version = event.version;
      loaded.folded++;
    }
  }
  return loaded;
}
