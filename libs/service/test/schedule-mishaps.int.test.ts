import { defineService } from 'leasehold/service';
import { p, tenantEntity, withTenant } from 'leasehold/tenancy';
import { createTestPlatform } from 'leasehold/testing';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';

const [HOUR, DAY] = [3_600_000, 86_400_000];
const SOON = { timeout: 15_000 };
const origin = (Math.floor(Date.now() / DAY) + 1) * DAY;
const Note = tenantEntity({ name: 'Note', properties: { line: p.text() } });

let platform, desk, operator;
/** By schedule, what its work does after it has written its note. */
const troubles = {};
const fail = () => Promise.reject(new Error('No paper.'));

const definition = defineService({
  name: 'desk',
  entities: [Note],
  migrations: 'from-entities',
  setup({ schedules }) {
    const add = (options) =>
      schedules.add(options, async ({ scheduledAt, manual }, { em }) => {
        em.create(Note, { line: `${options.name} ${manual ? 'by hand' : (scheduledAt - origin) / HOUR}` });
        await em.flush();
        await troubles[options.name]?.(scheduledAt);
      });
    const never = '0 0 0 1 1 * 2060';
    add({ name: 'patient', cron: never, backoff: { initial: '10d', max: '10d' } });
    add({ name: 'hasty', cron: never, timeout: '1s', retries: 0 });
    add({ name: 'greet', cron: '@hourly', missed: 'none', lateAfter: '10m' });
    add({ name: 'bill', cron: '@hourly', missed: 'all', retries: 0 });
  },
});

const asAcme = (sql, values) => withTenant('acme', () => desk.db.query(sql, values));
async function notes(name) {
  const { rows } = await asAcme(`select line from note where line like $1 order by line`, [`${name} %`]);
  return rows.map(({ line }) => line.slice(name.length + 1));
}
async function ops(method, path) {
  const response = await fetch(`${desk.url}/ops/${path}`, { method, headers: { authorization: `Bearer ${operator}` } });
  expect(response.ok).toBe(true);
  return response.json().catch(() => undefined);
}
const decide = (name, decision) => ops('POST', `schedules/${name}/${decision}?tenant=acme`);
const view = (name) => ops('GET', `schedules/${name}?tenant=acme`);
const toHour = (hour) => platform.clock.advanceTo(new Date(origin + hour * HOUR));

beforeAll(async () => {
  platform = await createTestPlatform({ LEASEHOLD_LOG_LEVEL: 'fatal' });
  operator = await platform.token({ subject: 'olga', roles: ['operator'], operator: true });
  await toHour(0.5);
  desk = await platform.start(definition);
  await desk.tenancy.tenants.provision({ id: 'acme', isolation: 'column' });
  await platform.clock.advance(0);
});
afterAll(() => platform.close());

it("with missed: 'none', passes over an occurrence that is too late, and runs one that is a little late", async () => {
  for (const hour of [1.5, 3.1]) {
    await decide('greet', 'pause');
    await toHour(hour);
    await decide('greet', 'resume');
    await platform.clock.advance(0);
  }
  expect(await notes('greet')).toEqual(['3']);
});

it('rolls back and parks a run that takes too long, also if its work ends after all', async () => {
  const slow = Promise.withResolvers();
  troubles.hasty = () => slow.promise;
  await decide('hasty', 'run');
  await expect.poll(async () => (await view('hasty')).failures, SOON).toMatchObject([{ state: 'parked' }]);
  slow.resolve();
  await platform.clock.advance(0);
  const lastFailure = { reason: expect.stringContaining('within 1000 ms') };
  expect(await view('hasty')).toMatchObject({ lastFailure, lastRunAt: null, runningSince: null });
  expect(await notes('hasty')).toEqual([]);
});

it("goes on when a restore of the tenant's server brings back occurrences that are parked, or have run since", async () => {
  const ofBill = "name = 'bill'";
  const [{ state }] = (await asAcme(`select state from leasehold.schedule_states where ${ofBill}`)).rows;
  troubles.bill = (scheduledAt) => scheduledAt - origin === 4 * HOUR && fail();
  await toHour(5.5);
  await decide('bill', 'pause');
  await toHour(6.5);
  await asAcme(`update leasehold.schedule_states set state = $1 where ${ofBill}`, [{ ...state, timer: null }]);
  await decide('bill', 'resume');
  await platform.clock.advance(0);
  expect(await notes('bill')).toEqual(['1', '2', '3', '5', '6']);
  expect(await view('bill')).toMatchObject({ runningSince: null, lastFailure: { reason: 'No paper.' } });
});

it('starts the next run at once when an operator discards one that is being retried', async () => {
  troubles.patient = fail;
  await decide('patient', 'run');
  const { id } = await vi.waitUntil(async () => (await view('patient')).failures[0], SOON);
  delete troubles.patient;
  await decide('patient', 'run');
  await ops('DELETE', `parked/${id}`);
  await expect.poll(() => notes('patient'), SOON).toEqual(['by hand']);
  expect(await view('patient')).toMatchObject({ runningSince: null, failureCount: 0 });
});
