export type { ParkedNotice, RetryPolicy, SubscriptionOptions } from './consuming/subscription-options.ts';
export {
  defineCommand,
  defineEvent,
  type CommandContract,
  type Contract,
  type ContractDefinition,
  type DataOf,
  type EventContract,
} from './contracts/contract.ts';
export type { Message } from './contracts/message.ts';
export type { Messaging, MessagingStats } from './messaging.ts';
export type { Outbox, OutboxStatement, OutgoingMessage, PublishOptions } from './outbox/outbox.ts';
export type { ParkedMessage, ParkedMessageDetail, ParkedMessages, ParkedQuery, ParkedState } from './parking/parked.ts';
