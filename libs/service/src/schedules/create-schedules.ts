import { serviceError } from '../errors.ts';
import type { AddedSchedule } from './declaration.ts';
import type { RunningSchedules, ScheduleHost } from './running/run-schedules.ts';
import type { Schedules } from './schedules.ts';

/** Collects what `setup` declares. A service that declares nothing loads nothing more, and has no topic for it. */
export function createSchedules(host: ScheduleHost) {
  const added: AddedSchedule[] = [];
  let running: RunningSchedules | undefined;
  let sealed = false;

  const declarations: Schedules = {
    add(options: AddedSchedule['options'], work: AddedSchedule['work']) {
      if (sealed) throw serviceError('schedule-invalid', "The service's setup has ended. Add every schedule in it.");
      added.push({ options: { ...options }, work });
    },
    settled: async () => running?.settled(),
  };

  return {
    declarations,
    /** Undefined before `seal`, and in a service without schedules. */
    running: () => running,
    /** Call it after `setup`. It throws `schedule-invalid`. */
    async seal(): Promise<void> {
      sealed = true;
      if (added.length > 0) running = (await import('./running/run-schedules.ts')).runSchedules(added, host);
    },
  };
}
