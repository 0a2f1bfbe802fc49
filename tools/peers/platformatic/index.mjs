import { createPublicKey } from 'node:crypto';
import { create } from '@platformatic/db';

/** Platformatic DB with its own authorization, which adds the token's tenant to each query. It has no policies. */
export async function serve({ port, url, jwk, connections }) {
  const ownRows = { checks: { tenantId: 'tenant' } };
  const server = await create(import.meta.dirname, {
    server: { hostname: '127.0.0.1', port, logger: { level: 'error' } },
    db: { connectionString: url, poolSize: connections, graphql: false, openapi: true, events: false },
    authorization: {
      jwt: {
        secret: { public: createPublicKey({ key: jwk, format: 'jwk' }).export({ type: 'spki', format: 'pem' }) },
        verify: { cache: 10_000 },
      },
      roleKey: 'roles',
      rules: [
        {
          role: 'admin',
          entity: 'item',
          find: ownRows,
          save: ownRows,
          delete: false,
          defaults: { tenantId: 'tenant', createdBy: 'sub', updatedBy: 'sub' },
        },
      ],
    },
  });
  await server.start({ listen: true });
}
