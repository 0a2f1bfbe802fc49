import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, vi } from 'vitest';
import { echo, serve, startGateway, tokenOf } from './support.ts';

vi.setConfig({ testTimeout: 60_000 });

it.each([
  ['gateway.routes', [{ service: 'shop' }], 200],
  ['gateway.routes', [{ path: '/control/settings', service: 'shop' }], 200],
  ['gateway.routes', [{ service: 'control', rewrite: '/elsewhere' }], 200],
  ['gateway.routes', [{ path: '/control', service: 'control', timeout: 1 }], 504],
  ['gateway.proxy', { timeout: 1, idleTimeout: 1, stripHeaders: ['Authorization'] }, 504],
  ['gateway.proxy', { maxBodyBytes: 0 }, 413],
  ['flow', { rateLimits: { default: { rate: 1, period: '1h', per: [] } } }, 429],
])('a stored %s of %j leaves an operator the way to control and the console', async (name, value, forOthers) => {
  // Slower than a time-out of 1 ms, which the client's timers notice within a second.
  const slowly = async (...call) => {
    if (forOthers === 504) await sleep(1200);
    await echo('control')(...call);
  };
  const [control, shop] = await Promise.all([serve(slowly), serve(echo('shop'))]);
  const { send, set } = await startGateway(`control=${control.url}, shop=${shop.url}`);
  await set({ [name]: value });
  const put = (headers) => send('/control/settings/flow', { method: 'PUT', headers, body: '{}' });
  const [operator, tenant] = [await tokenOf(undefined, ['operator']), await tokenOf('acme', ['operator'])];

  if (forOthers === 429) await put(tenant);
  const [ofTenant, ofOperator] = await Promise.all([put(tenant), put(operator)]);
  expect(ofTenant.status).toBe(forOthers);
  expect(ofOperator.json).toMatchObject({ name: 'control', url: '/settings/flow', body: '{}', headers: operator });
  expect([(await send('/console')).status, (await send('/console/oidc')).status]).toEqual([302, 200]);
});

it.each([{ allow: { addresses: ['192.0.2.1'] } }, { allow: { subjects: ['nobody'] } }])(
  'the list %j binds an operator too, and leaves the console',
  async (flow) => {
    const { send, set } = await startGateway(`control=${(await serve(echo('control'))).url}`);
    await set({ flow });
    expect((await send('/control/tenants', { headers: await tokenOf(undefined, ['operator']) })).status).toBe(403);
    expect((await send('/console')).status).toBe(302);
  },
);
