import { prepared } from 'leasehold/datasource';
import type { FenceStore } from '../backend.ts';
import type { Fence } from '../participant/fence.ts';

// Unlike SELECT FOR UPDATE, an upsert also waits for a row that another transaction is only now inserting.
const LOCK = prepared(`
  insert into leasehold.saga_fences (key, fence) values ($1, '{"state":"new"}')
  on conflict (tenant_id, key) do update set updated_at = now()
  returning fence`);

const SAVE = prepared('update leasehold.saga_fences set fence = $2 where key = $1');

export const fenceStore: FenceStore = {
  lock: async (tx, key) => (await tx.query<{ fence: Fence }>(LOCK, [key])).rows[0]!.fence,
  save: (tx, key, fence) => tx.defer(SAVE, [key, JSON.stringify(fence)]),
};
