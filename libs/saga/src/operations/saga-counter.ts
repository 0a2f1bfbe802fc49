import { mapConcurrent, type Logger } from 'leasehold/core';
import { outsideTransaction, prepared, type Sql } from 'leasehold/datasource';
import type { PhysicalDatabase, Tenancy } from 'leasehold/tenancy';
import { livesHere } from '#tenancy-internal';
import type { DefinitionKey, Registry } from '../orchestrator/registry.ts';
import { DATABASES_AT_ONCE } from './saga-page.ts';
import type { SagaStats } from './saga-views.ts';

/** Every scrape of the metrics would otherwise wake hundreds of idle databases. */
const IDLE_DATABASE_PAUSE_MS = 10 * 60_000;

/** Sagas that wait for months pile up, so where there are many they are not counted for every scrape. */
const MANY_WAITING = { sagas: 1000, pauseMs: 60_000 };

// A "?" in the outline is a wait, after which the age of a saga says nothing of its health.
const countOf = (statuses: string) =>
  prepared(`
    select name, version, outline, status, count(*)::int as count,
      min(case when outline like '%?%' then updated_at else started_at end) as oldest
    from leasehold.sagas where status in (${statuses}) and ${livesHere()}
    group by name, version, outline, status`);

const COUNT = countOf("'running', 'compensating', 'stuck'");
const COUNT_WAITING = countOf("'waiting'");

interface Group extends DefinitionKey {
  status: 'running' | 'waiting' | 'compensating' | 'stuck';
  count: number;
  oldest: Date;
}

type Count = { at: number; groups: Group[] };
const NEVER_COUNTED: Count = { at: 0, groups: [] };

export function createSagaCounter(tenancy: Tenancy, registry: Registry, logger: Logger) {
  let counted = new Map<string, Count & { waiting: Count }>();
  const activeTenants = new Set<string>();

  tenancy.onArrival((tenant) => activeTenants.add(tenant));

  async function takeActiveDatabases(): Promise<Set<string>> {
    const tenants = [...activeTenants];
    activeTenants.clear();
    const found = await Promise.allSettled(tenants.map((tenant) => tenancy.databaseOf(tenant)));
    return new Set([tenancy.home.key, ...found.flatMap((one) => (one.status === 'fulfilled' ? one.value.key : []))]);
  }

  async function stats(): Promise<SagaStats> {
    const totals = { running: 0, waiting: 0, compensating: 0, stuck: 0, unknownVersion: 0, oldestSeconds: 0 };
    let unreachableDatabases = 0;
    const active = await takeActiveDatabases();

    async function count({ key, system }: PhysicalDatabase) {
      const last = counted.get(key) ?? { ...NEVER_COUNTED, waiting: NEVER_COUNTED };
      const idle = last.groups.length === 0 && !active.has(key) && Date.now() - last.at < IDLE_DATABASE_PAUSE_MS;
      const many = last.waiting.groups.reduce((sum, { count }) => sum + count, 0) > MANY_WAITING.sagas;
      const keepWaiting = many && Date.now() - last.waiting.at < MANY_WAITING.pauseMs;
      const ask = async (sql: Sql) => ({ at: Date.now(), groups: (await system.query<Group>(sql)).rows });
      try {
        if (idle) return [key, last] as const;
        return [
          key,
          { ...(await ask(COUNT)), waiting: keepWaiting ? last.waiting : await ask(COUNT_WAITING) },
        ] as const;
      } catch (error) {
        logger.warn({ err: error, database: key }, 'Could not count the sagas of a database');
        unreachableDatabases++;
        return [key, { ...last, at: 0 }] as const;
      }
    }

    counted = new Map(await mapConcurrent(await tenancy.databases(), DATABASES_AT_ONCE, count));
    for (const group of [...counted.values()].flatMap(({ groups, waiting }) => [...groups, ...waiting.groups])) {
      totals[group.status] += group.count;
      if (!registry.planFor(group)) totals.unknownVersion += group.count;
      if (group.status === 'waiting') continue;
      totals.oldestSeconds = Math.max(totals.oldestSeconds, (Date.now() - group.oldest.getTime()) / 1000);
    }
    return { ...totals, unreachableDatabases };
  }

  return {
    stats: () => outsideTransaction(stats),
    /** Has the tenant's database counted the next time, even if it was idle. */
    noteActivity: (tenant: string) => void activeTenants.add(tenant),
  };
}
