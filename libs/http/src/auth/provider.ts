import { decodeJwt, jwtVerify, type JWTVerifyResult } from 'jose';
import { toMilliseconds, type Logger } from 'leasehold/core';
import { httpError } from '../errors.ts';
import type { AuthOptions } from './auth-options.ts';
import { ANY_DIRECTORY, isHttpUrl } from './discovery.ts';
import { createKeySource, type KeySource } from './key-source.ts';
import { toPrincipal, type IssuerRules, type Principal } from './principal.ts';
import { claimRefused, recipientCheck } from './recipient.ts';

export interface Verified extends Pick<AuthOptions, 'matchTenant' | 'vet'> {
  principal: Principal;
  expiresAt: number;
  keys: KeySource;
  keysVersion: number;
  /** Reads the principal of a token that this issuer's checks have passed before. */
  readAgain: (token: string) => Principal;
}

export type Verify = (token: string) => Promise<Verified>;

const ALGORITHMS = ['RS', 'PS', 'ES'].flatMap((family) => [256, 384, 512].map((bits) => `${family}${bits}`));
/** For `nbf` only: a token is often used at once, by a server whose clock is a little behind the provider's. */
const CLOCK_SKEW_SECONDS = 30;
const GUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

export function expired(): Error {
  return httpError('token-expired', 'The token has expired. Get a new one.');
}

/** How the tokens of each of a provider's issuers are verified. */
export function verifiersOf(options: AuthOptions, logger: Logger): [issuer: string, verify: Verify][] {
  const { matchTenant, vet, algorithms = [...ALGORITHMS, 'EdDSA', 'Ed25519'] } = options;
  const jwks = options.jwks || undefined;
  const issuers = [...new Set([options.issuer ?? []].flat())];
  if (issuers.length === 0 || !issuers.every((issuer) => issuer && (jwks ?? isHttpUrl(issuer)))) {
    throw httpError('http-misconfigured', 'auth needs an issuer, and jwks too unless the issuer is a URL.');
  }
  const checkRecipient = recipientCheck(options);
  const checks = { algorithms, requiredClaims: ['exp'], clockTolerance: CLOCK_SKEW_SECONDS };
  const keysOf = (issuer: string) => createKeySource({ issuer, jwks }, toMilliseconds(options.refresh ?? '5m'), logger);
  const shared = jwks && keysOf(issuers[0]!);

  return issuers.map((issuer) => {
    const keys = shared || keysOf(issuer);
    const rules = claimRulesOf(issuer, options);
    const readAgain = (token: string) => toPrincipal(decodeJwt(token), rules);
    const verify: Verify = async (token) => {
      const keysVersion = keys.version();
      const result = await jwtVerify(token, keys.getKey, checks);
      const { payload } = result;
      if (!(issuer.includes(ANY_DIRECTORY) ? isOfItsDirectory(issuer, result, keys) : payload.iss === issuer)) {
        throw claimRefused('iss');
      }
      checkRecipient(payload);
      const expiresAt = (payload.exp ?? 0) * 1000;
      if (Date.now() >= expiresAt) throw expired();
      return { principal: toPrincipal(payload, rules), expiresAt, keys, keysVersion, readAgain, matchTenant, vet };
    };
    return [issuer, verify];
  });
}

/** A customer who runs an issuer can put anything into its tokens, so they decide no tenant, operator or platform role. */
function claimRulesOf(issuer: string, options: AuthOptions): IssuerRules {
  const { claims = {}, operators = {}, tenant } = options;
  const several = claims.tenant !== undefined || options.matchTenant !== undefined;
  const perDirectory = issuer.includes(ANY_DIRECTORY);
  if (tenant === undefined && !perDirectory) return { claims, operators, several };
  if (claims.operator || Object.keys(operators).length > 0) {
    throw httpError('http-misconfigured', `"${issuer}" speaks for a customer, so it cannot name operators.`);
  }
  if (tenant === '') throw httpError('http-misconfigured', `The tenant that "${issuer}" is bound to is empty.`);
  if (perDirectory && (tenant !== undefined || (claims.tenant ?? 'tid') !== 'tid')) {
    throw httpError('http-misconfigured', `The tenant of a token from "${issuer}" is its claim tid, and nothing else.`);
  }
  return {
    tenant,
    several,
    ofCustomer: true,
    claims: { ...claims, operator: false, ...(perDirectory && { tenant: 'tid' }) },
  };
}

/** Entra publishes all directories' keys together, and says in each key for which issuer it signs. */
function isOfItsDirectory(template: string, { payload, protectedHeader }: JWTVerifyResult, keys: KeySource): boolean {
  const { tid, iss } = payload;
  const { kid } = protectedHeader;
  if (typeof tid !== 'string' || !GUID.test(tid) || kid === undefined) return false;
  const signsFor = keys.published().flatMap((key) => (key.kid === kid && 'issuer' in key ? [String(key.issuer)] : []));
  return [template, ...signsFor].every((issuer) => issuer.replace(ANY_DIRECTORY, tid) === iss);
}
