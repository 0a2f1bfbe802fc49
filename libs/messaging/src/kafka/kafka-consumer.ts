import type { Kafka } from 'kafkajs';
import { backoffDelay, messageOf, newId, repeat, type Logger } from 'leasehold/core';
import { pause, within } from '#core-internal';
import type { Consumer, ConsumerOptions, PositionStore } from '../broker/broker.ts';
import { persist } from '../persist.ts';
import { ConsumerWatch } from './consumer-watch.ts';
import { HeldPartitions } from './held-partitions.ts';
import type { KafkaTopics } from './kafka-topics.ts';
import { withEmptyBatches } from './patch-kafkajs.ts';

const COMMIT_INTERVAL_MS = 500;
/** A batch that waits holds up the heartbeats. After this long it is left, and fetched again. */
const STARTS_WAIT_MS = 500;
const REBALANCE_TIMEOUT_MS = 15_000;
/** A call into KafkaJS can hang for good, and a new consumer must not wait for the old one. */
const FAREWELL_MS = 15_000;

interface KafkaConsumerOptions extends ConsumerOptions {
  group: string;
  connect: () => Kafka;
  topics: KafkaTopics;
  sessionTimeout: number;
  onHeartbeat: () => void;
  logger: Logger;
}

/** Keeps a KafkaJS consumer running: after a crash or a stall it builds a new one. */
export class KafkaConsumer implements Consumer {
  readonly #options: KafkaConsumerOptions;
  readonly #stopping = new AbortController();
  readonly #positioned = Promise.withResolvers<void>();
  readonly #supervision: Promise<void>;
  /** A broadcast commits nothing, so it remembers its positions here. */
  #positions: Map<number, number> | undefined;
  #partitions: HeldPartitions | undefined;
  #watch: ConsumerWatch | undefined;
  #failures = 0;

  constructor(options: KafkaConsumerOptions) {
    this.#options = options;
    this.#supervision = this.#supervise();
  }

  get positioned(): Promise<void> {
    return this.#positioned.promise;
  }

  ready(): boolean {
    return this.#watch?.joined ?? false;
  }

  standstill(): number {
    return this.#partitions?.standstill() ?? 0;
  }

  async lag(): Promise<number> {
    const { topics, topic } = this.#options;
    const ends = this.#partitions?.anyPaused() ? await topics.ends(topic).catch(() => undefined) : undefined;
    return this.#partitions?.lag(ends) ?? 0;
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#supervision;
  }

  async #supervise(): Promise<void> {
    const { topic, topics, delivery, logger } = this.#options;
    const { signal } = this.#stopping;
    if (delivery === 'shared') this.#positioned.resolve();
    while (!signal.aborted) {
      try {
        await topics.ensure(topic);
        if (delivery === 'broadcast') this.#positions ??= await topics.ends(topic);
        this.#positioned.resolve();
        if (!signal.aborted) await this.#consume();
      } catch (error) {
        this.#positioned.resolve();
        topics.forget(topic);
        // The first failure is usually a topic or a coordinator that is a moment old.
        const level = ++this.#failures % 30 === 2 ? 'warn' : 'debug';
        logger[level]({ topic, reason: messageOf(error) }, 'Cannot consume from Kafka; trying again');
        await pause(backoffDelay(this.#failures, { initial: 100, max: 2000 }), signal);
      }
    }
  }

  async #consume(): Promise<void> {
    const { topic, group, connect, sessionTimeout, positions, logger } = this.#options;
    const consumer = connect().consumer({
      groupId: this.#positions ? `${group}.${newId()}` : group,
      sessionTimeout,
      heartbeatInterval: 900,
      rebalanceTimeout: Math.max(REBALANCE_TIMEOUT_MS, sessionTimeout),
      // A fetch returns as soon as there is a record. This only bounds how long a stop or a resume waits.
      maxWaitTimeInMs: 500,
      allowAutoTopicCreation: false,
      retry: { retries: 3, restartOnFailure: async () => false },
    });
    const partitions = (this.#partitions = new HeldPartitions(consumer, this.#options));
    let assignment = new AbortController();
    let loading: Promise<void> | undefined;
    const assign = (assigned: readonly number[]) => {
      assignment.abort();
      assignment = new AbortController();
      for (const [partition, position] of partitions.positions()) this.#positions?.set(partition, position);
      partitions.assign(assigned);
    };
    const ended = Promise.withResolvers<Error | undefined>();
    const end = () => ended.resolve(undefined);
    const watch = (this.#watch = new ConsumerWatch(consumer, {
      sessionTimeout,
      onCheck: () => partitions.standstill(),
      onBroken(reason) {
        logger.warn({ topic, reason }, 'A Kafka consumer is replaced');
        ended.resolve(new Error(reason));
      },
    }));
    let joins = 0;

