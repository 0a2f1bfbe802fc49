import { Partitioners } from 'kafkajs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { stickyKeys } from '../src/kafka/sticky-keys.ts';

const partitionMetadata = [0, 1, 2].map((partitionId) => ({ partitionId, leader: 0 }));
const choose = Partitioners.DefaultPartitioner();

test('keys that are made together share a partition, and the partitions take turns', () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const newKey = stickyKeys(3);
  const next = (tenant = 'acme') =>
    choose({ topic: 't', partitionMetadata, message: { key: `${tenant}/${newKey(tenant)}` } });
  vi.advanceTimersByTime(1);
  const burst = Array.from({ length: 96 }, (_, at) => next(`tenant-${at % 5}`));
  expect(burst).toEqual(burst.map((_, at) => (burst[0] + Math.floor(at / 32)) % 3));
  const apart = Array.from({ length: 3 }, () => (vi.advanceTimersByTime(51), next()));
  expect(apart.sort()).toEqual([0, 1, 2]);
});

test('with more partitions than it can search, keys are still new and in order', () => {
  const newKey = stickyKeys(10_000);
  const keys = Array.from({ length: 50 }, () => newKey('acme'));
  expect([...new Set(keys)].sort()).toEqual(keys);
});
