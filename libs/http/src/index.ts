/**
 * Fastify for a service: routes that are closed by default, strict validation, problem responses, OpenAPI and flow
 * protection. Each part also works alone in an existing app.
 * @example
 * ```ts
 * import { createServer, http, principalOf } from 'leasehold/http';
 *
 * const app = createServer();
 * await app.register(http, { auth: { jwks: 'keys.json', issuer: 'https://id.example.com', audience: 'shop' } });
 * app.get('/me', { config: { access: { roles: ['admin'] } } }, async (request) => principalOf(request).subject);
 * ```
 * @module
 */

export { principalOf } from './auth/authentication.ts';
export type { Access } from './auth/authorization.ts';
export type { Principal } from './auth/principal.ts';
export { createTokenSigner, generateSigningKey, type TokenRequest, type TokenSigner } from './auth/token-signer.ts';
export type { AuthOptions } from './auth/auth-options.ts';
export { createServer, type Server, type ServerOptions } from './create-server.ts';
export { defineContract, type Contract, type ContractRoute } from './define-contract.ts';
export type { Enter, Filter, FilterPlacement, Filters } from './filters/filter.ts';
export { http, type HttpOptions } from './http-plugin.ts';
export { openapi, type OpenApiOptions } from './openapi/openapi-plugin.ts';
export { Problem } from './problems/problem.ts';
export { sendProblem } from './problems/send-problem.ts';
export { invalidRequest } from './validation/invalid-request.ts';
export { strictValidation } from './validation/strict-validation.ts';
export { CalendarDate, Instant, Money, PathId, TimeSpan, Uuid } from './validation/value-schemas.ts';
export type { Bucket, BucketStore, Shortage } from './flow/bucket-store.ts';
export { flowProtection, type FlowProtectionOptions } from './flow/flow-protection.ts';
export { FlowRules } from './flow/flow-rules.ts';
export { createValkeyStore, type ValkeyStoreOptions } from './flow/valkey-store.ts';
export { whenClosed } from './when-closed.ts';
export { isExactNumber } from '#core-internal';
export { parseJson } from './validation/parse-json.ts';
