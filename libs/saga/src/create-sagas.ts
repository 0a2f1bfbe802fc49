import { defaultLogger, toMilliseconds, type Duration, type Logger } from 'leasehold/core';
import type { Contract, Messaging } from 'leasehold/messaging';
import { requireScope, type Tenancy } from 'leasehold/tenancy';
import type { SagaBackend } from './backend.ts';
import { createEngine } from './create-engine.ts';
import { listChangedRuns } from './operations/changed-runs.ts';
import { listSagas } from './operations/list-sagas.ts';
import { purge } from './operations/purge.ts';
import { createSagaCounter } from './operations/saga-counter.ts';
import { readStepRecords } from './operations/step-records.ts';
import { limitRunningSagas } from './orchestrator/limit-running-sagas.ts';
import { Registry } from './orchestrator/registry.ts';
import { DEFAULT_RETENTION } from './protocol/limits.ts';
import type { Sagas } from './sagas.ts';
import { eventKeyStore } from './storage/event-key-store.ts';
import { createFenceStore } from './storage/fence-store.ts';
import { createSagaStore } from './storage/saga-store.ts';

/** What `createSagas` takes. */
export interface SagasOptions {
  /** The service's name. Replies and timers come to its topic of commands. */
  service: string;
  /** Its `storage` must include `sagaStorage`. */
  tenancy: Tenancy;
  /** Carries commands, replies and timers. It must not have been started yet. */
  messaging: Messaging;
  /** The default is `defaultLogger`. */
  logger?: Logger;
  /**
   * How long `purge` keeps an ended saga and an untouched fence; 30 days each by default. A participant fails a command
   * that is older than its fences, so keep them for longer than a step can be under way.
   */
  retention?: Partial<Record<'sagas' | 'fences', Duration>>;
  /** How many sagas a tenant may have running or compensating. Past it, `start` fails with 429. The default is any number. */
  maxRunning?: number;
}

/** Makes a service's orchestrator and participant. They run while `messaging` does. */
export function createSagas({ service, tenancy, messaging, logger = defaultLogger, ...options }: SagasOptions): Sagas {
  const retention = {
    sagas: toMilliseconds(options.retention?.sagas ?? DEFAULT_RETENTION),
    fences: toMilliseconds(options.retention?.fences ?? DEFAULT_RETENTION),
  };
  const registry = new Registry();
  const counter = createSagaCounter(tenancy, registry, logger);

  const backend: SagaBackend = {
    service,
    logger,
    fenceRetention: retention.fences,
    now: () => messaging.now().getTime(),
    random: Math.random,
    newRun: messaging.newKey,
    recoveredAt: () => messaging.recovery.settledAt()?.getTime(),
    db: tenancy.db,
    outbox: messaging.outbox,
    fences: createFenceStore(tenancy.db),
    eventKeys: eventKeyStore,
    sagas: createSagaStore(tenancy.db, () => counter.noteActivity(requireScope().tenant)),
    requireUnmuted: () => tenancy.requireUnmuted(),
    watchTenant: (tenant) => tenancy.lives.watch(tenant),
    admitStart: options.maxRunning === undefined ? undefined : limitRunningSagas(options.maxRunning),
    publishes: (...contracts) => messaging.publishes(...contracts),
    subscribe(contracts, handler, subscription) {
      const { type, version } = [contracts].flat()[0] as Contract;
      const name = version === 1 ? type : `${type}.v${version}`;
      messaging.subscribe(contracts, handler, { name, transaction: false, ...subscription });
    },
  };

  return {
    ...createEngine(backend, registry),
    list: (query) => listSagas(tenancy, query),
    stats: counter.stats,
    steps: {
      changedSince: (since, cursor) => listChangedRuns(tenancy, since, cursor),
      read: (runs) => readStepRecords(tenancy, registry, runs, Date.now() - retention.fences),
    },
    purge: () => purge(tenancy, retention, logger),
  };
}
