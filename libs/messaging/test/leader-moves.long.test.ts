import { setTimeout as sleep } from 'node:timers/promises';
import { ConfigResourceTypes } from 'kafkajs';
import { kafkaBroker } from 'leasehold/messaging';
import { withTenant } from 'leasehold/tenancy';
import { startKafka, type KafkaCluster } from 'leasehold/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createWorld, range, silent, until, type World } from './support/world.ts';

let cluster: KafkaCluster;
let world: World;
beforeAll(async () => {
  cluster = await startKafka({ brokers: 3 });
  world = await createWorld({ brokers: cluster.brokers });
});
afterAll(async () => {
  await world.close();
  await cluster.stop();
});

test('a new topic has three replicas, of which two must be in sync', async () => {
  await world.broker.client('test', silent).prepare('safe.events');
  const name = `${world.topicPrefix}safe.events`;
  await until(() =>
    world.admin(async (admin) => {
      expect((await admin.fetchTopicMetadata({ topics: [name] })).topics[0]?.partitions[0]?.replicas).toHaveLength(3);
      const resource = { type: ConfigResourceTypes.TOPIC, name, configNames: ['min.insync.replicas'] };
      const { resources } = await admin.describeConfigs({ includeSynonyms: false, resources: [resource] });
      expect(resources[0]?.configEntries).toMatchObject([{ configValue: '2', configSource: 1 }]);
    }),
  );
});

test('nothing is lost or reordered while leaders move, and a broker is killed, under a running relay', async () => {
  const { instance, Changed, topic } = world.scene();
  // With two replicas of three brokers, a reassignment moves a leader without the cost of a restart.
  const broker = kafkaBroker({ brokers: cluster.brokers, topicPrefix: world.topicPrefix, topics: { replicas: 2 } });
  const messaging = instance({ broker });
  const keys = range(24).map(String);
  const arrived = new Map(keys.map((key) => [key, new Set<number>()]));
  messaging.publishes(Changed);
  // Without the inbox, this sees what is in Kafka. A set keeps the order of first arrival.
  messaging.subscribe(Changed, ({ key, version }) => arrived.get(key)?.add(version), { transaction: false });
  await messaging.start();

  let versions = 0;
  let moving = true;
  const writing = withTenant('acme', async () => {
    while (moving) {
      const version = ++versions;
      const statement = messaging.outbox.statement(keys.map((key) => ({ contract: Changed, data: { key, version } })));
      await world.tenancy.db.batch([statement]);
      statement.committed();
      await sleep(25);
    }
  });
  const partitions = async () =>
    (await world.admin((admin) => admin.fetchTopicMetadata({ topics: [topic] }))).topics[0]!.partitions;
  const flowing = async () => {
    const from = versions;
    await until(() => expect(Math.min(...[...arrived.values()].map(({ size }) => size))).toBeGreaterThan(from));
  };

  try {
    await flowing();
    // Each partition leaves its leader for a broker that the same send also goes to, where KafkaJS's retry loses it.
    for (let round = 0; round < 2; round++) {
      const partitionAssignment = (await partitions()).map(({ partitionId, leader }) => ({
        partition: partitionId,
        replicas: [(leader % 3) + 1, ((leader + 1) % 3) + 1],
      }));
      await world.admin((admin) => admin.alterPartitionReassignments({ topics: [{ topic, partitionAssignment }] }));
      const placed = async () =>
        (await partitions()).map(({ partitionId, replicas }) => ({ partition: partitionId, replicas }));
      await until(async () => expect(await placed()).toEqual(expect.arrayContaining(partitionAssignment)));
    }
    await cluster.kill(1);
    await flowing();
    expect((await partitions()).map(({ leader }) => leader)).not.toContain(2);
  } finally {
    moving = false;
    await writing;
  }
  await until(() => expect([...arrived.values()].map((seen) => [...seen])).toEqual(keys.map(() => range(versions))));
}, 180_000);
