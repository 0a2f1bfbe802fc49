import { EventEmitter } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { KafkaConsumer } from '../src/kafka/kafka-consumer.ts';
import { KafkaProducer } from '../src/kafka/kafka-producer.ts';

// No broker can make KafkaJS hang on demand, so these tests stand in for the client.
const never = () => new Promise(() => {});
const done = async () => {};
const topics = { ensure: done, forget() {} };
const logger = { debug() {}, warn() {} };

function useFakeTime() {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
}

/** A consumer that joins, gets one record and goes on fetching, but for the calls that are replaced. */
function fakeConsumer(replaced) {
  const consumer = Object.assign(new EventEmitter(), {
    ...{ connect: done, subscribe: done, disconnect: done, commitOffsets: vi.fn(done) },
    async run({ eachBatch }) {
      consumer.emit('consumer.group_join', { payload: { memberAssignment: { t: [0] } } });
      const batch = { partition: 0, fetchedOffset: '0', highWatermark: '1', lastOffset: () => '0', messages: [] };
      await eachBatch({ batch, isStale: () => false, resolveOffset() {} });
      setInterval(() => consumer.emit('consumer.fetch'), 500);
    },
    ...replaced,
  });
  return consumer;
}

function consume(...consumers) {
  const open = () => ({ push() {}, position: () => 1, close() {} });
  const connect = () => ({ consumer: () => consumers.shift() });
  const options = { topic: 't', group: 'g', delivery: 'shared', sessionTimeout: 6000 };
  return new KafkaConsumer({ ...options, open, connect, topics, onHeartbeat() {}, logger });
}

test.each([
  ['a commit hangs', { commitOffsets: never }],
  ['a commit hangs, and the disconnect too', { commitOffsets: never, disconnect: never }],
  ['every commit fails', { commitOffsets: () => Promise.reject(new Error('Not the coordinator.')) }],
  ['the start hangs', { subscribe: never }],
])('when %s, a new consumer takes over and commits', async (_, replaced) => {
  useFakeTime();
  const successor = fakeConsumer({});
  const consumer = consume(fakeConsumer(replaced), successor);
  await vi.waitFor(
    async () => {
      await vi.advanceTimersByTimeAsync(5000);
      expect(successor.commitOffsets).toHaveBeenCalledWith([{ topic: 't', partition: 0, offset: '1' }]);
    },
    { timeout: 4000 },
  );
  expect(consumer.ready()).toBe(true);
  await consumer.stop();
});

test('a consumer that fetches again after a failed rejoin is replaced at once', async () => {
  useFakeTime();
  const [first, successor] = [fakeConsumer({}), fakeConsumer({})];
  const consumer = consume(first, successor);
  await vi.waitFor(() => expect(consumer.ready()).toBe(true));
  first.emit('consumer.rebalancing');
  first.emit('consumer.fetch_start');
  await vi.waitFor(() => expect(successor.commitOffsets).toHaveBeenCalled(), { timeout: 4000 });
  expect(consumer.ready()).toBe(true);
  await consumer.stop();
});

test('a consumer with nothing to commit is left alone', async () => {
  useFakeTime();
  const disconnect = vi.fn(done);
  const consumer = consume(fakeConsumer({ disconnect }));
  await vi.advanceTimersByTimeAsync(300_000);
  expect(disconnect).not.toHaveBeenCalled();
  await consumer.stop();
});

test('a send that hangs fails, and the next one has a new producer', async () => {
  useFakeTime();
  const sends = [never, async () => [{ errorCode: 0, partition: -1 }]];
  const connect = () => ({ producer: () => ({ connect: done, disconnect: done, send: sends.shift() }) });
  const producer = new KafkaProducer(connect, topics);
  const send = () => producer.send('t', [{ key: 'k', headers: {}, value: '{}' }]);

  const failure = send().catch((error) => error);
  await vi.advanceTimersByTimeAsync(60_000);
  expect(await failure).toMatchObject({ code: 'broker-unavailable' });
  await expect(send()).resolves.toBeUndefined();
});
