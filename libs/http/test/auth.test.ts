import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SignJWT, UnsecuredJWT, type JWTPayload } from 'jose';
import { createServer, createTokenSigner, generateSigningKey, http, type Server } from 'leasehold/http';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { asTenant, auth, bearer, key, names, open, signer, testApp } from './support.ts';

afterEach(() => void vi.useRealTimers());

const ann = { subject: 'ann', roles: ['admin'], tenant: 'acme' };
const claims = { sub: 'ann', iss: names.issuer, aud: names.audience, exp: 2 ** 32 };
const signClaims = (changes: JWTPayload) =>
  new SignJWT({ ...claims, ...changes }).setProtectedHeader({ alg: 'ES256' }).sign({ ...key.privateJwk });

async function closedApp(options?: Parameters<typeof testApp>[0]) {
  return (await testApp(options)).get('/', async ({ principal }) => principal);
}

async function outcome(app: Server, token: string) {
  return (await app.inject({ url: '/', headers: bearer(token) })).json<{ code?: string }>().code ?? 'ok';
}

function advance(milliseconds: number) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + milliseconds });
}

describe('routes', () => {
  it('are closed unless public', async () => {
    const app = await closedApp();
    app.get('/open', open, async ({ principal }) => principal?.subject ?? 'nobody');
    const refused = await app.inject('/');
    expect(refused.json()).toMatchObject({ status: 401, code: 'token-missing' });
    expect(refused.headers['www-authenticate']).toBe('Bearer');
    expect((await app.inject({ url: '/open', headers: bearer('stale') })).body).toBe('nobody');
    expect((await app.inject({ url: '/open', headers: await asTenant('acme') })).body).toBe('ann');
  });

  it('stay closed when authentication is replaced by a filter that finds nobody', async () => {
    const app = await closedApp();
    app.filters.replace('authentication', () => {});
    expect(await outcome(app, await signer.sign(ann))).toBe('token-missing');
  });

  it('check the operator flag and the roles', async () => {
    const app = await testApp();
    app.get('/', { config: { access: { operator: true, roles: ['a', 'b'] } } }, async () => ({}));
    expect(await outcome(app, await signer.sign({ ...ann, roles: ['a', 'operator'] }))).toBe('operator-required');
    expect(await outcome(app, await signer.sign({ subject: 'o', roles: ['c'], operator: true }))).toBe('role-required');
    expect(await outcome(app, await signer.sign({ subject: 'o', roles: ['b'], operator: true }))).toBe('ok');
  });

  it('that an app had before the plugin are closed too, and a misspelt rule there admits nobody', async () => {
    const app = createServer();
    onTestFinished(() => app.close());
    app.get('/early', async () => ({}));
    app.get('/misspelt', { config: { access: { role: ['owner'] } as object } }, async () => ({}));
    await app.register(http, { auth });
    expect((await app.inject('/early')).statusCode).toBe(401);
    expect((await app.inject({ url: '/misspelt', headers: await asTenant('acme') })).statusCode).toBe(500);
  });

  it('cannot be declared with a misspelt rule', async () => {
    const app = await testApp();
    expect(() => app.get('/', { config: { access: { role: ['a'] } as object } }, () => '')).toThrow('config.access');
  });
});

