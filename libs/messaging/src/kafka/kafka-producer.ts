import type { ICustomPartitioner, Kafka, Message, Producer } from 'kafkajs';
import { messageOf } from 'leasehold/core';
import { inTime } from '#core-internal';
import type { OutgoingRecord } from '../broker/broker.ts';
import { messagingError } from '../errors.ts';
import { kafkaErrorType, refusalIn } from './kafka-error-type.ts';
import type { KafkaTopics } from './kafka-topics.ts';
import { partitionOf } from './partition-of.ts';

/** Kafka's usual choice of partition, noted on the message so that the answer can be checked against it. */
const notingPartitioner: ICustomPartitioner =
  () =>
  ({ message, partitionMetadata }) =>
    (message.partition ??= partitionOf(message.key as string, partitionMetadata.length));

/** Past all of KafkaJS's own time-outs. A call into it can hang for good, and would take the relay with it. */
const HUNG_MS = 60_000;

interface Link {
  producer: Producer;
  connected: Promise<void>;
  sends: number;
}

/** Never retries: KafkaJS's retry and its idempotent producer both lose messages when a leader moves. */
export class KafkaProducer {
  readonly #connect: () => Kafka;
  readonly #topics: KafkaTopics;
  #link: Link | undefined;

  constructor(connect: () => Kafka, topics: KafkaTopics) {
    this.#connect = connect;
    this.#topics = topics;
  }

  async send(topic: string, records: readonly OutgoingRecord[]): Promise<void> {
    try {
      await this.#topics.ensure(topic);
      await this.#produce(
        topic,
        records.map(({ key, headers, value, partition }) => ({ key, headers, value, partition })),
      );
    } catch (cause) {
      const type = kafkaErrorType(cause);
      const refusal = refusalIn(cause);
      if (refusal || type === 'UNKNOWN_TOPIC_OR_PARTITION') this.#topics.forget(topic);
      if (refusal) throw messagingError('topic-refused', `Kafka refuses ${topic}: ${refusal}`, { cause });
      const code =
        type === 'MESSAGE_TOO_LARGE' || type === 'RECORD_LIST_TOO_LARGE' ? 'message-too-large' : 'broker-unavailable';
      throw messagingError(code, `Kafka did not accept messages for ${topic}: ${messageOf(cause)}`, { cause });
    }
  }

  async close(): Promise<void> {
    const link = this.#link;
    this.#link = undefined;
    if (link?.sends === 0) await link.producer.disconnect();
  }

  async #produce(topic: string, messages: Message[]): Promise<void> {
    const link = (this.#link ??= this.#open());
    link.sends++;
    try {
      const sending = link.connected.then(() => link.producer.send({ topic, messages, acks: -1, timeout: 8000 }));
      const answers = await inTime(HUNG_MS, sending, () => Promise.reject(new Error('the client gave no answer.')));
      const stored = new Set(answers.filter(({ errorCode }) => errorCode === 0).map(({ partition }) => partition));
      const unanswered = messages.find(({ partition }) => !stored.has(partition ?? -1));
      if (unanswered) throw new Error(`partition ${unanswered.partition} gave no answer.`);
    } catch (error) {
      // Stale metadata, or one bad topic in it, would spoil later sends too. A new producer has neither.
      if (this.#link === link) this.#link = undefined;
      throw error;
    } finally {
      if (--link.sends === 0 && this.#link !== link) link.producer.disconnect().catch(() => {});
    }
  }

  #open(): Link {
    const producer = this.#connect().producer({
      idempotent: false,
      allowAutoTopicCreation: false,
      retry: { retries: 0 },
      createPartitioner: notingPartitioner,
    });
    return { producer, connected: producer.connect(), sends: 0 };
  }
}
