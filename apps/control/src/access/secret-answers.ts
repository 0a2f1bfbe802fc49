import { createHmac } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import { createKeyring } from 'leasehold/core';
import type { Server } from 'leasehold/http';
import { controlProtocol, type Environment } from 'leasehold/service';
import { readSigningKey, secretAnswers } from '#service-internal';
import { hashOf } from './grants.ts';

export type { SecretAnswers } from '#service-internal';

/** The seal's key comes from the signing key, whose holder could make any such secret anyway. */
export function controlSecretAnswers(environment: Environment) {
  const derived = createHmac('sha256', readSigningKey(environment).d ?? '').update('leasehold answers');
  return secretAnswers(createKeyring(derived.digest('base64url')));
}

/** All of control's requests run as one tenant, where two customers' "ann" would get each other's stored answers. */
export function separateIdempotencyKeys(app: Server): void {
  app.addHook('preHandler', async ({ principal, headers }: FastifyRequest) => {
    const key = headers['idempotency-key'];
    // What is too short or too long stays so, and is refused.
    if (!principal || principal.operator || typeof key !== 'string' || key === '' || key.length > 255) return;
    const { iss, [controlProtocol.lifeClaim]: life } = principal.claims;
    headers['idempotency-key'] = hashOf(JSON.stringify([iss, principal.tenant, life, key])).toString('hex');
  });
}
