import type { InFlight } from './backup/in-flight.ts';
import type { BrokerCheck, BrokerRight } from './broker/rights.ts';
import type { OwnInbox } from './consuming/inbox.ts';
import type { Subscribe } from './consuming/subscription-options.ts';
import type { Contract } from './contracts/contract.ts';
import type { Outbox } from './outbox/outbox.ts';
import type { ParkedMessages } from './parking/parked.ts';
import type { PendingWork } from './pending-work.ts';
import type { Recovery } from './recovery.ts';

/** The figures behind messaging's metrics. */
export interface MessagingStats {
  /** Over the home database, and the others in which this instance knows of rows. `size` is an upper bound above 10,000 rows. */
  outbox: Record<'size' | 'oldestAgeSeconds', number>;
  /** Topics that the broker does not let this instance write. Their messages wait in the outbox. */
  refusedTopics: string[];
  /** Per topic, how many messages of this instance's partitions are not yet handled. */
  lag: Record<string, number>;
  /** The service's messages that wait for an operator. */
  parked: number;
  /** Those that have a next attempt. */
  retrying: number;
  /** Those that are behind one of these with the same key. */
  waiting: number;
  /**
   * Counted by this instance since its start. What is `dropped` was for a tenant that is deleted or restored since, and
   * what is `voided` was from a part of history that its publisher's database no longer has.
   */
  totals: Record<'relayed' | 'handled' | 'duplicates' | 'failures' | 'dropped' | 'voided', number>;
}

/** One instance's outbox, relay and consumers. */
export interface Messaging {
  /** The `source` of what it publishes. */
  readonly service: string;
  /** Publishes messages. It works before `start`, and they then wait for a relay. */
  readonly outbox: Outbox;
  /** The messages that could not be handled or sent. */
  readonly parked: ParkedMessages;
  /** For databases that were restored to an earlier time. */
  readonly recovery: Recovery;
  /**
   * For `leasehold tenant backup` and `restore`.
   * @internal For Leasehold's own code. It may change in any release.
   */
  readonly inFlight: InFlight;
  /** @internal For sagas: a new id, which is cheap to send as a key together with those made just before. */
  readonly newKey: (tenant: string) => string;
  /** @internal For schedules. */
  readonly inbox: OwnInbox;
  /** @internal For the clock of `createTestPlatform`. */
  readonly pendingWork: PendingWork;
  /** The time by which delayed messages fall due: the real one, or the clock of `createTestPlatform`. */
  readonly now: () => Date;
  /**
   * For `leasehold deployment acls` and `doctor`.
   * @internal For Leasehold's own code. It may change in any release.
   */
  readonly rights: { needed(): BrokerRight[]; check(): Promise<BrokerCheck> };
  /** Adds a subscription, before `start`. Order holds per subscription, tenant and key. */
  readonly subscribe: Subscribe;
  /** Names contracts that the service publishes, for the AsyncAPI document and its ACLs, and so that `start` makes their topics. */
  publishes(...contracts: readonly Contract[]): void;
  /** Starts relaying and consuming. If the broker is away it still resolves, and keeps trying. */
  start(): Promise<void>;
  /** Takes no more messages, lets running handlers end, relays what they published, and disconnects. */
  stop(): Promise<void>;
  /** Whether it is started and every consumer has joined its group. */
  ready(): boolean;
  /** For a health check: that Kafka cannot be reached, or the topics that are refused, or whose consumer has not joined or has had messages and no progress for a minute. */
  problems(): string[];
  /** Deletes inbox rows past their retention now, and counts them. A started instance does so hourly by itself. */
  purge(): Promise<number>;
  /** It queries the databases, so call it for a scrape and not for each request. */
  stats(): Promise<MessagingStats>;
  /** An AsyncAPI 3 document of what the service sends and receives. By default it has the service's name and 1.0.0. */
  asyncApi(info?: Partial<Record<'title' | 'version', string>>): Record<string, unknown>;
}
