import { defineEvent } from 'leasehold/messaging';
import { defineService } from 'leasehold/service';
import { caller, p, PLATFORM_TENANT, tenantEntity, withTenant } from 'leasehold/tenancy';
import { createTestPlatform } from 'leasehold/testing';
import Type from 'typebox';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';

const HOUR = 3_600_000;
const Visit = tenantEntity({
  name: 'Visit',
  properties: { job: p.text(), hour: p.integer() },
  rules: { member: { read: { createdBy: caller.subject } } },
});

let platform, clock, operator, origin, one, two;
let failing = false;
let gate;
const totals = [];

const hourOf = (instant) => Math.floor((new Date(instant).getTime() - origin) / HOUR);
const visit =
  (job) =>
  async ({ scheduledAt, manual, tenant }, { em }) => {
    em.create(Visit, { job: manual ? `${job} by hand` : job, hour: hourOf(scheduledAt) });
    await em.flush();
    if (tenant !== 'acme') return;
    if (failing) throw new Error('The printer is on fire.');
    await gate?.promise;
  };

const desk = (...declared) =>
  defineService({
    name: 'desk',
    entities: [Visit],
    migrations: 'from-entities',
    setup({ schedules }) {
      for (const options of declared) schedules.add(options, visit(options.name));
      if (declared.length === 0) return;
      const total = { name: 'total', every: '1h', per: 'platform', transaction: false };
      schedules.add(total, (occurrence) => totals.push(occurrence));
    },
  });
const ROUND = { name: 'round', cron: '@hourly', retries: 1, backoff: { initial: 1, max: 1 } };

/** Takes away what the schedules have written for a tenant. */
async function visits(tenant) {
  const sql = `with gone as (delete from visit returning *) select job || ' ' || hour as line from gone order by hour, job`;
  const { rows } = await one.tenancy.actAs(tenant, { reason: 'test' }, () => one.db.query(sql));
  return rows.map(({ line }) => line);
}
async function ops(method, path, token = operator) {
  const response = await fetch(`${one.url}/ops/${path}`, { method, headers: { authorization: `Bearer ${token}` } });
  return { status: response.status, body: await response.json().catch(() => undefined) };
}
const toHour = (hour) => clock.advanceTo(new Date(origin + hour * HOUR + 20 * 60_000));
const provision = (id, isolation = 'column') => one.tenancy.tenants.provision({ id, isolation });

beforeAll(async () => {
  ({ clock } = platform = await createTestPlatform({ LEASEHOLD_LOG_LEVEL: 'fatal' }));
  operator = await platform.token({ subject: 'olga', roles: ['operator'], operator: true });
  origin = (Math.floor(Date.now() / (24 * HOUR)) + 1) * 24 * HOUR;
  one = await platform.start(desk());
  await Promise.all([provision('acme'), provision('cork', 'database')]);
  await toHour(0);
});
afterAll(() => platform.close());

it('lists nothing for a service without schedules, and refuses one that is added late', async () => {
  expect(await ops('GET', 'schedules')).toEqual({ status: 200, body: { items: [], nextCursor: null } });
  expect(() => one.schedules.add(ROUND, () => {})).toThrow(expect.objectContaining({ code: 'schedule-invalid' }));
});

it('runs each occurrence once on two instances, for tenants from before it and after it', async () => {
  const earlier = one;
  [one, two] = await Promise.all([platform.start(desk(ROUND)), platform.start(desk(ROUND))]);
  await toHour(1);
  await earlier.stop();
  await provision('bolt');
  await toHour(2);
  const { rows } = await one.tenancy.home.system.query('select distinct created_by from public.visit');
  expect(rows).toEqual([{ created_by: 'schedule:round' }]);
  expect(await visits('acme')).toEqual(['round 1', 'round 2']);
  expect(await visits('cork')).toEqual(['round 1', 'round 2']);
  expect(await visits('bolt')).toEqual(['round 2']);
  expect(totals.map(({ tenant, scheduledAt, previousAt }) => [tenant, hourOf(scheduledAt), previousAt])).toEqual([
    [PLATFORM_TENANT, 1, undefined],
    [PLATFORM_TENANT, 2, totals[0].scheduledAt],
  ]);
});

