import { createHmac, randomBytes } from 'node:crypto';
import type { Keyring } from 'leasehold/core';

const PREFIX = 'whsec_';
/** Each one adds a signature to every delivery. */
const MAX_SECRETS = 5;

/** One of an endpoint's secrets, as it is stored. */
export interface StoredSecret {
  encrypted: string;
  /** In milliseconds since 1970. The newest has no end. */
  until?: number;
}

/** Puts a new secret before the others, none of which signs after `until`. */
export function withNewSecret(keyring: Keyring, others: readonly StoredSecret[], now: number, until: number) {
  const fresh = { encrypted: keyring.encrypt(PREFIX + randomBytes(32).toString('base64')) };
  const ending = others.map((secret) => ({ ...secret, until: Math.min(secret.until ?? until, until) }));
  return [fresh, ...ending.filter((secret) => secret.until > now)].slice(0, MAX_SECRETS);
}

/** The secrets that sign at this time. One whose key has left the keyring is left out, so that a rotation mends that. */
export function openSecrets(keyring: Keyring, secrets: readonly StoredSecret[], now: number): string[] {
  return secrets.flatMap(({ encrypted, until = Infinity }, index) => {
    try {
      return until > now ? keyring.decrypt(encrypted) : [];
    } catch (error) {
      if (index === 0) throw error;
      return [];
    }
  });
}

/** The headers of the Standard Webhooks specification. The time is the real one, which the receiver compares with its own. */
export function signedHeaders(id: string, body: string, secrets: readonly string[]): Record<string, string> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signatures = secrets.map((secret) => {
    const key = Buffer.from(secret.slice(PREFIX.length), 'base64');
    return `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.`).update(body).digest('base64')}`;
  });
  return { 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': signatures.join(' ') };
}
