import { createRequire } from 'node:module';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { recordEncoder } from '../src/kafka/record-encoder.ts';

const require = createRequire(import.meta.url);

test('a record gets the same bytes as from KafkaJS', () => {
  const path = require.resolve('kafkajs/src/protocol/recordBatch/record/v0');
  // Another test of this process may have put ours in its place.
  const loaded = require.cache[path];
  delete require.cache[path];
  const theirs = require(path);
  if (loaded) require.cache[path] = loaded;
  const ours = recordEncoder(require('kafkajs/src/protocol/encoder'));
  const long = fc.constantFrom(63, 64, 1023, 8191, 8192, 70_000).map((length) => 'x'.repeat(length));
  const bytes = fc.oneof(fc.string({ unit: 'binary' }), long, fc.uint8Array().map(Buffer.from));
  const record = fc.record({
    offsetDelta: fc.nat(),
    timestampDelta: fc.nat(),
    key: fc.option(bytes),
    value: fc.option(bytes),
    headers: fc.dictionary(fc.string({ unit: 'binary' }), fc.oneof(bytes, fc.array(bytes))),
  });
  const property = fc.property(record, (given) => {
    expect(ours(given).buffer.equals(theirs(given).buffer)).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
