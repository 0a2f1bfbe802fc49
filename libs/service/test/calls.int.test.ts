import { setTimeout as sleep } from 'node:timers/promises';
import { LeaseholdError, newId } from 'leasehold/core';
import { defineContract } from 'leasehold/http';
import { defineEvent } from 'leasehold/messaging';
import { defineService, type RunningService } from 'leasehold/service';
import { caller, currentScope, p, tenantEntity, withTenant } from 'leasehold/tenancy';
import { createTestPlatform, type TestPlatform } from 'leasehold/testing';
import Type from 'typebox';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';

const patiently = { timeout: 45_000 };
const Note = tenantEntity({
  name: 'Note',
  properties: { owner: p.text() },
  rules: { client: { read: { owner: caller.subject } }, service: { read: true } },
});
const Seen = Type.Object({ tenant: Type.String(), subject: Type.String(), owners: Type.Array(Type.String()) });
const Notes = defineContract({
  service: 'notes',
  routes: {
    look: { method: 'GET', url: '/look', schema: { response: { 200: Seen } } },
    lookAsPerson: { method: 'GET', url: '/people', schema: { response: { 200: Seen } } },
    add: { method: 'POST', url: '/notes', schema: { body: Type.Object({ owner: Type.String() }) } },
  },
});
const Asked = defineEvent({ context: 'front', name: 'asked', version: 1, schema: Type.Object({}) });

const arrivals: { id: string; deadline: number }[] = [];
const slowReads: string[] = [];
const handled: unknown[] = [];
let begun = 0;

const notesService = defineService({
  name: 'notes',
  entities: [Note],
  migrations: 'from-entities',
  setup({ app, db, tenancy }) {
    async function handler(request) {
      arrivals.push({ id: request.id, deadline: Number(request.headers['x-leasehold-deadline']) });
      const { rows } = await db.query('select owner from note order by owner');
      const { tenant, actor: subject } = currentScope()!;
      return { tenant, subject, owners: rows.map(({ owner }) => owner) };
    }
    app.route({ ...Notes.routes.look, config: { access: { roles: ['client', 'service'] } }, handler });
    app.route({ ...Notes.routes.lookAsPerson, config: { access: { roles: ['client'] } }, handler });
    app.route({
      ...Notes.routes.add,
      config: { access: { roles: ['service'] } },
      handler: ({ body }) =>
        tenancy.withoutRules({ reason: 'test' }, async () => {
          begun++;
          await db.transaction(async ({ em }) => void em.create(Note, body));
          return {};
        }),
    });
    app.get('/slow', () =>
      db.query('select pg_sleep(40)').catch((error) => (slowReads.push(error.code), Promise.reject(error))),
    );
    app.get('/who', { config: { access: 'public' } }, ({ principal }) => ({ subject: principal?.subject ?? null }));
    app.get('/refuse', () => {
      throw new LeaseholdError('out-of-ink', 'There is no ink.', { status: 409, details: { colour: 'red' } });
    });
  },
});

let notes;
let open;
let act: (request) => Promise<unknown>;
const frontService = defineService({
  name: 'front',
  entities: [],
  migrations: [],
  setup({ app, clients, messaging }) {
    notes = clients.fromContract(Notes);
    open = clients.fromOpenApi('notes');
    app.route({ method: ['GET', 'POST'], url: '/act', handler: (request) => act(request) });
    app.get('/public', { config: { access: 'public' } }, (request) => act(request));
    messaging.publishes(Asked);
    messaging.subscribe(Asked, async () => {
      const refused = await notes.look().catch((error) => error.code);
      handled.push({ refused, seen: await notes.look({}, { inTransaction: true }) });
    });
  },
});

let platform: TestPlatform;
let front: RunningService;
let callee: RunningService;
const inBoth = (work: (service: RunningService) => Promise<unknown>) => Promise.all([front, callee].map(work));
async function provision(id: string, life = newId()) {
  await inBoth(({ tenancy }) => tenancy.tenants.provision({ id, isolation: 'column', life }));
  return life;
}

beforeAll(async () => {
  platform = await createTestPlatform({ LEASEHOLD_LOG_LEVEL: 'silent' });
  [front, callee] = await Promise.all([platform.start(frontService), platform.start(notesService)]);
  await provision('acme');
  await inBoth(({ tenancy }) => tenancy.tenants.provision({ id: 'bolt', isolation: 'column' }));
  for (const owner of ['ann', 'bob']) await withTenant('acme', () => notes.add({ body: { owner } }));
});
afterAll(() => platform?.close());

async function inRequest(work: typeof act, { method = 'GET', roles = ['client'], tenant = 'acme', headers = {} } = {}) {
  act = work;
  const authorization = `Bearer ${await platform.token({ subject: 'ann', roles, tenant })}`;
  const response = await fetch(`${front.url}/act`, { method, headers: { authorization, ...headers } });
  return { status: response.status, body: await response.json() };
}

