import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { patiently, serve, startGateway, tokenOf } from './support.ts';

vi.setConfig({ testTimeout: 60_000 });

test('a stop ends the streams of events that pass through, at both ends', async () => {
  let upstream;
  const shop = await serve((_incoming, response) => {
    (upstream = response).writeHead(200, { 'content-type': 'text/event-stream' }).write('data: 1\n\n');
  });
  const gateway = await startGateway(`shop=${shop.url}`);
  const events = await fetch(`${gateway.url}/shop/changes`);
  await gateway.stop();
  expect(await events.text()).toBe('data: 1\n\n');
  await expect.poll(() => upstream.destroyed, patiently).toBe(true);
});

test("a tenant's open transfers have a share, which its event streams are outside of", async () => {
  const shop = await serve(({ url }, response) => {
    response.writeHead(200, { 'content-type': url === '/events' ? 'text/event-stream' : 'text/csv' }).write('a');
  });
  const { open } = await startGateway(`shop=${shop.url}`, { LEASEHOLD_IN_FLIGHT_MIB: '3' });
  async function begin(tenant, path = '/shop/file') {
    const outgoing = open(path, { headers: await tokenOf(tenant) }).on('error', () => {});
    onTestFinished(() => void outgoing.destroy());
    return (await once(outgoing.end(), 'response'))[0].on('error', () => {});
  }
  const downloads = [];
  for (let count = 0; count < 8; count++) downloads.push(await begin('heavy'));
  expect(new Set(downloads.map(({ statusCode }) => statusCode))).toEqual(new Set([200]));
  expect(JSON.parse(await text(await begin('heavy')))).toMatchObject({ status: 429, code: 'bytes-limited' });
  expect((await begin('heavy', '/shop/events')).statusCode).toBe(200);
  expect((await begin('other')).statusCode).toBe(200);

  for (const download of downloads) download.destroy();
  await expect.poll(async () => (await begin('heavy')).statusCode, patiently).toBe(200);
});

test('an answer that the client stops reading is cut off', async () => {
  let upstream;
  const shop = await serve((_incoming, response) => (upstream = response).write(Buffer.alloc(32 * 2 ** 20)));
  const { open, set } = await startGateway(`shop=${shop.url}`);
  await set({ 'gateway.proxy': { idleTimeout: '200ms' } });
  const outgoing = open('/shop/').on('error', () => {});
  (await once(outgoing.end(), 'response'))[0].on('error', () => {});
  await expect.poll(() => upstream.destroyed, patiently).toBe(true);
  outgoing.destroy();
});

test('a stream of events holds no place among the requests, and outlasts a short idle time-out', async () => {
  const answers = new Map();
  const shop = await serve(({ url }, response) => {
    response.writeHead(200, { 'content-type': url === '/file' ? 'text/csv' : 'text/event-stream' }).write('a');
    answers.set(url, response);
  });
  const { url, set } = await startGateway(`shop=${shop.url}`);
  await set({ 'gateway.proxy': { idleTimeout: '200ms' }, flow: { concurrency: 1 } });
  const token = await tokenOf('acme');
  const get = (path, accept = 'text/event-stream') => fetch(`${url}/shop${path}`, { headers: { ...token, accept } });
  const streams = [await get('/1'), await get('/2', '*/*')];
  const file = await get('/file');
  expect([...streams, file].map(({ status }) => status)).toEqual([200, 200, 200]);
  await expect(file.text()).rejects.toThrow();
  for (const path of ['/1', '/2']) answers.get(path).end('b');
  expect(await Promise.all(streams.map((stream) => stream.text()))).toEqual(['ab', 'ab']);
});
