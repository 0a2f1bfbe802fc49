import { expect, it } from 'vitest';
import { countOccurrences } from '../src/checks/count-occurrences.ts';

const SERVED = { askedAt: 1000, activeAt: 3000, owedUntil: 8500 };
const COPY = { askedAt: 1000, activeAt: 3000, copiedAt: 7000 };
const check = (lifetime, seconds) => [
  ...countOccurrences(
    lifetime,
    seconds.map((second) => ({ at: second * 1000 })),
  ),
];

it.each([
  [SERVED, [4, 6, 8]],
  [SERVED, [10, 8, 6, 4, 2]],
  [COPY, [4]],
  [COPY, []],
])('accepts for %j runs at the seconds %j', (lifetime, seconds) => {
  expect(check(lifetime, seconds)).toEqual([]);
});

it.each([
  [SERVED, [4, 6, 6, 8], '06.000Z took effect 2 times'],
  [SERVED, [4, 8], '1 occurrences never took effect'],
  [SERVED, [6, 8], 'the first of 1970-01-01T00:00:04'],
  [SERVED, [4, 6], 'the first of 1970-01-01T00:00:08'],
  [SERVED, [], '3 occurrences never took effect'],
  [SERVED, [4, 5, 6, 8], 'no occurrence'],
  [SERVED, [0, 2, 4, 6, 8], 'older than the tenant'],
  [COPY, [4, 6, 8], 'muted copy'],
])('fails for %j with runs at the seconds %j', (lifetime, seconds, complaint) => {
  expect(check(lifetime, seconds)).toEqual([expect.stringContaining(complaint)]);
});
