import { defineErrors } from 'leasehold/core';

export const gatewayError = defineErrors({
  'gateway-request-invalid': { status: 400, meaning: 'The path has dot segments, or a header cannot be passed on.' },
  'gateway-route-not-found': { status: 404, meaning: 'No route and no service of the gateway has this path.' },
  'gateway-body-too-large': { status: 413, meaning: "The body is over the gateway's limit." },
  'cors-origin-refused': { status: 403, meaning: 'A preflight came from an origin that the gateway does not allow.' },
  'console-not-built': { status: 404, meaning: "The web console's files are missing." },
  'sign-in-refused': { status: 400, meaning: "The identity provider refused the console's code or refresh token." },
  'sign-in-unavailable': { status: 503, transient: true, meaning: "The console's identity provider did not answer." },
});
