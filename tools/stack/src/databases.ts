import { messageOf } from 'leasehold/core';
import { prepareDatabase } from 'leasehold/tenancy';
import pg from 'pg';
import type { Keys } from './data-folder/load-keys.ts';
import { stackError } from './errors.ts';

export interface DatabaseUrls {
  request: string;
  owner: string;
  system: string;
}

const ROLES = ['request', 'owner', 'system'] as const;

const forEachRole = (value: (role: keyof DatabaseUrls) => string) =>
  Object.fromEntries(ROLES.map((role) => [role, value(role)])) as Record<keyof DatabaseUrls, string>;

export function checkPostgresUrl(url: string, setting: string): void {
  if (/^postgres(ql)?:\/\/[^/]/.test(url) && URL.canParse(url)) return;
  throw stackError('stack-option-invalid', `${setting} must look like postgres://user:password@host:5432/database.`);
}

/** How each of a service's roles logs in to its home database on the server at `serverUrl`. */
export function homeUrls(serverUrl: string, service: string, keys: Keys): DatabaseUrls {
  const name = service.replaceAll('-', '_');
  return forEachRole((role) => {
    const url = new URL(serverUrl);
    for (const override of ['user', 'password', 'dbname']) url.searchParams.delete(override);
    const username = `${name}_${role}`;
    return Object.assign(url, { username, password: keys.passwordOf(username), pathname: name }).href;
  });
}

export function databaseVariables(urls: DatabaseUrls, keys: Keys): Record<string, string> {
  return {
    LEASEHOLD_DATABASE_URL: urls.request,
    LEASEHOLD_DATABASE_OWNER_URL: urls.owner,
    LEASEHOLD_DATABASE_SYSTEM_URL: urls.system,
    LEASEHOLD_SECRET_KEYS: keys.secretKeys,
  };
}

/** Makes the database and the three roles of `urls`, where they are missing, and returns the database's name. */
export async function prepareHome(adminUrl: string, urls: DatabaseUrls): Promise<string> {
  const name = new URL(urls.request).pathname.slice(1);
  const passwords = forEachRole((role) => {
    const { username, password } = new URL(urls[role]);
    if (username === `${name}_${role}`) return decodeURIComponent(password);
    throw stackError('stack-option-invalid', `The ${role} role of the database "${name}" must be "${name}_${role}".`);
  });
  await prepareDatabase({ adminUrl, name, passwords }).catch((cause: unknown) => {
    throw stackError(
      'stack-server-unusable',
      `The database ${name} could not be prepared on ${new URL(adminUrl).host}: ${messageOf(cause)}\nA server in LEASEHOLD_POSTGRES_URL must be reachable, and its user needs CREATEDB and CREATEROLE.`,
      { cause },
    );
  });
  return name;
}

/** Drops the roles whose names start with `prefix`, and their databases, those of tenants included. */
export async function dropDatabases(adminUrl: string, prefix: string): Promise<void> {
  const client = new pg.Client(adminUrl).on('error', () => {});
  await client.connect();
  try {
    const { rows } = await client.query<{ statement: string }>(
      `select 1 as turn, format('drop database %I with (force)', datname) as statement
         from pg_database where starts_with(pg_get_userbyid(datdba), $1)
       union all
       select 2, format('drop role %I', rolname) from pg_roles where starts_with(rolname, $1)
       order by turn`,
      [prefix],
    );
    for (const { statement } of rows) await client.query(statement);
  } finally {
    await client.end();
  }
}
