import { withPrecondition } from '#tenancy-internal';
import { messageOf, repeat, type Logger } from 'leasehold/core';
import { Alarm } from '../alarm.ts';
import type { Handlers } from '../consuming/handlers.ts';
import type { Lanes } from '../consuming/lanes.ts';
import { schedulingOf } from '../consuming/scheduling-of.ts';
import type { Subscriptions } from '../consuming/subscriptions.ts';
import type { History, Permit } from '../history/history.ts';
import { onServers } from '../history/on-servers.ts';
import { persist } from '../persist.ts';
import { LEASE_MS, type HeldMessages, type NewHeldMessage } from './held-messages.ts';
import { createLeases, type LeasedMessage } from './leases.ts';
import { outageOf, retryHeldMessage } from './retry-held-message.ts';

const MAX_LEASES = 32;
/** A tenant that has this many is left out of the next query, which takes this many. */
const LEASE_STEP = 4;
/** A tenant whose retry met an outage is left alone for this long, however many of its messages are due. */
const OUTAGE_REST_MS = 100;
/**
 * An outage may be this instance's alone, as when it lacks a new schedule. Its alarm could beat the others' every time,
 * so they get this head start, once the wait is long enough for their sweeps to have seen the message.
 */
const HEAD_START_MS = 200;
const MAX_HEAD_STARTS = 1000;

export interface RetrierParts {
  held: HeldMessages;
  subscriptions: Subscriptions;
  handlers: Handlers;
  scheduler: Lanes;
  history: Pick<History, 'secure'>;
  permit: Permit;
  logger: Logger;
  stopping: AbortSignal;
}

export type Retrier = ReturnType<typeof startRetrier>;

/** Works off the held messages that are due, together with the service's other instances. */
export function startRetrier(parts: RetrierParts, sweepInterval: number) {
  const { held, subscriptions, handlers, scheduler, history, permit, logger, stopping } = parts;
  const leases = createLeases(held, ['', ...subscriptions.all('shared').map(({ name }) => name)]);
  /** This instance's leases, by position. */
  const mine = new Map<string, { tenant: string; started: boolean }>();
  const restingUntil = new Map<string, number>();
  const leftToOthersUntil = new Map<string, number>();
  const report = (error: unknown) => logger.debug({ reason: messageOf(error) }, 'Retries wait for the home database');
  const loop = repeat(sweepInterval, leaseWhatIsDue, report);
  const renewal = repeat(LEASE_MS / 4, async () => mine.size > 0 && leases.renew([...mine.keys()]), report);
  const wake = () => loop.wake();
  const alarm = new Alarm(wake);

  async function leaseWhatIsDue(): Promise<void> {
    if (stopping.aborted) return;
    const { due, lapsed, wait } = await leases.peek();
    if (wait !== null) alarm.set(Date.now() + Math.ceil(wait));

    // One at a time and before all else: whatever is leased when the process dies counts as a possible cause.
    const suspect = lapsed ? await leases.takeLapsed([...mine.keys()]) : undefined;
    if (suspect) return scheduler.alone(runOf(suspect));

    while (due && mine.size < MAX_LEASES && !stopping.aborted) {
      const leased = await leases.takeDue(tenantsToSkip(), stillResting(leftToOthersUntil), LEASE_STEP);
      for (const message of leased) {
        const scheduling = schedulingOf([subscriptions.named(message.subscription)], message);
        scheduler.add({ tenant: message.tenant, key: message.position, scheduling, run: runOf(message) });
      }
      if (leased.length < LEASE_STEP) return;
    }
  }

  function stillResting(ends: Map<string, number>): string[] {
    for (const [key, until] of ends) {
      if (until <= Date.now()) ends.delete(key);
      else alarm.set(until);
    }
    return [...ends.keys()];
  }

  function tenantsToSkip(): string[] {
    const byTenant = [...Map.groupBy(mine.values(), ({ tenant }) => tenant)];
    return [
      ...stillResting(restingUntil),
      ...byTenant.flatMap(([tenant, { length }]) => (length < LEASE_STEP ? [] : tenant)),
    ];
  }

  function runOf(message: LeasedMessage): () => Promise<void> {
    const { position, tenant, subscription } = message;
    const lease = { tenant, started: false };
    mine.set(position, lease);
    return async () => {
      lease.started = true;
      const failed =
        (await withPrecondition(onServers(permit.servers), () => retryHeldMessage(message, subscriptions, handlers))) ??
        (await history.secure([tenant], permit).catch((error: unknown) => outageOf(message, error)));
      if (failed && failed.outages > 0) noteOutage(message, failed.wait ?? 0);
      await conclude(position, () => (failed ? leases.settle(position, failed) : held.remove(message)));
      if (failed?.wait !== null) return;
      logger.error({ id: position, subscription, tenant, reason: failed.reason }, 'A message is parked');
    };
  }

  function noteOutage({ tenant, position }: LeasedMessage, wait: number): void {
    restingUntil.set(tenant, Date.now() + OUTAGE_REST_MS);
    if (wait > sweepInterval && leftToOthersUntil.size < MAX_HEAD_STARTS)
      leftToOthersUntil.set(position, Date.now() + wait + HEAD_START_MS);
  }

  async function conclude(position: string, write: () => Promise<unknown>): Promise<void> {
    // Stopping with the database away leaves the lease to lapse.
    await persist(write, stopping, report).catch(() => {});
    mine.delete(position);
    wake();
  }

  wake();
  return {
    wake,
    /** Stores messages for later. One whose handler is still running stays leased until that has ended. */
    async takeOver(messages: readonly NewHeldMessage[]): Promise<void> {
      for (const { position, tenant, key, leased } of await held.add(messages)) {
        const running = leased && messages.find((one) => one.tenant === tenant && one.key === key)?.running;
        if (!running) continue;
        mine.set(position, { tenant, started: true });
        void running.then(() => conclude(position, () => leases.release(position)));
      }
      alarm.set(Date.now() + messages.reduce((soonest, { wait = 0 }) => Math.min(soonest, wait), Infinity));
    },
    /** Call it once the scheduler has drained. It hands back what never started, or that would count as a death. */
    async stop(): Promise<void> {
      alarm.clear();
      await Promise.all([loop.stop(), renewal.stop()]);
      const unstarted = [...mine].filter(([, { started }]) => !started);
      await Promise.all(unstarted.map(([position]) => leases.release(position).catch(report)));
    },
  };
}
