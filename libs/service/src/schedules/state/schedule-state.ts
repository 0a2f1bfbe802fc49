import type { Run } from '../schedule-messages.ts';

/** Where one tenant is in one schedule. It is stored as JSON, with instants as milliseconds since 1970. */
export interface ScheduleState {
  /** What `nextAt` was worked out from. */
  when: string | number;
  timeZone: string;
  /** Every occurrence up to here has been started or passed over. */
  after: number;
  /** The first that has not. */
  nextAt: number | null;
  /** The last occurrence that was started. */
  previousAt: number | null;
  paused: boolean;
  /** When a run that an operator asked for is to start. */
  askedAt: number | null;
  /** The last request to all tenants that this one has seen. */
  seenAskedAt: number | null;
  /** The last run that was started, until it succeeds or is parked. */
  running: { run: Run; startedAt: number; sentAt: number } | null;
  timer: Timer | null;
  lastRunAt: number | null;
  lastSkippedAt: number | null;
  /** The last run that was parked, until a replay of it succeeds. */
  lastFailure: { id: string; at: number; reason: string } | null;
}

/** The one delayed message that counts. Any other of the schedule that arrives is an old one. */
export interface Timer {
  /** Null until it is published. */
  id: string | null;
  dueAt: number;
  /** The instant that it is for. Null if it only checks on a schedule that rests or waits. */
  aim: number | null;
}

/** A state to store, or undefined to drop it, and the run to send with it. */
export interface Change {
  state: ScheduleState | undefined;
  send?: Run;
}
