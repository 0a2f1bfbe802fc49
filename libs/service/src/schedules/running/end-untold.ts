import { outsideTransaction } from 'leasehold/datasource';
import { RUNS } from '../schedule-messages.ts';
import type { ScheduleState } from '../state/schedule-state.ts';
import { endRun } from '../state/step.ts';
import type { ScheduleParts } from './schedule-parts.ts';

const PARKED = `
  select reason from leasehold.held_messages
  where (tenant_id, service, subscription, source, message_id) = ($1, $2, '${RUNS}', $2, $3) and state = 'parked'`;

/**
 * Ends a run whose handler will never tell of its end, since the inbox has it already or it is parked. That happens when a
 * state has gone back with its server while the home database has not, and when a new time zone names an instant again.
 */
export async function endUntold(parts: ScheduleParts, tenant: string, state: ScheduleState): Promise<ScheduleState> {
  const { tenancy, messaging, now } = parts;
  const id = state.running?.run.id;
  if (id === undefined) return state;
  if (await messaging.inbox.has(RUNS, id)) return endRun(state, id, 'skipped', now());
  const { rows } = await outsideTransaction(() =>
    tenancy.home.system.query<{ reason: string | null }>(PARKED, [tenant, messaging.service, id]),
  );
  return rows[0] ? endRun(state, id, { reason: rows[0].reason ?? '' }, now()) : state;
}
