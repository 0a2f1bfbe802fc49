import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import { createKeyring, messageOf, type Keyring } from 'leasehold/core';
import { prepared, type Transaction } from 'leasehold/datasource';
import { loadKeys, type PersonKeys } from '../erasure/person-keys.ts';
import type { Runtime } from '../runtime.ts';
import type { StreamPosition } from '../streams/recorded-event.ts';
import type { SnapshotPolicy } from './define-decider.ts';

export interface Snapshot<State> {
  state: State;
  version: number;
  /** The keys of everyone whose personal data went into the state. */
  keys: PersonKeys;
}

const LOAD = prepared(`
  select version, key_ids as "keyIds", state from lh_snapshots
  where stream = $1 and stream_id = $2 and name = $3 and state_version = $4 and version <= $5`);

const SAVE = prepared(`
  insert into lh_snapshots (stream, stream_id, name, state_version, version, key_ids, state)
  values ($1, $2, $3, $4, $5, $6, $7)
  on conflict (tenant_id, stream, stream_id, name) do update
  set (state_version, version, key_ids, state) = ($4, $5, $6, $7)`);

/** The snapshot, if there is one at or before the position that can still be used. */
export async function loadSnapshot<State>(
  runtime: Runtime,
  policy: SnapshotPolicy,
  { stream, streamId, version }: StreamPosition,
): Promise<Snapshot<State> | undefined> {
  const { rows } = await runtime.db.query<{ version: number; keyIds: string[]; state: string }>(LOAD, [
    stream,
    streamId,
    policy.name,
    policy.version,
    version,
  ]);
  const [row] = rows;
  if (!row) return undefined;
  const keys = await loadKeys(runtime, row.keyIds, new Map());
  if (keys.size < row.keyIds.length) return undefined;
  try {
    const text = jointKeyring(keys)?.decrypt(row.state) ?? row.state;
    return { state: deserialize(Buffer.from(text, 'base64')) as State, version: row.version, keys };
  } catch (error) {
    runtime.logger.warn({ stream, streamId, reason: messageOf(error) }, 'An unreadable snapshot was ignored.');
    return undefined;
  }
}

export function saveSnapshot(
  runtime: Runtime,
  tx: Transaction,
  policy: SnapshotPolicy,
  { stream, streamId }: Omit<StreamPosition, 'version'>,
  { state, version, keys }: Snapshot<unknown>,
): void {
  const text = serializeExactly(state);
  if (text === undefined) {
    runtime.logger.warn(
      { snapshot: policy.name },
      'No snapshot was saved, because the state holds a function or an instance of a class. Keep it plain data.',
    );
    return;
  }
  const stored = jointKeyring(keys)?.encrypt(text) ?? text;
  tx.defer(SAVE, [stream, streamId, policy.name, policy.version, version, [...keys.keys()], stored]);
}

/** Unlike JSON, this keeps dates, maps, sets and bigints. Undefined if the state would not come back the same. */
function serializeExactly(state: unknown): string | undefined {
  try {
    const bytes = serialize(state);
    return isDeepStrictEqual(deserialize(bytes), state) ? bytes.toString('base64') : undefined;
  } catch {
    return undefined;
  }
}

/** Made from all the people's keys, so that forgetting any one of them makes every copy of the snapshot unreadable. */
function jointKeyring(keys: PersonKeys): Keyring | undefined {
  if (keys.size === 0) return undefined;
  const secrets = [...keys.values()].map(({ secret }) => secret).sort();
  return createKeyring(createHash('sha256').update(secrets.join()).digest('base64url'));
}
