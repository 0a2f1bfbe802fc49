import { messageOf, type Logger } from 'leasehold/core';
import { createRouter, parseDatabaseUrl } from 'leasehold/datasource';
import { controlError } from '../errors.ts';

const OLDEST_VERSION = 150_000;

/** Each `host:port` of the URL, separated by commas. */
export function addressOf(url: string): string {
  let problem =
    'Write the URL as postgres://user:password@host:5432/database, with special characters percent-encoded.';
  try {
    const { engine, hosts, address } = parseDatabaseUrl(url);
    if (engine === 'postgres' && hosts[0]?.host) return address;
  } catch (error) {
    problem = messageOf(error);
  }
  throw controlError('datasource-url-invalid', problem);
}

/** Lists that share a host are one server, so that standbys can be added to a URL and taken off it. */
export function isSameServer(address: string, other: string): boolean {
  return address.split(',').some((host) => other.split(',').includes(host));
}

/** Whether the role may manage the roles that services have made for a datasource. From PostgreSQL 16, CREATEROLE is not enough. */
const MANAGES_ROLES = `not exists (
  select from pg_roles made where made.rolname ~ $1 and current_setting('server_version_num')::integer >= 160000
    and not pg_has_role(made.oid, 'member with admin option'))`;

/** Matches the names that `AddedServers` gives to roles. */
const rolesFor = (name: string) =>
  `_${name
    .slice(0, 16)
    .replace(/[^a-z0-9]+/g, '_')
    .replace(/_$/, '')}_[0-9a-f]{8}_(request|owner|system)$`;

/** Connects once, to learn whether the URL works and whether its role could make services' roles and databases. */
export async function probeServer(
  name: string,
  url: string,
  logger: Logger,
): Promise<{ takesTenants: boolean; readOnly: boolean }> {
  const router = createRouter({ datasources: { probe: { url } }, primary: 'probe', logger });
  try {
    const { rows } = await router.db.query<{ able: boolean; readOnly: boolean }>(
      `select (rolsuper or (rolcreaterole and rolcreatedb)) and not pg_is_in_recovery()
              and current_setting('server_version_num')::integer >= ${OLDEST_VERSION} and ${MANAGES_ROLES} as able,
              current_setting('transaction_read_only') = 'on' as "readOnly"
       from pg_roles where rolname = current_user`,
      [rolesFor(name)],
    );
    return { takesTenants: rows[0]?.able === true, readOnly: rows[0]?.readOnly === true };
  } catch (error) {
    throw controlError(
      'datasource-url-unreachable',
      `Control cannot connect to ${addressOf(url)}. Check the address, user and password. ${messageOf(error)}`,
    );
  } finally {
    await router.close();
  }
}
