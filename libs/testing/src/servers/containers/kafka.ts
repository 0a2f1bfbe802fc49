import { join } from 'node:path';
import { Wait } from 'testcontainers';
import { KAFKA_READY, kafkaSettings } from '../kafka-setup.ts';
import type { KafkaPlan, Runnable } from '../provider.ts';
import { serverContainer } from './server-container.ts';

const DATA = '/var/lib/kafka/data';

const aliasOf = (port: number) => `kafka-${port}`;

/** The image reads `log.dirs` from KAFKA_LOG_DIRS, and so on. */
function asEnvironment(settings: object): Record<string, string> {
  return Object.fromEntries(
    Object.entries(settings).map(([name, value]) => [
      `KAFKA_${name.replaceAll('.', '_').toUpperCase()}`,
      String(value),
    ]),
  );
}

export async function containerKafka(plan: KafkaPlan): Promise<Runnable[]> {
  const { folder, clusterId, nodes } = plan;
  const voters = nodes.map(({ port }, index) => `${index + 1}@${aliasOf(port)}:9093`).join(',');

  return nodes.map(({ port }, index) => {
    const settings = {
      'controller.quorum.voters': voters,
      // Brokers reach each other by their aliases, and clients reach them on the published ports.
      listeners: `PLAINTEXT://:${port},BROKER://:9092,CONTROLLER://:9093`,
      'advertised.listeners': `PLAINTEXT://127.0.0.1:${port},BROKER://${aliasOf(port)}:9092`,
      'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,BROKER:PLAINTEXT,CONTROLLER:PLAINTEXT',
      'inter.broker.listener.name': 'BROKER',
      'log.dirs': DATA,
      ...kafkaSettings(plan, index),
    };
    return serverContainer({
      ...plan,
      image: 'apache/kafka:4.4.0',
      alias: aliasOf(port),
      port,
      logFile: plan.logFile ?? join(folder, `kafka-${index + 1}.log`),
      data: { identity: `${folder} ${clusterId} ${index}`, path: DATA },
      configure: (container) =>
        container
          .withEnvironment({ ...asEnvironment(settings), CLUSTER_ID: clusterId, KAFKA_HEAP_OPTS: '-Xmx512m' })
          .withWaitStrategy(Wait.forLogMessage(KAFKA_READY)),
    });
  });
}
