import { isDeepStrictEqual } from 'node:util';
import { hasCode, mapConcurrent } from 'leasehold/core';
import { PLATFORM_TENANT, type PhysicalDatabase, type Tenant } from 'leasehold/tenancy';
import { birthOf, UNNAMED_LIFE } from '#tenancy-internal';
import type { InForce } from '../declarations.ts';
import { firstState } from '../state/follow-declaration.ts';
import type { ScheduleState } from '../state/schedule-state.ts';
import { asSchedule } from '../state/state-store.ts';
import { arm } from '../state/step.ts';
import type { ScheduleParts } from './schedule-parts.ts';
import { isFor } from './tenant-facts.ts';

const AT_ONCE = 4;

const READ = `
  select tenant_id as tenant, name, state, state ->> 'timer' is not null and not exists (
    select from leasehold.delayed_messages d where d.tenant_id = s.tenant_id and d.message_id = state -> 'timer' ->> 'id') as gone
  from leasehold.schedule_states s where tenant_id = any($1)`;

interface Row {
  tenant: string;
  name: string;
  state: ScheduleState;
  /** Its timer is on its way through Kafka, or was when an archive was made. A second one does no harm. */
  gone: boolean;
}

/**
 * Gives tenants the states and timers that they lack. `since` tells when each is known to have existed. It takes one query
 * for each database, and a transaction only where something is amiss. Resolves to the errors of the tenants that failed.
 */
export async function enrolTenants(parts: ScheduleParts, since: ReadonlyMap<string, number>, stopping: AbortSignal) {
  const { tenancy, declarations, facts, states } = parts;
  const failures = new Map<string, unknown>();
  const fail = (id: string) => (error: unknown) => {
    if (hasCode(error, 'tenant-not-found', 'tenant-not-ready')) facts.tenants.delete(id);
    else failures.set(id, error);
  };

  function armed(schedule: InForce, tenant: Tenant, state: ScheduleState | undefined) {
    const known = facts.of(schedule, tenant, state?.timeZone);
    const { id, life = UNNAMED_LIFE } = tenant;
    // The difference of the clocks is a test's.
    const born = life === UNNAMED_LIFE ? since.get(id)! : birthOf(life) + parts.now() - Date.now();
    const after = Math.max(Math.min(born, since.get(id)!), schedule.since);
    return known && arm(state ?? firstState(schedule, known.timeZone, after), known);
  }

  async function enrol(tenant: Tenant, rows: readonly Row[]): Promise<void> {
    for (const schedule of declarations.inForce.values()) {
      if (stopping.aborted || !isFor(schedule, tenant.id)) continue;
      const { state: seen, gone } = rows.find(({ name }) => name === schedule.name) ?? {};
      if (!gone && !seen?.running && isDeepStrictEqual(armed(schedule, tenant, seen), seen)) continue;
      await asSchedule(tenant, schedule.name, () =>
        states.change(schedule.name, (state) => {
          const lost = gone && state && state.timer?.id === seen?.timer?.id;
          return {
            state: armed(schedule, tenant, lost ? { ...state, timer: null } : state),
            send: state?.running?.run,
          };
        }),
      );
    }
  }

  const places: { tenant: Tenant; database: PhysicalDatabase }[] = [];
  async function locate(id: string): Promise<void> {
    places.push({ tenant: await tenancy.locate(id), database: await tenancy.databaseOf(id) });
    if (id !== PLATFORM_TENANT) facts.tenants.add(id);
  }
  await Promise.all([...since.keys()].map((id) => locate(id).catch(fail(id))));
  await mapConcurrent([...Map.groupBy(places, ({ database }) => database.key).values()], AT_ONCE, async (group) => {
    if (stopping.aborted) return;
    const ids = group.map(({ tenant }) => tenant.id);
    try {
      const { rows } = await group[0]!.database.system.transaction((tx) => tx.query<Row>(READ, [ids]), { brief: true });
      const ofTenant = Map.groupBy(rows, ({ tenant }) => tenant);
      await mapConcurrent(group, AT_ONCE, ({ tenant }) =>
        enrol(tenant, ofTenant.get(tenant.id) ?? []).catch(fail(tenant.id)),
      );
    } catch (error) {
      for (const id of ids) fail(id)(error);
    }
  });
  return failures;
}
