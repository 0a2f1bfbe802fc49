import { mapConcurrent, messageOf, type Logger } from 'leasehold/core';
import { tenancyError } from '../../errors.ts';
import type { Catalog } from '../../serving/catalog/catalog.ts';
import type { TenantColumn } from '../../serving/catalog/tenant-column.ts';
import { isServed } from '../../serving/catalog/tenant.ts';
import type { DatabaseHandle } from '../../serving/placement/databases.ts';
import { groupByPlacement } from '../../serving/placement/physical-databases.ts';
import { SHARED_SCHEMA } from '../../serving/placement/names.ts';
import type { SchemaModel } from '../ddl/schema-model.ts';
import type { MigratorDeps } from '../migrations/database-migrator.ts';
import { readLedger } from '../migrations/ledger.ts';
import { notInExtension } from '../sql/sql-fragments.ts';
import type { Checks, Finding } from './finding.ts';
import { INDEX_CHECKS } from './index-checks.ts';
import { missingRules } from './missing-rules.ts';
import { missingTriggers } from './missing-triggers.ts';
import { driftFrom } from './placement-drift.ts';
import { PORTABILITY_CHECKS } from './portability-checks.ts';
import { readCatalogs } from './read-catalogs.ts';
import { RELATION_CHECKS } from './relation-checks.ts';
import { ROLE_CHECKS } from './role-checks.ts';

/** $1 lists the schemas to leave out, and $2 is the tenant column's name. */
const COMMON_TABLES = `
  own_roles as (
    select oid, rolname from pg_roles
    where rolname = current_user or (pg_has_role(oid, 'member') and current_setting('is_superuser') = 'off')),
  schemas as (
    select oid, nspname from pg_namespace
    where nspname !~ '^pg_' and nspname <> 'information_schema' and nspname <> all ($1::name[]) and $2::text is not null),
  relations as materialized (
    select c.oid, relname, nspname, relkind, relowner, reloptions, relispartition, relrowsecurity, relforcerowsecurity,
      format('%I.%I', nspname, relname) as name,
      has_any_column_privilege(c.oid, 'select, insert, update') or has_table_privilege(c.oid, 'delete') as reachable
    from pg_class c join schemas s on s.oid = c.relnamespace
    where relkind in ('r', 'p', 'f', 'v', 'm')
      and ${notInExtension('pg_class', 'c.oid')}),
  protected as materialized (
    select r.*, a.attnum, a.attname
    from relations r join pg_policy p on p.polrelid = r.oid and p.polname = 'lh_tenant'
    join lateral (
      select refobjsubid from pg_depend where classid = 'pg_policy'::regclass and objid = p.oid and refobjsubid > 0 limit 1
    ) d on true
    join pg_attribute a on a.attrelid = r.oid and a.attnum = d.refobjsubid)`;

const MAX_FINDINGS_IN_MESSAGE = 10;

/** The option `audit` of `createTenancy`. */
export interface AuditOptions {
  /** Findings that you have judged harmless. They are left out of the audit, and do not stop a start. */
  accept?: readonly {
    /** The finding's `check`. */
    check: string;
    /** Its `object`, with or without the schema. Without, it is accepted in every schema. */
    object: string;
  }[];
}

interface AuditDeps extends MigratorDeps {
  readonly catalog: Catalog;
  readonly tenantColumn: TenantColumn;
  readonly model: SchemaModel;
  readonly logger: Logger;
}

/** Every schema of every database, and a rehearsal of new placements. A database that cannot be reached is a finding. */
export async function auditAll(deps: AuditDeps, options: AuditOptions, rehearse: () => Promise<Finding[]>) {
  const driftIn = await driftFrom(deps);
  const groups = groupByPlacement(deps.databases, await deps.catalog.list());
  const found = await mapConcurrent([...groups.values()], 4, ({ database, schemas }) =>
    driftIn(database, [...schemas.keys()])
      .then(async (drift) => [
        ...(await auditDatabase(deps, database, [], options, [PORTABILITY_CHECKS, INDEX_CHECKS])),
        ...notAccepted([...drift, ...(await missingObjects(deps.model, database, [...schemas.keys()]))], options),
      ])
      .catch(notAudited(deps, database, 'error')),
  );
  return [...found.flat(), ...notAccepted(await rehearse(), options)];
}

/**
 * The form for start-up, whose cost does not grow with the tenants. All placements run the same migrations, so it
 * takes each datasource's own database with one tenant's schema as a sample.
 */
