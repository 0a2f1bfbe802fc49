import Fastify from 'fastify';
import { crud } from 'leasehold/crud';
import { generateSigningKey, http } from 'leasehold/http';
import { p, tenantEntity } from 'leasehold/tenancy';
import { createTestTenancy } from 'leasehold/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { modelsOf } from '../src/model/define-model.ts';

const Note = tenantEntity({ name: 'Note', properties: { text: p.text() } });

test('a server starts even if reading the catalog takes longer than Fastify lets a hook take', async () => {
  const { tenancy, close } = await createTestTenancy({ entities: [Note] });
  onTestFinished(close);
  const inspect = vi.spyOn(modelsOf(tenancy), 'inspect').mockReturnValue(new Promise(() => {}));
  const app = Fastify({ pluginTimeout: 2000 });
  onTestFinished(() => app.close());
  await app.register(http, { auth: { jwks: generateSigningKey().jwks, issuer: 'test', audience: 'test' } });
  await app.register(crud, { tenancy, prefix: '/admin', roles: ['admin'], models: [Note] });
  await app.ready();
  expect(inspect).toHaveBeenCalledOnce();
});
