import { AsyncResource } from 'node:async_hooks';
import { messageOf, repeat, type Repeating } from 'leasehold/core';
import type { Messaging } from 'leasehold/messaging';
import type { Tenancy } from 'leasehold/tenancy';
import { within } from '#core-internal';
import type { Host } from '../../host/host.ts';
import type { LiveProfiles } from '../../profiles/live-profiles.ts';
import { readSchedules, type AddedSchedule } from '../declaration.ts';
import { Declarations } from '../declarations.ts';
import { scheduleMessages } from '../schedule-messages.ts';
import { createStateStore } from '../state/state-store.ts';
import { Enrolment } from './enrolment.ts';
import { handleRuns } from './handle-runs.ts';
import { handleTimers } from './handle-timers.ts';
import { LastRuns } from './last-runs.ts';
import { operateSchedules } from './operate-schedules.ts';
import { TenantFacts } from './tenant-facts.ts';

const REVIEW_PAUSE = '5s';
const RETRY_PAUSE = '1s';
/** A database that does not answer must not hold up a stop. The next start makes up for what is left. */
const STOP_MS = 3000;

/** What schedules need of their service. */
export interface ScheduleHost extends Pick<Host, 'settings' | 'control' | 'logger'> {
  profiles: LiveProfiles;
  tenancy: Tenancy;
  messaging: Messaging;
  keepsTenants: boolean;
}

/** The schedules of a service that has some. */
export type RunningSchedules = ReturnType<typeof runSchedules>;

/** Checks the schedules and subscribes to their messages. Nothing is read or written before `start`. */
export function runSchedules(added: readonly AddedSchedule[], host: ScheduleHost) {
  const { tenancy, messaging, logger } = host;
  const own = readSchedules(added, host.keepsTenants);
  // This throws for a setting that the service does not list.
  for (const { options } of added) if (typeof options.timeZone === 'object') host.settings.get(options.timeZone);

  const now = () => messaging.now().getTime();
  const messages = scheduleMessages(messaging.service);
  const declarations = new Declarations(tenancy.home.system, own, now);
  const states = createStateStore(tenancy.db, messaging.outbox, messages);
  const facts = new TenantFacts(host, own, now);
  const parts = { tenancy, messaging, messages, own, declarations, states, facts, now, logger };
  const enrolment = new Enrolment(parts);
  const lastRuns = new LastRuns(tenancy.home.system);
  const report = (error: unknown) => logger.debug({ reason: messageOf(error) }, 'Schedules wait for the home database');
  let loops: { review: Repeating; enrol: Repeating } | undefined;
  let stopListening: (() => void)[] = [];
  let settledAt: number | undefined;

  function noteTenant(tenant: string): void {
    enrolment.noteTenant(tenant);
    loops?.enrol.wake();
  }

  function noteAll(): void {
    enrolment.noteAll();
    loops?.enrol.wake();
  }

  /** Only the tenants that a change names are looked at, so a sign-up costs the same however many there are. */
  function followZones(): void {
    const note = (tenant: string | undefined) => (tenant === undefined ? noteAll() : noteTenant(tenant));
    const sources = [...new Set(added.map(({ options }) => options.timeZone))];
    if (sources.some((source) => typeof source === 'function')) host.profiles.onChange(note);
    for (const source of sources)
      if (typeof source === 'object') stopListening.push(host.settings.watch(source, (_zone, tenant) => note(tenant)));
  }

  async function review(): Promise<void> {
    const recovered = messaging.recovery.settledAt()?.getTime();
    if (recovered !== settledAt) noteAll();
    settledAt = recovered;
    await declarations.review();
    await lastRuns.save();
  }

  messaging.publishes(messages.Timer, messages.Run);
  handleTimers(parts, noteTenant);
  handleRuns(parts, (schedule) => lastRuns.note(schedule, now()));
  declarations.onChange = noteAll;

  return {
    operations: operateSchedules(parts, lastRuns),
    async start(): Promise<void> {
      stopListening = [tenancy.onArrival(noteTenant), tenancy.lives.onChange(noteTenant)];
      followZones();
      // The number of tenants sets the spread, so it is read before any timer is handled.
      await declarations.refresh().catch(report);
      await enrolment.list().catch(report);
      loops = { review: repeat(REVIEW_PAUSE, review, report), enrol: repeat(RETRY_PAUSE, enrolment.work, report) };
      loops.enrol.wake();
    },
    settled: AsyncResource.bind(async () => {
      await Promise.all([declarations.refresh(), tenancy.lives.refresh()]);
      await enrolment.work();
    }),
    async stop(): Promise<void> {
      for (const stop of stopListening) stop();
      const stopped = Promise.all([enrolment.stop(), loops?.review.stop(), loops?.enrol.stop()]);
      await within(STOP_MS, stopped.then(() => lastRuns.save()).catch(report));
    },
  };
}
