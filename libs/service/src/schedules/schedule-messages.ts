import { defineCommand } from 'leasehold/messaging';
import Type, { type Static } from 'typebox';

const Run = Type.Object({
  /** Also the message's id, so that the inbox knows an occurrence whoever sends it. */
  id: Type.String(),
  schedule: Type.String(),
  scheduledAt: Type.Number(),
  previousAt: Type.Union([Type.Number(), Type.Null()]),
  timeZone: Type.String(),
  manual: Type.Boolean(),
});

/** One occurrence that is to run. Instants are milliseconds since 1970. */
export type Run = Static<typeof Run>;

/** The subscription under which runs are retried and parked. */
export const RUNS = 'schedule-runs';

/**
 * The commands that a service sends itself. They have a topic of their own: an instance from before the service had
 * schedules does not read it, and the backlog of a midnight is in the way of no saga.
 */
export function scheduleMessages(service: string) {
  const common = { context: `${service}-schedules`, version: 1 };
  return {
    Timer: defineCommand({
      ...common,
      name: 'timer',
      description: "Start what is due of one tenant's schedule, and set its next timer.",
      schema: Type.Object({ schedule: Type.String() }),
    }),
    Run: defineCommand({ ...common, name: 'run', description: 'Run one occurrence of a schedule.', schema: Run }),
  };
}
