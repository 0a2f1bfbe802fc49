import { defineService, defineSetting } from 'leasehold/service';
import { p, tenantEntity, withTenant } from 'leasehold/tenancy';
import Type from 'typebox';
import { beforeAll, expect, it, vi } from 'vitest';
import { createProgram } from '../tools/cli/src/create-program.ts';
import { eventually } from './support/api.ts';
import { useBackupWorld } from './support/backup-world.ts';

const [HOUR, DAY] = [3_600_000, 86_400_000];
const origin = (Math.floor(Date.now() / DAY) + 1) * DAY;
const dayOf = (date) => (Date.parse(date) - origin) / DAY;

const zone = defineSetting({ name: 'zone', description: 'Where.', schema: Type.String(), default: 'UTC' });
const Bill = tenantEntity({ name: 'Bill', properties: { day: p.integer() } });
const mailed = [];
const zonesRead = [];
const desk = defineService({
  name: 'desk',
  entities: [Bill],
  migrations: 'from-entities',
  settings: [zone],
  setup({ schedules }) {
    schedules.add({ name: 'bill', cron: '0 12 * * *', timeZone: zone, missed: 'all' }, (occurrence, { em }) => {
      em.create(Bill, { day: dayOf(occurrence.localDate) });
      mailed.push(occurrence);
    });
    const timeZone = ({ metadata }) => (zonesRead.push(metadata.timeZone), metadata.timeZone);
    schedules.add({ name: 'greet', cron: '0 0 1 1 *', timeZone }, () => {});
  },
});
const world = useBackupWorld([desk]);

const toEndOf = (day) => world.platform.clock.advanceTo(new Date(origin + day * DAY + 23 * HOUR));
const mailOf = (tenant, day) => mailed.filter((one) => one.tenant === tenant && dayOf(one.localDate) === day);
async function bills(tenant) {
  await world.platform.clock.advance(0);
  const { rows } = await withTenant(tenant, () => world.services.desk.db.query('select day from bill order by day'));
  return rows.map(({ day }) => day);
}
async function zonesOf(tenant) {
  const sql = `select state ->> 'timeZone' as zone from leasehold.schedule_states where tenant_id = $1 order by name`;
  return (await world.services.desk.tenancy.home.system.query(sql, [tenant])).rows.map(({ zone }) => zone);
}
async function schedule(...args) {
  using log = vi.spyOn(console, 'log').mockImplementation(() => {});
  await createProgram().parseAsync(['schedule', ...args], { from: 'user' });
  return log.mock.calls.join('');
}
const view = async (name, tenant) => JSON.parse(await schedule('get', 'desk', name, '--tenant', tenant, '--json'));

beforeAll(async () => {
  await world.platform.clock.advanceTo(new Date(origin));
  for (const tenant of ['acme', 'bolt']) await world.createTenant(tenant);
});

it("follows a tenant's time zone from a setting and from its profile, and names one that is misspelt", async () => {
  await world.operator('PUT', '/settings/zone?tenant=bolt', { value: 'asia/tokyo' });
  await world.operator('PATCH', '/tenants/bolt', { metadata: { timeZone: 'Asia/Tokyo' } });
  await world.operator('PATCH', '/tenants/acme', { metadata: { timeZone: 'Berlin' } });
  await eventually(async () => {
    expect(await zonesOf('bolt')).toEqual(['Asia/Tokyo', 'Asia/Tokyo']);
    expect((await view('greet', 'acme')).problems).toEqual(['"Berlin" is no IANA time zone, so UTC is used.']);
  });
  await toEndOf(0);
  expect(mailed.map(({ tenant, scheduledAt }) => `${tenant} ${scheduledAt.getUTCHours()}`)).toEqual([
    'bolt 3',
    'acme 12',
  ]);
});

it("looks at no other tenant when one tenant's zones change", async () => {
  zonesRead.length = 0;
  await world.operator('PUT', '/settings/zone?tenant=bolt', { value: 'Asia/Seoul' });
  await world.operator('PATCH', '/tenants/bolt', { metadata: { timeZone: 'Asia/Seoul' } });
  await eventually(async () => expect(await zonesOf('bolt')).toEqual(['Asia/Seoul', 'Asia/Seoul']));
  expect(zonesRead).not.toContain('Berlin');
});

it('follows a zone that is set for all tenants', async () => {
  await world.operator('PUT', '/settings/zone', { value: 'Africa/Abidjan' });
  await eventually(async () => expect(await zonesOf('acme')).toEqual(['Africa/Abidjan', 'UTC']));
  await world.operator('PUT', '/settings/zone', { value: 'UTC' });
  await eventually(async () => expect(await zonesOf('acme')).toEqual(['UTC', 'UTC']));
});

it('goes on after a move', async () => {
  await world.cli('backup', 'acme', world.file('acme.gz'));
  await world.operator('POST', '/tenants/acme/move', { isolation: 'database' });
  await world.becomes('acme', { status: 'active', isolation: 'database' });
  await toEndOf(2);
  expect(await bills('acme')).toEqual([0, 1, 2]);
});

it('does again what a restore has undone, under the same idempotency key', async () => {
  await world.cli('restore', world.file('acme.gz'), '--replace');
  expect(await bills('acme')).toEqual([0, 1, 2]);
  const [first, again] = mailOf('acme', 1);
  expect(again.id).toBe(first.id);
  expect(mailOf('bolt', 1).map(({ id }) => id === first.id)).toEqual([false]);
});

it('runs nothing in a muted copy, nor makes up for that when it is unmuted', async () => {
  await world.cli('restore', world.file('acme.gz'), '--as', 'twin');
  await toEndOf(3);
  await expect(schedule('run', 'desk', 'bill', '--tenant', 'twin')).rejects.toMatchObject({ code: 'schedule-resting' });
  await world.cli('unmute', 'twin');
  await toEndOf(4);
  expect(await bills('twin')).toEqual([0, 4]);
  expect(mailed.filter(({ tenant }) => tenant === 'twin')).toHaveLength(1);
});

it("gives a deleted tenant's successor neither its pause, nor its zone, nor what it has missed", async () => {
  expect(await schedule('pause', 'desk', 'bill', '--tenant', 'bolt')).toBe('bill is paused for bolt.');
  await toEndOf(5);
  expect(await schedule('list', 'desk', '--tenant', 'bolt')).toMatch(/^bill +0 12 \* \* \* +Asia\/Seoul +yes /m);
  await world.operator('DELETE', '/tenants/bolt');
  await eventually(async () => expect((await world.operator('GET', '/tenants/bolt')).status).toBe(404));
  await world.createTenant('bolt');
  await toEndOf(6);
  expect(await bills('bolt')).toEqual([6]);
  expect(mailOf('bolt', 6)).toMatchObject([{ timeZone: 'UTC', previousAt: undefined }]);
});

it("puts operators' decisions into the audit log", async () => {
  await schedule('run', 'desk', 'greet');
  await world.platform.clock.advance(0);
  const { items } = (await world.operator('GET', '/audit?limit=200')).body;
  expect(items.filter(({ action }) => action.startsWith('schedule.'))).toMatchObject([
    { action: 'schedule.run', actor: 'olga', target: 'service/desk', details: { name: 'greet' } },
    { action: 'schedule.pause', target: 'tenant/bolt', details: { name: 'bill', service: 'desk' } },
  ]);
});
