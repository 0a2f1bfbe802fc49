import { errors, jwtVerify, type JSONWebKeySet } from 'jose';
import { LeaseholdError, toMilliseconds, type Duration, type Logger } from 'leasehold/core';
import { FifoMap } from 'toad-cache';
import { httpError } from '../errors.ts';
import { createKeySource } from './key-source.ts';
import { toPrincipal, type ClaimNames, type Principal } from './principal.ts';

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
const CACHED_TOKENS = 10_000;
/** For `nbf` only: a token is often used at once, by a server whose clock is a little behind the provider's. */
const CLOCK_SKEW_SECONDS = 30;

/** The verifier answers at once, with no promise, for a token that it has verified under the present keys. */
export function createTokenVerifier(
  options: AuthOptions,
  logger: Logger,
): (token: string) => Principal | Promise<Principal> {
  const { issuer, audience, algorithms = [...ALGORITHMS, 'EdDSA', 'Ed25519'] } = options;
  if (!options.jwks || !issuer?.length || !audience?.length) {
    throw httpError(
      'http-setup-invalid',
      'auth needs jwks, issuer and audience, or tokens meant for others would pass.',
    );
  }
  const keys = createKeySource(options.jwks, toMilliseconds(options.refresh ?? '5m'), logger);
  const checks = { issuer, audience, algorithms, requiredClaims: ['exp'], clockTolerance: CLOCK_SKEW_SECONDS };
  const verified = new FifoMap<{ principal: Principal; expiresAt: number; keysVersion: number }>(CACHED_TOKENS);

  async function verify(token: string, keysVersion: number): Promise<Principal> {
    const { payload } = await jwtVerify(token, keys.getKey, checks).catch((error: unknown) => {
      throw explain(error);
    });
    const expiresAt = (payload.exp ?? 0) * 1000;
    if (Date.now() >= expiresAt) throw expired();
    const principal = toPrincipal(payload, options.claims);
    verified.set(token, { principal, expiresAt, keysVersion });
    return principal;
  }

  return (token) => {
    const keysVersion = keys.version();
    const known = verified.get(token);
    return known?.keysVersion === keysVersion && Date.now() < known.expiresAt
      ? known.principal
      : verify(token, keysVersion);
  };
}

function expired(): LeaseholdError {
  return httpError('token-expired', 'The token has expired. Get a new one.');
}

function explain(error: unknown): LeaseholdError {
  if (error instanceof LeaseholdError) return error;
  if (error instanceof errors.JWTExpired) return expired();
  if (error instanceof errors.JWTClaimValidationFailed) {
    return httpError('token-invalid', `The token's "${error.claim}" claim is missing or not accepted here.`);
  }
  return httpError('token-invalid', 'The token is not a JWT signed with a key that this service trusts.');
}
