import { prepared, type Database } from 'leasehold/datasource';
import type { FenceStore } from '../backend.ts';
import type { Fence } from '../participant/fence.ts';

// Unlike SELECT FOR UPDATE, an upsert also waits for a row that another transaction is only now inserting.
const LOCK = prepared(`
  insert into leasehold.saga_fences (key, fence) values ($1, '{"state":"new"}')
  on conflict (tenant_id, key) do update set updated_at = now()
  returning fence`);

const SAVE = prepared('update leasehold.saga_fences set fence = $2 where key = $1');

const EXISTS = prepared('select from leasehold.saga_fences where key = $1', { quick: true });
const ADD = prepared('insert into leasehold.saga_fences (key, fence) values ($1, $2)', { quick: true });

/** The fences of the tenant in scope. */
export function createFenceStore(db: Database): FenceStore {
  return {
    lock: async (tx, key) => (await tx.query<{ fence: Fence }>(LOCK, [key])).rows[0]!.fence,
    save: (tx, key, fence) => tx.defer(SAVE, [key, JSON.stringify(fence)]),
    exists: async (key) => (await db.query(EXISTS, [key])).rowCount > 0,
    add: (tx, key, fence) => tx.defer(ADD, [key, JSON.stringify(fence)]),
  };
}
