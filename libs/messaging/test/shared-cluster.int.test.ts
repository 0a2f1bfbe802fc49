import { kafkaBroker } from 'leasehold/messaging';
import { withTenant } from 'leasehold/tenancy';
import { freePort } from 'leasehold/testing';
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest';
import { messagingError } from '../src/errors.ts';
import { kafkajs } from '../src/kafka/patch-kafkajs.ts';
import { plainKafka } from './support/plain-kafka.ts';
import { createWorld, intercept, range, silent, until, type World } from './support/world.ts';

let world: World;
beforeAll(async () => {
  world = await createWorld();
});
afterEach(() => world.stopInstances());
afterAll(() => world.close());

test("a transactional producer's markers and aborted records leave no lag, and take no effect", async () => {
  const { instance, Changed, topic, record, effects, foreign } = world.scene();
  const messaging = instance();
  messaging.subscribe(Changed, record);
  const client = world.broker.client('test', silent);
  onTestFinished(() => client.close());
  await client.prepare(Changed.topic);
  const producer = plainKafka(world.brokers).producer({
    ...{ transactionalId: topic, maxInFlightRequests: 1, idempotent: true },
    createPartitioner: kafkajs().Partitioners.DefaultPartitioner,
  });
  await producer.connect();
  onTestFinished(() => producer.disconnect());
  async function send(version: number, ending: 'commit' | 'abort') {
    const transaction = await producer.transaction();
    await transaction.send({ topic, messages: [foreign(`m${version}`, 'a', JSON.stringify({ key: 'a', version }))] });
    await transaction[ending]();
  }
  const caughtUpAt = (end: number) =>
    until(async () => expect(await messaging.recovery.positions()).toMatchObject([{ position: end, end }]));

  // First a record with its marker in one fetch, then a fetch that holds no message at all.
  await send(1, 'commit');
  await messaging.start();
  await caughtUpAt(2);
  await send(2, 'abort');
  await caughtUpAt(4);
  expect((await messaging.stats()).lag).toEqual({ [Changed.topic]: 0 });
  expect(await effects()).toEqual({ a: [1] });
  // This is how a backup reads what is in flight.
  expect(await client.read(Changed.topic, 0, 0)).toMatchObject({ records: [{ offset: 0 }], next: 4, end: 4 });
});

test('offsets can be read before a consumer has made its topic, and after the topic was deleted', async () => {
  const { instance, Changed, topic, record } = world.scene();
  const messaging = instance();
  messaging.subscribe(Changed, record);
  const empty = [{ topic: Changed.topic, partition: 0, position: 0, end: 0 }];
  expect(await messaging.recovery.positions()).toEqual(empty);

  await world.admin((admin) => admin.deleteTopics({ topics: [topic] }));
  await until(async () => expect(await world.admin((admin) => admin.listTopics())).not.toContain(topic));
  expect(await messaging.recovery.positions()).toEqual(empty);

  const client = world.broker.client('test', silent);
  onTestFinished(() => client.close());
  expect(await client.committed('unmade.events')).toEqual([{ partition: 0, offset: 0, label: null }]);
});

test('two names for one broker make a topic with one replica, and a seed that is down makes none', async () => {
  const [seed] = world.brokers;
  const prepare = (other: string, topic: string) =>
    kafkaBroker({ brokers: [seed, other], topicPrefix: world.topicPrefix, topics: { partitions: 1 } })
      .client('test', silent)
      .prepare(topic);
  await expect(prepare(`127.0.0.1:${await freePort()}`, 'down.events')).rejects.toMatchObject({
    errors: [{ type: 'INVALID_REPLICATION_FACTOR' }],
  });
  await prepare(seed.replace('127.0.0.1', 'localhost'), 'named.events');
  const topics = [`${world.topicPrefix}named.events`];
  expect(await world.admin((admin) => admin.fetchTopicMetadata({ topics }))).toMatchObject({
    topics: [{ partitions: [{ replicas: [expect.any(Number)] }] }],
  });
});

test("a refused topic's rows do not hide those behind them, and go out in order when it is taken", async () => {
  const [open, shut] = [world.scene(), world.scene()];
  const sent = { [open.Changed.topic]: [], [shut.Changed.topic]: [] };
  let refused = true;
  const broker = intercept(world.broker, (client) => ({
    async send(topic, records) {
      if (refused && topic === shut.Changed.topic) throw messagingError('topic-refused', 'Not allowed.');
      await client.send(topic, records);
      sent[topic].push(...records.map(({ value }) => JSON.parse(value).version));
    },
  }));
  // With no sweep to help, the relay has to come back to the rows by itself.
  const messaging = open.instance({ broker, sweepInterval: '1h' });
  await withTenant('acme', () =>
    world.tenancy.db.transaction(async () => {
      for (const version of range(1100)) await messaging.outbox.publish(shut.Changed, { key: 'a', version });
    }),
  );
  await open.publish(messaging, 'acme', 'b', 1);
  await messaging.start();
  await until(async () =>
    expect(await messaging.stats()).toMatchObject({ refusedTopics: [shut.Changed.topic], outbox: { size: 1100 } }),
  );
  expect(sent[open.Changed.topic]).toEqual([1]);
  expect(messaging.problems()).toEqual(['Not allowed. Its messages wait.']);

  refused = false;
  await until(() => expect([sent[shut.Changed.topic], messaging.problems()]).toEqual([range(1100), []]));
});
