import { suggest } from 'leasehold/core';
import type { Tenant } from 'leasehold/tenancy';
import { serviceError } from '../../errors.ts';
import type { InForce } from '../declarations.ts';
import { firstState } from '../state/follow-declaration.ts';
import type { ScheduleState } from '../state/schedule-state.ts';
import { asSchedule } from '../state/state-store.ts';
import { arm } from '../state/step.ts';
import { describeSchedules } from './describe-schedules.ts';
import type { LastRuns } from './last-runs.ts';
import type { ScheduleParts } from './schedule-parts.ts';
import { isFor } from './tenant-facts.ts';

/** What operators can do. A decision is for one tenant if one is named, and else for the whole schedule. */
export function operateSchedules(parts: ScheduleParts, lastRuns: LastRuns) {
  const { tenancy, declarations, states, now } = parts;

  async function locate(id: string | undefined): Promise<Tenant | undefined> {
    await Promise.all([declarations.refresh(), tenancy.lives.refresh()]);
    return id === undefined ? undefined : tenancy.locate(id);
  }

  function find(name: string, tenant: Tenant | undefined): InForce {
    const schedule = declarations.inForce.get(name);
    if (schedule && (!tenant || isFor(schedule, tenant.id))) return schedule;
    const problem = schedule
      ? `The schedule ${name} is ${schedule.per === 'tenant' ? 'not ' : ''}the platform's. Leave out the tenant.`
      : `The service has no schedule "${name}".${suggest(name, [...declarations.inForce.keys()])}`;
    throw serviceError('schedule-not-found', problem);
  }

  function edit(schedule: InForce, tenant: Tenant, decision: 'run' | 'pause' | 'resume') {
    const { name } = schedule;
    const decide = (state: ScheduleState | undefined) => {
      const facts = parts.facts.of(schedule, tenant, state?.timeZone);
      if (!facts) throw serviceError('schedule-elsewhere', `This instance lacks the schedule ${name}. Try again.`);
      if (decision === 'run' && facts.suspended) throw resting(tenant, 'is suspended. Resume it first.');
      const before = state ?? firstState(schedule, facts.timeZone, facts.now);
      const edited = decision === 'run' ? { askedAt: before.askedAt ?? facts.now } : { paused: decision === 'pause' };
      return { state: arm({ ...before, ...edited }, facts) };
    };
    return asSchedule(tenant, name, async () => {
      if (decision === 'run' && (await tenancy.isMuted())) throw resting(tenant, 'is a muted copy. Unmute it first.');
      await states.change(name, decide);
    });
  }

  const describe = async (schedule: InForce, tenant: Tenant | undefined) =>
    (await describeSchedules(parts, lastRuns, [schedule], tenant))[0]!;

  return {
    async list(id?: string) {
      const tenant = await locate(id);
      const schedules = [...declarations.inForce.values()].filter((one) => !tenant || isFor(one, tenant.id));
      return describeSchedules(parts, lastRuns, schedules, tenant);
    },
    async get(name: string, id?: string) {
      const tenant = await locate(id);
      return describe(find(name, tenant), tenant);
    },
    async decide(decision: 'run' | 'pause' | 'resume', name: string, id?: string) {
      const tenant = await locate(id);
      const schedule = find(name, tenant);
      if (tenant && schedule.per === 'tenant') await edit(schedule, tenant, decision);
      else if (decision === 'run') await declarations.set(name, 'asked_at', new Date(now()));
      else await declarations.set(name, 'paused', decision === 'pause');
      return describe(find(name, tenant), tenant);
    },
  };
}

const resting = ({ id }: Tenant, why: string) => serviceError('schedule-resting', `The tenant "${id}" ${why}`);
