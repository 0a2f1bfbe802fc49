import { createHost } from 'leasehold/service';
import { expect, it, onTestFinished, vi } from 'vitest';
import { echo, hostEnvironment, patiently, serve, startGateway, tokenOf, type Gateway } from './support.ts';

vi.setConfig({ testTimeout: 60_000 });

async function shares({ send }: Gateway, requests: number) {
  const counts: Record<string, number> = {};
  for (let i = 0; i < requests; i++) {
    const { name } = (await send('/shop/')).json;
    counts[name] = (counts[name] ?? 0) + 1;
  }
  return counts;
}

it('balances by weight over the discovered instances that are ready', async () => {
  const [a, b, c] = await Promise.all([serve(echo('a')), serve(echo('b')), serve(echo('c'))]);
  const gateway = await startGateway('');
  await gateway.discover([a, b, c].map(({ url }, index) => ({ service: 'shop', url, weight: [3, 1, 0][index]! })));
  await gateway.untilReady(3);
  expect(await shares(gateway, 20)).toEqual({ a: 15, b: 5 });

  a.ready = false;
  await gateway.untilReady(2);
  expect(await shares(gateway, 4)).toEqual({ b: 4 });
  a.ready = true;
  await gateway.untilReady(3);
  expect(await shares(gateway, 4)).toEqual({ a: 3, b: 1 });

  await gateway.discover([]);
  const answer = await gateway.send('/shop/');
  expect(answer).toMatchObject({
    status: 503,
    json: { code: 'upstream-unavailable' },
    headers: { 'retry-after': '1' },
  });
  expect((await gateway.send('/health/ready')).json).toEqual({ status: 'degraded', failing: ['services'] });
});

it('stays in its own zone while an instance there is ready and has a weight', async () => {
  const [a, b, c] = await Promise.all([serve(echo('a')), serve(echo('b')), serve(echo('c'))]);
  const gateway = await startGateway('', { LEASEHOLD_ZONE: ' North ' });
  const others = [
    { service: 'shop', url: b.url, weight: 3, zone: 'south' },
    { service: 'shop', url: c.url, weight: 1 },
  ];
  const weigh = (weight: number) =>
    gateway.discover([{ service: 'shop', url: a.url, weight, zone: 'north' }, ...others]);
  await weigh(1);
  await gateway.untilReady(3);
  expect(await shares(gateway, 4)).toEqual({ a: 4 });
  await weigh(0);
  expect(await shares(gateway, 4)).toEqual({ b: 3, c: 1 });
  await weigh(1);
  a.ready = false;
  await gateway.untilReady(2);
  expect(await shares(gateway, 4)).toEqual({ b: 3, c: 1 });
  await expect(startGateway('', { LEASEHOLD_ZONE: 'far north' })).rejects.toThrow('LEASEHOLD_ZONE');
});

it("resolves names with the system's resolver, and refuses an address that it cannot use", async () => {
  const { port } = await serve(echo('a'));
  expect(await shares(await startGateway(`shop=dns+http://localhost:${port}`), 2)).toEqual({ a: 2 });
  await expect(startGateway(`shop=127.0.0.1:${port}`)).rejects.toThrow('Write the address of "shop" as');
});

it('fails no request, and repeats none, while two instances are restarted in turn under load', async () => {
  const env = { ...(await hostEnvironment()), LEASEHOLD_DRAIN_DELAY: '1500ms' };
  const applied: number[] = [];
  async function startInstance(port = '0') {
    const host = await createHost({ name: 'shop', env: { ...env, LEASEHOLD_SERVICE_PORT: port } });
    const instance = { host, served: 0, url: '' };
    host.app.post('/orders', async ({ body }) => {
      instance.served++;
      return applied.push(body as number);
    });
    onTestFinished(() => host.stop());
    instance.url = await host.listen();
    return instance;
  }
  const instances = [await startInstance(), await startInstance()];
  const gateway = await startGateway(instances.map(({ url }) => `shop=${url}`).join());
  await gateway.set({ flow: { rateLimits: { default: false }, maxEventLoopDelay: false } });

  const headers = { ...(await tokenOf('acme')), 'content-type': 'application/json' };
  const failures: string[] = [];
  let sent = 0;
  let running = true;
  const load = Array.from({ length: 8 }, async () => {
    while (running) {
      const response = await fetch(`${gateway.url}/shop/orders`, { method: 'POST', headers, body: `${sent++}` });
      const answer = await response.text();
      if (!response.ok) failures.push(answer);
    }
  });
  try {
    for (const [index, old] of instances.entries()) {
      await expect.poll(() => old.served, patiently).toBeGreaterThan(20);
      await old.host.stop();
      instances[index] = await startInstance(new URL(old.url).port);
    }
    await expect.poll(() => Math.min(...instances.map(({ served }) => served)), patiently).toBeGreaterThan(20);
  } finally {
    running = false;
    await Promise.all(load);
  }
  await Promise.all(instances.map(({ host }) => host.stop()));
  expect(failures).toEqual([]);
  expect([applied.length, new Set(applied).size]).toEqual([sent, sent]);
});

it('keeps a flooding tenant away from the service, while its neighbour sees no error', async () => {
  let reached = 0;
  const shop = await serve((_incoming, response) => response.end(`${++reached}`));
  const { send, set } = await startGateway(`shop=${shop.url}`);
  await set({ flow: { rateLimits: { default: { rate: 20, period: '1d' } } } });
  const [flooder, neighbour] = [await tokenOf('acme'), await tokenOf('beta')];
  for (let round = 0; round < 20; round++) {
    const flood = Array.from({ length: 10 }, () => send('/shop/', { headers: flooder }));
    expect((await send('/shop/', { headers: neighbour })).status).toBe(200);
    const statuses = new Set((await Promise.all(flood)).map(({ status }) => status));
    expect([...statuses]).toEqual([round < 2 ? 200 : 429]);
  }
  expect(reached).toBe(40);
});
