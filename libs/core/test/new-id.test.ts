import { newId } from 'leasehold/core';
import { validate, version } from 'uuid';
import { expect, onTestFinished, test, vi } from 'vitest';

test('ids sort in the order of their making, also when the clock stands or goes back, and share no random part', () => {
  const now = Date.now();
  const clock = vi.spyOn(Date, 'now');
  onTestFinished(() => clock.mockRestore());
  const ids = [0, 1, -5000, 2].flatMap((ahead) => {
    clock.mockReturnValue(now + ahead);
    return Array.from({ length: 300 }, newId);
  });
  expect(ids.toSorted()).toEqual(ids);
  expect(ids.filter((id) => !validate(id) || version(id) !== 7)).toEqual([]);
  expect(Number.parseInt(ids[0]!.slice(0, 13).replace('-', ''), 16)).toBe(now);
  expect(new Set(ids.map((id) => id.slice(-10))).size).toBeGreaterThan(ids.length - 2);
});
