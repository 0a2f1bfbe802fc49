import { once } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { createServer, http } from 'leasehold/http';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { echo, patiently, serve, startGateway, tokenOf } from './support.ts';

vi.setConfig({ testTimeout: 60_000 });

describe('bodies', () => {
  it('keep every byte when they are small', async () => {
    const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
    const { url } = await startGateway(`shop=${(await serve((_incoming, response) => response.end(bytes))).url}`);
    expect(Buffer.from(await (await fetch(`${url}/shop/`)).arrayBuffer())).toEqual(bytes);
  });

  it('stream in both directions before either has ended', async () => {
    const shop = await serve((incoming, response) => incoming.pipe(response));
    const outgoing = (await startGateway(`shop=${shop.url}`)).open('/shop/', { method: 'POST' });
    outgoing.write('ping');
    const [response] = (await once(outgoing, 'response')) as [IncomingMessage];
    const chunks = response.setEncoding('utf8')[Symbol.asyncIterator]();
    expect((await chunks.next()).value).toBe('ping');
    outgoing.end('pong');
    expect((await chunks.next()).value).toBe('pong');
  });

  it('arrive whole at 32 MiB, and are refused over the limit', async () => {
    const shop = await serve(echo('shop'));
    const { send, set } = await startGateway(`shop=${shop.url}`);
    const body = '0123456789abcdef'.repeat(2 ** 21);
    expect((await send('/shop/', { method: 'POST', body })).json.body === body).toBe(true);
    await set({ 'gateway.proxy': { maxBodyBytes: 10 } });
    for (const headers of [{}, { 'transfer-encoding': 'chunked' }]) {
      const answer = await send('/shop/', { method: 'POST', headers, body: 'x'.repeat(11) });
      expect(answer.json).toMatchObject({ status: 413, code: 'gateway-body-too-large' });
    }
  });

  it("that a service refuses unread still get the service's answer", async () => {
    const shop = createServer();
    await shop.register(http);
    shop.post('/open', { config: { access: 'public' } }, async () => ({})).post('/closed', async () => ({}));
    onTestFinished(() => shop.close());
    const { url } = await startGateway(`shop=${await shop.listen({ host: '127.0.0.1', port: 0 })}`);
    const options = { method: 'POST', headers: { 'content-type': 'application/json' }, body: ' '.repeat(8 << 20) };
    for (let round = 0; round < 3; round++) {
      expect(await (await fetch(`${url}/shop/open`, options)).json()).toMatchObject({ code: 'body-too-large' });
      expect(await (await fetch(`${url}/shop/closed`, options)).json()).toMatchObject({ code: 'token-missing' });
    }
  });

  it('are read from a service no faster than the client takes them', async () => {
    const total = 1024;
    let written = 0;
    const shop = await serve((_incoming, response) => {
      const chunk = Buffer.alloc(64 * 1024);
      Readable.from(Array.from({ length: total }, () => chunk))
        .on('data', () => written++)
        .pipe(response.setHeader('connection', 'close'));
    });
    const outgoing = (await startGateway(`shop=${shop.url}`)).open('/shop/').end();
    const [response] = (await once(outgoing, 'response')) as [IncomingMessage];
    let last = -1;
    await expect.poll(() => last === (last = written), { ...patiently, interval: 100 }).toBe(true);
    expect(written).toBeLessThan(total);
    expect((await buffer(response)).length).toBe(total * 64 * 1024);
  });

  it('that a service cuts short are never passed off as complete', async () => {
    const shop = await serve((_incoming, response) => response.write('half', () => response.destroy()));
    await expect((await startGateway(`shop=${shop.url}`)).send('/shop/')).rejects.toThrow('aborted');
  });

  it("end the service's request when the client leaves", async () => {
    let held: ServerResponse | undefined;
    const shop = await serve((_incoming, response) => (held = response));
    const outgoing = (await startGateway(`shop=${shop.url}`)).open('/shop/').on('error', () => {});
    outgoing.end();
    await expect.poll(() => held, patiently).toBeDefined();
    outgoing.destroy();
    await expect.poll(() => held?.destroyed, patiently).toBe(true);
  });

  it('are absent from answers to HEAD, which keep their length', async () => {
    const shop = await serve((_incoming, response) => response.writeHead(200, { 'content-length': 5 }).end('hello'));
    const answer = await (await startGateway(`shop=${shop.url}`)).send('/shop/', { method: 'HEAD' });
    expect(answer).toMatchObject({ status: 200, text: '', headers: { 'content-length': '5' } });
  });
});

