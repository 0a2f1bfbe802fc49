import { setImmediate as turn } from 'node:timers/promises';
import * as fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Scheduler } from '../src/consuming/scheduler.ts';

test('whatever their scheduling, tasks keep their order, all run, and a resource has two slots', async () => {
  const scheduling = fc.record(
    { resource: fc.constantFrom('p', 'q'), urgent: fc.boolean(), staleAt: fc.constantFrom(0, Infinity) },
    { requiredKeys: [] },
  );
  const task = fc.record({ key: fc.constantFrom(...'stuvwxyz'), scheduling, withdrawn: fc.boolean() });
  const property = fc.asyncProperty(fc.array(task, { size: 'medium' }), fc.nat(), async (given, choice) => {
    const scheduler = new Scheduler(8, 5);
    const [running, begun] = [[], []];
    const tasks = given.map((one, number) => ({
      ...one,
      tenant: 'a',
      run: () => new Promise((end) => (running.push({ ...one, end }), begun.push(number))),
    }));
    for (const one of tasks) scheduler.add(one);
    const expected = [...given.keys()].filter((number) => !given[number].withdrawn || begun.includes(number));
    for (const one of tasks) if (one.withdrawn) scheduler.withdraw(one);
    while (running.length > 0) {
      expect(new Set(running.map(({ key }) => key)).size).toBe(running.length);
      expect(running.filter(({ scheduling }) => scheduling.resource === 'p').length).toBeLessThanOrEqual(2);
      running.splice(choice % running.length, 1)[0].end();
      await turn();
    }
    const byKey = (numbers) => Object.groupBy(numbers, (number) => given[number].key);
    expect(byKey(begun)).toEqual(byKey(expected));
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test.each([0.5, 10])('at %s times the capacity, what can be done in time is done in time', async (load) => {
  vi.useFakeTimers({ now: 0 });
  onTestFinished(() => void vi.useRealTimers());
  const [WORK, TIMEOUT, DURATION] = [100, 2000, 20_000];
  const scheduler = new Scheduler(1, 1);
  let [inTime, longestWait] = [0, 0];
  while (Date.now() < DURATION) {
    const sentAt = Date.now();
    const scheduling = { staleAt: sentAt + TIMEOUT * 0.75, expiresAt: sentAt + TIMEOUT + 500 };
    const run = async () => {
      longestWait = Math.max(longestWait, Date.now() - sentAt);
      if (Date.now() > scheduling.expiresAt) return;
      await new Promise((resolve) => setTimeout(resolve, WORK));
      if (Date.now() <= sentAt + TIMEOUT) inTime++;
    };
    scheduler.add({ tenant: 'a', key: `${sentAt}`, scheduling, run });
    await vi.advanceTimersByTimeAsync(WORK / load);
  }
  expect(inTime).toBe((Math.min(load, 1) * DURATION) / WORK);
  expect(longestWait).toBeLessThanOrEqual(TIMEOUT + 500 + WORK);
});

test('tasks that have expired do not keep their resource from those that have not', async () => {
  vi.useFakeTimers({ now: 0 });
  onTestFinished(() => void vi.useRealTimers());
  const scheduler = new Scheduler(2, 2);
  const begun = [];
  const add = (key: string, expiresAt: number) =>
    scheduler.add({
      tenant: 'a',
      key,
      scheduling: { resource: 'row', staleAt: expiresAt, expiresAt },
      run: () => new Promise((resolve) => (begun.push(key), setTimeout(resolve, 10))),
    });
  for (let number = 0; number < 50; number++) add(`dead-${number}`, 5);
  add('live', 1000);
  await vi.advanceTimersByTimeAsync(1000);
  expect([begun.length, begun.indexOf('live') < 4]).toEqual([51, true]);
});

test("light tasks share a tenant's slots, but not with another tenant", () => {
  const startedOf = (tenants) => {
    const scheduler = new Scheduler(4, 2, 1 / 4);
    let started = 0;
    const run = () => new Promise(() => started++);
    for (let at = 0; at < 40; at++) {
      scheduler.add({ tenant: `t${at % tenants}`, key: `k${at}`, scheduling: { isLight: () => true }, run });
    }
    return started;
  };
  expect([startedOf(1), startedOf(40)]).toEqual([8, 4]);
});
