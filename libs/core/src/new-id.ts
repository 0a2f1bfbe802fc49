import { randomFillSync } from 'node:crypto';
import { v7 } from 'uuid';

const ID_BYTES = 16;

/** A call for random bytes costs several times what the rest of an id does, however few they are. */
const pool = Buffer.alloc(256 * ID_BYTES);
let used = pool.length;

let msecs = -Infinity;
let seq = 0;

/** A UUIDv7. Ids made by one process sort in the order of their making, and no database is involved. */
export function newId(): string {
  if (used === pool.length) {
    randomFillSync(pool);
    used = 0;
  }
  const random = pool.subarray(used, (used += ID_BYTES));
  const now = Date.now();
  // The counter starts in the lower half of its 32 bits, from bytes that the id does not use otherwise.
  if (now > msecs) [msecs, seq] = [now, random.readUInt32BE(0) >>> 1];
  else if (++seq === 2 ** 32) [msecs, seq] = [msecs + 1, 0];
  return v7({ msecs, seq, random });
}
