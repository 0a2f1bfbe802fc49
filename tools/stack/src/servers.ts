import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { messageOf } from 'leasehold/core';
import { startKafka, startPostgres, type KafkaCluster, type PostgresServer } from 'leasehold/testing';
import { stackError } from './errors.ts';
import { reviver } from './reviver.ts';
import type { RunContext } from './run-context.ts';

export async function superviseOwnPostgres(context: RunContext): Promise<PostgresServer> {
  const { folder, signal } = context;
  const server: PostgresServer = await startPostgres({
    folder: join(folder.path, 'postgres'),
    logFile: folder.logFile('postgres'),
    signal,
    onSpawn: (pid) => folder.adopt(pid, 'SIGQUIT'),
    onExit: reviver('PostgreSQL', () => server.start(), context),
  });
  context.report(`PostgreSQL is ready on 127.0.0.1:${server.port}`);
  return server;
}

export async function superviseOwnKafka(brokers: 1 | 3 | undefined, context: RunContext): Promise<KafkaCluster> {
  const { folder, signal } = context;
  const cluster: KafkaCluster = await startKafka({
    brokers,
    folder: join(folder.path, 'kafka'),
    logFile: folder.logFile('kafka'),
    signal,
    onSpawn: (pid) => folder.adopt(pid),
    onExit: reviver('Kafka', () => cluster.start(), context),
  });
  context.report(`Kafka is ready on ${cluster.brokers.join(', ')}`);
  return cluster;
}

async function knock(broker: string): Promise<void> {
  const [, host, port] = /^\[?([^/]+?)\]?:(\d{1,5})$/.exec(broker) ?? [];
  if (!host) throw new Error(`"${broker}" is not host:port`);
  const socket = connect(Number(port), host).setTimeout(5000, () => socket.destroy(new Error(`${broker} timed out`)));
  await once(socket, 'connect');
  socket.destroy();
}

/** Services wait for Kafka as long as it takes, so a wrong address would otherwise look like a start that hangs. */
export async function checkGivenKafka(brokers: readonly string[]): Promise<void> {
  await Promise.any(brokers.map(knock)).catch((error: AggregateError) => {
    const reasons = error.errors.map(messageOf).join('; ');
    throw stackError('stack-server-unusable', `No Kafka broker answers (${reasons}). Check LEASEHOLD_KAFKA_BROKERS.`);
  });
}
