import { expect, test } from 'vitest';
import { foldHistories } from '../src/checks/fold-histories.ts';

const [a, b, c] = ['a', 'b', 'c'].map((notes, at) => ({ id: 'drill', notes, version: at + 1 }));
const change = (before, after) => ({ id: 'drill', before, after });
const [made, first, second] = [change(null, a), change(a, b), change(b, c)];
const entries = [
  { changes: { id: { to: 'drill' }, notes: { to: 'a' } } },
  { changes: { notes: { to: 'c' }, version: { to: 3 } } },
];
const sound = {
  itemRows: [{ id: 'drill', row: c }],
  itemChanges: [made, first, second],
  servedItems: [{ row: c, entries }],
};

test('a whole history passes', () => {
  expect([...foldHistories(sound)]).toEqual([]);
});

test.each([
  ['none was recorded', { itemChanges: [] }, 'folds to null'],
  ['the latest change is lost', { itemChanges: [made, first] }, 'and the row is'],
  ['an earlier change is lost', { itemChanges: [made, second] }, 'entry 2 that does not follow'],
  ['a change is recorded twice', { itemChanges: [made, first, first, second] }, 'entry 3 that does not follow'],
  ['changes are out of order', { itemChanges: [made, second, first] }, 'entry 2 that does not follow'],
  ['a move recorded its copy', { itemChanges: [made, first, change(null, b), second] }, 'entry 3 that does not follow'],
  [
    'a restore recorded its work',
    { itemChanges: [made, first, change(b, null), change(null, b), second] },
    'a deletion',
  ],
  ["an earlier tenant's history is left", { itemRows: [] }, 'and the row is null'],
  ['the API leaves out an entry', { servedItems: [{ row: c, entries: entries.slice(0, 1) }] }, "The API's history"],
])('it fails when %s', (_, damage, message) => {
  expect([...foldHistories({ ...sound, ...damage })]).toEqual([expect.stringContaining(message)]);
});
