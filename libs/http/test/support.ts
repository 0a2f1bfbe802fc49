import { createServer, createTokenSigner, generateSigningKey, http, type Server } from 'leasehold/http';
import { onTestFinished } from 'vitest';

export const names = { issuer: 'https://issuer.test', audience: 'api' };
export const key = generateSigningKey();
export const signer = createTokenSigner({ privateJwk: key.privateJwk, ...names });
export const auth = { jwks: key.jwks, ...names };
export const open = { config: { access: 'public' } } as const;

export function bearer(token: string) {
  return { authorization: `Bearer ${token}` };
}

export async function asTenant(tenant: string, roles = ['admin']) {
  return bearer(await signer.sign({ subject: 'ann', roles, tenant }));
}

/** A server with the `http` plugin, closed when the test ends. */
export async function testApp(options: Partial<Parameters<typeof http>[1]['auth']> = {}): Promise<Server> {
  const app = createServer();
  onTestFinished(() => app.close());
  await app.register(http, { auth: { ...auth, ...options } });
  return app;
}
