import type { Admin, Message as KafkaMessage } from 'kafkajs';
import type { Logger } from 'leasehold/core';
import type { Transaction } from 'leasehold/datasource';
import {
  createMessaging,
  defineEvent,
  kafkaBroker,
  messagingStorage,
  type Broker,
  type Messaging,
  type MessagingOptions,
  type PublishOptions,
} from 'leasehold/messaging';
import { withTenant, type StorageModule } from 'leasehold/tenancy';
import { createTestTenancy, testKafka, uniqueName, type TestTenancyOptions } from 'leasehold/testing';
import Type from 'typebox';
import { vi } from 'vitest';
import { kafkajs } from '../../src/kafka/patch-kafkajs.ts';
import { plainKafka } from './plain-kafka.ts';

const ignore = () => {};
export const silent: Logger = { debug: ignore, info: ignore, warn: ignore, error: ignore };
const PATIENT = { timeout: 45_000, interval: 20 };
export const until = (check: () => unknown) => vi.waitFor(check, PATIENT);

/** A table in which handlers leave a trace that is not idempotent. */
const effectStorage: StorageModule = {
  name: 'effects',
  migrations: [
    {
      name: 'effects',
      scope: 'database',
      sql: (context) => `
        create table leasehold.effects (${context.tenantColumn}, number bigint generated always as identity,
          service text, key text, version integer, primary key (tenant_id, number));
        ${context.protect('leasehold.effects')}`,
    },
  ],
};
const storage = [messagingStorage, effectStorage];

export const Change = Type.Object({ key: Type.String(), version: Type.Integer(), text: Type.Optional(Type.String()) });
export type Change = Type.Static<typeof Change>;

const changedIn = (context: string) =>
  defineEvent({ context, name: 'changed', version: 1, schema: Change, key: ({ key }) => key });

export type World = Awaited<ReturnType<typeof createWorld>>;

/** Databases and a topic prefix for one file of tests. */
export async function createWorld(options: TestTenancyOptions & { brokers?: string[] } = {}) {
  const { brokers = (await testKafka()).brokers, ...rest } = options;
  const databases = await createTestTenancy({
    storage,
    logger: silent,
    tenants: { acme: 'column', bolt: 'column' },
    ...rest,
  });
  const { tenancy } = databases;
  const topicPrefix = `${uniqueName('messaging')}.`;
  const broker = kafkaBroker({ brokers, topicPrefix, topics: { partitions: 1 } });
  const kafka = plainKafka(brokers);
  const instances = new Set<Messaging>();
  let scenes = 0;

  async function admin<T>(work: (admin: Admin) => Promise<T>): Promise<T> {
    const client = kafka.admin();
    await client.connect();
    return work(client).finally(() => client.disconnect());
  }

  /** A service and an event of one test's own. */
  function scene() {
    const service = `scene-${++scenes}`;
    const Changed = changedIn(service);
    const instance = (own: Partial<MessagingOptions> = {}) => {
      const messaging = createMessaging({ service, tenancy, broker, logger: silent, ...own });
      instances.add(messaging);
      return messaging;
    };
    return {
      service,
      Changed,
      topic: topicPrefix + Changed.topic,
      instance,
      publish: (messaging: Messaging, tenant: string, key: string, version: number, publishing?: PublishOptions) =>
        withTenant(tenant, () => messaging.outbox.publish(Changed, { key, version }, publishing)),
      record: ({ key, version }: Change, _message?: unknown, tx?: Transaction) =>
        (tx ?? tenancy.db).query('insert into leasehold.effects (service, key, version) values ($1, $2, $3)', [
          service,
          key,
          version,
        ]),
      /** The versions that took effect, by key and in order. */
      async effects(tenant = 'acme'): Promise<Record<string, number[]>> {
        const sql =
          'select key, array_agg(version order by number) as versions from leasehold.effects where service = $1 group by key';
        const { rows } = await withTenant(tenant, () =>
          tenancy.db.query<{ key: string; versions: number[] }>(sql, [service]),
        );
        return Object.fromEntries(rows.map(({ key, versions }) => [key, versions]));
      },
      /** As a client in another language would send it. */
      foreign: (
        id: string,
        key: string,
        value: string | Buffer | null,
        headers: Record<string, string | undefined> = {},
      ): KafkaMessage => ({
        key: `acme/${key}`,
        value,
        headers: JSON.parse(
          JSON.stringify({
            ce_specversion: '1.0',
            ce_id: id,
            ce_source: 'elsewhere',
            ce_type: Changed.type,
            ce_tenant: 'acme',
            ...headers,
          }),
        ),
      }),
    };
  }

  async function stopInstances(): Promise<void> {
    await Promise.all([...instances].map((messaging) => messaging.stop()));
    instances.clear();
  }

  return {
    ...databases,
    brokers,
    broker,
    topicPrefix,
    admin,
    scene,
    stopInstances,
    async produce(topic: string, messages: KafkaMessage[]): Promise<void> {
      const client = broker.client('test', silent);
      await client.prepare(topic.slice(topicPrefix.length));
      const producer = kafka.producer({
        allowAutoTopicCreation: false,
        createPartitioner: kafkajs().Partitioners.DefaultPartitioner,
      });
      await producer.connect();
      await producer.send({ topic, messages }).finally(() => producer.disconnect());
    },
    async close(): Promise<void> {
      await stopInstances();
      await databases.close();
      if (options.brokers) return;
      await admin(async (client) => {
        await client.deleteTopics({
          topics: (await client.listTopics()).filter((topic) => topic.startsWith(topicPrefix)),
        });
      });
    },
  };
}

type Client = ReturnType<Broker['client']>;

/** The real broker, with some calls passing through the test. */
export function intercept(broker: Broker, changes: (client: Client) => Partial<Client>): Broker {
  return {
    ...broker,
    client(service, logger) {
      const client = broker.client(service, logger);
      return { ...client, ...changes(client) };
    },
  };
}

export const range = (count: number) => Array.from({ length: count }, (_, index) => index + 1);
