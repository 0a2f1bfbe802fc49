import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openService } from 'leasehold/service';
import { withTenant } from 'leasehold/tenancy';
import { createTestPlatform, shareTestServers } from 'leasehold/testing';
import { archiveIn, dump, SECRET_KEYS } from './data-set.ts';
import { CRATE_REQUEST, deliver, depot, Guest, Noted, tallies, TENANTS } from './depot.ts';

// Adds the data set of today's code. A folder that exists belongs to a release, and is never written again.
const [name] = process.argv.slice(2);
if (!name) throw new Error('Name the new data set, such as 0002.');
const folder = join(import.meta.dirname, name);
mkdirSync(folder);

const stopServers = await shareTestServers();
const platform = await createTestPlatform({ LEASEHOLD_SECRET_KEYS: SECRET_KEYS, LEASEHOLD_LOG_LEVEL: 'silent' });
const running = await platform.start(depot({ canShip: false }));
for (const [id, isolation] of Object.entries(TENANTS)) {
  await running.tenancy.tenants.provision({ id, isolation });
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
    while (!JSON.stringify(await running.sagas.get('halfway')).includes('No van.')) await sleep(20);
  });
}
await running.stop();

// With no messaging started, all that follows stays in the outbox.
const opened = await openService(depot({ canShip: false }), { env: await platform.environment('depot') });
for (const id of Object.keys(TENANTS)) {
  await withTenant(id, async () => {
    await opened.events.handle(Guest, 'guest', `${id} four`);
    await opened.sagas.start(deliver, { id: 'begun' }, { id: 'begun' });
    await opened.outbox.publish(Noted, { id: 'pending' });
  });
}
await dump(platform, folder);

// The archive's times cannot be moved, so it is taken once the sagas have ended.
await opened.close();
const finishing = await platform.start(depot({ canShip: true }));
await withTenant('bolt', async () => {
  const effects = async () => (await finishing.db.query('select from effect')).rowCount;
  while ((await finishing.sagas.list({ status: 'running' })).items.length > 0 || (await effects()) < 5)
    await sleep(100);
});
await finishing.tenancy.archives.export('bolt', archiveIn(folder));
await platform.close();
await stopServers();
