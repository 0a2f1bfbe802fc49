import type { Static, TSchema } from 'typebox';

/** The schema of each type of event, in its current version. */
export type EventSchemas = Readonly<Record<string, TSchema>>;

/** Any one of the events that the schemas describe. */
export type NewEvent<Events extends EventSchemas = EventSchemas> = {
  [Type in keyof Events & string]: { readonly type: Type; readonly data: Static<Events[Type]> };
}[keyof Events & string];

/** A place in a stream of the tenant in scope. */
export interface StreamPosition {
  /** The name given to `defineStream`. */
  readonly stream: string;
  readonly streamId: string;
  /** The first event is version 1, and there are no gaps. A stream without events is at 0. */
  readonly version: number;
}

export interface EventMetadata extends StreamPosition {
  readonly id: string;
  readonly recordedAt: Date;
  /** These three come from the scope in which the event was appended. */
  readonly actor: string | null;
  readonly correlationId: string | null;
  readonly causationId: string | null;
}

export type RecordedEvent<Events extends EventSchemas = EventSchemas> = NewEvent<Events> & EventMetadata;

/** An event as it was written: not lifted by upcasters, and with null for every personal field. */
export interface StoredEvent extends EventMetadata {
  readonly type: string;
  readonly typeVersion: number;
  readonly data: unknown;
}