it('shows operators, and only them, the last and the next run', async () => {
  const nextRunAt = new Date(origin + 3 * HOUR).toISOString();
  const { items } = (await ops('GET', 'schedules')).body;
  expect(items).toMatchObject([
    { name: 'round', cron: '@hourly', per: 'tenant', nextRunAt, failureCount: 0 },
    { name: 'total', everyMs: HOUR, per: 'platform', nextRunAt },
  ]);
  const { body } = await ops('GET', 'schedules/round?tenant=cork');
  expect([body.nextRunAt, hourOf(body.lastRunAt), hourOf(items[1].lastRunAt)]).toEqual([nextRunAt, 2, 2]);
  expect((await ops('POST', 'schedules/rounds/run')).body).toMatchObject({ code: 'schedule-not-found', status: 404 });
  expect((await ops('POST', 'schedules/round/run?tenant=nobody')).body.code).toBe('tenant-not-found');
  expect((await ops('POST', 'schedules/round/pause?tenant=_platform')).status).toBe(404);
  const admin = await platform.token({ subject: 'ann', tenant: 'acme', roles: ['admin'] });
  expect((await ops('POST', 'schedules/round/pause', admin)).status).toBe(403);
});

it('lets a suspended or paused tenant rest, and makes up for the latest occurrence afterwards', async () => {
  await one.tenancy.tenants.suspend('acme');
  expect((await ops('POST', 'schedules/round/pause?tenant=bolt')).body).toMatchObject({ nextRunAt: null });
  await toHour(4);
  expect((await ops('POST', 'schedules/round/run?tenant=acme')).body.code).toBe('schedule-resting');
  expect([await visits('acme'), await visits('bolt'), await visits('cork')]).toEqual([[], [], ['round 3', 'round 4']]);
  await two.tenancy.tenants.resume('acme');
  await ops('POST', 'schedules/round/resume?tenant=bolt');
  await clock.advance(0);
  expect([await visits('acme'), await visits('bolt')]).toEqual([['round 4'], ['round 4']]);
});

it('pauses for all tenants, and runs by hand for one or all even so', async () => {
  await ops('POST', 'schedules/round/pause');
  await toHour(5);
  await ops('POST', 'schedules/round/run?tenant=bolt');
  await clock.advance(0);
  await ops('POST', 'schedules/round/run');
  await clock.advance(0);
  expect(await visits('bolt')).toEqual(['round by hand 5', 'round by hand 5']);
  await ops('POST', 'schedules/round/resume');
  await clock.advance(0);
  expect(await visits('bolt')).toEqual(['round 5']);
  for (const tenant of ['acme', 'cork']) expect((await visits(tenant)).sort()).toEqual(['round 5', 'round by hand 5']);
});

it('parks a run that keeps failing, shows it, and goes on with the next', async () => {
  failing = true;
  await toHour(6);
  failing = false;
  await toHour(7);
  expect(await visits('acme')).toEqual(['round 7']);
  const { failures, lastFailure } = (await ops('GET', 'schedules/round?tenant=acme')).body;
  const reason = 'The printer is on fire.';
  expect([lastFailure, ...failures]).toMatchObject([{ reason }, { state: 'parked', attempts: 2, reason }]);
  expect((await ops('GET', 'schedules')).body.items.map(({ failureCount }) => failureCount)).toEqual([1, 0]);
  await ops('POST', `parked/${failures[0].id}/replay`);
  await clock.advance(0);
  expect(await visits('acme')).toEqual(['round 6']);
  expect((await ops('GET', 'schedules/round?tenant=acme')).body).toMatchObject({ failures: [], lastFailure: null });
});

