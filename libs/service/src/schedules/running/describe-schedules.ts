import { PLATFORM_TENANT, type Tenant } from 'leasehold/tenancy';
import type { InForce } from '../declarations.ts';
import { RUNS } from '../schedule-messages.ts';
import { followDeclaration } from '../state/follow-declaration.ts';
import { asSchedule } from '../state/state-store.ts';
import { rests } from '../state/step.ts';
import { timingOf } from '../time/timing.ts';
import type { LastRuns } from './last-runs.ts';
import type { ScheduleParts } from './schedule-parts.ts';

const SHOWN = 10;

const FAILURES = `
  select * from (
    select headers ->> 'schedule' as schedule, position::text as id, tenant_id as tenant, state, attempts, reason,
      created_at as since, count(*) over alike::integer as count, row_number() over (alike order by position desc) as place
    from leasehold.held_messages
    where service = $1 and subscription = '${RUNS}' and reason is not null and ($2::text is null or tenant_id = $2)
    window alike as (partition by headers ->> 'schedule')
  ) failures where place <= ${SHOWN} order by place`;

interface FailureRow {
  schedule: string;
  id: string;
  tenant: string;
  state: string;
  attempts: number;
  reason: string;
  since: Date;
  count: number;
}

const dateOf = (instant: number | null | undefined) =>
  typeof instant === 'number' && Number.isFinite(instant) ? new Date(instant) : null;

/** What operators see of schedules: of one tenant exactly, or of all from the home database and from memory. */
export async function describeSchedules(
  parts: ScheduleParts,
  lastRuns: LastRuns,
  schedules: readonly InForce[],
  tenant: Tenant | undefined,
) {
  const { tenancy, messaging, own } = parts;
  const [lastRunAt, { rows }] = await Promise.all([
    lastRuns.read(),
    tenancy.home.system.query<FailureRow>(FAILURES, [messaging.service, tenant?.id ?? null]),
  ]);
  const items = [];
  for (const schedule of schedules) {
    const { name, per, when, timeZone, missed, overlap, paused } = schedule;
    const failures = rows.filter((row) => row.schedule === name);
    const only = per === 'platform' ? await tenancy.locate(PLATFORM_TENANT) : tenant;
    items.push({
      ...{ name, description: own.get(name)?.options.description ?? null, per },
      ...{ cron: typeof when === 'string' ? when : null, everyMs: typeof when === 'number' ? when : null },
      ...{ timeZone, missed, overlap, paused, lastRunAt: dateOf(lastRunAt.get(name)) },
      ...(only ? await ofOne(parts, schedule, only) : ofAll(parts, schedule)),
      failureCount: failures[0]?.count ?? 0,
      failures: failures.map(({ id, tenant, state, attempts, reason, since }) => {
        return { id, tenant, state, attempts, reason, since };
      }),
    });
  }
  return items;
}

function ofAll({ facts, now }: ScheduleParts, { name, when, timeZone, paused }: InForce) {
  const zones = new Set<string>();
  const problems: string[] = [];
  for (const tenant of timeZone === null ? facts.tenants : []) {
    const zone = facts.zoneOf(name, tenant);
    if (zone) zones.add(zone.name);
    if (zone?.problem && problems.length < SHOWN) problems.push(`${tenant}: ${zone.problem}`);
  }
  if (zones.size === 0) zones.add(timeZone ?? facts.zoneOf(name, PLATFORM_TENANT)?.name ?? 'UTC');
  const next = Math.min(...[...zones].map((zone) => timingOf(when, zone).next(now()) ?? Infinity));
  return { nextRunAt: paused ? null : dateOf(next), problems };
}

async function ofOne({ facts, states, tenancy, now }: ScheduleParts, schedule: InForce, tenant: Tenant) {
  const { name, when } = schedule;
  const [stored, muted] = await asSchedule(tenant, name, () => Promise.all([states.read(name), tenancy.isMuted()]));
  const known = facts.of(schedule, tenant, stored?.timeZone ?? 'UTC')!;
  const { timeZone, suspended } = known;
  const state = stored && followDeclaration(stored, schedule, timeZone, now());
  const nextAt = state ? state.nextAt : timingOf(when, timeZone).next(now());
  const { lastFailure, running, paused = false } = state ?? {};
  const problem = facts.zoneOf(name, tenant.id)?.problem;
  return {
    ...(tenant.id !== PLATFORM_TENANT && { tenant: tenant.id, pausedForTenant: paused, suspended, muted }),
    timeZone,
    nextRunAt: muted || rests({ paused }, known) ? null : dateOf(nextAt),
    runningSince: dateOf(running?.startedAt),
    lastRunAt: dateOf(state?.lastRunAt),
    lastSkippedAt: dateOf(state?.lastSkippedAt),
    lastFailure: lastFailure ? { at: new Date(lastFailure.at), reason: lastFailure.reason } : null,
    problems: problem ? [problem] : [],
  };
}
