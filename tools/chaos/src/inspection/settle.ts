import { setTimeout as sleep } from 'node:timers/promises';
import type { Stack } from '#stack';
import type { Admin } from 'kafkajs';
import { messageOf } from 'leasehold/core';
import { inDatabase, inEachDatabase, hasTable, SERVICES } from './databases.ts';
import { topicsOf, withKafka } from './kafka.ts';

/** Work that goes on by itself. A stuck saga or a parked message does not, and is left to the checks. */
const UNDER_WAY = {
  'leasehold.outbox': 'true',
  'leasehold.sagas': "status in ('running', 'compensating')",
  'leasehold.held_messages': "state = 'retrying'",
  // A copy is muted, so its deliveries wait for good.
  'leasehold.webhook_deliveries': "status = 'pending' and tenant_id not like '%-copy-%'",
  'leasehold.rollbacks': 'settled_at is null',
  'leasehold.moves': 'ended_at is null or drop_at is not null',
};

const POSITIONS = `select topic || '/' || partition as name, position::int from leasehold.consumer_positions`;

/** Waits until nothing is under way. Resolves to what still is, which is nothing unless `signal` ended the wait. */
export async function settle(stack: Stack, signal: AbortSignal): Promise<string[]> {
  for (;;) {
    const left = await unfinished(stack).catch((error: unknown) => [`A server does not answer: ${messageOf(error)}`]);
    if (left.length === 0 || signal.aborted) return left;
    await sleep(750);
  }
}

/**
 * Work passes back and forth between the databases and Kafka, and one look at each could miss it in both. If the
 * databases are idle between two moments at which Kafka is drained and no longer than before, none is left.
 */
async function unfinished(stack: Stack): Promise<string[]> {
  const rows = await unfinishedRows(stack);
  if (rows.length > 0) return rows;
  return withKafka(stack, async (admin) => {
    const before = await endsOf(admin);
    const unread = [...(await unreadBefore(admin, before)), ...(await positionsBefore(stack, before))];
    if (unread.length > 0) return unread;
    const left = await unfinishedRows(stack);
    const grown = [...(await endsOf(admin))].filter(([partition, end]) => before.get(partition) !== end);
    return [...left, ...grown.map(([partition]) => `${partition} still grows`)];
  });
}

async function unfinishedRows(stack: Stack): Promise<string[]> {
  const left: string[] = [];
  await inEachDatabase(stack, SERVICES, async (ask, { database }) => {
    for (const [table, condition] of Object.entries(UNDER_WAY)) {
      if (!(await hasTable(ask, table))) continue;
      const [found] = await ask<{ count: number }>(`select count(*)::int from ${table} where ${condition}`);
      if (found!.count > 0) left.push(`${found!.count} rows of ${table} in ${database} are not done`);
    }
  });
  return left;
}

async function endsOf(admin: Admin): Promise<Map<string, number>> {
  const ends = new Map<string, number>();
  for (const topic of await topicsOf(admin)) {
    for (const { partition, high } of await admin.fetchTopicOffsets(topic)) ends.set(`${topic}/${partition}`, +high);
  }
  return ends;
}

async function unreadBefore(admin: Admin, ends: ReadonlyMap<string, number>): Promise<string[]> {
  const left: string[] = [];
  for (const { groupId } of (await admin.listGroups()).groups) {
    for (const { topic, partitions } of await admin.fetchOffsets({ groupId })) {
      for (const [name, end] of ends) {
        if (!name.startsWith(`${topic}/`)) continue;
        const committed = partitions.find(({ partition }) => name === `${topic}/${partition}`)?.offset ?? 0;
        const lag = end - Math.max(+committed, 0);
        if (lag > 0) left.push(`${groupId} has not handled ${lag} messages of ${name}`);
      }
    }
  }
  return left;
}

/** After a restore, Kafka's offsets are ahead of where the consumers really are. */
async function positionsBefore(stack: Stack, ends: ReadonlyMap<string, number>): Promise<string[]> {
  const left: string[] = [];
  for (const service of SERVICES) {
    const positions = await inDatabase(stack, service, (ask) => ask<{ name: string; position: number }>(POSITIONS));
    for (const { name, position } of positions) {
      if (position < (ends.get(name) ?? 0)) left.push(`${service} is at ${position} of ${ends.get(name)} in ${name}`);
    }
  }
  return left;
}