describe('a call in a request', () => {
  it("has the request's tenant, caller and id, so the callee's roles and row rules apply", async () => {
    const { body } = await inRequest(() => notes.look(), { headers: { 'x-request-id': 'first-1' } });
    expect(body).toEqual({ tenant: 'acme', subject: 'ann', owners: ['ann'] });
    expect(arrivals.at(-1)!.id).toBe('first-1');
    expect((await inRequest(() => notes.look(), { tenant: 'bolt' })).body).toMatchObject({
      tenant: 'bolt',
      owners: [],
    });
    expect(await inRequest(() => notes.look(), { roles: [] })).toMatchObject({ body: { code: 'role-required' } });
  });

  it("is the service's only where the code leaves the rules or the tenant", async () => {
    const lifted = await inRequest(() => front.tenancy.withoutRules({ reason: 'test' }, () => notes.look()));
    expect(lifted.body).toEqual({ tenant: 'acme', subject: 'ann', owners: ['ann', 'bob'] });
    const other = await inRequest(() => withTenant('bolt', () => notes.look()));
    expect(other.body).toMatchObject({ tenant: 'bolt', subject: 'front' });
  });

  it('has no token if the request has none', async () => {
    act = async () => [await open.GET('/who'), await notes.look().catch((error) => error.code)];
    expect(await (await fetch(`${front.url}/public`)).json()).toEqual([{ subject: null }, 'token-missing']);
  });

  it("raises the callee's problem with its code, status and details", async () => {
    expect(await inRequest(() => open.GET('/refuse', {}, { fallback: () => 'unused' }))).toMatchObject({
      status: 409,
      body: { code: 'out-of-ink', detail: 'There is no ink.', colour: 'red', service: 'notes' },
    });
  });

  it('must be asked for in a transaction, and in a route that a key would put in one', async () => {
    const refused = { status: 500, body: { code: 'call-in-transaction' } };
    expect(await inRequest(() => front.db.transaction(() => notes.look()))).toMatchObject(refused);
    for (const headers of [{}, { 'idempotency-key': 'k' }]) {
      expect(await inRequest(() => notes.look(), { method: 'POST', headers })).toMatchObject(refused);
      const asked = await inRequest(() => notes.look({}, { inTransaction: true }), { method: 'POST', headers });
      expect(asked.body).toMatchObject({ owners: ['ann'] });
    }
  });

  it('is refused by a client that the request makes', async () => {
    expect((await inRequest(async () => front.clients.fromContract(Notes))).body.code).toBe('call-invalid');
  });
});

describe('a deadline', () => {
  const within = (ms: number) => ({ headers: { 'x-leasehold-deadline': `${ms}` } });

  it('is passed on with what is left of it', async () => {
    await inRequest(() => sleep(100).then(() => notes.look()), within(8000));
    expect(arrivals.at(-1)!.deadline).toSatisfy((left) => left > 0 && left <= 7901);
    await inRequest(() => notes.look(), within(60_000));
    expect(arrivals.at(-1)!.deadline).toSatisfy((left) => left > 8000 && left <= 10_000);
  });

  it('that has passed starts no call, and no handler', async () => {
    const before = [arrivals.length, begun];
    const late = { status: 504, body: { code: 'deadline-passed' } };
    expect(await inRequest(() => sleep(300).then(() => notes.look()), within(250))).toMatchObject(late);
    expect(await inRequest(async () => begun++, within(0))).toMatchObject(late);
    expect([arrivals.length, begun]).toEqual(before);
  });

  it("cancels the callee's read, also while the connection stays open", async () => {
    expect((await inRequest(() => open.GET('/slow', {}, { timeout: '1s' }))).body.code).toBe('upstream-timed-out');
    await expect.poll(() => slowReads, patiently).toEqual(['request-abandoned']);
    const authorization = `Bearer ${await platform.token({ subject: 'ann', roles: [], tenant: 'acme' })}`;
    await fetch(`${callee.url}/slow`, { headers: { authorization, ...within(1000).headers } });
    expect(slowReads).toEqual(['request-abandoned', 'request-abandoned']);
  });

  it('is not waited for once the client has left', async () => {
    const leaving = new AbortController();
    const ended = Promise.withResolvers();
    act = () => {
      const call = open.GET('/slow', {}, { timeout: '1m' });
      leaving.abort();
      return call.catch(ended.resolve);
    };
    const authorization = `Bearer ${await platform.token({ subject: 'ann', roles: [], tenant: 'acme' })}`;
    await fetch(`${front.url}/act`, { headers: { authorization }, signal: leaving.signal }).catch(() => {});
    expect(await ended.promise).toMatchObject({ code: 'call-abandoned' });
  });
});

