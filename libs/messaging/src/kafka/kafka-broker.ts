import type { Kafka, SASLOptions } from 'kafkajs';
import { toMilliseconds, type Logger } from 'leasehold/core';
import { HISTORY_TOPIC, type Broker, type BrokerClient } from '../broker/broker.ts';
import { messagingError } from '../errors.ts';
import { KafkaConsumer } from './kafka-consumer.ts';
import type { KafkaOptions } from './kafka-options.ts';
import { KafkaProducer } from './kafka-producer.ts';
import { KafkaReach } from './kafka-reach.ts';
import { KafkaReader } from './kafka-reader.ts';
import { checkRights, rightsFor } from './kafka-rights.ts';
import { DEFAULT_PARTITIONS, KafkaTopics } from './kafka-topics.ts';
import { bearerSignIn, kafkajs, promptSockets } from './patch-kafkajs.ts';
import { stickyKeys } from './sticky-keys.ts';

/** Apache Kafka, for `createMessaging`. It connects on first use. Throws `messaging-misconfigured`. */
export function kafkaBroker(options: KafkaOptions): Broker {
  const listed = typeof options.brokers === 'string' ? options.brokers.split(',') : options.brokers;
  const brokers = [...new Set(listed.map((address) => address.trim()).filter(Boolean))];
  const { topicPrefix = '' } = options;
  if (brokers.length === 0 || !brokers.every((address) => /^[\w.-]+:\d{1,5}$/.test(address))) {
    throw messagingError(
      'messaging-misconfigured',
      'List at least one Kafka broker, each as host:port with no scheme.',
    );
  }
  if (!/^[\w.-]{0,100}$/.test(topicPrefix)) {
    throw messagingError('messaging-misconfigured', 'A topic prefix is at most 100 letters, digits, ".", "_" and "-".');
  }
  const sessionTimeout = toMilliseconds(options.sessionTimeout ?? '6s');

  function client(service: string, logger: Logger): BrokerClient {
    const connect = (seeds = brokers) => createKafka(seeds, options, service, logger);
    // A group for each topic: KafkaJS cannot balance members whose lists of topics differ, as in a rolling update.
    const groupOf = (topic: string) => `${topicPrefix}${service}.${topic}`;
    const topics = new KafkaTopics(connect, { seeds: brokers, ...options.topics });
    const producer = new KafkaProducer(connect, topics);
    const reader = new KafkaReader(connect, topics);
    const reach = new KafkaReach(brokers, connect);
    return {
      prepare: (topic) => topics.ensure(topicPrefix + topic),
      send: (topic, records) => producer.send(topicPrefix + topic, records),
      newKey: stickyKeys(options.topics?.partitions ?? DEFAULT_PARTITIONS),
      sendNotice: (key, value) =>
        producer.send(topicPrefix + HISTORY_TOPIC, [{ key, value, headers: {}, partition: 0 }]),
      read: (topic, partition, from) => reader.read(topicPrefix + topic, partition, from),
      ends: (topic) => topics.ends(topicPrefix + topic),
      committed: (topic) => topics.committed(groupOf(topic), topicPrefix + topic),
      consume: (consumer) =>
        new KafkaConsumer({
          ...consumer,
          topic: topicPrefix + consumer.topic,
          group: groupOf(consumer.topic),
          connect,
          topics,
          sessionTimeout,
          onHeartbeat: () => reach.heard(),
          logger,
        }),
      problem: () => reach.problem(),
      rightsFor: (use) => rightsFor(use, topicPrefix, groupOf),
      check: (use) => checkRights(rightsFor(use, topicPrefix, groupOf), connect(), topics),
      close: async () => void (await Promise.all([producer.close(), reader.close()])),
    };
  }
  return { topicPrefix, client };
}

function createKafka(brokers: string[], { ssl, sasl }: KafkaOptions, clientId: string, logger: Logger): Kafka {
  const { Kafka, logLevel } = kafkajs();
  return new Kafka({
    clientId,
    brokers,
    ssl,
    sasl: sasl?.mechanism === 'oauthbearer' ? bearerSignIn(sasl) : (sasl as SASLOptions | undefined),
    socketFactory: promptSockets(),
    connectionTimeout: 5000,
    requestTimeout: 10_000,
    // Enough to try every seed. Longer outages are ridden out by the relay and the consumer's supervisor.
    retry: { retries: brokers.length + 1, initialRetryTime: 50, maxRetryTime: 200 },
    // KafkaJS calls routine events errors, such as a rebalance. What matters is reported by its callers here.
    logLevel: logLevel.WARN,
    logCreator:
      () =>
      ({ namespace, log }) =>
        logger.debug({ namespace, error: log.error as unknown }, `KafkaJS: ${log.message}`),
  });
}
