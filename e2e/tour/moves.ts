import pg from 'pg';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { eventually } from '../support/api.ts';
import { platform } from './platform.ts';

beforeAll(async () => {
  await platform.createTenant('nomad', 'column');
});

it('switches no service while one is not ready, and a cancellation leaves the tenant where it was', async () => {
  const { operator, stack } = platform;
  const { pid } = stack.info().services.billing;
  process.kill(pid, 'SIGSTOP');
  try {
    await operator.post('/control/tenants/nomad/move', { isolation: 'schema' });
    await eventually(async () => {
      const { services } = await operator.get('/control/tenants/nomad/move');
      expect(Object.fromEntries(services.map(({ name, phase }) => [name, phase]))).toEqual({
        billing: 'waiting',
        inventory: 'ready',
        rentals: 'ready',
      });
    });
    expect((await operator.send('POST', '/control/tenants/nomad/move', { isolation: 'database' })).status).toBe(409);
    expect((await operator.send('DELETE', '/control/tenants/nomad/move')).status).toBe(202);
  } finally {
    process.kill(pid, 'SIGCONT');
  }
  expect(await platform.afterMove('nomad')).toMatchObject({ status: 'active', isolation: 'column', failure: null });
  expect(await operator.get('/control/tenants/nomad/move')).toMatchObject({ state: 'cancelled' });
  for (const placement of await platform.placementsOf('nomad'))
    expect(placement).toMatchObject({ isolation: 'column' });
  expect((await operator.send('DELETE', '/control/tenants/nomad/move')).status).toBe(409);
});

it('undoes the move in all services when one fails, and says why', async () => {
  const client = new pg.Client(platform.adminUrlOf('billing'));
  await client.connect();
  onTestFinished(async () => {
    await client.query('alter table lh_snapshots drop column by_hand');
    await client.end();
  });
  await client.query('alter table lh_snapshots add column by_hand text');
  await platform.operator.post('/control/tenants/nomad/move', { isolation: 'database' });
  expect(await platform.afterMove('nomad')).toMatchObject({
    status: 'active',
    isolation: 'column',
    failure: expect.stringMatching(/billing: .*lh_snapshots/),
  });
  for (const placement of await platform.placementsOf('nomad'))
    expect(placement).toMatchObject({ isolation: 'column' });
});

it('deletes a tenant that is moving', async () => {
  await platform.operator.post('/control/tenants/nomad/move', { isolation: 'database' });
  expect((await platform.operator.send('DELETE', '/control/tenants/nomad')).status).toBe(202);
  await eventually(async () =>
    expect((await platform.operator.send('GET', '/control/tenants/nomad')).status).toBe(404),
  );
});
