import { rejects } from 'node:assert/strict';
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { openService } from 'leasehold/service';
import { PLATFORM_TENANT, withTenant } from 'leasehold/tenancy';
import { shareTestServers } from 'leasehold/testing';
import { hashOf } from '../../apps/control/src/access/grants.ts';
import { INVITATION, saveClaims } from './access.ts';
import { archiveIn, backupIn, dump } from './data-set.ts';
import { CRATE_REQUEST, deliver, Guest, Noted, tallies, TENANTS } from './depot.ts';
import { Approval, Paid, QUOTA, settle } from './desk.ts';
import { ACME_PROFILE, createStoredPlatform, Signed, until, yardDepot } from './platform.ts';
import { CORRELATION_ID, fillYard } from './yard-data.ts';

// Adds the data set of today's code. A folder that exists belongs to a release, and is never written again.
const [name] = process.argv.slice(2);
if (!name) throw new Error('Name the new data set, such as 0003.');
const folder = join(import.meta.dirname, name);
mkdirSync(folder);

const stopServers = await shareTestServers();
const world = await createStoredPlatform();
const { platform, call } = world;
const backUp = () => world.tenant('backup', 'acme', backupIn(folder), '--max-pause', '8s');
const control = await world.startControl();
const running = await platform.start(yardDepot({ canShip: false }));
await world.connect();

type Issued = { id: string; token: string; key: string };
const provisioner = (await call<Issued>('POST', '/control/provisioners', { subject: 'sign-up' })).token;
const acme = { id: 'acme', isolation: TENANTS.acme, ...ACME_PROFILE, admin: { subject: 'ann' } };
await call('POST', '/control/tenants', acme, provisioner);
await until(async () => (await call<{ status: string }>('GET', '/control/tenants/acme')).status === 'active');
for (const id of ['bolt', 'cork'] as const) {
  await world.tenant('create', id, '--isolation', TENANTS[id], '--plan', 'small');
}
// It leaves the record of a removed profile.
await world.tenant('create', 'gone', '--isolation', 'column', '--name', 'Gone');
await world.tenant('delete', 'gone', '--yes');

// All that acme stores is of its second generation.
await backUp();
await world.tenant('restore', backupIn(folder), '--replace');
rmSync(backupIn(folder));

await call('PUT', `/control/settings/${QUOTA}?plan=small`, { value: 3 });
await call('PUT', `/control/settings/${QUOTA}?tenant=acme`, { value: 4 });

const inAcme = (path: string, body: object) => call<Issued>('POST', `/control/tenants/acme/${path}`, body);
const agent = { roles: ['agent'], attributes: { teams: ['billing'] } };
await call('PUT', '/control/tenants/acme/members/bob', { ...agent, email: 'bob@acme.example' });
await inAcme('invitations', { ...agent, email: 'cy@acme.example' });
await withTenant(PLATFORM_TENANT, () =>
  control.db.query('update control.lh_invitations set hash = $1', [hashOf(INVITATION)]),
);
const { key } = await inAcme('api-keys', { ...agent, name: 'Till' });
const revokedKey = (await inAcme('api-keys', { ...agent, name: 'Lost' })).key;
const revokedToken = (await inAcme('tokens', { ...agent, subject: 'eve' })).token;
const revokedOperator = await platform.token({ subject: 'otto', roles: ['operator'], operator: true });
for (const revocation of [{ token: revokedKey }, { token: revokedToken }, { subject: 'otto' }]) {
  await call('POST', '/control/revocations', revocation);
}
saveClaims({ provisioner, key, revokedKey, revokedToken, revokedOperator }, folder);
// The service's saved copies are to have all of this.
await until(async () => {
  const headers = { authorization: `Bearer ${revokedOperator}` };
  return (await running.app.inject({ url: '/ops/topic-ends', headers })).statusCode === 401;
});
await until(async () => (await withTenant('acme', () => running.tenancy.quotas()))[0]!.limit === 4);

const caller = { subject: 'ann', roles: ['admin'] };
for (const id of Object.keys(TENANTS)) {
  const fill = async () => {
    await running.db.query(`insert into seat (subject, team) values ('gus', 'sales')`);
    await running.db.query(
      `insert into ticket (title, team) values ('Café invoice', 'billing'), ('Café offer', 'sales')`,
    );
    // Each is named for what it waits for. The first has its signal early.
    for (const saga of ['event', 'signal', 'instant']) await running.sagas.start(settle, { id: saga }, { id: saga });
    for (const saga of ['signal', 'instant']) await running.outbox.publish(Paid, { id: saga });
    for (const saga of ['event', 'instant']) await running.sagas.signal(saga, Approval, { by: 'ann' });
  };
  await withTenant(id, fill, { caller, correlationId: CORRELATION_ID });
}
await platform.clock.advance(0);

for (const id of Object.keys(TENANTS)) {
  const token = await platform.token({ subject: 'ann', tenant: id, roles: ['admin'] });
  const created = await running.app.inject({
    ...CRATE_REQUEST,
    headers: { authorization: `Bearer ${token}`, 'idempotency-key': 'first' },
  });
  if (created.statusCode !== 201) throw new Error(created.body);
  await withTenant(id, async () => {
    for (const visit of ['one', 'two', 'three']) {
      const write = await running.events.handle(Guest, 'guest', `${id} ${visit}`, { commandId: visit });
      await running.events.projections.waitFor(tallies, write);
    }
    await running.sagas.start(deliver, { id: 'halfway' }, { id: 'halfway' });
    await until(async () => JSON.stringify(await running.sagas.get('halfway')).includes('No van.'));
  });
}
await withTenant('acme', async () => {
  const { people } = running.events;
  const names = [await people.seal('ann', 'Ann'), await people.seal('bob', 'Bob')];
  await people.forget('bob');
  await running.outbox.publish(Signed, { names });
  await until(async () => (await running.messaging.parked.list()).items.length > 0);
});
await fillYard(world, running, folder);
// It leaves a refusal in the audit log.
await rejects(call('POST', '/control/tenants/nobody/suspend'), /tenant-not-found/);
await running.stop();

// With no messaging started, all that follows stays in the outbox.
const opened = await openService(yardDepot({ canShip: false }), { env: await platform.environment('depot') });
for (const id of Object.keys(TENANTS)) {
  await withTenant(id, async () => {
    await opened.events.handle(Guest, 'guest', `${id} four`);
    await opened.sagas.start(deliver, { id: 'begun' }, { id: 'begun' });
    await opened.outbox.publish(Noted, { id: 'pending' });
    await opened.db.query(`insert into bin (label, stock, pin) values ('late', 1, 'hush')`);
  });
}
await opened.close();
await control.stop();
await dump(platform, folder);

// The times in the archive and the backup cannot be moved, so they are taken once the sagas have ended.
await world.startControl();
const finishing = await platform.start(yardDepot({ canShip: true }));
await world.connect();
for (const id of ['acme', 'bolt']) {
  await withTenant(id, async () => {
    await until(async () => (await finishing.sagas.list({ status: 'running' })).items.length === 0);
    await until(async () => (await finishing.db.query('select from effect')).rowCount === 5);
    await until(async () => (await finishing.db.query(`select from memo where what like '% late %'`)).rowCount === 1);
  });
}
await finishing.tenancy.archives.export('bolt', archiveIn(folder));
await backUp();
await world.close();
await stopServers();
