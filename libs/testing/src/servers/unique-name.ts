import { randomBytes } from 'node:crypto';

/** A name for a database, role, topic or group that no other test has. It adds 11 characters of `a-z`, `0-9` and `_`. */
export function uniqueName(prefix: string): string {
  return `${prefix}_${randomBytes(5).toString('hex')}`;
}