it('starts no second run beside a slow one, and holds up no other tenant', async () => {
  const stateOf = async (tenant) => (await ops('GET', `schedules/round?tenant=${tenant}`)).body;
  await Promise.all([visits('bolt'), visits('cork')]);
  gate = Promise.withResolvers();
  await ops('POST', 'schedules/round/run?tenant=acme');
  const { runningSince } = await vi.waitUntil(
    () => stateOf('acme').then((state) => state.runningSince && state),
    20_000,
  );
  await ops('POST', 'schedules/round/run');
  await expect.poll(() => visits('bolt'), { timeout: 20_000 }).toEqual(['round by hand 7']);
  expect(await stateOf('acme')).toMatchObject({ runningSince });
  gate.resolve();
  await clock.advance(0);
  expect(await visits('acme')).toEqual(['round by hand 7', 'round by hand 7']);
});

it('sends a timer and a run again that were in Kafka when an archive was made', async () => {
  const run = { id: 'lost', schedule: 'round', scheduledAt: origin, previousAt: null, timeZone: 'UTC', manual: false };
  const running = { running: { run, startedAt: origin, sentAt: origin } };
  await withTenant('acme', () => one.db.query('update leasehold.schedule_states set state = state || $1', [running]));
  await withTenant('acme', () => one.db.query('delete from leasehold.delayed_messages'));
  await one.tenancy.tenants.suspend('acme');
  await one.tenancy.tenants.resume('acme');
  await toHour(8);
  expect(await visits('acme')).toEqual(['round 0', 'round 8']);
});

describe('in a rolling deploy', () => {
  const home = (sql) => one.tenancy.home.system.query(sql);
  const listed = async () => (await ops('GET', 'schedules')).body.items.map(({ name, cron }) => `${name} ${cron}`);

  it('goes by the newest declaration on every instance, and leaves a new schedule to those that have it', async () => {
    await two.stop();
    two = await platform.start(desk({ ...ROUND, cron: '0 */2 * * *' }, { name: 'extra', every: '1h' }));
    await toHour(10);
    await expect
      .poll(async () => (await home('select from leasehold.held_messages')).rowCount, { timeout: 40_000 })
      .toBe(0);
    await clock.advance(0);
    expect(await visits('acme')).toEqual(['extra 9', 'extra 10', 'round 10']);
  });

  it('goes back to the old declaration, and drops the new schedule, when only old instances are left', async () => {
    await two.stop();
    await home(`update leasehold.schedules set contested_at = now() - interval '2 min' where name <> 'total'`);
    await expect.poll(listed, { timeout: 30_000 }).toEqual(['round @hourly', 'total null']);
    await toHour(11);
    expect(await visits('acme')).toEqual(['round 11']);
    expect((await home(`select from leasehold.schedule_states where name = 'extra'`)).rowCount).toBe(0);
  });
});

it('handles other messages while the runs of many tenants are slow', async () => {
  const Ping = defineEvent({ context: 'mill', name: 'ping', version: 1, schema: Type.Null() });
  const [slow, started, heard] = [Promise.withResolvers(), [], []];
  onTestFinished(() => slow.resolve());
  const mill = await platform.start({
    ...{ name: 'mill', entities: [], migrations: [], messaging: { concurrency: 2 } },
    setup({ schedules, messaging }) {
      schedules.add({ name: 'grind', cron: '@yearly' }, ({ tenant }) => (started.push(tenant), slow.promise));
      messaging.subscribe(Ping, () => heard.push(started.length));
    },
  });
  for (const id of ['a', 'b', 'c']) await mill.tenancy.tenants.provision({ id, isolation: 'column' });
  await clock.advance(0);
  await fetch(`${mill.url}/ops/schedules/grind/run`, {
    method: 'POST',
    headers: { authorization: `Bearer ${operator}` },
  });
  await vi.waitUntil(() => started.length > 0, 20_000);
  await withTenant('a', () => mill.outbox.publish(Ping, null));
  await expect.poll(() => heard, { timeout: 10_000 }).toEqual([1]);
  slow.resolve();
  await clock.advance(0);
  expect(started.sort()).toEqual(['a', 'b', 'c']);
});
