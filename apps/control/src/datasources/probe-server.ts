import { messageOf, type Logger } from 'leasehold/core';
import { createRouter } from 'leasehold/datasource';
import { controlError } from '../errors.ts';

const OLDEST_VERSION = 150_000;

export function addressOf(url: string): string {
  const parsed = URL.parse(url);
  if (!parsed || !/^postgres(ql)?:$/.test(parsed.protocol) || !parsed.hostname) {
    throw controlError(
      'datasource-url-invalid',
      'Write the URL as postgres://user:password@host:5432/database, with special characters percent-encoded.',
    );
  }
  return `${parsed.hostname.toLowerCase()}:${parsed.port || 5432}`;
}

/** Connects once, to learn whether the URL works and whether its role could make services' roles and databases. */
export async function probeServer(url: string, logger: Logger): Promise<{ takesTenants: boolean }> {
  const router = createRouter({ datasources: { probe: { url } }, primary: 'probe', logger });
  try {
    const { rows } = await router.db.query<{ able: boolean }>(
      `select (rolsuper or (rolcreaterole and rolcreatedb)) and not pg_is_in_recovery()
              and current_setting('server_version_num')::integer >= ${OLDEST_VERSION} as able
       from pg_roles where rolname = current_user`,
    );
    return { takesTenants: rows[0]?.able === true };
  } catch (error) {
    throw controlError(
      'datasource-url-unreachable',
      `Control cannot connect to ${addressOf(url)}. Check the address, user and password. ${messageOf(error)}`,
    );
  } finally {
    await router.close();
  }
}
