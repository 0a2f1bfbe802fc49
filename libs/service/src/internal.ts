// The private entry `#service-internal`: what control and the gateway need of this lib, and users do not.
export { KeyUses, RevocationChanges, type KeyUse } from './access/access-protocol.ts';
export { kindOf } from './access/guard-own-tokens.ts';
export {
  issuedAtOf,
  KIND_CLAIM,
  revocableAudience,
  revocationNames,
  revocationNamesOf,
  SLOT_CLAIM,
  tokenIdOf,
  tokenRevoked,
  type TokenKind,
} from './access/own-tokens.ts';
export { secretAnswers, type SecretAnswers } from './access/secret-answers.ts';
export { readTokenParties } from './config/host-config.ts';
export { readOidcProviders } from './config/oidc-config.ts';
export { readSigningKey } from './config/read-token-signer.ts';
export { tokenOfDeletedTenant } from './tenants/refuse-earlier-tokens.ts';
export { Attempts, isRepeatable, timedOut, type Failure } from './upstreams/attempts.ts';
export type { Balancer } from './upstreams/balancer.ts';
export { openBalancer } from './upstreams/open-balancer.ts';
export { HEALTH, type Upstream } from './upstreams/upstream.ts';
