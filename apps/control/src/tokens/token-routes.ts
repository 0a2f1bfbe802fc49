import { toMilliseconds } from 'leasehold/core';
import type { Server, TokenSigner } from 'leasehold/http';
import Type from 'typebox';
import type { AuditLog } from '../audit/audit-log.ts';
import { controlError } from '../errors.ts';
import { Closed, operators } from '../route-conventions.ts';
import type { TenantTable } from '../tenants/tenant-table.ts';

const DEFAULT_LIFETIME = '12h';
const LONGEST_LIFETIME = '366d';

interface Parts {
  signer: TokenSigner;
  tenantTable: TenantTable;
  audit: AuditLog;
}

export function tokenRoutes(app: Server, { signer, tenantTable, audit }: Parts): void {
  const schema = {
    tags: ['tenants'],
    operationId: 'createToken',
    summary: "Sign a token for one of a tenant's users",
    params: Type.Object({ id: Type.String() }),
    body: Closed({
      subject: Type.String({ minLength: 1, maxLength: 255 }),
      roles: Type.Array(Type.String({ minLength: 1, maxLength: 63 }), { maxItems: 50 }),
      expiresIn: Type.Optional(Type.String({ description: `Such as 15m or 30d. The default is ${DEFAULT_LIFETIME}.` })),
      reason: Type.Optional(Type.String({ maxLength: 500, description: 'Why, for the audit log.' })),
    }),
    response: { 201: Type.Object({ token: Type.String() }) },
  };
  // Idempotency would store the answer, and a token must not be stored.
  const config = { ...operators, idempotent: false };

  app.post('/tenants/:id/tokens', { config, schema }, async ({ params: { id }, body }, reply) => {
    const { subject, roles, reason, expiresIn = DEFAULT_LIFETIME } = body;
    const lifetime = toMilliseconds(expiresIn);
    if (lifetime < 1000 || lifetime > toMilliseconds(LONGEST_LIFETIME)) {
      throw controlError('token-lifetime-invalid', `Give expiresIn a value from 1s to ${LONGEST_LIFETIME}.`);
    }
    await tenantTable.get(id);
    await audit.record('token.create', `tenant/${id}`, { subject, roles, expiresIn, reason });
    reply.code(201).header('cache-control', 'no-store');
    return { token: await signer.sign({ tenant: id, subject, roles, expiresIn }) };
  });

  app.get('/.well-known/jwks.json', { config: { access: 'public' }, schema: { hide: true } }, () => signer.jwks);
}
