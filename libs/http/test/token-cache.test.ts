import { expect, test } from 'vitest';
import { TokenCache } from '../src/auth/token-cache.ts';

const tokens = (count, from = 0) => Array.from({ length: count }, (_, n) => String(from + n).padStart(10, '0'));

/** Gives the share of the tokens that were found. */
function visit(cache, all, expiresAt = Infinity) {
  return all.filter((token) => cache.get(token) ?? void cache.set(token, { expiresAt })).length / all.length;
}

test('callers who take turns mostly find their tokens, though a fifth of them do not fit', () => {
  const cache = new TokenCache(8000);
  visit(cache, tokens(1000));
  expect(visit(cache, tokens(1000))).toBeGreaterThan(0.7);
  expect(tokens(1000).filter((token) => cache.get(token))).toHaveLength(800);
});

test('new tokens replace expired ones at once, and idle ones in time', () => {
  const cache = new TokenCache(1000);
  visit(cache, tokens(100), 0);
  visit(cache, tokens(100, 100));
  expect(visit(cache, tokens(100, 100))).toBe(1);
  expect(Math.max(...Array.from({ length: 100 }, () => visit(cache, tokens(100, 200))))).toBe(1);
});
