import { createHash, createHmac, pbkdf2 } from 'node:crypto';
import { promisify } from 'node:util';
import { messageOf } from 'leasehold/core';
import {
  createRouter,
  parseDatabaseUrl,
  quoteIdentifier,
  quoteLiteral,
  type Session,
  type DataSourceConfig,
} from 'leasehold/datasource';
import { tenancyError } from '../../errors.ts';
import { withSessionLock } from '../../serving/placement/advisory-lock.ts';
import type { Roles } from '../../serving/placement/databases.ts';
import { ensureDatabase } from './build-placement.ts';
import { openPublicSchema } from './public-schema.ts';

/** The options of `prepareDatabase`. */
export interface PrepareDatabaseOptions {
  /** Logs in as a superuser, or as a role with CREATEROLE and CREATEDB. */
  adminUrl: string;
  /** The database's name, and the start of the roles' names: up to 55 of `a-z`, `0-9`, `_` and `-`. */
  name: string;
  /** The passwords that the three roles get, in printable ASCII. Null sets none, for a role that logs in with a token. */
  passwords: {
    /** For the role that requests use, which sees one tenant at a time. */
    request: string | null;
    /** For the role that owns the tables and runs migrations. */
    owner: string | null;
    /** For the role of background work, which sees all tenants' rows. */
    system: string | null;
  };
}

const SCRAM_ITERATIONS = 4096;
const ROLE = `select oid::text, to_regrole('neon_superuser') is not null as "isNeon" from pg_roles where rolname = $1`;

/**
 * Makes the roles `<name>_request`, `<name>_owner` and `<name>_system`, and a database that no other ordinary role may
 * enter. Running it again sets the passwords and changes nothing else.
 *
 * Where the schema `public` belongs to another role, it also lets the owner into it, and makes `<name>___template`, from
 * which tenants' databases are copied.
 */
export async function prepareDatabase(options: PrepareDatabaseOptions): Promise<DataSourceConfig> {
  const { adminUrl, name, passwords } = options;
  const datasource = preparedDataSource(options);
  const router = createRouter({ datasources: { admin: { url: adminUrl } }, primary: 'admin' });
  try {
    await withSessionLock(router.db, `prepare/${name}`, async (session) => {
      const roles = await ensureRoles(session, name, passwords);
      await ensureDatabase(session, name, roles);
      await openPublicSchema(session, (database) => router.at({ datasource: 'admin', database }), name, roles);
    });
  } finally {
    await router.close();
  }
  return datasource;
}

/** Makes a database's three roles, or sets their passwords. */
export async function ensureRoles(
  session: Session,
  name: string,
  passwords: PrepareDatabaseOptions['passwords'],
): Promise<Roles> {
  const roles = rolesOf(name);
  await ensureRole(session, roles.request, passwords.request);
  await ensureRole(session, roles.system, passwords.system);
  await ensureRole(session, roles.owner, passwords.owner, 'createdb');
  // As a member, the owner may end the others' connections when it drops a tenant's database.
  await session.script(`
        grant ${quoteIdentifier(roles.request)}, ${quoteIdentifier(roles.system)} to ${quoteIdentifier(roles.owner)}`);
  const mayAct = await session.query(`select where pg_has_role($1, 'usage')`, [roles.owner]);
  if (mayAct.rowCount === 0) await session.script(`grant ${quoteIdentifier(roles.owner)} to current_user`);
  return roles;
}

/** The datasource that `prepareDatabase` gives for these options, with no connection made. */
export function preparedDataSource({ adminUrl, name, passwords }: PrepareDatabaseOptions): DataSourceConfig {
  if (!isDatabaseName(name)) {
    throw tenancyError(
      'tenancy-misconfigured',
      `${JSON.stringify(name)} cannot name a database. Use a letter, then up to 54 of a-z, 0-9, "-" and single "_".`,
    );
  }
  if (![passwords.request, passwords.owner, passwords.system].every(isUsablePassword)) {
    throw tenancyError(
      'tenancy-misconfigured',
      'prepareDatabase needs the passwords "request", "owner" and "system", each of printable ASCII characters.',
    );
  }
  const roles = rolesOf(name);
  const server = parseAdminUrl(adminUrl);
  return {
    url: server.withLogin({ user: roles.request, password: passwords.request ?? '', database: name }),
    logins: {
      owner: { user: roles.owner, password: passwords.owner ?? undefined, ...(server.pooler && { direct: true }) },
      system: { user: roles.system, password: passwords.system ?? undefined },
    },
  };
}

function parseAdminUrl(adminUrl: string) {
  try {
    return parseDatabaseUrl(adminUrl);
  } catch (error) {
    throw tenancyError('tenancy-misconfigured', `adminUrl cannot be used. ${messageOf(error)}`);
  }
}

/** Whether the names of roles and of tenants' databases can be made from it. */
export function isDatabaseName(name: string): boolean {
  return /^[a-z][a-z0-9_-]{0,54}$/.test(name) && !name.includes('__');
}

/** The names of a prepared database's three roles. */
export function rolesOf(name: string): Roles {
  return { request: `${name}_request`, owner: `${name}_owner`, system: `${name}_system` };
}

/** Clients differ in how they normalise other characters, so such a password could work in one and not another. */
function isUsablePassword(password: unknown): boolean {
  return password === null || (typeof password === 'string' && /^[ -~]+$/.test(password));
}

async function ensureRole(session: Session, role: string, password: string | null, attributes = ''): Promise<void> {
  const name = quoteIdentifier(role);
  const find = async () => (await session.query<{ oid: string; isNeon: boolean }>(ROLE, [role])).rows[0];
  await session.script(`${(await find()) ? 'alter' : 'create'} role ${name} login ${attributes}`);
  if (password === null) return;
  const { oid, isNeon } = (await find())!;
  const set = (text: string) => session.script(`alter role ${name} password ${quoteLiteral(text)}`);
  // Neon refuses a verifier only at the commit, which is too late for a transaction to try again.
  if (isNeon) return set(password);
  // The salt stays the same from run to run: a pooler holds keys that are derived from it, and could not log in.
  const salt = createHash('sha256').update(`${role}/${oid}`).digest().subarray(0, 16);
  await set(await scramVerifier(password, salt)).catch((error: unknown) => {
    if (!/plain ?text/i.test(messageOf(error))) throw error;
    return set(password);
  });
}

/** The server gets a verifier in place of the password, which its log of statements would otherwise keep. */
async function scramVerifier(password: string, salt: Buffer): Promise<string> {
  const salted = await promisify(pbkdf2)(password, salt, SCRAM_ITERATIONS, 32, 'sha256');
  const key = (label: string) => createHmac('sha256', salted).update(label).digest();
  const storedKey = createHash('sha256').update(key('Client Key')).digest('base64');
  return `SCRAM-SHA-256$${SCRAM_ITERATIONS}:${salt.toString('base64')}$${storedKey}:${key('Server Key').toString('base64')}`;
}
