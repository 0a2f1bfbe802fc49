import Fastify, { type FastifyInstance } from 'fastify';
import { crudStorage } from 'leasehold/crud';
import { createTokenSigner, flowProtection, generateSigningKey, http, openapi } from 'leasehold/http';
import type { TokenRequest } from 'leasehold/http';
import { tenantScope, withTenant, type Tenancy } from 'leasehold/tenancy';
import { createTestTenancy, type TestTenancyOptions } from 'leasehold/testing';
import { follow } from './follow.ts';

const NAMES = { issuer: 'test', audience: 'test' };
const FLOW = { concurrency: 4, maxEventLoopDelay: '1m' };

type Who = Partial<TokenRequest> & { lastId?: string; query?: string; at?: string };

/** An instance that listens, and a second tenancy on the same databases, which makes the writes. */
export async function serveLive(
  options: TestTenancyOptions,
  setUp: (app: FastifyInstance, tenancy: Tenancy) => Promise<unknown>,
) {
  const test = await createTestTenancy({ storage: [crudStorage], ...options });
  const { privateJwk, jwks } = generateSigningKey();
  const signer = createTokenSigner({ privateJwk, ...NAMES });
  const apps: FastifyInstance[] = [];

  async function listen(tenancy: Tenancy) {
    const app = Fastify();
    apps.push(app);
    await app.register(http, { auth: { jwks, ...NAMES } });
    await app.register(flowProtection, { rules: () => FLOW });
    await app.register(openapi, { title: 'Test', version: '1' });
    await app.register(tenantScope, { tenancy });
    await setUp(app, tenancy);
    return { app, url: await app.listen({ host: '127.0.0.1', port: 0 }) };
  }
  const { tenancy: other } = await test.open();
  const { app, url } = await listen(test.tenancy);
  const token = (role: string, who: Who = {}) => signer.sign({ subject: role, roles: [role], tenant: 'acme', ...who });
  const asAdmin = <T>(tenant: string, work: () => Promise<T>) =>
    withTenant(tenant, work, { caller: { subject: 'writer', roles: ['admin'] } });

  return {
    ...test,
    ...{ app, url, other, listen, token, asAdmin },
    /** Follows the group that has the role's name. */
    follow: async (role: string, who: Who = {}) =>
      follow(`${who.at ?? url}/${role}/changes${who.query ?? ''}`, await token(role, who), who.lastId),
    sql: (text: string, tenant = 'acme') => asAdmin(tenant, () => other.db.query(text)),
    async close() {
      for (const each of apps) await each.close();
      await test.close();
    },
  };
}

export type Live = Awaited<ReturnType<typeof serveLive>>;
