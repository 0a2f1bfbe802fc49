import { startPostgres } from 'leasehold/testing';
import pg from 'pg';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { eventually } from './support/api.ts';
import { usePlatform } from './support/platform.ts';
import { openShop } from './support/shop.ts';

const platform = usePlatform();
let admin;

beforeAll(async () => {
  admin = await platform.createTenant('nomad', 'column');
});

/** Moves the tenant while three customers book, and checks that each acknowledged booking counted once. */
async function moveWhileBooking(to) {
  const shop = await openShop(admin, { dailyRate: '1.00', stock: 100_000, deposit: '300000.00' });
  const placed = [];
  let moving = true;
  const customers = Array.from({ length: 3 }, async () => {
    while (moving) {
      const { id } = await shop.place();
      placed.push(id);
      await shop.outcome(id);
    }
  });
  await eventually(() => expect(placed.length).toBeGreaterThan(3));
  expect(await platform.operator.post('/control/tenants/nomad/move', to)).toMatchObject({ status: 'moving' });
  expect(await platform.afterMove('nomad')).toMatchObject({ status: 'active', failure: null, ...to });
  const atSwitch = placed.length;
  await eventually(() => expect(placed.length).toBeGreaterThan(atSwitch + 3));
  moving = false;
  await Promise.all(customers);

  for (const id of placed) expect(await shop.outcome(id)).toMatchObject({ status: 'confirmed', total: '3.00' });
  expect(await shop.balance()).toBe((300_000 - 3 * placed.length).toFixed(2));
  expect(await shop.available()).toBe(100_000 - placed.length);
  for (const placement of await platform.placementsOf('nomad'))
    expect(placement).toMatchObject({ isolation: to.isolation });
  await admin.post(`/rentals/bookings/${placed[0]}/cancel`);
  expect(await admin.settled(`/rentals/bookings/${placed[0]}`, 'cancelling')).toMatchObject({ status: 'cancelled' });
}

// This tour from column isolation makes each of the six changes once.
it.each(['schema', 'database', 'column', 'database', 'schema', 'column'])(
  'moves to %s isolation in every service, under bookings (%#)',
  (isolation) => moveWhileBooking({ isolation }),
);

it('moves to another server and back, under bookings, and leaves nothing there', async () => {
  const { operator } = platform;
  const server = await startPostgres();
  onTestFinished(() => server.stop());
  await operator.post('/control/datasources', { name: 'far', url: server.adminUrl });
  await moveWhileBooking({ isolation: 'database', datasource: 'far' });
  const { services } = await operator.get('/control/tenants/nomad/move');
  expect(services).toHaveLength(3);
  for (const each of services)
    expect(each).toMatchObject({ phase: 'done', rowsCopied: each.rowsTotal, pauseMs: expect.any(Number) });
  expect((await operator.send('DELETE', '/control/datasources/far')).status).toBe(409);

  await moveWhileBooking({ isolation: 'column', datasource: 'home' });
  expect((await operator.send('DELETE', '/control/datasources/far')).status).toBe(204);
  const client = new pg.Client(server.adminUrl);
  await client.connect();
  await eventually(async () =>
    expect((await client.query(`select from pg_database where datname like '%nomad'`)).rowCount).toBe(0),
  );
  await client.end();
}, 120_000);
