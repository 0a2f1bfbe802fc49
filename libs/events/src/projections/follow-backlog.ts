import { defineEvent, type EventContract, type OutgoingMessage } from 'leasehold/messaging';
import Type from 'typebox';
import { lock, PASS_GATE } from '../locks.ts';
import { need, type RegisteredProjection, type Runtime } from '../runtime.ts';
import { decodeRows, PAGE_SIZE } from '../streams/event-row.ts';
import type { StreamPosition } from '../streams/recorded-event.ts';
import { applyEvents } from './apply-events.ts';
import { takeLive } from './backlog.ts';
import { findProjection } from './find-projection.ts';

// A message says only which stream has a backlog; the events stay in the database. In return, asynchronous projections
// get messaging's scheduling over all databases, its spreading over instances, its retries and its parking.

const Pointer = Type.Object({ projection: Type.String(), stream: Type.String(), streamId: Type.String() });
const contracts = new WeakMap<Runtime, EventContract<typeof Pointer>>();

export function followBacklog(runtime: Runtime): void {
  if (contracts.has(runtime)) return;
  const messaging = need(runtime, 'messaging', 'An asynchronous projection');
  const contract = defineEvent({
    context: `${runtime.service}-projections`,
    name: 'stream-advanced',
    version: 1,
    description: 'Internal to the service: a projection has events to apply.',
    schema: Pointer,
    key: ({ projection, stream, streamId }) => `${projection}/${stream}/${streamId}`,
  });
  contracts.set(runtime, contract);
  messaging.publishes(contract);
  messaging.subscribe(
    contract,
    async ({ projection, stream, streamId }) => {
      const registered = findProjection(runtime, projection);
      while ((await applyPage(runtime, registered, stream, streamId)) === PAGE_SIZE);
    },
    { name: 'projections', transaction: false },
  );
}

export function wakeUps(
  runtime: Runtime,
  followers: readonly RegisteredProjection[],
  { stream, streamId }: StreamPosition,
): OutgoingMessage[] {
  return followers
    .filter(({ projection }) => projection.mode === 'async')
    .map(({ projection }) => ({
      contract: contracts.get(runtime)!,
      data: { projection: projection.name, stream, streamId },
    }));
}

function applyPage(runtime: Runtime, { projection, model }: RegisteredProjection, stream: string, id: string) {
  return runtime.db.transaction(async (tx) => {
    const { sql, values } = lock([`backlog/${projection.name}/${stream}/${id}`]);
    tx.defer(PASS_GATE.sql);
    tx.defer(sql, values);
    const rows = await takeLive(tx, projection.name, stream, id);
    const [oldest] = rows;
    if (!oldest) return 0;
    await applyEvents(tx, projection, model.live, await decodeRows(runtime, projection.from, rows));
    tx.afterCommit(() => {
      const stats = runtime.stats.projections[projection.name]!;
      stats.applied += rows.length;
      stats.delaySeconds = Math.max(Date.now() - oldest.recordedAt.getTime(), 0) / 1000;
    });
    return rows.length;
  });
}
