import type { Logger } from 'leasehold/core';
import type { Database, Transaction } from 'leasehold/datasource';
import type { Contract, DataOf, Message, Outbox, SubscriptionOptions } from 'leasehold/messaging';
import type { EventKey, SagaState } from './machine/saga-state.ts';
import type { HistoryEntry } from './machine/transition.ts';
import type { Fence } from './participant/fence.ts';

export interface SagaRecord {
  readonly id: string;
  /** A UUIDv7, new for each saga even if its id was used before. Fences, timers and lists go by it. */
  readonly run: string;
  readonly name: string;
  readonly version: number;
  readonly outline: string;
  readonly input: unknown;
  readonly state: SagaState;
  /** Counts the writes. */
  readonly revision: number;
  /** When the saga's one timer fires. */
  readonly timerAt: number | null;
}

export interface SagaStore {
  /** False if the id is taken. */
  insert(tx: Transaction, record: SagaRecord, history: readonly HistoryEntry[]): Promise<boolean>;
  /** For an id that cannot be taken, which spares waiting for the answer. */
  add(tx: Transaction, record: SagaRecord, history: readonly HistoryEntry[]): void;
  lock(tx: Transaction, id: string): Promise<SagaRecord | undefined>;
  /** Fails the transaction unless the stored record is this one's previous revision. */
  update(tx: Transaction, record: SagaRecord, history: readonly HistoryEntry[]): void;
  read(id: string): Promise<{ record: SagaRecord; history: HistoryEntry[] } | undefined>;
}

type AwaitedEvent = Omit<EventKey, 'step'>;

/** Finds the sagas that wait for an event. A saga is listed once, however many of its steps do. */
export interface EventKeyStore {
  add(tx: Transaction, saga: SagaRecord, event: AwaitedEvent): void;
  remove(tx: Transaction, saga: SagaRecord, event: AwaitedEvent): void;
  /** In the order of their runs. */
  find(
    tx: Transaction,
    event: AwaitedEvent,
    after: string | undefined,
    limit: number,
  ): Promise<{ saga: string; run: string }[]>;
}

export interface FenceStore {
  /** Whoever else asks for this fence waits until the transaction ends, even if there was no fence before. */
  lock(tx: Transaction, key: string): Promise<Fence>;
  save(tx: Transaction, key: string, fence: Fence): void;
  /** Whether there is one now. It locks nothing. */
  exists(key: string): Promise<boolean>;
  /** Fails the transaction if there is one, or one is about to be committed. */
  add(tx: Transaction, key: string, fence: Fence): void;
}

/** What both sides run on: PostgreSQL and the outbox in a service, memory in the test kit. All acts as the tenant. */
interface Backend {
  readonly logger: Logger;
  readonly now: () => number;
  readonly db: Pick<Database, 'transaction'>;
  readonly outbox: Pick<Outbox, 'publish' | 'cancel'>;
  /** Names commands that the service may send, so that their topics are made and its ACLs cover them. */
  readonly publishes?: (...contracts: Contract[]) => void;
  /** Delivery is at least once, in the message's tenant and in no transaction, unless `transaction` is set. */
  readonly subscribe: <C extends Contract>(
    contracts: C | readonly C[],
    handler: (data: DataOf<C>, message: Message) => Promise<void>,
    options?: Pick<SubscriptionOptions, 'name' | 'transaction' | 'onParked' | 'schedule'>,
  ) => void;
}

export interface OrchestratorBackend extends Backend {
  readonly service: string;
  readonly sagas: SagaStore;
  readonly eventKeys: EventKeyStore;
  readonly random: () => number;
  /** Makes a saga's `run`, which is the key of its messages. The default is `newId`. */
  readonly newRun?: (tenant: string) => string;
  /** Throws if the tenant may start no more sagas now. `id` is the one that the caller chose, if any. */
  readonly admitStart?: (tx: Transaction, id: string | undefined) => Promise<void>;
}

export interface ParticipantBackend extends Backend {
  readonly fences: FenceStore;
  /** In milliseconds. */
  readonly fenceRetention: number;
  /** When the service last went on after a database of its had gone back. */
  readonly recoveredAt?: () => number | undefined;
  /** Throws an outage while the tenant is a copy that may not act on outside systems. */
  requireUnmuted?(): Promise<void>;
  /** Gives a check that throws an outage if the tenant has been deleted since. */
  watchTenant?(tenant: string): () => void;
}

export type SagaBackend = OrchestratorBackend & ParticipantBackend;
