import { createKeyring, generateKey, type Logger } from 'leasehold/core';
import { createEventStore, eventStorage } from 'leasehold/events';
import { createMessaging, kafkaBroker, messagingStorage } from 'leasehold/messaging';
import { sagaStorage } from 'leasehold/saga';
import { createTestTenancy, testKafka, uniqueName } from 'leasehold/testing';
import { plainKafka } from '../../../messaging/test/support/plain-kafka.ts';
import { Guest, Price, ShopTotal, WalletNow, WalletSoon } from './wallet.ts';

const TENANTS = { acme: 'column', bolt: 'column', crane: 'schema', delta: 'database' } as const;
export const ONE_OF_EACH_MODE = ['acme', 'crane', 'delta'];

const ignore = () => {};

/** Messaging is left to the test to start. Until then, what is published stays in the outbox. */
export async function openStore() {
  const warnings: string[] = [];
  const logger: Logger = { debug: ignore, info: ignore, warn: (_, text) => warnings.push(text), error: ignore };
  const test = await createTestTenancy({
    entities: [WalletNow, WalletSoon, ShopTotal, Price, Guest],
    storage: [eventStorage, messagingStorage, sagaStorage],
    tenants: TENANTS,
  });
  const { tenancy } = test;
  const kafka = {
    brokers: (await testKafka()).brokers,
    topicPrefix: `${uniqueName('events')}.`,
    topics: { partitions: 1 },
  };
  const messaging = createMessaging({ service: 'wallets', tenancy, broker: kafkaBroker(kafka), logger });
  const options = { service: 'wallets', tenancy, messaging, keyring: createKeyring(generateKey()), logger };
  const { db } = tenancy;
  const client = plainKafka(kafka.brokers);
  return {
    ...options,
    adminUrl: test.adminUrl,
    kafka,
    client,
    db,
    warnings,
    events: createEventStore(options),
    /** Another store on the same tables, like a second instance or a later release. */
    anotherStore: () => createEventStore(options),
    rows: async <Row = Record<string, unknown>>(sql: string, ...values: unknown[]) =>
      (await db.query<Row>(sql, values)).rows,
    async close() {
      await messaging.stop();
      await test.close();
      const admin = client.admin();
      await admin.connect();
      const topics = (await admin.listTopics()).filter((topic) => topic.startsWith(kafka.topicPrefix));
      if (topics.length > 0) await admin.deleteTopics({ topics });
      await admin.disconnect();
    },
  };
}

export type TestStore = Awaited<ReturnType<typeof openStore>>;

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

export const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));

export const code = (value: string) => ({ code: value });
