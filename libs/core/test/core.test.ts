import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate as tick } from 'node:timers/promises';
import * as fc from 'fast-check';
import * as core from 'leasehold/core';
import Type from 'typebox';
import { expect, test } from 'vitest';

test('a duration is read in any letter case and with stray spaces', () => {
  const texts = ['250ms', ' 1.5 S ', '5m', '2H', '7d', 12];
  expect(texts.map(core.toMilliseconds)).toEqual([250, 1500, 300_000, 7_200_000, 604_800_000, 12]);
});

test('any text is either a duration or a coded error', () => {
  const text = fc.oneof(fc.string(), fc.stringMatching(/^-?\d{0,20}\.?\d? ?[a-z]{0,2}$/));
  fc.assert(
    fc.property(text, (value) => {
      try {
        return Number.isSafeInteger(core.toMilliseconds(value));
      } catch (error) {
        return core.hasCode(error, 'duration-invalid');
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('back-off doubles up to its ceiling', () => {
  const delays = [1, 2, 3, 9999].map((attempt) => core.backoffDelay(attempt, { initial: 100, max: '1s' }, () => 1));
  expect(delays).toEqual([100, 200, 400, 1000]);
});

test('a wrapped outage is still an outage', () => {
  const outage = new core.LeaseholdError('away', 'Away.', { transient: true });
  expect(core.isTransient(new Error('wrapped', { cause: outage }))).toBe(true);
  expect(core.isTransient(new Error('plain'))).toBe(false);
});

test('a schema check names missing and misspelt keys, and suggests the right one', () => {
  const pool = Type.Object({ max: Type.Integer(), idleTimeout: Type.String() }, { additionalProperties: false });
  const issues = core.compileSchema(Type.Object({ pool })).issues({ pool: { max: '1', idleTimeot: '1s' } });
  expect(core.describeIssues(issues)).toBe(
    'pool.idleTimeout is required. pool.idleTimeot is not known. Did you mean "idleTimeout"? pool.max must be integer.',
  );
});

test('a concurrent map keeps the order and the limit', async () => {
  let active = 0;
  let most = 0;
  const doubled = await core.mapConcurrent([1, 2, 3, 4, 5], 2, async (n) => {
    most = Math.max(most, ++active);
    await tick();
    active--;
    return n * 2;
  });
  expect({ doubled, most }).toEqual({ doubled: [2, 4, 6, 8, 10], most: 2 });
});

test('a repeating task runs outside the context of whoever wakes it, and outlives a failure', async () => {
  const storage = new AsyncLocalStorage();
  const seen = [];
  const errors = [];
  const task = async () => {
    if (seen.push(storage.getStore()) === 1) throw new Error('first');
  };
  const repeating = core.repeat('1h', task, (error) => errors.push(error.message));
  for (const runs of [1, 2]) {
    storage.run('waker', repeating.wake);
    await expect.poll(() => seen.length).toBe(runs);
  }
  await repeating.stop();
  expect({ seen, errors }).toEqual({ seen: [undefined, undefined], errors: ['first'] });
});
