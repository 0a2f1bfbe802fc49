import { defaultLogger, type Keyring, type Logger } from 'leasehold/core';
import type { Messaging } from 'leasehold/messaging';
import type { Tenancy } from 'leasehold/tenancy';
import type { Decider } from './deciders/define-decider.ts';
import { handleCommand } from './deciders/handle-command.ts';
import { loadState } from './deciders/load-state.ts';
import { createPeople } from './erasure/people.ts';
import type { EventStore } from './event-store.ts';
import { findProjection, type ProjectionRef } from './projections/find-projection.ts';
import { projectionStatus } from './projections/projection-status.ts';
import { waitForProjection } from './projections/wait-for-projection.ts';
import { cancelRebuild, rebuildProjection } from './rebuilds/rebuild-projection.ts';
import { createRegister } from './register.ts';
import type { Runtime } from './runtime.ts';
import { appendEvents } from './streams/append-events.ts';
import { listEvents, listStreams } from './streams/browse-streams.ts';
import { readEvents } from './streams/read-events.ts';
import type { EventSchemas } from './streams/recorded-event.ts';

export interface EventStoreOptions {
  service: string;
  /** It must have been created with `eventStorage`. */
  tenancy: Tenancy;
  /** Needed to publish events, for asynchronous projections and for external streams. */
  messaging?: Messaging;
  /** Needed for personal data: it encrypts each person's key. */
  keyring?: Keyring;
  logger?: Logger;
}

/** The store runs nothing in the background, so it has no start and no stop: messaging drives what is asynchronous. */
export function createEventStore(options: EventStoreOptions): EventStore {
  const { service, tenancy, messaging, keyring, logger = defaultLogger } = options;
  const runtime: Runtime = {
    service,
    db: tenancy.db,
    messaging,
    keyring,
    logger,
    projections: new Map(),
    followers: new Map(),
    stats: { appended: 0, conflicts: 0, projections: {} },
  };
  const find = (ref: ProjectionRef) => findProjection(runtime, ref);

  // The operations work on events of any type. The interface restores each stream's own types, which `check` enforces.
  return {
    register: createRegister(runtime, tenancy),
    append: (stream, id, events, options) => appendEvents(runtime, stream, id, events, options) as never,
    read: (stream, id, options) => readEvents(runtime, stream, id, options) as never,
    handle: (decider, id, command, options) => handleCommand(runtime, untyped(decider), id, command, options) as never,
    async load(decider, id, options) {
      const { state, version } = await loadState(runtime, untyped(decider), id, options);
      return { state, version };
    },
    listStreams: (query) => listStreams(runtime, query),
    listEvents: (stream, id, query) => listEvents(runtime, stream, id, query),
    projections: {
      names: () => [...runtime.projections.keys()],
      status: async (ref) => projectionStatus(runtime, find(ref).projection),
      waitFor: async (ref, write, options) => waitForProjection(runtime, find(ref).projection, write, options),
      rebuild: async (ref, options) => rebuildProjection(runtime, find(ref), options),
      cancelRebuild: async (ref) => cancelRebuild(runtime, find(ref).projection),
    },
    people: createPeople(runtime),
    stats: () => structuredClone(runtime.stats),
  };
}

function untyped<State, Command, Events extends EventSchemas>(decider: Decider<State, Command, Events>) {
  return decider as unknown as Decider<State, Command, EventSchemas>;
}
