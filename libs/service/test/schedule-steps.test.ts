import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readSchedules } from '../src/schedules/declaration.ts';
import { firstState } from '../src/schedules/state/follow-declaration.ts';
import { arm, endRun, fire } from '../src/schedules/state/step.ts';
import { defaultSpread, delayWithin } from '../src/schedules/time/spread.ts';
import { latestOccurrence, timingOf } from '../src/schedules/time/timing.ts';

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const at = (text) => Date.parse(`${text}Z`);
const text = (instant) => new Date(instant).toISOString().slice(0, 16);
const declare = (options) => readSchedules([{ options: { name: 'job', ...options }, work() {} }], true).get('job');

function occurrences(cron, zone, from, count) {
  let instant = at(from);
  return Array.from({ length: count }, () => text((instant = timingOf(cron, zone).next(instant))));
}

describe('daylight saving', () => {
  it.each([
    ['30 2 * * *', 'Europe/Berlin', '2027-03-27T00:00', ['2027-03-27T01:30', '2027-03-28T01:00', '2027-03-29T00:30']],
    ['30 2 * * *', 'Europe/Berlin', '2027-10-30T00:00', ['2027-10-30T00:30', '2027-10-31T00:30', '2027-11-01T01:30']],
    ['30 2,14 * * *', 'Europe/Berlin', '2027-10-31T00:00', ['2027-10-31T00:30', '2027-10-31T13:30']],
    ['30 2 * * *', 'Europe/Berlin', '2027-10-31T01:10', ['2027-11-01T01:30']],
    ['0 * * * *', 'Europe/Berlin', '2027-10-30T23:30', ['2027-10-31T00:00', '2027-10-31T01:00', '2027-10-31T02:00']],
    ['0 * * * *', 'Europe/Berlin', '2027-03-27T23:30', ['2027-03-28T00:00', '2027-03-28T01:00', '2027-03-28T02:00']],
    ['@daily', 'America/Santiago', '2024-09-07T12:00', ['2024-09-08T04:00', '2024-09-09T03:00']],
    ['30 23 * * *', 'America/Nuuk', '2024-03-30T12:00', ['2024-03-31T01:00', '2024-04-01T00:30']],
    ['15 2 * * *', 'Australia/Lord_Howe', '2027-10-02T00:00', ['2027-10-02T15:30', '2027-10-03T15:15']],
  ])('runs "%s" in %s once each time after %s', (cron, zone, from, expected) => {
    expect(occurrences(cron, zone, from, expected.length)).toEqual(expected);
  });

  it('gives a time of day 365 occurrences in a year, in any zone', () => {
    const zones = fc.constantFrom(...Intl.supportedValuesOf('timeZone'));
    const property = fc.property(zones, fc.constantFrom(0, 1, 2, 3, 23), (zone, hour) => {
      const year = occurrences(`30 ${hour} * * *`, zone, '2025-01-10T00:00', 366).map(at);
      const gaps = year.slice(1).map((instant, index) => Math.abs(instant - year[index] - DAY));
      expect(Math.max(...gaps)).toBeLessThanOrEqual(2 * HOUR);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });
});

it('finds the latest of millions of occurrences', () => {
  const first = at('2027-01-01T03:00');
  expect(latestOccurrence(timingOf('* * * * * *', 'UTC'), first, first + 300 * DAY + 999)).toBe(first + 300 * DAY);
  expect(text(latestOccurrence(timingOf('0 3 1 * *', 'UTC'), first, first + 70 * DAY))).toBe('2027-03-01T03:00');
});

it('spreads 10,000 tenants evenly, and in another order each time', () => {
  const tenants = Array.from({ length: 10_000 }, (_, number) => `t${number}`);
  const second = (night) => (tenant) => Math.floor(delayWithin(defaultSpread(10_000), tenant, 'job', night) / 1000);
  const perSecond = [...Map.groupBy(tenants, second(0)).values()].map(({ length }) => length);
  expect(perSecond).toHaveLength(100);
  expect(Math.max(...perSecond)).toBeLessThan(150);
  expect(tenants.filter((tenant) => second(0)(tenant) >= 90 && second(DAY)(tenant) >= 90).length).toBeLessThan(150);
});

describe('a declaration', () => {
  it.each([
    [{ cron: ' 0  7 * * mon-fri ', timeZone: ' america/new york' }, '0 7 * * mon-fri', 'America/New_York'],
    [{ cron: '0 0/5 * * * ?', timeZone: 'Asia/Kolkata' }, '0 0/5 * * * ?', 'Asia/Kolkata'],
    [{ cron: '@DAILY', timeZone: 'utc' }, '@DAILY', 'UTC'],
    [{ every: '15 M' }, 15 * MINUTE, 'UTC'],
  ])('is read as people write it: %j', (options, when, timeZone) => {
    expect(declare(options).declaration).toMatchObject({ when, timeZone });
  });

  it.each([
    [{}, 'either cron or every'],
    [{ cron: '@daily', every: '1d' }, 'either cron or every'],
    [{ cron: '* * *' }, 'no cron expression'],
    [{ cron: '0 25 * * *' }, 'hour'],
    [{ cron: '2030-01-01T00:00:00' }, 'no cron expression'],
    [{ cron: '0 0 30 2 *' }, 'never comes'],
    [{ every: 5 }, 'from 1s'],
    [{ every: 'weekly' }, 'not a duration'],
    [{ every: '1h', timeZone: 'Mars/Olympus' }, 'no time zone'],
    [{ every: '1h', timezone: 'UTC' }, 'timeZone'],
    [{ every: '1h', missed: 'skip' }, 'latest, all, none'],
    [{ every: '1h', retries: -1 }, 'retries'],
    [{ every: '1h', backoff: { initial: '1s', max: 'soon' } }, 'not a duration'],
    [{ every: '1h', name: 'My job' }, 'kebab-case'],
  ])('is refused with its cause: %j', (options, cause) => {
    const refusal = { code: 'schedule-invalid', message: expect.stringContaining(cause) };
    expect(() => declare(options)).toThrow(expect.objectContaining(refusal));
  });
});

/** One tenant's schedule, with its timer and its runs played by the test. */
function play(options, start = '2027-06-01T00:10') {
  const schedule = { ...declare(options).declaration, name: 'job', since: at(start), paused: false, askedAt: null };
  const facts = { schedule, tenant: 'acme', timeZone: 'UTC', suspended: false, spread: 0, now: at(start) };
  let state = arm(firstState(schedule, 'UTC', facts.now), facts);
  const world = {
    facts,
    runs: [],
    open: new Set(),
    /** Whether runs end at once. */
    quick: true,
    arm: () => (state = arm(state, facts)),
    end() {
      for (const id of world.open) state = endRun(state, id, 'ran', facts.now);
      world.open.clear();
    },
    down: (time) => (facts.now += time),
    pass(time) {
      const until = facts.now + time;
      while (state.timer.dueAt <= until) {
        facts.now = Math.max(facts.now, state.timer.dueAt);
        const { send } = ({ state } = fire(state, facts));
        if (send && !world.open.has(send.id)) {
          world.runs.push(text(send.scheduledAt).slice(8));
          world.open.add(send.id);
        }
        if (world.quick) world.end();
      }
      facts.now = until;
    },
  };
  return world;
}

it.each([
  ['all', 30, ['01T01:00', '01T02:00', '01T03:00', '01T04:00']],
  ['latest', 30, ['01T03:00', '01T04:00']],
  ['none', 30, ['01T04:00']],
  ['none', -7, ['01T03:00', '01T04:00']],
])('with missed: %s, after an outage of 3 hours and %i minutes, runs %j', (missed, minutes, expected) => {
  const world = play({ cron: '@hourly', missed });
  world.down(3 * HOUR + minutes * MINUTE);
  world.pass(HOUR);
  expect(world.runs).toEqual(expected);
});

it.each([
  ['wait', 'latest', ['01T01:00'], ['01T03:00', '01T04:00']],
  ['wait', 'all', ['01T01:00'], ['01T02:00', '01T03:00', '01T04:00']],
  ['skip', 'all', ['01T01:00'], ['01T04:00']],
  ['allow', 'latest', ['01T01:00', '01T02:00', '01T03:00'], ['01T04:00']],
])('with overlap: %s and missed: %s, starts %j beside a slow run and %j after it', (overlap, missed, during, after) => {
  const world = play({ cron: '@hourly', overlap, missed });
  world.quick = false;
  world.pass(3 * HOUR);
  expect(world.runs.splice(0)).toEqual(during);
  world.quick = true;
  world.end();
  world.pass(HOUR);
  expect(world.runs).toEqual(after);
});

it.each([
  ['America/New_York', ['01T07:00', '02T11:00', '03T11:00']],
  ['Asia/Tokyo', ['01T07:00', '01T22:00', '02T22:00', '03T22:00']],
])('runs once on each of its days for a tenant that changes to %s', (zone, expected) => {
  const world = play({ cron: '0 7 * * *' });
  world.pass(9 * HOUR);
  world.facts.timeZone = zone;
  world.arm();
  world.pass(62 * HOUR);
  expect(world.runs).toEqual(expected);
});

it('does not make up for a new expression before it came into force', () => {
  const world = play({ cron: '@monthly', missed: 'all' });
  world.pass(5 * HOUR);
  Object.assign(world.facts.schedule, { when: '@hourly', since: world.facts.now });
  world.down(HOUR);
  world.arm();
  world.pass(HOUR);
  expect(world.runs).toEqual(['01T06:00', '01T07:00']);
});

it("with missed: 'all', runs every occurrence once, in order and one at a time, whatever happens", () => {
  const event = fc.tuple(fc.constantFrom('pass', 'down', 'suspend', 'pause', 'slow', 'end'), fc.nat(3 * HOUR));
  const property = fc.property(fc.array(event, { maxLength: 30 }), fc.nat(2 * HOUR), (events, spread) => {
    const world = play({ every: '1h', missed: 'all' });
    const { facts } = world;
    facts.spread = spread;
    for (const [kind, time] of events) {
      if (kind === 'pass' || kind === 'down') world[kind](time);
      if (kind === 'suspend') facts.suspended = !facts.suspended;
      if (kind === 'pause') facts.schedule.paused = !facts.schedule.paused;
      if (kind === 'slow') world.quick = !world.quick;
      if (kind === 'end') world.end();
      // The news of a change may be lost.
      if (time % 2) world.arm();
      expect(world.open.size).toBeLessThanOrEqual(1);
    }
    facts.suspended = facts.schedule.paused = false;
    world.quick = true;
    world.end();
    world.pass(at('2027-06-06T00:45') - facts.now);
    const hours = Array.from({ length: 120 }, (_, hour) => text(at('2027-06-01T01:00') + hour * HOUR).slice(8));
    expect(world.runs).toEqual(hours);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
