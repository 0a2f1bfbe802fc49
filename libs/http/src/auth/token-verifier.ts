import { hash } from 'node:crypto';
import { decodeJwt, errors } from 'jose';
import { LeaseholdError, type Logger } from 'leasehold/core';
import { httpError } from '../errors.ts';
import type { AuthOptions } from './auth-options.ts';
import { ANY_DIRECTORY } from './discovery.ts';
import { expired, verifiersOf, type Verified, type Verify } from './provider.ts';
import { claimRefused } from './recipient.ts';
import { TokenCache } from './token-cache.ts';

/** Each takes about 250 bytes, where a whole token with its principal takes 1,600. */
const MAX_DIGESTS = 150_000;

const digestOf = (token: string) => hash('sha256', token, 'base64');

/** The verifier answers at once, with no promise, for a token that it has verified under the present keys. */
export function createTokenVerifier(
  given: AuthOptions | readonly AuthOptions[],
  logger: Logger,
): (token: string) => Verified | Promise<Verified> {
  const byIssuer = new Map<string, Verify>();
  for (const [issuer, verify] of [given].flat().flatMap((options) => verifiersOf(options, logger))) {
    if (byIssuer.has(issuer)) throw httpError('http-misconfigured', `Two providers have the issuer "${issuer}".`);
    byIssuer.set(issuer, verify);
  }
  const cache = new TokenCache<Verified>();
  // A token that finds no room there is still spared the check of its signature, which is most of the cost.
  const digests = new TokenCache<Omit<Verified, 'principal'>>(MAX_DIGESTS * digestOf('').length);

  /** The unverified claims only choose whose keys and rules apply. */
  function verifierOf(token: string): Verify {
    const { iss, tid } = decodeJwt(token);
    if (typeof iss !== 'string') throw claimRefused('iss');
    const verify = byIssuer.get(iss) ?? (typeof tid === 'string' && byIssuer.get(iss.replace(tid, ANY_DIRECTORY)));
    if (verify) return verify;
    const isNear = byIssuer.has(iss.endsWith('/') ? iss.slice(0, -1) : `${iss}/`);
    throw claimRefused('iss', isNear ? ' It differs from a configured issuer by the slash at its end.' : '');
  }

  async function verifyAnew(token: string): Promise<Verified> {
    try {
      const verified = await verifierOf(token)(token);
      const { principal: _, ...checked } = verified;
      cache.set(token, verified);
      digests.set(digestOf(token), checked);
      return verified;
    } catch (error) {
      throw explain(error);
    }
  }

  return (token) => {
    const known = cache.get(token);
    if (known && holds(known)) return known;
    const checked = digests.get(digestOf(token));
    if (!checked || !holds(checked)) return verifyAnew(token);
    const verified = { ...checked, principal: checked.readAgain(token) };
    cache.set(token, verified);
    return verified;
  };
}

function holds({ keys, keysVersion, expiresAt }: Omit<Verified, 'principal'>): boolean {
  return keysVersion === keys.version() && Date.now() < expiresAt;
}

function explain(error: unknown): Error {
  if (error instanceof LeaseholdError) return error;
  if (error instanceof errors.JWTExpired) return expired();
  if (error instanceof errors.JWTClaimValidationFailed) return claimRefused(error.claim);
  return httpError('token-invalid', 'The token is not a JWT signed with a key that this service trusts.');
}
