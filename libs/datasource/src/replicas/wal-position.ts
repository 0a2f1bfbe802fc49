import type { Connection } from '../engine/engine.ts';
import type { Lease } from '../datasource/lease.ts';

/** Kept by connection, not by datasource: a replica that restarts may begin behind where it had been. */
const replayed = new WeakMap<Connection, bigint>();

/** Reads a WAL position as a number of bytes. It is -1 where the server has none. */
export async function readPosition(lease: Lease, call: string): Promise<bigint> {
  const [result] = await lease.send([{ sql: `select coalesce(pg_catalog.${call}() - '0/0', -1) as bytes` }]);
  return BigInt(result!.rows[0]!.bytes as string);
}

export async function hasReplayed(lease: Lease, position: bigint): Promise<boolean> {
  const known = replayed.get(lease.connection);
  if (known !== undefined && known >= position) return true;
  const current = await readPosition(lease, 'pg_last_wal_replay_lsn');
  replayed.set(lease.connection, current);
  return current >= position;
}