describe('a call with no token to pass on', () => {
  it("is the service's in a message handler, with the sender as its actor", async () => {
    await withTenant('acme', () => front.outbox.publish(Asked, {}), { actor: 'Zoë', correlationId: 'second-2' });
    await expect
      .poll(() => handled, patiently)
      .toEqual([{ refused: 'call-in-transaction', seen: { tenant: 'acme', subject: 'Zoë', owners: ['ann', 'bob'] } }]);
    expect(arrivals.at(-1)!.id).toBe('second-2');
  });

  it("keeps the caller that a job has named, with that caller's roles and rows", async () => {
    const as = (roles: string[]) => withTenant('acme', () => notes.look(), { caller: { subject: 'bob', roles } });
    expect(await as(['client'])).toEqual({ tenant: 'acme', subject: 'bob', owners: ['bob'] });
    await expect(as(['guest'])).rejects.toMatchObject({ code: 'role-required' });
  });

  it('reaches only routes that name the role "service", and public ones', async () => {
    const bob = { caller: { subject: 'bob', roles: ['client'] } };
    await expect(withTenant('acme', () => notes.lookAsPerson(), bob)).rejects.toMatchObject({
      code: 'token-out-of-scope',
    });
    expect(await withTenant('acme', () => open.GET('/who'), bob)).toEqual({ subject: 'service' });
  });

  it("is refused with a user's token or the gateway's", async () => {
    const behalf = Buffer.from('{"tenant":"bolt","subject":"x","roles":["service"]}').toString('base64url');
    const holders = [
      { subject: 'ann', roles: ['service'], tenant: 'acme' },
      { subject: 'gateway', roles: ['service'], operator: true },
    ];
    for (const holder of holders) {
      const headers = { authorization: `Bearer ${await platform.token(holder)}`, 'x-leasehold-on-behalf': behalf };
      expect((await callee.app.inject({ url: '/look', headers })).json().code).toBe('token-out-of-scope');
    }
  });

  it("finishes a suspended tenant's work", async () => {
    await provision('idle');
    await inBoth(({ tenancy }) => tenancy.tenants.suspend('idle'));
    expect(await withTenant('idle', () => notes.look())).toMatchObject({ tenant: 'idle' });
  });

  it.each([true, false])('never reaches the successor of a deleted tenant (its life is named: %s)', async (named) => {
    const id = `again-${named}`;
    const life = await provision(id, named ? newId() : '00000000-0000-0000-0000-000000000000');
    const asFirst = () => withTenant(id, () => notes.add({ body: { owner: 'ghost' } }), { life });
    await asFirst();
    await inBoth(({ tenancy }) => tenancy.tenants.delete(id));
    await expect(asFirst()).rejects.toMatchObject({ code: 'tenant-not-found' });
    await provision(id);
    await expect(asFirst()).rejects.toMatchObject({ code: 'call-outlived-tenant', transient: false });
    expect((await withTenant(id, () => notes.look())).owners).toEqual([]);
  });

  it('waits for a restore that the callee has yet to reach', async () => {
    const life = await provision('early');
    const call = (generation: number) => withTenant('early', () => notes.look(), { life: `${life}/${generation}` });
    await expect(call(1)).rejects.toMatchObject({ code: 'call-ahead-of-tenant', transient: true });
    expect(await call(0)).toMatchObject({ tenant: 'early' });
  });
});

it('is refused to work from before a restore', async () => {
  const life = newId();
  await inBoth(({ tenancy }) => tenancy.tenants.provision({ id: 'back', isolation: 'column', life, generation: 1 }));
  const call = (pin: string) => withTenant('back', () => notes.look(), { life: pin });
  await expect(call(`${life}/0`)).rejects.toMatchObject({ code: 'call-outlived-tenant' });
  for (const pin of [life, `${life}/1`]) expect(await call(pin)).toMatchObject({ tenant: 'back' });
});

it('names its caller to a service that keeps no tenants too', async () => {
  const setup = ({ app }) =>
    app.get('/who', { config: { access: { roles: ['client', 'service'] } } }, ({ principal }) => principal);
  await platform.start(defineService({ name: 'plain', tenants: false, setup: (context) => void setup(context) }));
  const plain = front.clients.fromOpenApi('plain');
  const seen = await withTenant('acme', () => plain.GET('/who'), { caller: { subject: 'bob', roles: ['client'] } });
  expect(seen).toMatchObject({ tenant: 'acme', subject: 'bob', roles: ['client'], operator: false, via: 'service' });
});

it('goes on with the second instance when the first stops', async () => {
  await platform.start(notesService);
  await callee.stop();
  for (let call = 0; call < 4; call++) expect((await withTenant('acme', () => notes.look())).owners).toHaveLength(2);
});