describe('time-outs', () => {
  it('answer 504 for a silent service, with no retry, and cut an answer that stalls', async () => {
    const seen: string[] = [];
    const shop = await serve(({ url = '' }, response) => {
      seen.push(url);
      if (url === '/stall') response.write('a');
    });
    const { send, set } = await startGateway(`shop=${shop.url}`);
    await set({
      'gateway.routes': [{ path: '/quick', service: 'shop', timeout: '100ms' }],
      'gateway.proxy': { idleTimeout: '100ms' },
    });
    expect((await send('/quick/silent')).json).toMatchObject({ status: 504, code: 'upstream-timed-out' });
    await expect(send('/shop/stall')).rejects.toThrow('aborted');
    expect(seen).toEqual(['/silent', '/stall']);
  });

  it("are passed on as a deadline, in place of the client's, unless the body is streamed", async () => {
    const { send, set } = await startGateway(`shop=${(await serve(echo('a'))).url}`);
    await set({ 'gateway.routes': [{ path: '/quick', service: 'shop', timeout: '20s' }] });
    const deadlineOf = async (path: string, options = {}) =>
      (await send(path, options)).json.headers['x-leasehold-deadline'];
    expect(await deadlineOf('/shop/', { headers: { 'x-leasehold-deadline': '999999' } })).toBe('30000');
    expect(await deadlineOf('/quick/')).toBe('20000');
    expect(await deadlineOf('/shop/', { method: 'POST', body: 'x'.repeat(70_000) })).toBeUndefined();
  });

  it('answer 504 too where the service drops its read at the deadline', async () => {
    const shop = await serve(({ headers }, response) => {
      setTimeout(() => response.writeHead(499).end(), Number(headers['x-leasehold-deadline']) + 5);
    });
    const { send, set } = await startGateway(`shop=${shop.url}`);
    await set({ 'gateway.proxy': { timeout: '100ms' } });
    expect((await send('/shop/')).json).toMatchObject({ status: 504, code: 'upstream-timed-out' });
  });
});

describe('retries', () => {
  it.each([
    ['GET', {}, 200, 2],
    ['POST', { 'idempotency-key': 'k' }, 200, 2],
    ['POST', { 'idempotency-key': 'k', 'transfer-encoding': 'chunked' }, 502, 1],
    ['POST', {}, 502, 1],
    ['PATCH', { 'idempotency-key': 'k' }, 502, 1],
    ['DELETE', {}, 502, 1],
  ])('of a %s %o whose connection broke end in %i after %i deliveries', async (method, headers, status, count) => {
    const bodies: string[] = [];
    const shop = await serve(async (incoming, response) => {
      if (bodies.push(await text(incoming)) === 1) response.destroy();
      else response.end();
    });
    const body = method.startsWith('P') ? 'data' : '';
    const answer = await (await startGateway(`shop=${shop.url}`)).send('/shop/', { method, headers, body });
    expect([answer.status, bodies]).toEqual([status, Array.from({ length: count }, () => body)]);
  });

  it('are bounded, and never follow an answer', async () => {
    const seen: string[] = [];
    const shop = await serve(({ url = '' }, response) => {
      seen.push(url);
      if (url === '/break') response.destroy();
      else response.writeHead(503).end();
    });
    const { send } = await startGateway(`shop=${shop.url}`);
    expect([(await send('/shop/break')).status, (await send('/shop/busy')).status]).toEqual([502, 503]);
    expect(seen).toEqual(['/break', '/break', '/break', '/busy']);
  });

  it('take any request, a streamed one too, past an instance that cannot be reached', async () => {
    const [dead, alive] = await Promise.all([serve(echo('dead')), serve(echo('alive'))]);
    // With neither ready, both are tried in turn, so the dead one is certain to be picked.
    alive.ready = false;
    dead.close();
    const { send } = await startGateway(`shop=${dead.url},shop=${alive.url}`);
    const body = 'x'.repeat(200_000);
    for (let round = 0; round < 4; round++) {
      expect((await send('/shop/', { method: 'POST', body })).json).toMatchObject({ name: 'alive', body });
    }
    alive.close();
    await expect.poll(async () => (await send('/shop/')).json.code, patiently).toBe('upstream-unavailable');
  });
});

it("tells the client of its own rate limit or of the service's, whichever has less left", async () => {
  const shop = await serve(({ url }, response) =>
    response
      .writeHead(200, { ratelimit: `"shop";r=${url!.slice(1)};t=1`, 'ratelimit-policy': '"shop";q=99;w=1' })
      .end(),
  );
  const { send, set } = await startGateway(`shop=${shop.url}`);
  await set({ flow: { rateLimits: { default: { rate: 10, period: '10d' } } } });
  const told = async (left: number) => {
    const { headers } = await send(`/shop/${left}`, { headers: await tokenOf('acme') });
    return [String(headers.ratelimit).replace(/;t=\d+$/, ''), headers['ratelimit-policy']];
  };
  expect(await told(50)).toEqual(['"default";r=9', '"default";q=10;w=864000']);
  expect(await told(3)).toEqual(['"shop";r=3', '"shop";q=99;w=1']);
});
