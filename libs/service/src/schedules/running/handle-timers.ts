import { currentScope } from 'leasehold/tenancy';
import { asSchedule } from '../state/state-store.ts';
import { fire } from '../state/step.ts';
import { endUntold } from './end-untold.ts';
import type { ScheduleParts } from './schedule-parts.ts';
import { isFor } from './tenant-facts.ts';

/**
 * A timer runs none of the application's code, so a run that fails cannot break the chain of timers. `onRest` is told
 * of a tenant whose schedule was left resting although it has been resumed meanwhile.
 */
export function handleTimers(parts: ScheduleParts, onRest: (tenant: string) => void): void {
  const { tenancy, messaging, messages, declarations, states } = parts;

  /** A pause or a suspension holds from the moment it is answered, on whichever instance. */
  async function present(name: string, id: string) {
    await Promise.all([declarations.refresh(), tenancy.lives.refresh()]);
    return { schedule: declarations.inForce.get(name), tenant: await tenancy.locate(id) };
  }

  async function handle(name: string, id: string, timer: string): Promise<void> {
    const { schedule, tenant } = await present(name, id);
    const step = () =>
      states.change(name, async (state) => {
        if (state?.timer?.id !== timer) return { state };
        if (!schedule || !isFor(schedule, id)) return { state: undefined };
        const facts = parts.facts.of(schedule, tenant, state.timeZone)!;
        // The database has found the timer due, and its clock may be ahead of this one.
        const now = Math.max(facts.now, state.timer.dueAt);
        const change = fire(await endUntold(parts, id, state), { ...facts, now });
        // The queries are worth it only if something waits for the run. The next timer sees to any other.
        const isWaitedFor = change.send && change.state?.timer?.aim === null;
        return isWaitedFor ? { ...change, state: await endUntold(parts, id, change.state!) } : change;
      });
    const state = await asSchedule(tenant, name, step, currentScope()?.life);
    if (state?.timer?.aim !== null) return;
    const since = await present(name, id);
    if (since.schedule?.paused !== schedule?.paused || since.tenant.status !== tenant.status) onRest(id);
  }

  messaging.subscribe(messages.Timer, ({ schedule }, { tenant, id }) => handle(schedule, tenant, id), {
    name: 'schedule-timers',
    schedule: () => ({ background: true }),
    // The state knows which timer counts, so the inbox has nothing to add.
    transaction: false,
    // A parked timer would stop its schedule.
    retries: 1_000_000,
  });
}
