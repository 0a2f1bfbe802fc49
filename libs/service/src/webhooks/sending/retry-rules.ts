import { toMilliseconds } from 'leasehold/core';
import type { Answer } from '../guard/guarded-client.ts';

const WAITS = (['5s', '10s', '20s', '1m', '5m', '30m', '2h', '5h', '10h', '14h', '20h', '20h'] as const).map((wait) =>
  toMilliseconds(wait),
);
/** Up to this share is added to a wait, so that the retries after an outage do not arrive together. */
const JITTER = 0.1;
const MAX_RETRY_AFTER_MS = toMilliseconds('1h');
const DEAD_AFTER_MS = WAITS.reduce((sum, wait) => sum + wait);
const LONGEST_GAP_MS = toMilliseconds('1d');

/** How long to wait after a delivery's failure of this number, from 1. Undefined means that it is given up. */
export function waitAfter(failures: number, { status, retryAfterMs = 0 }: Answer, random = Math.random) {
  const wait = WAITS[failures - 1];
  if (wait === undefined || status === 410) return undefined;
  return Math.ceil(Math.max(wait * (1 + JITTER * random()), Math.min(retryAfterMs, MAX_RETRY_AFTER_MS)));
}

/** What an endpoint's answers have shown of it. */
export interface Health {
  failingSince: Date | null;
  failedAt: Date | null;
  failingMs: number;
  lastError: string | null;
  disabledAt: Date | null;
  disabledReason: string | null;
}

/**
 * An endpoint is dead when it says so, or has only failed for as long as a delivery is retried. That time is added up
 * from one failure to the next, so weeks in which nothing was tried, as in a suspension, do not make it dead.
 */
export function healthAfter(before: Health, { status, error }: Answer, now: Date): Health {
  if (before.disabledAt) return before;
  if (error === null) return { ...before, failingSince: null, failedAt: null, failingMs: 0, lastError: null };
  const gap = now.getTime() - (before.failedAt ?? now).getTime();
  const failingMs = before.failingMs + Math.min(Math.max(gap, 0), LONGEST_GAP_MS);
  const failingSince = before.failingSince ?? now;
  const failing = { ...before, failingSince, failedAt: now, failingMs, lastError: error };
  if (status !== 410 && failingMs < DEAD_AFTER_MS) return failing;
  const disabledReason =
    status === 410
      ? 'The endpoint answered 410, which means that it wants no more deliveries.'
      : `Every attempt since ${failingSince.toISOString()} has failed. The last one: ${error}`;
  return { ...failing, disabledAt: now, disabledReason };
}
