import { createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject } from 'node:crypto';
import { SignJWT, type JSONWebKeySet, type JWK } from 'jose';
import { newId, toMilliseconds, type Duration } from 'leasehold/core';
import { httpError } from '../errors.ts';

export interface TokenRequest {
  subject: string;
  roles: readonly string[];
  tenant?: string;
  operator?: boolean;
  /** The default is one hour. */
  expiresIn?: Duration;
  /** Further claims. They cannot replace those that the signer sets. */
  claims?: Record<string, unknown>;
}

export interface TokenSigner {
  sign(request: TokenRequest): Promise<string>;
  /** The public key, for those who verify. */
  readonly jwks: JSONWebKeySet;
}

/** A new ES256 key. Keep `privateJwk` secret, and publish `jwks`. */
export function generateSigningKey(): { privateJwk: JWK; jwks: JSONWebKeySet } {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const privateJwk = { ...privateKey.export({ format: 'jwk' }), kid: newId(), alg: 'ES256' };
  return { privateJwk, jwks: publicKeys(privateKey, privateJwk) };
}

export function createTokenSigner(options: { privateJwk: JWK; issuer: string; audience: string }): TokenSigner {
  const { privateJwk, issuer, audience } = options;
  const { alg, kid } = privateJwk;
  if (!alg || !privateJwk.d) {
    throw httpError(
      'http-misconfigured',
      'privateJwk must be a private key with "alg", as generateSigningKey() makes.',
    );
  }
  const key = createPrivateKey({ key: { ...privateJwk }, format: 'jwk' });
  return {
    jwks: publicKeys(key, privateJwk),
    async sign({ subject, roles, tenant, operator, expiresIn = '1h', claims }) {
      if (operator && tenant !== undefined) {
        throw httpError('http-misconfigured', "A token is an operator's or a tenant's. Leave out one of the two.");
      }
      return new SignJWT({ ...claims, roles, tenant, operator: operator || undefined })
        .setProtectedHeader({ alg, kid, typ: 'JWT' })
        .setSubject(subject)
        .setIssuer(issuer)
        .setAudience(audience)
        .setIssuedAt()
        .setExpirationTime(Math.floor((Date.now() + toMilliseconds(expiresIn)) / 1000))
        .sign(key);
    },
  };
}

function publicKeys(privateKey: KeyObject, { kid, alg }: JWK): JSONWebKeySet {
  return { keys: [{ ...createPublicKey(privateKey).export({ format: 'jwk' }), kid, alg, use: 'sig' }] };
}
