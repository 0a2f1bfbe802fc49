import { Sealed, type People } from 'leasehold/events';
import { checkOf } from '#core-internal';

/** What the log keeps of an event. `data` is JSON, in which personal values are sealed. */
export interface StoredEvent {
  type: string;
  occurredAt: Date;
  data: string;
}

/** A delivery's body. Personal values are opened anew each time, so those of a forgotten person have become null. */
export async function payloadOf({ type, occurredAt, data }: StoredEvent, people: Pick<People, 'open'>) {
  const opened = new Map<unknown, string | null>();
  const sealed = new Set<string>();
  const parsed: unknown = JSON.parse(data, (_name, value: unknown) => {
    if (typeof value === 'string' && checkOf(Sealed).accepts(value)) sealed.add(value);
    return value;
  });
  for (const value of sealed) opened.set(value, await people.open(value));
  const open = (_name: string, value: unknown) => (opened.has(value) ? opened.get(value) : value);
  return {
    type,
    timestamp: occurredAt.toISOString(),
    data: sealed.size === 0 ? parsed : (JSON.parse(data, open) as unknown),
  };
}
