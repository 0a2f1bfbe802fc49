import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { eventIdOf, positionOf } from '../src/live/stream/event-id.ts';
import { UnsentBytes } from '../src/live/stream/unsent-bytes.ts';

const snapshot = fc
  .tuple(fc.integer({ min: 1000, max: 2 ** 52 }), fc.uniqueArray(fc.integer({ min: 1, max: 999 })))
  .map(([end, distances]) => {
    const open = distances.map((distance) => end - distance).sort((a, b) => a - b);
    return `${open[0] ?? end}:${end}:${open.join()}`;
  });
const text = fc.string({ unit: 'grapheme' });
const within = fc.record({ to: snapshot, after: fc.tuple(text, text, text) });
const position = fc.record({ epoch: text, from: snapshot, within }, { requiredKeys: ['epoch', 'from'] });

test('an id fits in a header, and gives its position back only in its epoch and to its audience', () => {
  const check = fc.property(position, text, (given, garbage) => {
    const id = eventIdOf(given, 'ours');
    expect(id).toMatch(/^[\w-]+$/);
    expect(positionOf(id, given.epoch, 'ours')).toEqual(given);
    expect(positionOf(id, given.epoch, 'theirs')).toBeUndefined();
    expect(positionOf(id, `${given.epoch}+`, 'ours')).toBeUndefined();
    expect(positionOf(garbage, given.epoch, 'ours')).toBeUndefined();
  });
  fc.assert(check, { seed: 1 });
});

test('past the limit of unsent bytes, the readers who have waited longest are dropped', () => {
  const [unsent, dropped] = [new UnsentBytes(), [] as string[]];
  const hold = (page: Buffer, name: string) => {
    const holder = { drop: () => void dropped.push(name) };
    unsent.hold(page, holder);
    return () => unsent.release(page, holder);
  };
  const page = () => Buffer.allocUnsafe(30 * 2 ** 20);
  const shared = page();
  const [quick] = ['quick', 'slow', 'slower'].map((name) => hold(shared, name));
  quick();
  hold(page(), 'taken')();
  hold(page(), 'recent');
  expect(dropped).toEqual([]);
  hold(page(), 'newest');
  expect(dropped).toEqual(['slow', 'slower']);
});
