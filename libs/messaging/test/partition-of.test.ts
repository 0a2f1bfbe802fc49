import * as fc from 'fast-check';
import { Partitioners } from 'kafkajs';
import { expect, test } from 'vitest';
import { partitionOf } from '../src/kafka/partition-of.ts';

const choose = Partitioners.DefaultPartitioner();

test('a key gets the partition that KafkaJS gives it, and so the first release', () => {
  const keys = fc.oneof(fc.string({ size: 'medium' }), fc.string({ unit: 'binary' }));
  fc.assert(
    fc.property(keys, fc.integer({ min: 1, max: 500 }), (key, length) => {
      const partitionMetadata = Array.from({ length }, (_, partitionId) => ({ partitionId, leader: 0 }));
      expect(partitionOf(key, length)).toBe(choose({ topic: 't', partitionMetadata, message: { key } }));
    }),
    { seed: 1, numRuns: 2000 },
  );
});