describe('tokens', () => {
  it.each<[string, () => string | Promise<string>]>([
    ['another issuer', () => signClaims({ iss: 'other' })],
    ['another audience', () => signClaims({ aud: 'other' })],
    ['no expiry', () => signClaims({ exp: undefined })],
    ['no subject', () => signClaims({ sub: undefined })],
    ['a start in the future', () => signClaims({ nbf: 2 ** 32 - 1 })],
    ['two tenants', () => signClaims({ tenant: ['a', 'b'] })],
    ['a tenant and the operator flag', () => signClaims({ tenant: 'a', operator: true })],
    ['no signature', () => new UnsecuredJWT(claims).encode()],
    ['a shared secret', () => new SignJWT(claims).setProtectedHeader({ alg: 'HS256' }).sign(Buffer.alloc(32))],
    ['a foreign key', () => createTokenSigner({ ...generateSigningKey(), ...names }).sign(ann)],
    ['no structure', () => 'a.b.c'],
  ])('are refused with %s', async (_name, make) => {
    expect(await outcome(await closedApp(), await make())).toBe('token-invalid');
  });

  it('expire even when cached', async () => {
    const app = await closedApp();
    const token = await signer.sign({ ...ann, expiresIn: '1m' });
    expect([await outcome(app, token), await outcome(app, token)]).toEqual(['ok', 'ok']);
    advance(60_000);
    expect(await outcome(app, token)).toBe('token-expired');
  });

  it("are read by a provider's own claim names", async () => {
    const app = await closedApp({ claims: { roles: 'realm.roles', tenant: 'https://x.test/org' } });
    const token = await signClaims({ realm: { roles: ['admin'] }, 'https://x.test/org': 42 });
    const response = await app.inject({ url: '/', headers: { authorization: `bearer  ${token}` } });
    expect(response.json()).toMatchObject({ ...ann, tenant: '42', operator: false });
  });
});

describe('several providers', () => {
  it('each answer for their own issuer alone, and one can be barred from making operators', async () => {
    const other = { issuer: 'https://users.test', audience: 'app' };
    const { privateJwk, jwks } = generateSigningKey();
    const app = createServer();
    onTestFinished(() => app.close());
    await app.register(http, { auth: [auth, { ...other, jwks, claims: { operator: false } }] });
    app.get('/', ({ principal }) => ({ operator: principal?.operator }));
    const answerTo = async (from: typeof signer) => {
      const headers = bearer(await from.sign({ subject: 'ann', roles: [], operator: true }));
      return (await app.inject({ url: '/', headers })).json();
    };
    expect(await answerTo(signer)).toEqual({ operator: true });
    expect(await answerTo(createTokenSigner({ privateJwk, ...other }))).toEqual({ operator: false });
    expect(await answerTo(createTokenSigner({ privateJwk, ...names }))).toMatchObject({ code: 'token-invalid' });
    await expect(createServer().register(http, { auth: [auth, auth] })).rejects.toThrow(/Two providers/);
  });
});

describe('keys', () => {
  it('follow a rotation, outlive an outage, and are not fetched for every unknown key', async () => {
    let published: object | undefined;
    let fetches = 0;
    const provider = createServer().get('/', async (_request, reply) => {
      fetches++;
      return published ?? reply.code(503).send();
    });
    onTestFinished(() => provider.close());
    const app = await closedApp({ jwks: await provider.listen({ host: '127.0.0.1', port: 0 }) });
    const next = generateSigningKey();
    const oldToken = await signer.sign(ann);
    const newToken = await createTokenSigner({ ...next, ...names }).sign(ann);

    advance(0);
    expect(await outcome(app, oldToken)).toBe('signing-keys-unavailable');
    published = key.jwks;
    advance(2000);
    expect(await outcome(app, oldToken)).toBe('ok');
    for (let i = 0; i < 5; i++) expect(await outcome(app, newToken)).toBe('token-invalid');
    expect(fetches).toBe(2);

    published = { keys: [...key.jwks.keys, ...next.jwks.keys] };
    advance(2000);
    expect([await outcome(app, newToken), await outcome(app, oldToken)]).toEqual(['ok', 'ok']);

    published = next.jwks;
    advance(600_000);
    await expect.poll(() => outcome(app, oldToken), { timeout: 10_000 }).toBe('token-invalid');

    published = undefined;
    advance(600_000);
    expect([await outcome(app, oldToken), await outcome(app, newToken)]).toEqual(['token-invalid', 'ok']);
  });

  it('are read from a file, with or without a byte-order mark', async () => {
    const folder = await mkdtemp(join(tmpdir(), 'leasehold-jwks-'));
    onTestFinished(() => rm(folder, { recursive: true }));
    await writeFile(join(folder, 'jwks.json'), `\ufeff${JSON.stringify(signer.jwks)}`);
    expect(await outcome(await closedApp({ jwks: join(folder, 'jwks.json') }), await signer.sign(ann))).toBe('ok');
    expect(signer.jwks.keys[0]).not.toHaveProperty('d');
  });
});
