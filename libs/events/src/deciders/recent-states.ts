import { isDeepStrictEqual } from 'node:util';
import { deserialize } from 'node:v8';
import { requireScope } from 'leasehold/tenancy';
import { FifoMap } from 'toad-cache';
import { internalsOf } from '../streams/define-stream.ts';
import type { RecordedEvent } from '../streams/recorded-event.ts';
import type { AnyDecider } from './define-decider.ts';
import { serializeExactly } from './serialize-exactly.ts';

const MAX_STATES = 1000;
const MAX_STATE_BYTES = 4096;

/** A stream's state after one of its events. */
interface KnownState {
  state: unknown;
  version: number;
  /** That event's id. The version alone could be reached again by other events, after a restore. */
  eventId: string;
  /** How many events lie between the stream's snapshot and the state. */
  folded: number;
}

/**
 * The states of each decider's streams, as this process last committed them. One may be out of date, so it is good
 * only for an append that checks its event. They are kept as bytes, since callers and `evolve` may change a state.
 */
export class RecentStates {
  readonly #byDecider = new WeakMap<AnyDecider, FifoMap<KnownState & { state: Buffer }>>();
  readonly #contended = new FifoMap<true>(MAX_STATES);

  /** To be called before the caller gets the state. Gives what remembers it, once its `events` are committed. */
  prepare(decider: AnyDecider, events: RecordedEvent[], state: unknown, folded: number): (() => void) | undefined {
    const last = events.at(-1);
    // Forgetting a person could not reach the memory of other processes.
    if (!last || internalsOf(decider.stream).hasPersonalFields || !events.every(readsBackTheSame)) return undefined;
    const bytes = serializeExactly(state, MAX_STATE_BYTES);
    if (!bytes) return undefined;
    const [key, known] = [keyOf(last.streamId), { state: bytes, version: last.version, eventId: last.id, folded }];
    return () => {
      if (!this.#byDecider.has(decider)) this.#byDecider.set(decider, new FifoMap(MAX_STATES));
      const states = this.#byDecider.get(decider)!;
      states.delete(key);
      states.set(key, known);
    };
  }

  /** Only one command gets a state, so that others which come at the same time queue on the stream's lock. */
  take(decider: AnyDecider, id: string): KnownState | undefined {
    const [states, key] = [this.#byDecider.get(decider), keyOf(id)];
    const entry = states?.get(key);
    states?.delete(key);
    return entry && { ...entry, state: deserialize(entry.state) as unknown };
  }

  /** Notes that others write to the stream too. An append that goes alone pays for a conflict with a server error. */
  noteContended(id: string): void {
    this.#contended.set(keyOf(id), true);
  }

  isContended(id: string): boolean {
    return this.#contended.get(keyOf(id)) !== undefined;
  }
}

function keyOf(id: string): string {
  return `${requireScope().tenant}/${id}`;
}

/** Otherwise a fold of the stored events could give another state. */
function readsBackTheSame({ data }: RecordedEvent): boolean {
  return isDeepStrictEqual(JSON.parse(JSON.stringify(data) ?? 'null'), data);
}
