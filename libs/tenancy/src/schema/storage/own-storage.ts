import { quoteIdentifier } from 'leasehold/datasource';
import { mutedTenantsTable } from '../../operations/backup/muted-tenants.ts';
import type { Roles } from '../../serving/placement/databases.ts';
import { changeStorage } from '../history/changes.sql.ts';
import { ADOPTION_PROCEDURE } from './adoption.sql.ts';
import { adoptionRoutines } from './adoption/adopt.sql.ts';
import { CATALOG_TABLES } from './catalog.sql.ts';
import { JOINT_ADMISSION } from './joint-admission.sql.ts';
import { CATALOG_LIVES, RESIDENT_LIVES } from './lives.sql.ts';
import { lookupWalks } from './lookup-walks/lookup-walks.sql.ts';
import { lookupFunctions } from './lookups/lookups.sql.ts';
import { CLAIMS_TABLE, MOVES_TABLE } from './moves.sql.ts';
import { protectionProcedures } from './protection.sql.ts';
import { rowCountStorage } from './quotas.sql.ts';
import { rulePlanRoutines } from './rule-plans.sql.ts';
import { RULE_SHORTCUTS } from './rule-shortcuts.sql.ts';
import { ruleRoutines } from './rules.sql.ts';
import { SCOPE_FUNCTIONS } from './scope-functions.sql.ts';
import type { StorageMigration } from './storage-module.ts';

interface OwnMigration extends Omit<StorageMigration, 'sql'> {
  sql(roles: Roles): string;
}

/** Tenancy's own migrations. They run before those of any storage module, which may use what they make. */
export const OWN_MIGRATIONS: readonly OwnMigration[] = [
  {
    name: 'isolation',
    scope: 'database',
    sql: (roles) => `
      ${SCOPE_FUNCTIONS}
      ${protectionProcedures(roles)}
      ${ADOPTION_PROCEDURE}
      ${CLAIMS_TABLE}
      grant select on leasehold.migrations, leasehold.tenant_tables to ${quoteIdentifier(roles.system)};
      grant select, insert, update, delete on leasehold.residents, leasehold.move_claims to ${quoteIdentifier(roles.system)};
      alter default privileges grant usage on sequences to ${quoteIdentifier(roles.request)};
      alter default privileges grant all on sequences to ${quoteIdentifier(roles.system)};`,
  },
  {
    name: 'catalog',
    scope: 'home',
    sql: ({ system }) => `
      ${CATALOG_TABLES}
      ${MOVES_TABLE}
      grant select on leasehold.tenants, leasehold.catalog_revision to ${quoteIdentifier(system)};`,
  },
  { name: 'resident-lives', scope: 'database', sql: () => RESIDENT_LIVES },
  { name: 'catalog-lives', scope: 'home', sql: () => CATALOG_LIVES },
  { name: 'adoption', scope: 'database', sql: adoptionRoutines },
  { name: 'muted-tenants', scope: 'home', sql: mutedTenantsTable },
  { name: 'row-counts', scope: 'database', sql: rowCountStorage },
  { name: 'rules', scope: 'database', sql: ruleRoutines },
  { name: 'lookups', scope: 'database', sql: lookupFunctions },
  { name: 'history', scope: 'database', sql: changeStorage },
  { name: 'rule-plans', scope: 'database', sql: rulePlanRoutines },
  { name: 'lookup-walks', scope: 'database', sql: lookupWalks },
  { name: 'joint-admission', scope: 'database', sql: () => JOINT_ADMISSION },
  { name: 'rule-shortcuts', scope: 'database', sql: () => RULE_SHORTCUTS },
];
