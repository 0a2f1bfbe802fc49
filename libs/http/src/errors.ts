import { defineErrors } from 'leasehold/core';

export const httpError = defineErrors({
  'request-invalid': { status: 400, meaning: 'A body, query string, path or header breaks the rules of its route.' },
  'request-malformed': { status: 400, meaning: 'The request is not well-formed HTTP, or its URL cannot be decoded.' },
  'json-invalid': { status: 400, meaning: 'The body is not JSON in a Unicode encoding.' },
  'token-missing': { status: 401, meaning: 'The route is not public, and the request has no bearer token.' },
  'token-invalid': { status: 401, meaning: "The token's signature, issuer, audience, algorithm or claims are wrong." },
  'token-expired': { status: 401, meaning: 'The token has expired.' },
  'role-required': { status: 403, meaning: 'The token has none of the roles that the route asks for.' },
  'operator-required': { status: 403, meaning: "The route is for operators, and the token is not an operator's." },
  'route-not-found': { status: 404, meaning: 'No route has this method and path.' },
  'request-timed-out': { status: 408, meaning: 'The client took too long to send its request.' },
  'body-too-large': { status: 413, meaning: "The body is over the route's limit." },
  'path-too-long': { status: 414, meaning: 'A path parameter is over the length limit.' },
  'media-type-unsupported': { status: 415, meaning: 'The route does not read this Content-Type or Content-Encoding.' },
  'headers-too-large': { status: 431, meaning: 'The URL and the headers together are over the limit.' },
  'request-refused': { status: 400, meaning: 'A Fastify plugin refused the request; the status is its own.' },
  'internal-error': { meaning: "An unexpected failure. The service's log has the cause, under the request id." },
  'signing-keys-unavailable': { status: 503, transient: true, meaning: 'The JWKS could not be loaded.' },
  'http-setup-invalid': { meaning: 'A route, filter, key or option was declared wrongly.' },
});
