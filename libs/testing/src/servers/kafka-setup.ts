import type { KafkaPlan } from './provider.ts';

export const KAFKA_READY = /Kafka Server started/;

/** The settings of broker `index` that do not depend on where it runs, with the caller's on top. */
export function kafkaSettings({ nodes, settings }: KafkaPlan, index: number) {
  const replicas = Math.min(nodes.length, 3);
  const inSync = replicas === 3 ? 2 : 1;
  return {
    'process.roles': 'broker,controller',
    'node.id': index + 1,
    'controller.listener.names': 'CONTROLLER',
    'auto.create.topics.enable': false,
    'default.replication.factor': replicas,
    'min.insync.replicas': inSync,
    'offsets.topic.replication.factor': replicas,
    'offsets.topic.num.partitions': 3,
    'transaction.state.log.replication.factor': replicas,
    'transaction.state.log.min.isr': inSync,
    'group.initial.rebalance.delay.ms': 0,
    // The defaults reserve 128 MB of heap, and 20 MB of index files for each partition.
    'log.cleaner.dedupe.buffer.size': 8_388_608,
    'log.index.size.max.bytes': 1_048_576,
    // A killed broker may register again only when its session has run out.
    'broker.heartbeat.interval.ms': 500,
    'broker.session.timeout.ms': 3000,
    ...settings,
  };
}
