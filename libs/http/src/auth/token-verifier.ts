import { decodeJwt, errors, jwtVerify, type JSONWebKeySet } from 'jose';
import { LeaseholdError, toMilliseconds, type Duration, type Logger } from 'leasehold/core';
import { httpError } from '../errors.ts';
import { createKeySource, type KeySource } from './key-source.ts';
import { toPrincipal, type ClaimNames, type Principal } from './principal.ts';
import { TokenCache } from './token-cache.ts';

export interface AuthOptions {
  /** The provider's public keys: an http(s) URL, a file's path, or the key set itself. */
  jwks: string | URL | JSONWebKeySet;
  issuer: string | string[];
  audience: string | string[];
  /** The default is every RSA, ECDSA and EdDSA algorithm. `none` and shared secrets never verify. */
  algorithms?: string[];
  claims?: ClaimNames;
  /** How often keys are loaded again, and so how long a withdrawn key still works. The default is 5 minutes. */
  refresh?: Duration;
}

const ALGORITHMS = ['RS', 'PS', 'ES'].flatMap((family) => [256, 384, 512].map((bits) => `${family}${bits}`));
/** For `nbf` only: a token is often used at once, by a server whose clock is a little behind the provider's. */
const CLOCK_SKEW_SECONDS = 30;

interface Verified {
  principal: Principal;
  expiresAt: number;
  keys: KeySource;
  keysVersion: number;
}

/** The verifier answers at once, with no promise, for a token that it has verified under the present keys. */
export function createTokenVerifier(
  given: AuthOptions | readonly AuthOptions[],
  logger: Logger,
): (token: string) => Principal | Promise<Principal> {
  const byIssuer = new Map<string | undefined, (token: string) => Promise<Verified>>();
  for (const options of [given].flat()) {
    const verify = createProvider(options, logger);
    for (const issuer of new Set([options.issuer].flat())) {
      if (byIssuer.has(issuer)) throw httpError('http-misconfigured', `Two providers have the issuer "${issuer}".`);
      byIssuer.set(issuer, verify);
    }
  }
  const cache = new TokenCache<Verified>();

  async function verifyAnew(token: string): Promise<Principal> {
    try {
      // The unverified issuer only chooses whose keys and rules apply.
      const verify = byIssuer.get(decodeJwt(token).iss);
      if (!verify) throw claimRefused('iss');
      const verified = await verify(token);
      cache.set(token, verified);
      return verified.principal;
    } catch (error) {
      throw explain(error);
    }
  }

  return (token) => {
    const known = cache.get(token);
    const holds = known && known.keysVersion === known.keys.version() && Date.now() < known.expiresAt;
    return holds ? known.principal : verifyAnew(token);
  };
}

function createProvider(options: AuthOptions, logger: Logger): (token: string) => Promise<Verified> {
  const { issuer, audience, algorithms = [...ALGORITHMS, 'EdDSA', 'Ed25519'] } = options;
  if (!options.jwks || !issuer?.length || !audience?.length) {
    throw httpError(
      'http-misconfigured',
      'auth needs jwks, issuer and audience, or tokens meant for others would pass.',
    );
  }
  const keys = createKeySource(options.jwks, toMilliseconds(options.refresh ?? '5m'), logger);
  const checks = { issuer, audience, algorithms, requiredClaims: ['exp'], clockTolerance: CLOCK_SKEW_SECONDS };
  return async (token) => {
    const keysVersion = keys.version();
    const { payload } = await jwtVerify(token, keys.getKey, checks);
    const expiresAt = (payload.exp ?? 0) * 1000;
    if (Date.now() >= expiresAt) throw expired();
    return { principal: toPrincipal(payload, options.claims), expiresAt, keys, keysVersion };
  };
}

function claimRefused(claim: string): LeaseholdError {
  return httpError('token-invalid', `The token's "${claim}" claim is missing or not accepted here.`);
}

function expired(): LeaseholdError {
  return httpError('token-expired', 'The token has expired. Get a new one.');
}

function explain(error: unknown): LeaseholdError {
  if (error instanceof LeaseholdError) return error;
  if (error instanceof errors.JWTExpired) return expired();
  if (error instanceof errors.JWTClaimValidationFailed) return claimRefused(error.claim);
  return httpError('token-invalid', 'The token is not a JWT signed with a key that this service trusts.');
}
