/** A run that is being retried, or is parked. Its id is a parked message's. */
export interface FailedRun {
  id: string;
  tenant: string;
  state: string;
  reason: string;
  since: string;
}

/** A schedule, for all tenants or for the `tenant` that was asked about. */
export interface Schedule {
  name: string;
  description: string | null;
  per: 'tenant' | 'platform';
  cron: string | null;
  everyMs: number | null;
  timeZone: string | null;
  paused: boolean;
  lastRunAt: string | null;
  nextRunAt: string | null;
  runningSince?: string | null;
  failureCount: number;
  failures: FailedRun[];
  problems: string[];
  tenant?: string;
  pausedForTenant?: boolean;
  suspended?: boolean;
  muted?: boolean;
}

/** The one word for what a schedule is doing. */
export function statusOf({ paused, pausedForTenant, suspended, muted, runningSince }: Schedule): string {
  if (runningSince) return 'running';
  if (suspended) return 'suspended';
  if (muted) return 'muted';
  if (paused) return 'paused for all';
  return pausedForTenant ? 'paused' : 'active';
}
