import { defineErrors } from 'leasehold/core';

export const tenancyError = defineErrors({
  'tenant-missing': { meaning: 'Tenant data was used with no tenant in scope.' },
  'tenant-required': { status: 403, meaning: 'The request names no tenant, and its route needs one.' },
  'tenant-id-invalid': { status: 400, meaning: 'A tenant id breaks the rules for ids.' },
  'isolation-invalid': { status: 400, meaning: 'An isolation is not column, schema or database.' },
  'tenant-unknown': { status: 404, meaning: 'The catalog has no such tenant.' },
  'tenant-suspended': { status: 403, meaning: 'The tenant is suspended.' },
  'tenant-mismatch': { status: 403, meaning: 'The request names a tenant that its token does not grant.' },
  'tenant-not-ready': { status: 409, meaning: "The tenant's storage is not complete, or is being deleted." },
  'tenant-conflict': { status: 409, meaning: 'The tenant exists with another isolation or source.' },
  'tenant-unavailable': {
    status: 503,
    transient: true,
    meaning: "The tenant's placement does not admit work at the moment.",
  },
  'access-reason-required': { status: 400, meaning: 'Cross-tenant work gave no reason.' },
  'tenancy-misconfigured': { meaning: 'An option of tenancy, or a source that it uses, is wrong.' },
  'tenancy-not-migrated': { meaning: 'The home database lacks migrations that this code needs.' },
  'entity-invalid': { meaning: 'An entity is unknown, or is declared in a way that cannot be isolated.' },
  'migration-invalid': { meaning: 'A migration is misnamed, repeated or cannot be loaded.' },
  'migration-failed': { meaning: 'A migration failed in one placement or more.' },
  'globals-not-copied': { meaning: 'A change to global data did not reach every database.' },
  'isolation-unsafe': { meaning: 'The audit found a role, table, view, key or grant that defeats isolation.' },
});
