import { defaultLogger, type Keyring, type Logger } from 'leasehold/core';
import type { Messaging } from 'leasehold/messaging';
import type { Tenancy } from 'leasehold/tenancy';
import { handleCommand } from './deciders/handle-command.ts';
import { loadState } from './deciders/load-state.ts';
import { RecentStates } from './deciders/recent-states.ts';
import { createSnapshots } from './deciders/snapshots.ts';
import { createPeople } from './erasure/people.ts';
import { createKeyStore } from './erasure/person-keys.ts';
import type { EventStore, EventStoreStats } from './event-store.ts';
import { ProjectionRegistry } from './projections/projection-registry.ts';
import { projectionStatus } from './projections/projection-status.ts';
import { waitForProjection } from './projections/wait-for-projection.ts';
import { cancelRebuild, rebuildProjection } from './rebuilds/rebuild-projection.ts';
import { createRegister } from './register.ts';
import { createAppender } from './streams/append-events.ts';
import { listEvents, listStreams } from './streams/browse-streams.ts';
import { createPageReader, eventsOf } from './streams/read-events.ts';

/** What `createEventStore` takes. A feature whose option is missing throws `events-option-missing`. */
export interface EventStoreOptions {
  /** The service's name in kebab-case, which is the context of the store's own messages. */
  service: string;
  /** It must have been created with `eventStorage`. */
  tenancy: Tenancy;
  /** Needed to publish events, for asynchronous projections and for external streams. */
  messaging?: Messaging;
  /** Needed for personal data: it encrypts each person's key. */
  keyring?: Keyring;
  /** The default is `defaultLogger`. */
  logger?: Logger;
}

/** The store runs nothing in the background, so it has no start and no stop: messaging drives what is asynchronous. */
export function createEventStore(options: EventStoreOptions): EventStore {
  const { service, tenancy, messaging, keyring, logger = defaultLogger } = options;
  const { db } = tenancy;
  const stats: EventStoreStats = { appended: 0, conflicts: 0, projections: {} };
  const keys = createKeyStore(db, keyring);
  const projections = new ProjectionRegistry();
  const appender = createAppender({ db, keys, projections, messaging, stats });
  const readPages = createPageReader(db, keys);
  const deciding = { appender, readPages, snapshots: createSnapshots(db, keys, logger), recent: new RecentStates() };
  function onApplied(name: string, events: number, delaySeconds: number): void {
    stats.projections[name] = { applied: (stats.projections[name]?.applied ?? 0) + events, delaySeconds };
  }

  // The operations work on events of any type. The interface restores each stream's own types, which `check` enforces.
  return {
    register: createRegister({ ...options, db, keys, projections, appender, onApplied }),
    append: appender.append as never,
    read: (stream, id, options) => eventsOf(readPages(stream, id, options)) as never,
    handle: (decider, id, command, options) => handleCommand(deciding, decider as never, id, command, options) as never,
    async load(decider, id, options) {
      const { state, version } = await loadState(deciding, decider as never, id, options);
      return { state: state as never, version };
    },
    listStreams: (query) => listStreams(db, query),
    listEvents: (stream, id, query) => listEvents(db, stream, id, query),
    projections: {
      names: () => [...projections.byName.keys()],
      status: async (ref) => projectionStatus(db, projections.find(ref).projection),
      waitFor: async (ref, write, options) => waitForProjection(db, projections.find(ref).projection, write, options),
      rebuild: async (ref, options) => rebuildProjection({ db, keys }, projections.find(ref), options),
      cancelRebuild: async (ref) => cancelRebuild(db, projections.find(ref).projection),
    },
    people: createPeople({ service, db, keys, projections, messaging }),
    stats: () => structuredClone(stats),
  };
}
