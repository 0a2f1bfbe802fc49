import type { Keyring, Logger } from 'leasehold/core';
import type { Database } from 'leasehold/datasource';
import type { Messaging } from 'leasehold/messaging';
import { eventsError } from './errors.ts';
import type { EventStoreStats } from './event-store.ts';
import type { Projection } from './projections/define-projection.ts';
import type { ReadModel } from './projections/read-model.ts';

export interface RegisteredProjection {
  readonly projection: Projection;
  readonly model: ReadModel;
}

/** What the operations of one event store share. */
export interface Runtime {
  readonly service: string;
  readonly db: Database;
  readonly messaging: Messaging | undefined;
  readonly keyring: Keyring | undefined;
  readonly logger: Logger;
  readonly projections: Map<string, RegisteredProjection>;
  /** The projections that follow a stream, by the stream's name. */
  readonly followers: Map<string, RegisteredProjection[]>;
  readonly stats: EventStoreStats;
}

export function need<Option extends 'messaging' | 'keyring'>(
  runtime: Runtime,
  option: Option,
  feature: string,
): NonNullable<Runtime[Option]> {
  const value = runtime[option];
  if (value) return value;
  throw eventsError('events-option-missing', `${feature} needs the option "${option}". Pass it to createEventStore.`);
}
