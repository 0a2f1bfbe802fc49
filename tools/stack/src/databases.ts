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

/** Makes a service's home database and its three roles, where they are missing. */
export async function prepareHome(adminUrl: string, name: string, keys: Keys): Promise<DatabaseUrls> {
  if (!/^postgres(ql)?:\/\//.test(adminUrl) || !URL.canParse(adminUrl)) {
    throw stackError(
      'stack-option-invalid',
      'LEASEHOLD_POSTGRES_URL must look like postgres://user:password@host:5432/postgres.',
    );
  }
  const passwords = {
    request: keys.passwordOf(`${name}_request`),
    owner: keys.passwordOf(`${name}_owner`),
    system: keys.passwordOf(`${name}_system`),
  };
  const { url } = await prepareDatabase({ adminUrl, name, passwords }).catch((cause: unknown) => {
    throw stackError(
      'stack-server-unusable',
      `The database ${name} could not be prepared on ${new URL(adminUrl).host}: ${messageOf(cause)}\nA server in LEASEHOLD_POSTGRES_URL must be reachable, and its user needs CREATEDB and CREATEROLE.`,
      { cause },
    );
  });
  const urlAs = (role: keyof DatabaseUrls) =>
    Object.assign(new URL(url), { username: `${name}_${role}`, password: passwords[role] }).href;
  return { request: urlAs('request'), owner: urlAs('owner'), system: urlAs('system') };
}

/** Drops the roles whose names start with `prefix`, and their databases, those of tenants included. */
export async function dropDatabases(adminUrl: string, prefix: string): Promise<void> {
  const client = new pg.Client(adminUrl);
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
