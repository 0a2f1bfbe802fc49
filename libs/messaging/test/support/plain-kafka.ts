import { kafkajs } from '../../src/kafka/patch-kafkajs.ts';

/**
 * A KafkaJS client for tests that look at the broker themselves. One made without the adapter's patch would arm a
 * negative timer on each idle connection, which Node warns of.
 */
export function plainKafka(brokers: string[]) {
  const { Kafka, logLevel } = kafkajs();
  return new Kafka({ brokers, logLevel: logLevel.NOTHING });
}
