import { mapConcurrent } from 'leasehold/core';
import { quoteIdentifier, quoteLiteral } from 'leasehold/datasource';
import { queryOnce } from '../servers/query-once.ts';

/** Drops the roles whose names begin with `<prefix>_`, and the databases that they own. */
export async function dropPrepared(adminUrl: string, prefix: string): Promise<void> {
  const ours = (column: string) => `starts_with(${column}, ${quoteLiteral(`${prefix}_`)})`;
  const names = async (sql: string) =>
    (await queryOnce<{ name: string }>(adminUrl, sql)).map(({ name }) => quoteIdentifier(name));
  const databases = await names(`select datname as name from pg_database where ${ours('pg_get_userbyid(datdba)')}`);
  // Side by side, the drops share the checkpoint that each waits for.
  await mapConcurrent(databases, 8, (name) => queryOnce(adminUrl, `drop database if exists ${name} with (force)`));
  const roles = await names(`select rolname as name from pg_roles where ${ours('rolname')}`);
  if (roles.length > 0) await queryOnce(adminUrl, `drop role if exists ${roles.join(', ')}`);
}
