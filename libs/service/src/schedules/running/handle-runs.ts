import type { Transaction } from 'leasehold/datasource';
import type { Message } from 'leasehold/messaging';
import { v5 as uuidOf } from 'uuid';
import { serviceError } from '../../errors.ts';
import { RUNS, type Run } from '../schedule-messages.ts';
import type { Occurrence } from '../schedules.ts';
import { endRun, type RunEnd } from '../state/step.ts';
import { wallClockAt } from '../time/time-zones.ts';
import type { ScheduleParts } from './schedule-parts.ts';
import { isFor } from './tenant-facts.ts';

/**
 * Runs the application's work. All schedules share one subscription, since an instance passes over the messages of a
 * subscription that it lacks, and in a rolling deploy it lacks the newest schedule.
 */
export function handleRuns(parts: ScheduleParts, onRun: (schedule: string) => void): void {
  const { tenancy, messaging, messages, own, declarations, states, now } = parts;

  const end = (schedule: string, id: string, how: RunEnd) =>
    states.change(schedule, (state) => ({ state: state && endRun(state, id, how, now()) }));

  function ownOf({ headers, tenant }: Message) {
    const schedule = own.get(headers.schedule ?? '');
    return schedule && isFor(schedule.declaration, tenant) ? schedule : undefined;
  }

  async function leaveToOthers({ schedule: name, id }: Run, tenant: string): Promise<void> {
    await declarations.refresh();
    const schedule = declarations.inForce.get(name);
    if (!schedule || !isFor(schedule, tenant)) return void (await end(name, id, 'skipped'));
    throw serviceError(
      'schedule-elsewhere',
      `This instance lacks the schedule ${name}. The run waits for one that has it.`,
    );
  }

  async function handle(run: Run, message: Message, tx?: Transaction): Promise<void> {
    const schedule = ownOf(message);
    if (!schedule) return leaveToOthers(run, message.tenant);
    if (!tx && (await messaging.inbox.has(RUNS, run.id))) return;
    // Its original has this occurrence too, so it is not kept for later either.
    const muted = await tenancy.isMuted();
    if (!muted) await schedule.work(occurrenceOf(run, message), tx!);
    await tenancy.db.transaction(async (ending) => {
      if (!tx) await messaging.inbox.record(RUNS, run.id);
      await end(run.schedule, run.id, muted ? 'skipped' : 'ran');
      if (!muted) ending.afterCommit(() => onRun(run.schedule));
    });
  }

  messaging.subscribe(messages.Run, handle, {
    name: RUNS,
    schedule: () => ({ background: true }),
    vary(message) {
      const { retries, backoff, timeout, transaction } = ownOf(message)?.options ?? { transaction: false };
      return { retries, backoff, timeout, transaction };
    },
    onParked: ({ message: { id, headers }, reason }) => end(headers.schedule ?? '', id, { reason }),
    onDiscarded: ({ id, headers }) => end(headers.schedule ?? '', id, 'skipped'),
  });
}

function occurrenceOf({ id, scheduledAt, previousAt, timeZone, manual }: Run, { source, tenant }: Message): Occurrence {
  return {
    id: uuidOf(`leasehold:${source}/${tenant}/${id}`, uuidOf.URL),
    tenant,
    scheduledAt: new Date(scheduledAt),
    previousAt: previousAt === null ? undefined : new Date(previousAt),
    timeZone,
    localDate: new Date(wallClockAt(scheduledAt, timeZone)).toISOString().slice(0, 10),
    manual,
  };
}
