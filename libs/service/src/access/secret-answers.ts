import type { FastifyReply } from 'fastify';
import type { Keyring } from 'leasehold/core';

/** Keeps the secrets in answers from being stored. */
export type SecretAnswers = ReturnType<typeof secretAnswers>;

/** `Idempotency-Key` stores an answer, and a secret must not be stored. So a handler seals it, and a hook opens it on its way out. */
export function secretAnswers(keyring: Keyring) {
  return {
    seal: (secret: string) => keyring.encrypt(secret),
    /** A route's `onSend` hook. */
    open:
      (field: string) =>
      async (_request: unknown, reply: Pick<FastifyReply, 'statusCode' | 'raw'>, payload: unknown) => {
        if (reply.statusCode >= 300) return payload;
        reply.raw.setHeader('cache-control', 'no-store');
        const answer = JSON.parse(String(payload)) as Record<string, string>;
        return JSON.stringify({ ...answer, [field]: keyring.decrypt(answer[field]!) });
      },
  };
}
