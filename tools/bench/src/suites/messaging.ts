import { setTimeout as sleep } from 'node:timers/promises';
import kafkajs, { type Message } from 'kafkajs';
import { withTenant } from 'leasehold/tenancy';
import type { Bench } from '../harness/bench.ts';
import { outboxPeer } from './messaging/outbox-peer.ts';
import { createRig, dataOf, eventOf, TENANT, until, type Rig } from './messaging/rig.ts';

export default async function messaging(bench: Bench): Promise<void> {
  const rig = await createRig(bench, { settings: { wal_level: 'logical' } });
  await drainAgainstOthers(bench, rig);
  await handleBacklog(bench, rig);
  await commitToHandler(bench, rig);
}

interface Row {
  position: string;
  tenant_id: string;
  key: string;
  headers: Record<string, string>;
  payload: string;
}

/** All send to one topic that flushes each send. The bare loop drains the relay's own table, 1,000 rows at a time. */
async function drainAgainstOthers(bench: Bench, rig: Rig): Promise<void> {
  const rows = bench.size(20_000, 3000);
  const { topic } = eventOf('drain');
  const relay = await rig.relay('drain');
  const client = await rig.connect();
  const kafka = new kafkajs.Kafka({ brokers: rig.brokers, logLevel: kafkajs.logLevel.NOTHING });
  const producer = kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
  await producer.connect();
  bench.onEnd(() => producer.disconnect());

  async function bareLoop(): Promise<number> {
    const startedAt = performance.now();
    for (;;) {
      const batch = await client.query<Row>(
        'select position, tenant_id, key, headers, payload from leasehold.outbox order by position limit 1000',
      );
      if (batch.rows.length === 0) return (rows * 1000) / (performance.now() - startedAt);
      const messages = batch.rows.map((row) => ({
        key: `${row.tenant_id}/${row.key}`,
        headers: row.headers,
        value: row.payload,
      }));
      await producer.send({ topic, messages, acks: -1 });
      await client.query('delete from leasehold.outbox where position = any($1::bigint[])', [
        batch.rows.map(({ position }) => position),
      ]);
    }
  }
  const afterFilling = (drain: () => Promise<number>) => ({
    async round() {
      await rig.fill('drain', rows);
      await client.query('vacuum analyze leasehold.outbox');
      return drain();
    },
  });
  const ours = afterFilling(() => relay.drain(rows));
  await bench.compare({
    name: 'Outbox drained into Kafka',
    unit: 'rows/s',
    rounds: 5,
    contenders: { 'bare loop': afterFilling(bareLoop), Leasehold: ours },
    targets: { Leasehold: 0.7 },
  });

  const peerRows = bench.size(1000, 100);
  const send = (message: Message) => producer.send({ topic, messages: [message], acks: -1 });
  const [replication, polling, relayed] = await bench.compare({
    name: 'Against pg-transactional-outbox',
    unit: 'rows/s',
    rounds: 3,
    contenders: {
      'its replication listener': await outboxPeer(rig, 'replication', peerRows, send),
      'its polling listener': await outboxPeer(rig, 'polling', peerRows, send),
      Leasehold: ours,
    },
  });
  const lead = relayed!.value / Math.max(replication!.value, polling!.value);
  bench.figure('Relay against the faster of those two', lead, 'times', { atLeast: 10 });
  await relay.stop();
}

async function handleBacklog(bench: Bench, rig: Rig): Promise<void> {
  const rows = bench.size(20_000, 2000);
  const relay = await rig.relay('backlog');
  await rig.fill('backlog', rows);
  await relay.drain(rows);
  await relay.stop();

  const consumer = rig.instance();
  let [handled, startedAt] = [0, 0];
  consumer.subscribe(eventOf('backlog'), () => {
    if (handled++ === 0) startedAt = performance.now();
  });
  await consumer.start();
  await until(() => handled === rows);
  bench.figure(
    "One tenant's backlog handled, each with its inbox row",
    (rows * 1000) / (performance.now() - startedAt),
    'messages/s',
  );
  await consumer.stop();
}

/** The clock starts before `publish`, so the time includes the commit itself. */
async function commitToHandler(bench: Bench, rig: Rig): Promise<void> {
  const [warmUp, count] = [100, bench.size(1000, 200)];
  const Happened = eventOf('latency');
  const service = rig.instance();
  const publishedAt: number[] = [];
  const samples: number[] = [];
  service.subscribe(
    Happened,
    ({ number }) => number >= warmUp && samples.push(performance.now() - publishedAt[number]!),
  );
  await service.start();
  await until(() => service.ready());

  const startedAt = performance.now();
  const commits: Promise<unknown>[] = [];
  for (let number = 0; number < warmUp + count; number++) {
    await sleep(Math.max(0, startedAt + number * 10 - performance.now()));
    publishedAt.push(performance.now());
    commits.push(withTenant(TENANT, () => service.outbox.publish(Happened, dataOf(number))));
  }
  await Promise.all(commits);
  await until(() => samples.length === count);
  bench.latency('Commit to handler at 100 messages/s', samples, { p99: 50 });
}