export async function refuseIfUnsafe(deps: AuditDeps, options: AuditOptions): Promise<void> {
  const { databases, catalog, logger } = deps;
  const tenants = await catalog.list();
  const datasources = new Set([databases.home, ...tenants.filter(isServed)].map(({ datasource }) => datasource));
  const found = await mapConcurrent([...datasources], 4, (datasource) => {
    const database = databases.at({ datasource });
    const own = tenants.filter((tenant) => tenant.datasource === datasource && tenant.isolation === 'schema');
    const sample = own.find(isServed);
    const skipped = own.filter((tenant) => tenant !== sample).map(({ schema }) => schema);
    return auditDatabase(deps, database, skipped, options).catch(notAudited(deps, database, 'warning'));
  });
  found.push(notAccepted(await missingAtHome(deps), options));
  for (const finding of found.flat()) if (finding.severity === 'warning') logger.warn(finding, 'Isolation audit');
  refuse(found.flat());
}

async function missingObjects(...where: Parameters<typeof missingRules>): Promise<Finding[]> {
  return [...(await missingRules(...where)), ...(await missingTriggers(...where))];
}

/** A database that a later release has migrated has that release's rules, and this one must still start on it. */
async function missingAtHome({ model, plan, databases: { home } }: AuditDeps): Promise<Finding[]> {
  const findings = await missingObjects(model, home, [SHARED_SCHEMA]);
  if (findings.length === 0) return [];
  const applied = (await readLedger(home.system, [SHARED_SCHEMA])).get(SHARED_SCHEMA)?.keys() ?? [];
  const isAhead = [...applied].some((name) => !name.includes('/') && !plan.steps.some((step) => step.name === name));
  return isAhead ? findings.map((finding) => ({ ...finding, severity: 'warning' })) : findings;
}

/** For a database that may have no catalog yet: a wrong role is named before it has made any table. */
export async function refuseUnsafeRole(database: DatabaseHandle): Promise<void> {
  refuse(await checkRequestRole(database));
}

export function checkRequestRole(database: DatabaseHandle): Promise<Finding[]> {
  return runChecks(database, [{ error: { 'role-privileged': ROLE_CHECKS.error['role-privileged'] } }]);
}

function refuse(findings: readonly Finding[]): void {
  const errors = findings
    .filter(({ severity }) => severity === 'error')
    .map((each) => `- ${each.object} in "${each.database}" (${each.check}): ${each.problem} Fix: ${each.fix}`);
  if (errors.length === 0) return;
  const lines = errors.slice(0, MAX_FINDINGS_IN_MESSAGE);
  throw tenancyError(
    'isolation-unsafe',
    `Tenants would not be kept apart. \`leasehold doctor\` lists all faults; ${errors.length} found here:\n${lines.join('\n')}`,
  );
}

async function auditDatabase(
  { tenantColumn }: Pick<AuditDeps, 'tenantColumn'>,
  database: DatabaseHandle,
  skipped: string[],
  options: AuditOptions,
  further: Checks[] = [],
): Promise<Finding[]> {
  const checks = [ROLE_CHECKS, RELATION_CHECKS, ...further];
  const findings = notAccepted(await runChecks(database, checks, skipped, tenantColumn.name), options);
  // Such a role holds every privilege on everything, and the other findings would bury the one that matters.
  const superuser = findings.filter((each) => each.check === 'role-privileged' && each.problem.includes('SUPERUSER'));
  return superuser.length > 0 ? superuser : findings;
}

async function runChecks(database: DatabaseHandle, checks: Checks[], skipped: string[] = [], tenantColumn = '') {
  const rows = await readCatalogs<Omit<Finding, 'database'>>(database, queryOf(checks), [skipped, tenantColumn]);
  return rows.map((row): Finding => ({ ...row, database: database.key }));
}

/** One query for the checks, for the request role. It takes the schemas to leave out, and the tenant column's name. */
export function queryOf(checks: readonly Checks[]): string {
  const selectsOf = ([severity, queries]: [string, Record<string, string>]) =>
    Object.entries(queries).map(
      ([name, sql]) => `select '${severity}' as severity, '${name}' as check, * from (${sql}) f (object, problem, fix)`,
    );
  const selects = checks.flatMap((each) => Object.entries(each).flatMap(selectsOf));
  return `with ${COMMON_TABLES} ${selects.join(' union all ')} order by 1, 3, 2`;
}

/** Leaves out what the user has judged harmless. */
function notAccepted(findings: readonly Finding[], { accept = [] }: AuditOptions): Finding[] {
  const isAccepted = ({ check, object }: Finding) =>
    accept.some((each) => each.check === check && [object, object.replace(/^[^.]*\./, '')].includes(each.object));
  return findings.filter((finding) => !isAccepted(finding));
}

/** Makes a finding of a database's failure, unless it is the home database. */
function notAudited({ databases }: MigratorDeps, database: DatabaseHandle, severity: Finding['severity']) {
  return (error: unknown): Finding[] => {
    if (database === databases.home) throw error;
    const [problem, fix] = [`It could not be audited: ${messageOf(error)}`, 'Bring it back, and audit again.'];
    return [{ severity, check: 'not-audited', database: database.key, object: database.key, problem, fix }];
  };
}
