import type { Admin, ITopicConfig, Kafka } from 'kafkajs';
import { messageOf, toMilliseconds } from 'leasehold/core';
import { backOff } from '#core-internal';
import { HISTORY_TOPIC, type CommittedOffset } from '../broker/broker.ts';
import { messagingError } from '../errors.ts';
import { kafkaErrorType } from './kafka-error-type.ts';
import type { KafkaOptions } from './kafka-options.ts';

/** Of a topic that is made with no `topics.partitions`. */
export const DEFAULT_PARTITIONS = 6;

const UNTIL_LED = { initial: 25, max: 50, timeout: 10_000 };
/** A broker names a new partition's leader a moment before that one answers for it. */
const NOT_LED_YET = new Set<string | undefined>(['UNKNOWN_TOPIC_OR_PARTITION', 'NOT_LEADER_FOR_PARTITION']);
/** Every instance reads this topic whole at its start, and Kafka compacts only segments that it has closed. */
const HISTORY = {
  partitions: 1,
  retention: '90d',
  more: [
    { name: 'cleanup.policy', value: 'compact,delete' },
    { name: 'segment.ms', value: String(toMilliseconds('10m')) },
  ],
};

type TopicSettings = NonNullable<KafkaOptions['topics']> & { seeds: readonly string[] };

export class KafkaTopics {
  readonly #connect: (seeds?: string[]) => Kafka;
  readonly #settings: TopicSettings;
  readonly #known = new Map<string, Promise<void>>();

  constructor(connect: (seeds?: string[]) => Kafka, settings: TopicSettings) {
    this.#connect = connect;
    this.#settings = settings;
  }

  ensure(topic: string): Promise<void> {
    let known = this.#known.get(topic);
    if (!known) {
      known = this.#withAdmin((admin) => this.#create(admin, topic));
      this.#known.set(topic, known);
      known.catch(() => this.forget(topic));
    }
    return known;
  }

  /** Makes the next `ensure` look again, in case the topic was deleted. */
  forget(topic: string): void {
    this.#known.delete(topic);
  }

  /** The offset after each partition's last record. */
  async ends(topic: string): Promise<Map<number, number>> {
    const offsets = await this.#readOffsets(topic, (admin) => admin.fetchTopicOffsets(topic));
    return new Map(offsets.map(({ partition, high }) => [partition, Number(high)]));
  }

  /** What a group has committed, for each partition. */
  async committed(group: string, topic: string): Promise<CommittedOffset[]> {
    const [found] = await this.#readOffsets(topic, (admin) => admin.fetchOffsets({ groupId: group, topics: [topic] }));
    return found!.partitions.map(({ partition, offset, metadata }) =>
      // KafkaJS commits a negative offset of its own when the one that it wanted is out of range.
      Number(offset) < 0
        ? { partition, offset: 0, label: null }
        : { partition, offset: Number(offset), label: metadata },
    );
  }

  /** Throws what creating the topic would, unless it is seen to exist. Nothing is created. */
  rehearse(topic: string): Promise<void> {
    return this.#withAdmin(async (admin) => {
      const leaders = await leadersOf(admin, topic).catch((error: unknown) => {
        if (kafkaErrorType(error) !== 'TOPIC_AUTHORIZATION_FAILED') throw error;
      });
      if (!leaders) await this.#request(admin, topic, true);
    });
  }

  async #create(admin: Admin, topic: string): Promise<void> {
    // Looking first lets a client that may not create topics use those made for it.
    if ((await leadersOf(admin, topic)) !== undefined) return;
    await this.#request(admin, topic, false);
    const again = backOff(UNTIL_LED);
    while (!(await leadersOf(admin, topic))?.every((leader) => leader >= 0)) {
      if (!(await again())) throw new Error(`The new topic ${topic} has no leader yet.`);
    }
  }

  async #request(admin: Admin, topic: string, validateOnly: boolean): Promise<void> {
    const { seeds, replicas } = this.#settings;
    const create = (count: number) =>
      admin.createTopics({ validateOnly, waitForLeaders: false, topics: [this.#describe(topic, count)] });
    if (replicas !== undefined) return void (await create(replicas));
    const live = (await admin.describeCluster()).brokers.length;
    try {
      // The seeds count too, or a topic made while one broker is down would have too few replicas for good.
      await create(Math.min(3, Math.max(seeds.length, live)));
    } catch (error) {
      if (kafkaErrorType(error) !== 'INVALID_REPLICATION_FACTOR') throw error;
      // If every seed answers, none of them is a broker that is down: some are names for the same one.
      const answers = await Promise.allSettled(seeds.map((seed) => this.#withAdmin(async () => {}, [seed])));
      if (answers.some(({ status }) => status === 'rejected')) throw error;
      await create(Math.min(3, live));
    }
  }

  #describe(topic: string, replicas: number): ITopicConfig {
    const wanted = topic.endsWith(HISTORY_TOPIC) ? HISTORY : { ...this.#settings, more: [] };
    const { partitions = DEFAULT_PARTITIONS, retention = '7d', more } = wanted;
    const configEntries = [
      ...more,
      { name: 'retention.ms', value: String(toMilliseconds(retention)) },
      { name: 'min.insync.replicas', value: replicas >= 3 ? '2' : '1' },
      // Kafka relies on replicas instead of flushing, and the relay deletes whatever was acknowledged.
      ...(replicas < 3 ? [{ name: 'flush.messages', value: '1' }] : []),
    ];
    return { topic, numPartitions: partitions, replicationFactor: replicas, configEntries };
  }

  /** A service has started before its consumers have made their topics, so this makes the topic too. */
  async #readOffsets<T>(topic: string, read: (admin: Admin) => Promise<T>): Promise<T> {
    const again = backOff(UNTIL_LED);
    for (;;) {
      try {
        await this.ensure(topic);
        return await this.#withAdmin(read);
      } catch (cause) {
        const type = kafkaErrorType(cause);
        if (type === 'UNKNOWN_TOPIC_OR_PARTITION') this.forget(topic);
        if (NOT_LED_YET.has(type) && (await again())) continue;
        throw messagingError('broker-unavailable', `Cannot read offsets of ${topic}: ${messageOf(cause)}`, { cause });
      }
    }
  }

  async #withAdmin<T>(work: (admin: Admin) => Promise<T>, seeds?: string[]): Promise<T> {
    const admin = this.#connect(seeds).admin();
    try {
      await admin.connect();
      return await work(admin);
    } finally {
      await admin.disconnect();
    }
  }
}

async function leadersOf(admin: Admin, topic: string): Promise<number[] | undefined> {
  try {
    const { topics } = await admin.fetchTopicMetadata({ topics: [topic] });
    return topics[0]?.partitions.map(({ leader }) => leader);
  } catch (error) {
    const type = kafkaErrorType(error);
    if (type === 'UNKNOWN_TOPIC_OR_PARTITION') return undefined;
    if (type === 'LEADER_NOT_AVAILABLE') return [-1];
    throw error;
  }
}