    consumer.on('consumer.crash', ({ payload }) => ended.resolve(payload.error));
    consumer.on('consumer.heartbeat', this.#options.onHeartbeat);
    consumer.on('consumer.fetch', () => (this.#failures = 0));
    consumer.on('consumer.group_join', ({ payload }) => {
      if (watch.over) return;
      const assigned = payload.memberAssignment[topic] ?? [];
      assign(positions ? [] : assigned);
      if (positions && assigned.length > 0) {
        // It fails only once the assignment is over, or KafkaJS has crashed and said so.
        const load = this.#loadStarts(positions, partitions, assigned, assignment.signal).catch(() => {});
        loading = load;
        void load.then(() => (loading = loading === load ? undefined : loading));
      }
      for (const [partition, offset] of this.#positions ?? [])
        consumer.seek({ topic, partition, offset: String(offset) });
      if (joins++ > 0) this.#options.onRebalance?.();
    });

    const commit = async () => (this.#positions ? undefined : partitions.commit());
    const notCommitted = (error: unknown) => logger.debug({ topic, reason: messageOf(error) }, 'Offsets not committed');
    const commits = repeat(
      COMMIT_INTERVAL_MS,
      async () => {
        if (!watch.joined) return;
        await commit();
        watch.noteCommitted();
      },
      notCommitted,
    );
    this.#stopping.signal.addEventListener('abort', end);
    const start = async () => {
      await consumer.connect();
      await consumer.subscribe({ topics: [topic], fromBeginning: true });
      await consumer.run({
        autoCommit: false,
        eachBatchAutoResolve: false,
        // Resolving moves only the position of the next fetch. What is committed comes from the readers.
        eachBatch: withEmptyBatches(async (payload) => {
          if (loading) await within(STARTS_WAIT_MS, loading);
          if (!payload.isStale() && partitions.take(payload.batch)) payload.resolveOffset(payload.batch.lastOffset());
        }),
      });
    };
    const starting = start().catch((error: Error) => ended.resolve(error));
    try {
      const failure = await ended.promise;
      if (failure) throw failure;
      await within(FAREWELL_MS, commit().catch(notCommitted));
    } finally {
      this.#stopping.signal.removeEventListener('abort', end);
      watch.end();
      assign([]);
      void commits.stop();
      await within(
        FAREWELL_MS,
        starting.then(() => consumer.disconnect()),
      );
    }
  }

  /** No batch is taken until the store has said where each partition starts. */
  async #loadStarts(
    store: PositionStore,
    partitions: HeldPartitions,
    assigned: number[],
    signal: AbortSignal,
  ): Promise<void> {
    const { topic, group, topics, logger } = this.#options;
    const load = async () => {
      const committed = (await topics.committed(group, topic)).filter(({ partition }) => assigned.includes(partition));
      return { committed, starts: await store.load(committed) };
    };
    const { committed, starts } = await persist(load, signal, (error, failures) =>
      logger[failures % 30 === 3 ? 'warn' : 'debug'](
        { topic, reason: messageOf(error) },
        'Cannot read where to consume from',
      ),
    );
    signal.throwIfAborted();
    partitions.assignFrom(starts, committed);
  }
}
