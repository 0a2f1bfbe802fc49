import { once } from 'node:events';
import { createServer as createPlainServer, type RequestListener } from 'node:http';
import { context, propagation, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { W3CTraceContextPropagator } from '@opentelemetry/core';
import * as fc from 'fast-check';
import { defaultLogger } from 'leasehold/core';
import { createServer, defineContract, http } from 'leasehold/http';
import { withTenant } from 'leasehold/tenancy';
import { freePort } from 'leasehold/testing';
import Type from 'typebox';
import { describe, expect, it, onTestFinished } from 'vitest';
import { buildRequest } from '../src/calls/build-request.ts';
import { closeCallees, createClients } from '../src/calls/create-clients.ts';
import { Environment } from '../src/config/environment.ts';

async function serve(listener: RequestListener) {
  const requests = [];
  const server = createPlainServer((request, response) => {
    if (request.url === '/health/ready') return void response.end();
    requests.push(request);
    listener(request, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

const answer =
  (status: number, body: unknown): RequestListener =>
  (_request, response) =>
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
const hangUp: RequestListener = (request) => request.socket.destroy();

async function clientsOf(...instances: { url: string }[]) {
  const app = createServer();
  await app.register(http);
  const environment = new Environment({
    LEASEHOLD_SERVICES: instances.map(({ url }) => `shop=${url}`).join(),
    LEASEHOLD_SERVICE_TOKEN: 'unchecked',
  });
  const callees = new Map();
  onTestFinished(() => closeCallees(callees));
  const control = { state: { instances: [] }, onChange() {} };
  const logger = { ...defaultLogger, warn() {} };
  return createClients({ name: 'front', environment, tenancy: undefined, app, control, logger }, callees);
}
const codeOf = (call: Promise<unknown>) => call.catch((error) => error.code);

describe('retries', () => {
  it('repeat a read and a keyed POST after a broken connection, and no other write', async () => {
    const broken = await serve(hangUp);
    const shop = (await clientsOf(broken)).fromOpenApi('shop');
    async function attemptsOf(call: () => Promise<unknown>) {
      expect(await codeOf(call())).toBe('upstream-failed');
      return broken.requests.splice(0).length;
    }
    expect(await attemptsOf(() => shop.GET('/a'))).toBe(3);
    expect(await attemptsOf(() => shop.POST('/a', { body: 1 }, { idempotencyKey: 'k' }))).toBe(3);
    for (const method of ['POST', 'PUT', 'PATCH', 'DELETE']) expect(await attemptsOf(() => shop[method]('/a'))).toBe(1);
  });

  it('take any call past an instance that refuses connections', async () => {
    const away = { url: `http://127.0.0.1:${await freePort()}` };
    const shop = (await clientsOf(away, await serve(answer(200, 'done')))).fromOpenApi('shop');
    expect(await Promise.all([shop.POST('/a'), shop.POST('/a')])).toEqual(['done', 'done']);
    expect(await codeOf((await clientsOf(away)).fromOpenApi('shop').GET('/a'))).toBe('upstream-unavailable');
    expect(await codeOf((await clientsOf()).fromOpenApi('shop').GET('/a'))).toBe('upstream-unavailable');
  });

  it('take a read that gets 503 to another instance, and never to the same', async () => {
    const busy = await serve(answer(503, { code: 'server-overloaded' }));
    const shop = (await clientsOf(busy, await serve(answer(200, 'done')))).fromOpenApi('shop');
    await expect.poll(() => codeOf(shop.POST('/a'))).toBe('server-overloaded');
    for (let call = 0; call < 4; call++) expect(await shop.GET('/a')).toBe('done');
    busy.requests.length = 0;
    expect(await codeOf((await clientsOf(busy)).fromOpenApi('shop').GET('/a'))).toBe('server-overloaded');
    expect(busy.requests).toHaveLength(1);
  });
});

describe('the breaker', () => {
  it('opens for the tenant and the route that fail, never for a 4xx, and closes after a trial', async () => {
    let status = 500;
    const instance = await serve((request, response) => answer(status, { code: `was-${status}` })(request, response));
    const shop = (await clientsOf(instance)).fromOpenApi('shop', { breaker: { minimumCalls: 3, openFor: '2s' } });
    const call = (tenant: string, path = '/a', life?: string) =>
      withTenant(tenant, () => codeOf(shop.GET(path)), { life });
    for (let round = 0; round < 3; round++) expect(await call('acme')).toBe('was-500');
    expect(await call('acme')).toBe('circuit-open');
    expect(await withTenant('acme', () => shop.GET('/a', {}, { fallback: ({ code }) => [code] }))).toEqual([
      'circuit-open',
    ]);
    expect(instance.requests).toHaveLength(3);
    expect([await call('acme', '/b'), await call('acme', '/a', 'successor')]).toEqual(['was-500', 'was-500']);
    for (status of [404, 429, 404, 429, 400]) expect(await call('bolt')).toBe(`was-${status}`);
    status = 200;
    await expect.poll(() => call('acme'), { timeout: 20_000 }).toEqual({ code: 'was-200' });
    expect(await call('acme')).toEqual({ code: 'was-200' });
  });

  it('refuses options that make no sense', async () => {
    const clients = await clientsOf();
    for (const options of [{ breaker: { errorRatio: 2 } }, { retries: 9 }, { timeout: 0 }, { maxAnswerBytes: 0.5 }]) {
      expect(() => clients.fromOpenApi('shop', options)).toThrow(expect.objectContaining({ code: 'call-invalid' }));
    }
    expect(() => clients.fromOpenApi('http://shop')).toThrow("is no service's name");
  });
});

describe('an answer', () => {
  it('is bounded, whether it declares its length or never ends', async () => {
    const instance = await serve(({ url }, response) => {
      if (url !== '/endless') return void response.end('x'.repeat(101));
      const more = () => response.write('x'.repeat(65_536), (error) => error ?? more());
      more();
    });
    const shop = (await clientsOf(instance)).fromOpenApi('shop');
    expect(await shop.GET('/a', {}, { maxAnswerBytes: 101 })).toHaveLength(101);
    expect(await codeOf(shop.GET('/a', {}, { maxAnswerBytes: 100 }))).toBe('call-answer-too-large');
    expect(await codeOf(shop.GET('/endless'))).toBe('call-answer-too-large');
  });

  it('that stalls half-way ends with the time-out, or with the signal', async () => {
    const instance = await serve((_request, response) => void response.write('{'));
    const shop = (await clientsOf(instance)).fromOpenApi('shop');
    expect(await shop.GET('/a', {}, { timeout: 50, fallback: ({ code }) => code })).toBe('upstream-timed-out');
    const signal = AbortSignal.timeout(50);
    await expect(shop.GET('/a', {}, { signal, fallback: () => 0 })).rejects.toMatchObject({ name: 'TimeoutError' });
  });

  it('must fit the contract, and need not be a problem to be an error', async () => {
    let listener: RequestListener;
    const route = { method: 'GET', url: '/a', schema: { response: { 200: Type.Object({ count: Type.Integer() }) } } };
    const clients = await clientsOf(await serve((request, response) => listener(request, response)));
    const shop = clients.fromContract(defineContract({ service: 'shop', routes: { count: route } }));
    const outcomeOf = (next: RequestListener) => ((listener = next), shop.count().catch((error) => error));
    expect(await outcomeOf(answer(200, { count: 1, newer: true }))).toEqual({ count: 1, newer: true });
    expect((await outcomeOf(answer(200, { count: '1' }))).message).toContain('count must be integer');
    expect(await outcomeOf(answer(302, {}))).toMatchObject({ code: 'call-answer-invalid' });
    expect(await outcomeOf((_request, response) => response.writeHead(502).end('<html>'))).toMatchObject({
      code: 'call-refused',
      status: 502,
      transient: true,
    });
  });
});

describe('a request', () => {
  it('keeps any text within its parameter', () => {
    const text = fc.string({ unit: 'grapheme' }).filter((id) => !/^\.{0,2}$/.test(id));
    const property = fc.property(text, (id) => {
      const { path } = buildRequest({ method: 'GET', route: '/a/:id/{id}', params: { id }, query: { id } });
      const { pathname, searchParams } = new URL(path, 'http://shop');
      expect(pathname.split('/').map(decodeURIComponent)).toEqual(['', 'a', id, id]);
      expect([...searchParams]).toEqual([['id', id]]);
    });
    fc.assert(property, { seed: 1 });
  });

  it('is not sent with a parameter that changes the route, or a header that it may not have', async () => {
    const instance = await serve(answer(200, {}));
    const shop = (await clientsOf(instance)).fromOpenApi('shop');
    for (const id of ['', '..', undefined]) {
      expect(await codeOf(shop.DELETE('/a/{id}', { params: { path: { id } } }))).toBe('call-invalid');
    }
    for (const headers of [{ Authorization: 'x' }, { 'X-Leasehold-Life': 'x' }, { note: 'a\r\nb: c' }]) {
      expect(await codeOf(shop.GET('/a', {}, { headers, fallback: () => 0 }))).toBe('call-invalid');
    }
    expect(instance.requests).toEqual([]);
  });

  it('carries the trace', async () => {
    context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
    propagation.setGlobalPropagator(new W3CTraceContextPropagator());
    onTestFinished(() => (context.disable(), propagation.disable()));
    const instance = await serve(answer(200, {}));
    const shop = (await clientsOf(instance)).fromOpenApi('shop');
    const span = { traceId: 'a'.repeat(32), spanId: 'b'.repeat(16), traceFlags: 1 };
    await context.with(trace.setSpanContext(context.active(), span), () => shop.GET('/a'));
    expect(instance.requests[0].headers.traceparent).toContain(span.traceId);
  });
});
