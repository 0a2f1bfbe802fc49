const hashed = (name: string) => `hashtextextended(${name}, 0)`;

/**
 * The arguments of every advisory lock that Leasehold takes, as SQL, and made from SQL. Instances of two releases run
 * side by side, so a key never changes. A new lock is a name under a prefix of its own, hashed like those here.
 */
export const lockKeys = {
  initScripts: `hashtext('leasehold.init')`,
  /** A tenant's lifecycle, a schema or a database. */
  tenancy: (name: string) => hashed(`'leasehold/' || ${name}`),
  /** The database has this one as a function, since it takes the lock itself when it admits a transaction. */
  resident: (tenant: string, schema: string) => `leasehold.resident_lock(${tenant}, ${schema})`,
  /** Within the tenant in scope. */
  events: (name: string) => hashed(`'lh_events/' || current_setting('leasehold.tenant') || ${name}`),
  /** An application's own name, within the tenant in scope. No tenant's id has a slash. */
  application: (name: string) => hashed(`${name} || '/' || leasehold.current_tenant()`),
  /** One tenant's count of rows under a quota, in one schema. */
  quota: (schema: string, quota: string, tenant: string) =>
    hashed(`'lh_quota/' || ${schema} || '/' || ${quota} || '/' || ${tenant}`),
  /** The number of webhook endpoints of the tenant in scope. */
  webhookEndpoints: hashed(`'lh_webhooks/' || leasehold.current_tenant()`),
  relay: '1279807311, 1',
  heldMessages: (tenant: string) => `1279807312, hashtext(${tenant})`,
  provisioningQueue: hashed(`'control/provisioning'`),
  /** A text that is about to become a tenant's id or its external id. */
  tenantName: (name: string) => hashed(`'control/name/' || ${name}`),
};
