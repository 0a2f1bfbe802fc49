import type { ServiceContext } from 'leasehold/service';
import { ApiKeys } from './access/api-keys.ts';
import { Gate } from './access/gate.ts';
import { Invitations } from './access/invitations.ts';
import { Issuer } from './access/issuer.ts';
import { Members } from './access/members.ts';
import { membershipRoutes } from './access/membership-routes.ts';
import { Memberships } from './access/memberships.ts';
import { personReader } from './access/people.ts';
import { RevocationFeed } from './access/revocation-feed.ts';
import { controlSecretAnswers, separateIdempotencyKeys } from './access/secret-answers.ts';
import { tenantAccessRoutes } from './access/tenant-access-routes.ts';
import { AccessWithdrawn } from './access/withdrawal.ts';
import { Withdrawals } from './access/withdrawals.ts';
import type { AuditLog } from './audit/audit-log.ts';
import type { Revision } from './state/revision.ts';
import type { TenantTable } from './tenants/tenant-table.ts';
import { revocationRoutes } from './tokens/revocation-routes.ts';
import { tokenRoutes } from './tokens/token-routes.ts';
import { Tokens } from './tokens/tokens.ts';

interface Parts extends Pick<ServiceContext, 'app' | 'db' | 'messaging' | 'settings' | 'environment'> {
  revision: Revision;
  tenantTable: TenantTable;
  audit: AuditLog;
}

/** Adds members, invitations, API keys, tokens and revocations to control. */
export function serveAccess(parts: Parts) {
  const { app, db, messaging, environment } = parts;
  const issuer = new Issuer(db, environment);
  const secrets = controlSecretAnswers(environment);
  const feed = new RevocationFeed(db);
  const shared = { ...parts, issuer, withdrawals: new Withdrawals(parts) };
  const gate = new Gate(shared);
  const members = new Members({ ...shared, gate });
  const invitations = new Invitations({ ...shared, gate, members });
  const apiKeys = new ApiKeys({ ...shared, gate });
  const tokens = new Tokens({ ...shared, apiKeys });

  messaging.publishes(AccessWithdrawn);
  separateIdempotencyKeys(app);
  tenantAccessRoutes(app, { gate, members, invitations, apiKeys, secrets });
  membershipRoutes(app, { memberships: new Memberships(shared), invitations, personOf: personReader(environment) });
  tokenRoutes(app, { issuer, tokens, secrets });
  revocationRoutes(app, { tokens, apiKeys, withdrawals: shared.withdrawals, feed });

  async function removeExpired(): Promise<void> {
    for (const part of [feed, invitations, apiKeys, tokens]) await part.removeExpired();
  }
  return { members, revocations: feed, removeExpired };
}
