import { defineErrors } from 'leasehold/core';

export const serviceError = defineErrors({
  'environment-invalid': { meaning: 'An environment variable is missing or has a value that cannot be used.' },
  'service-invalid': { meaning: 'A service definition is malformed, or a module does not export one.' },
  'service-port-taken': { meaning: 'Another process listens on the port that the service was given.' },
  'setting-definition-invalid': { meaning: 'A setting has a malformed name, or a default that its schema refuses.' },
  'setting-undeclared': { meaning: 'A service reads a setting that its definition does not list.' },
  'feature-disabled': { status: 403, meaning: 'The route needs a feature that is not switched on for the tenant.' },
  'token-of-deleted-tenant': { status: 401, meaning: 'The token is older than the tenant that now has its id.' },
  'token-revoked': { status: 401, meaning: 'The token or API key was revoked, or its member was removed or changed.' },
  'token-out-of-scope': { status: 403, meaning: 'This kind of token is not for this route.' },
  'restore-under-way': { status: 503, transient: true, meaning: 'A step of a restore has not ended yet.' },
  'restore-incomplete': { meaning: 'A restore was told to open a tenant that it has not loaded.' },
  'schedule-invalid': { meaning: 'A schedule is declared with an option that cannot be used.' },
  'schedule-not-found': { status: 404, meaning: 'The service has no such schedule, or not for tenants.' },
  'schedule-resting': { status: 409, meaning: 'A schedule cannot be run for a suspended tenant or a muted copy.' },
  'schedule-elsewhere': { status: 503, transient: true, meaning: 'Only other instances have the schedule.' },
  'upstream-failed': {
    status: 502,
    transient: true,
    meaning: 'The connection to a service broke after the request was sent. It may have been applied.',
  },
  'upstream-unavailable': {
    status: 503,
    transient: true,
    meaning: 'No instance of the service could be reached. The request was not sent.',
  },
  'upstream-timed-out': {
    status: 504,
    transient: true,
    meaning: 'The service did not answer in time. The request may have been applied.',
  },
  'gateway-address-invalid': { meaning: "A service's address is not a scheme, a host and a port." },
  'control-unavailable': { status: 503, transient: true, meaning: 'The control service did not answer as expected.' },
});
