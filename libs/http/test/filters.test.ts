import { AsyncLocalStorage } from 'node:async_hooks';
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import type { Enter } from 'leasehold/http';
import { expect, it } from 'vitest';
import { asTenant, open, testApp } from './support.ts';

it('runs filters in the listed order, with ties in insertion order', async () => {
  const app = await testApp();
  const ran: string[] = [];
  const add = (name: string, place = {}) => app.filters.add({ name, run: () => void ran.push(name), ...place });
  add('last');
  add('a1', { after: 'tenant' });
  add('a2', { after: 'tenant' });
  add('b1', { before: 'tenant' });
  add('b2', { before: 'tenant' });
  add('at', { at: 'tenant' });
  add('nested', { after: 'a1' });
  app.filters.replace('tenant', async () => void ran.push('tenant'));
  app.get('/', open, async () => 'ok');
  await app.inject('/');

  const middle = ['b1', 'b2', 'tenant', 'at', 'a1', 'nested', 'a2'];
  expect(ran).toEqual([...middle, 'last']);
  expect(app.filters.list().join(' ')).toBe(
    `request-id authentication ${middle.join(' ')} rate-limit authorization datasource last`,
  );
});

it('refuses an unknown anchor, a taken name and two places', async () => {
  const { filters } = await testApp();
  const run = () => {};
  expect(() => filters.add({ name: 'x', run, after: 'tennant' })).toThrow('Did you mean "tenant"?');
  expect(() => filters.replace('nothing', run)).toThrow('The chain is: request-id');
  expect(() => filters.add({ name: 'tenant', run })).toThrow('exists');
  expect(() => filters.add({ name: 'x', run, before: 'tenant', after: 'tenant' })).toThrow('only one');
});

it('keeps each scope through a slow body, and out of the next request on the connection', async () => {
  const app = await testApp();
  const scope = new AsyncLocalStorage<string>();
  app.filters.replace('tenant', async ({ principal }): Promise<Enter | void> => {
    if (principal) return (rest) => scope.run(principal.tenant!, rest);
  });
  app.post('/', open, async () => scope.getStore() ?? 'none');
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  async function* slowly() {
    for (const part of ['{"a"', ':1', '}']) yield Buffer.from(await setImmediate(part));
  }
  const call = async (tenant: string) => {
    const headers = { 'content-type': 'application/json', ...(tenant === 'none' ? {} : await asTenant(tenant)) };
    return (await fetch(url, { method: 'POST', headers, body: Readable.from(slowly()), duplex: 'half' })).text();
  };
  const tenants = Array.from({ length: 12 }, (_, n) => `t${n}`);
  for (const round of [tenants, tenants.map(() => 'none')]) expect(await Promise.all(round.map(call))).toEqual(round);
});

it('stops at a filter that answers, throws or rejects with nothing', async () => {
  const app = await testApp();
  let handled = 0;
  app.addHook('onSend', async () => void (await setImmediate()));
  app.filters.add({
    name: 'gate',
    run: ({ url }, reply) => {
      if (url === '/answer') return reply.code(202).send('early');
      if (url === '/throw') throw new Error('no');
      return Promise.reject(undefined);
    },
  });
  app.get('/:how', open, async () => ++handled);
  const responses = await Promise.all(['/answer', '/throw', '/reject'].map((url) => app.inject(url)));
  expect(responses.map(({ statusCode }) => statusCode)).toEqual([202, 500, 500]);
  expect(handled).toBe(0);
});

it("keeps a caller's plain request id, and replaces any other", async () => {
  const app = await testApp();
  const idFor = async (id: string) =>
    (await app.inject({ url: '/', headers: { 'x-request-id': id } })).headers['x-request-id'];
  expect(await idFor('job-17')).toBe('job-17');
  expect(await idFor('"<b>')).toMatch(/^[\da-f-]{36}$/);
});
