import { createHash } from 'node:crypto';
import { deserialize } from 'node:v8';
import { createKeyring, messageOf, type Keyring, type Logger } from 'leasehold/core';
import { prepared, type Database, type Transaction } from 'leasehold/datasource';
import type { KeyStore, PersonKeys } from '../erasure/person-keys.ts';
import type { SnapshotPolicy } from './define-decider.ts';
import { serializeExactly } from './serialize-exactly.ts';

interface Snapshot {
  state: unknown;
  version: number;
  /** The keys of everyone whose personal data went into the state. */
  keys: PersonKeys;
}

const NOT_PLAIN =
  'No snapshot was saved, because the state holds a function or an instance of a class. Keep it plain data.';

const LOAD = prepared(`
  select version, key_ids as "keyIds", state from lh_snapshots
  where stream = $1 and stream_id = $2 and name = $3 and state_version = $4 and version <= $5`);

const SAVE = prepared(`
  insert into lh_snapshots (stream, stream_id, name, state_version, version, key_ids, state)
  values ($1, $2, $3, $4, $5, $6, $7)
  on conflict (tenant_id, stream, stream_id, name) do update
  set (state_version, version, key_ids, state) = ($4, $5, $6, $7)`);

export type Snapshots = ReturnType<typeof createSnapshots>;

export function createSnapshots(db: Database, store: KeyStore, logger: Logger) {
  return {
    /** The snapshot, if there is one up to version `to` that can still be used. */
    async load(policy: SnapshotPolicy, stream: string, streamId: string, to: number) {
      const values = [stream, streamId, policy.name, policy.version, to];
      const [row] = (await db.query<{ version: number; keyIds: string[]; state: string }>(LOAD, values)).rows;
      if (!row) return undefined;
      const keys = await store.load(row.keyIds);
      if (keys.size < row.keyIds.length) return undefined;
      try {
        const text = jointKeyring(keys)?.decrypt(row.state) ?? row.state;
        return { state: deserialize(Buffer.from(text, 'base64')) as unknown, version: row.version, keys };
      } catch (error) {
        logger.warn({ stream, streamId, reason: messageOf(error) }, 'An unreadable snapshot was ignored.');
        return undefined;
      }
    },
    save(tx: Transaction, policy: SnapshotPolicy, stream: string, streamId: string, snapshot: Snapshot): void {
      const { state, version, keys } = snapshot;
      const text = serializeExactly(state)?.toString('base64');
      if (text === undefined) return logger.warn({ snapshot: policy.name }, NOT_PLAIN);
      const stored = jointKeyring(keys)?.encrypt(text) ?? text;
      tx.defer(SAVE, [stream, streamId, policy.name, policy.version, version, [...keys.keys()], stored]);
    },
  };
}

/** Made from all the people's keys, so that forgetting any one of them makes every copy of the snapshot unreadable. */
function jointKeyring(keys: PersonKeys): Keyring | undefined {
  if (keys.size === 0) return undefined;
  const secrets = [...keys.values()].map(({ secret }) => secret).sort();
  return createKeyring(createHash('sha256').update(secrets.join()).digest('base64url'));
}
