import { quoteIdentifier, type Queryable, type Session } from 'leasehold/datasource';
import { tenancyError } from '../../errors.ts';
import { refuseUnsafeRole } from '../../schema/audit/audit.ts';
import { openMigrator, type MigratorDeps } from '../../schema/migrations/database-migrator.ts';
import type { Catalog } from '../../serving/catalog/catalog.ts';
import type { Isolation, Placement } from '../../serving/catalog/tenant.ts';
import { databaseLock, withSessionLock } from '../../serving/placement/advisory-lock.ts';
import { type Databases, type Roles } from '../../serving/placement/databases.ts';
import { HALF_DROPPED } from '../../serving/placement/half-dropped.ts';
import { databaseNameOf, schemaNameOf, SHARED_SCHEMA, templateNameOf } from '../../serving/placement/names.ts';
import { copyGlobals } from '../globals/copy-globals.ts';
import { EMPTIED } from './drop-database.ts';

export interface BuildDeps extends MigratorDeps {
  readonly catalog: Catalog;
}

export async function choosePlacement(
  databases: Databases,
  id: string,
  isolation: Isolation,
  datasource: string,
): Promise<Placement> {
  // Asked in every mode, so that an unknown or unreachable datasource is refused before anything is recorded.
  const database = databases.at({ datasource });
  if (database !== databases.home) await refuseUnsafeRole(database);
  const { rows } = await database.owner.query<{ name: string }>('select current_database() as name');
  if (isolation === 'database')
    return { datasource, database: databaseNameOf(rows[0]!.name, id), schema: SHARED_SCHEMA };
  return { datasource, schema: isolation === 'schema' ? schemaNameOf(id) : SHARED_SCHEMA };
}

/** Makes a placement's database if it is missing, and runs the migrations that a database needs once. */
export async function buildDatabase(deps: MigratorDeps, placement: Placement) {
  const { datasource, database, schema } = placement;
  if (database !== undefined) {
    const roles = await deps.databases.roles(datasource);
    const { owner } = deps.databases.at({ datasource });
    await withSessionLock(owner, databaseLock(database), async (session) =>
      ensureDatabase(session, database, roles, await ownTemplate(session)),
    );
  }
  const migrator = await openMigrator(deps, deps.databases.at(placement), { only: schema });
  await migrator.migrateDatabase();
  return migrator;
}

/** The template that `prepareDatabase` made for the session's database, if it had to. A finished one is closed. */
export async function ownTemplate(db: Queryable): Promise<string | undefined> {
  const name = templateNameOf((await db.query<{ name: string }>('select current_database() as name')).rows[0]!.name);
  const sql = 'select from pg_database where datname = $1 and not datallowconn and pg_get_userbyid(datdba) = user';
  return (await db.query(sql, [name])).rowCount > 0 ? name : undefined;
}

/** Makes what a placement lacks: its database, its schema, migrations and global data. It admits no tenant yet. */
export async function buildPlacement(deps: BuildDeps, placement: Placement): Promise<void> {
  const { schema } = placement;
  const database = deps.databases.at(placement);
  const migrator = await buildDatabase(deps, placement);
  // A database that has tenants already gets every change of global data.
  if (!(await deps.catalog.occupied()).has(database.key)) await copyGlobals(deps, database);
  await migrator.ensurePlacement(schema);
  await migrator.migratePlacement(schema);
}

/**
 * Makes the database, and closes it to all roles but the three. The request role gets no temporary tables: they
 * outlive a transaction, and the connection's next tenant would find them.
 */
export async function ensureDatabase(session: Session, database: string, roles: Roles, template?: string) {
  const name = quoteIdentifier(database);
  const { rows } = await session.query<{ owner: string; broken: boolean; emptied: boolean | null }>(
    `select pg_get_userbyid(datdba) as owner, ${HALF_DROPPED} as broken, ${EMPTIED} as emptied
     from pg_database where datname = $1`,
    [database],
  );
  const [found] = rows;
  if (found && found.owner !== roles.owner) {
    throw tenancyError(
      'tenancy-misconfigured',
      `The database "${database}" exists and belongs to "${found.owner}". To hand it to Leasehold, run: ` +
        `alter database ${name} owner to ${quoteIdentifier(roles.owner)}`,
    );
  }
  if (found?.broken) await session.script(`drop database ${name}`);
  if (found?.emptied && !found.broken) await session.script(`comment on database ${name} is null`);
  const from = template ? ` template ${quoteIdentifier(template)}` : '';
  if (!found || found.broken)
    await session.script(`create database ${name} owner ${quoteIdentifier(roles.owner)}${from}`);
  await session.script(`
    revoke all on database ${name} from public;
    grant connect on database ${name} to ${quoteIdentifier(roles.request)};
    grant connect, temporary on database ${name} to ${quoteIdentifier(roles.system)};`);
}
