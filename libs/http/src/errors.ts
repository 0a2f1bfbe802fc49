import { defineErrors } from 'leasehold/core';

const outage = { status: 503, transient: true };

export const httpError = defineErrors({
  'request-invalid': { status: 400, meaning: 'A body, query string, path or header breaks the rules of its route.' },
  'request-malformed': { status: 400, meaning: 'The request is not well-formed HTTP, or its URL cannot be decoded.' },
  'json-invalid': { status: 400, meaning: 'The body is not JSON in a Unicode encoding.' },
  'token-missing': { status: 401, meaning: 'The route is not public, and the request has no bearer token.' },
  'token-invalid': { status: 401, meaning: "The token's signature, issuer, audience, algorithm or claims are wrong." },
  'token-expired': { status: 401, meaning: 'The token has expired.' },
  'role-required': { status: 403, meaning: 'The token has none of the roles that the route asks for.' },
  'operator-required': { status: 403, meaning: "The route is for operators, and the token is not an operator's." },
  'route-not-found': { status: 404, meaning: 'No route has this path.' },
  'method-not-allowed': { status: 405, meaning: 'The path is served, but only with the methods in `Allow`.' },
  'request-timed-out': { status: 408, meaning: 'The client took too long to send its request.' },
  'body-too-large': { status: 413, meaning: "The body is over the route's limit." },
  'answer-too-large': { status: 413, meaning: 'A query gave more bytes than one request may hold.' },
  'path-too-long': { status: 414, meaning: 'A path parameter is over the length limit.' },
  'media-type-unsupported': { status: 415, meaning: 'The route does not read this Content-Type or Content-Encoding.' },
  'headers-too-large': { status: 431, meaning: 'The URL and the headers together are over the limit.' },
  'request-refused': { status: 400, meaning: 'A Fastify plugin refused the request; the status is its own.' },
  'internal-error': { meaning: "An unexpected failure. The service's log has the cause, under the request id." },
  'signing-keys-unavailable': { ...outage, meaning: 'The JWKS could not be loaded.' },
  'caller-denied': { status: 403, meaning: 'An allow or deny list refuses this address, tenant or subject.' },
  'rate-limited': { status: 429, transient: true, meaning: 'A rate limit is used up; see Retry-After.' },
  'concurrency-limited': { status: 429, transient: true, meaning: 'The tenant has too many requests under way.' },
  'bytes-limited': { status: 429, transient: true, meaning: 'The tenant has its share of the bytes in flight.' },
  'circuit-open': { ...outage, meaning: 'Too many recent calls failed or were slow.' },
  'server-overloaded': { ...outage, meaning: 'The event loop is behind, or the budget of bytes in flight is used up.' },
  'deadline-passed': {
    status: 504,
    transient: true,
    meaning: 'The sender had stopped waiting, so the work was not begun.',
  },
  'rate-store-unavailable': {
    ...outage,
    meaning: 'The shared store of rate limits is down, and it is set to refuse meanwhile.',
  },
  'http-misconfigured': { meaning: 'A route, filter, key, rule or option was declared wrongly.' },
});

/** The codes of leasehold/crud that any route can end in, when the database or the ORM refuses its work. */
export const ROW_ERRORS = {
  'query-invalid': { status: 400, meaning: 'A filter, sort, selection or paging parameter is wrong or past a limit.' },
  'cursor-invalid': { status: 400, meaning: 'A cursor is damaged, or belongs to another sort order.' },
  'query-timed-out': { status: 503, meaning: "A statement ran past the datasource's time-out, and was undone." },
  'row-invalid': { status: 400, meaning: 'A field of a row is unknown, missing, read-only or has a wrong value.' },
  'row-not-found': { status: 404, meaning: "The row does not exist, or lies outside the caller's rules or row scope." },
  'row-forbidden': { status: 403, meaning: "The entity's rules do not let the caller make this write." },
  'row-duplicate': { status: 409, meaning: 'Another row has the same unique value.' },
  'row-referenced': { status: 409, meaning: 'Other rows still refer to this one.' },
  'row-version-stale': { status: 409, meaning: 'The `version` in the body is no longer that of the row.' },
  'row-contended': { status: 409, meaning: 'Two writes waited for each other, and this one gave way. Send it again.' },
};
