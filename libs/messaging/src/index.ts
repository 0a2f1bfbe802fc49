/**
 * Messages between services. They are sent if their transaction commits, and take effect once and in each key's order.
 *
 * @example
 * ```ts
 * import { createMessaging, kafkaBroker } from 'leasehold/messaging';
 *
 * const shop = createMessaging({ service: 'shop', tenancy, broker: kafkaBroker({ brokers: '127.0.0.1:9092' }) });
 * shop.subscribe(ItemListed, ({ sku }, _message, tx) => tx.query('insert into listing (sku) values ($1)', [sku]));
 * await shop.start();
 * await withTenant('acme', () => shop.outbox.publish(ItemListed, { sku: 'DRILL-1' }));
 * ```
 * @module
 */
export { defineChangeEvent, type ChangeEventContract, type RowChange } from './changes/define-change-event.ts';
export type { ParkedNotice, Scheduling, SubscriptionOptions } from './consuming/subscription-options.ts';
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
export type { Rollback } from './history/rollbacks.ts';
export type { Messaging, MessagingStats } from './messaging.ts';
export type { Outbox, OutboxStatement, OutgoingMessage, PublishOptions } from './outbox/outbox.ts';
export type { ParkedMessage, ParkedMessageDetail, ParkedMessages, ParkedQuery, ParkedState } from './parking/parked.ts';
export type { Recovery } from './recovery.ts';
export type { Broker } from './broker/broker.ts';
export { createMessaging } from './create-messaging.ts';
export { kafkaBroker } from './kafka/kafka-broker.ts';
export type { KafkaOptions, KafkaSasl } from './kafka/kafka-options.ts';
export type { MessagingOptions } from './messaging-options.ts';
export { messagingStorage } from './storage.ts';
