import kafkajs from 'kafkajs';
import { defaultLogger } from 'leasehold/core';
import { kafkaBroker } from 'leasehold/messaging';
import { drive } from '../../harness/drive.ts';

const topic = 'warm-up';

/**
 * A new JVM compiles its hot paths only after some ten thousand requests, and until then takes several times the CPU
 * for each. Sagas alone would need minutes to get it there, so small requests to a topic that never flushes do.
 */
export async function warmUpBroker(brokers: string[], milliseconds: number): Promise<void> {
  const client = kafkaBroker({ brokers }).client('warm-up', defaultLogger);
  await client.prepare('first');
  const admin = new kafkajs.Kafka({ brokers, logLevel: kafkajs.logLevel.NOTHING }).admin();
  await admin.createTopics({ waitForLeaders: false, topics: [{ topic, numPartitions: 2 }] });
  await admin.disconnect();
  const reader = { push() {}, position: () => 0, close() {} };
  const consumer = client.consume({ topic, delivery: 'shared', open: () => reader });
  const send = (_: number, sequence: number) =>
    client.send(topic, [{ key: String(sequence), headers: { name: 'value' }, value: '{}' }]).catch(() => {});
  await drive(send, 1, milliseconds);
  await consumer.stop();
  await client.close();
}
