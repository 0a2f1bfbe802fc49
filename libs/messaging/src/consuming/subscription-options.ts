import type { Backoff, Duration } from 'leasehold/core';
import type { Transaction } from 'leasehold/datasource';
import type { Contract, DataOf } from '../contracts/contract.ts';
import type { Message } from '../contracts/message.ts';

/** What `onParked` is told. */
export interface ParkedNotice {
  /** The message that is parked. */
  message: Message;
  /** Not checked: a message is also parked for breaking its contract. Undefined if it is not JSON. */
  data: unknown;
  /** The message of its last error. */
  reason: string;
}

/** When a message should run, if more wait than can run. Times are milliseconds since 1970. */
export interface Scheduling {
  /** What its handler locks, such as a row's id. Two of a tenant's messages for one resource run at once. */
  resource?: string;
  /** It goes before the others that wait for its resource, or that name none, as far as their keys allow. */
  urgent?: boolean;
  /** It need not wait for earlier messages of its key. */
  unordered?: boolean;
  /** From then on it has little chance of being in time, so it lets others pass. */
  staleAt?: number;
  /** After `staleAt`: from then on its handler only turns it down, so it waits no longer. */
  expiresAt?: number;
  /** @internal It runs in a few slots of its own, so that any number of its kind hold up no other message. */
  background?: boolean;
  /** @internal Asked as it starts: whether it will share a connection with others, and so needs only part of a slot. */
  isLight?: () => boolean;
}

/** Which messages a subscription gets, and what happens when its handler fails. */
export interface SubscriptionOptions {
  /**
   * Identifies the subscription in the inbox and among parked messages, so keep it stable. The default is the first
   * contract's type.
   */
  name?: string;
  /**
   * `shared` (the default): one instance of the service handles each message, with one effect. `broadcast`: every
   * running instance does, from its start on, with no inbox, no transaction and no parking.
   */
  delivery?: 'shared' | 'broadcast';
  /** Only messages that have all of these headers, each with the value or one of the values. */
  headers?: Readonly<Record<string, string | readonly string[]>>;
  /** Further attempts after a failure, before the message is parked. Outages do not count. The default is 5. */
  retries?: number;
  /** The wait between attempts. The default is from 500 ms to 1 minute. */
  backoff?: Backoff;
  /** A handler that runs for longer is rolled back and has failed. The default is 5 minutes. */
  timeout?: Duration;
  /** Runs at least once when a message is parked, in the message's tenant and in a transaction of its own. */
  onParked?: (notice: ParkedNotice, tx: Transaction) => unknown;
  /** @internal Runs when an operator discards a message, in its tenant and in the transaction of its inbox row. */
  onDiscarded?: (message: Pick<Message, 'id' | 'headers'>) => unknown;
  /** `false`: no inbox and no transaction, for a handler that is idempotent and manages its own. */
  transaction?: boolean;
  /** Asked when a shared message arrives, before its data is checked. If it throws, the message takes its turn. */
  schedule?: (data: unknown, message: Message) => Scheduling;
  /** @internal Options for one message, in a subscription that carries several kinds of work. It must not throw. */
  vary?: (message: Message) => Pick<SubscriptionOptions, 'retries' | 'backoff' | 'timeout' | 'transaction'>;
}

export interface Subscribe {
  /** The handler runs in the message's tenant, in one transaction with the inbox row. */
  <C extends Contract>(
    contracts: C | readonly C[],
    handler: (data: DataOf<C>, message: Message, tx: Transaction) => unknown,
    options?: SubscriptionOptions & {
      /** Only a shared subscription has a transaction. */
      delivery?: 'shared';
      /** The default. */
      transaction?: true;
    },
  ): void;
  /** The handler runs in the message's tenant. */
  <C extends Contract>(
    contracts: C | readonly C[],
    handler: (data: DataOf<C>, message: Message) => unknown,
    options: SubscriptionOptions,
  ): void;
}
