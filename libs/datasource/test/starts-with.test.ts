import { expect, it } from 'vitest';
import { startsWith } from '../src/sql/starts-with.ts';

it.each([
  [' (SELECT 1)', 'SELECT'],
  ['-- set\n/** a/b * c */ with t as (select) table t', 'with'],
  ['selected', undefined],
  ['-- select', undefined],
  ['/* /* */ select */ set role none', undefined],
])('the first word of %j is %s', (sql, word) => {
  expect(startsWith('select', 'with').exec(sql)?.[1]).toBe(word);
});
