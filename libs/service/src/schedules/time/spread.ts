import { hash } from 'node:crypto';

const FEW_TENANTS = 100;
const MS_PER_TENANT = 10;
/** Timers that fall due together are sent in one batch. */
const SLOT_MS = 250;

/** Over how many milliseconds the runs of this many tenants are spread, unless the schedule says. */
export function defaultSpread(tenants: number): number {
  return tenants > FEW_TENANTS ? tenants * MS_PER_TENANT : 0;
}

/** A tenant's place in a window. It is drawn anew for each occurrence, so that nobody is always last. */
export function delayWithin(window: number, tenant: string, schedule: string, occurrence: number): number {
  const share = hash('sha1', `${tenant}/${schedule}/${occurrence}`, 'buffer').readUInt32BE() / 2 ** 32;
  return Math.floor((share * window) / SLOT_MS) * SLOT_MS;
}
