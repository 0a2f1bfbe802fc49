import { expect, test } from 'vitest';
import { chooseVictim } from '../src/pool/choose-victim.ts';
import { DatabasePool } from '../src/pool/database-pool.ts';

const NOW = 100_000;
const [QUICK, SLOW] = [5, 300];

/** Whether a database with `share` connections may take an idle one from a database that has `size`. */
function moves({ share, size, idleMs = 0, waitedMs = 0, ageMs = 60_000, waiting = 0, depth = 0 }, openingMs) {
  const slot = { pool: { size, waiting, pause: 0 }, idleSince: NOW - idleMs, openedAt: NOW - ageMs };
  const list = { waiters: [{ request: { pool: { size: share } }, depth }], turnAt: NOW - waitedMs };
  return chooseVictim([slot], list, NOW, openingMs) === slot;
}

test.each([
  ['has been idle for a moment', { share: 4, size: 4, idleMs: 200 }],
  ['is wanted by a wait list that has waited', { share: 4, size: 4, waitedMs: 600 }],
  ['is new, and has a wait list of its own', { share: 0, size: 4, ageMs: 100, waiting: 3 }],
  ["is its database's only one, and has been idle for seconds", { share: 4, size: 1, idleMs: 2000 }],
])('a connection that %s moves only where opening is quick', (_, situation) => {
  expect([moves(situation, QUICK), moves(situation, SLOW)]).toEqual([true, false]);
});

test.each([
  ['a database that has none', { share: 0, size: 1 }],
  ['a database with a much smaller share', { share: 2, size: 8 }],
  ['nested work', { share: 4, size: 1, ageMs: 0, waiting: 3, depth: 1 }],
  ['a wait list that has waited for seconds', { share: 4, size: 4, waitedMs: 3001 }],
])('however slow opening is, a connection moves to %s', (_, situation) => {
  expect(moves(situation, 60_000)).toBe(true);
});

test("a database's only connection is not taken for one that has some, while it is in use now and then", () => {
  expect(moves({ share: 4, size: 1, idleMs: 500, waitedMs: 5000 }, QUICK)).toBe(false);
});

/** How many connections are opened for these visits to databases, which come 10 ms apart, under a budget of 10. */
function openings(visits: number[]): number {
  const [pools, idle] = [new Map(), []];
  let opened = 0;
  for (const [at, database] of visits.entries()) {
    const now = NOW + 10 * at;
    const pool =
      pools.get(database) ?? pools.set(database, new DatabasePool('', { idleTimeout: 30_000 })).get(database);
    pool.noteRequest(now);
    if (pool.size === 0) {
      const list = { waiters: [{ request: { pool }, depth: 0 }], turnAt: now };
      if (idle.length === 10) idle.splice(idle.indexOf(chooseVictim(idle, list, now, QUICK)), 1)[0].pool.slots.clear();
      const slot = { pool, openedAt: now };
      pool.slots.add(slot);
      idle.push(slot);
      opened++;
    }
    for (const slot of pool.slots) slot.idleSince = now;
  }
  return opened;
}

const times = (count: number, each: (at: number) => number | number[]) =>
  Array.from({ length: count }, (_, at) => each(at)).flat();

test('of more databases than connections that take turns, nearly as many as the budget keep theirs', () => {
  expect(openings(times(20 * 10, (at) => at % 20))).toBeLessThanOrEqual(20 + 9 * 12);
});

test('a database that is used in bursts keeps its connection through each, while others come and go', () => {
  // Each burst is three visits, between which the bursts before and after it begin and end.
  const visits = times(200, (at) => [(at + 2) % 20, (at + 1) % 20, at % 20]);
  const [bursts, firstVisits] = [202, 20];
  expect(openings(visits)).toBeLessThanOrEqual(bursts + firstVisits);
});

test('a busy database keeps its connection, and one that has gone quiet does not', () => {
  const busyAmongStrangers = (busy: number) => times(100, (at) => [busy, 1000 * busy + at]);
  const returning = [...busyAmongStrangers(1), ...busyAmongStrangers(2), 1];
  expect(openings(returning)).toBe(101 + 101 + 1);
});
