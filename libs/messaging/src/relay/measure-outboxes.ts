import { mapConcurrent } from 'leasehold/core';
import type { PhysicalDatabase } from 'leasehold/tenancy';

const COUNT_LIMIT = 10_000;

const MEASURE = `
  select (select count(*)::integer from (select from leasehold.outbox order by position limit ${COUNT_LIMIT}) counted) as counted,
    (select (max(position) - min(position) + 1)::float8 from leasehold.outbox) as span,
    (select extract(epoch from clock_timestamp() - created_at)::float8 from leasehold.outbox order by position limit 1) as age`;

/** A database that cannot be reached counts as empty: the router's health reports that. */
export async function measureOutboxes(
  databases: readonly PhysicalDatabase[],
): Promise<{ size: number; oldestAgeSeconds: number }> {
  const total = { size: 0, oldestAgeSeconds: 0 };
  await mapConcurrent(databases, 4, async ({ system }) => {
    const result = await system
      .query<{ counted: number; span: number; age: number | null }>(MEASURE)
      .catch(() => undefined);
    for (const { counted, span, age } of result?.rows ?? []) {
      total.size += counted < COUNT_LIMIT ? counted : span;
      total.oldestAgeSeconds = Math.max(total.oldestAgeSeconds, age ?? 0);
    }
  });
  return total;
}
