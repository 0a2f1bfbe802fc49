import { createHash, createHmac } from 'node:crypto';
// @ts-expect-error It has no types, since it is not public API. The version of pg is pinned.
import untyped from 'pg/lib/crypto/utils.js';
import { FifoMap } from 'toad-cache';

type Bytes = ArrayBuffer | Buffer;

/** pg awaits each of these. */
interface DriverCrypto {
  deriveKey: (password: string, salt: Buffer, iterations: number) => Promise<Bytes>;
  hmacSha256: (key: Bytes, message: string) => Bytes;
  sha256: (data: Bytes) => Bytes;
}

const { deriveKey } = untyped as DriverCrypto;

/** One for each role and server. Passwords that are renewed push out the oldest. */
const MAX_KEYS = 256;
const keys = new FifoMap<Bytes>(MAX_KEYS);

const QUICK: DriverCrypto = {
  async deriveKey(password, salt, iterations) {
    const id = createHash('sha256')
      .update(`${iterations} ${salt.toString('hex')} ${password}`)
      .digest('base64');
    const key = keys.get(id) ?? (await deriveKey(password, salt, iterations));
    keys.set(id, key);
    return key;
  },
  hmacSha256: (key, message) => createHmac('sha256', new Uint8Array(key)).update(message).digest(),
  sha256: (data) => createHash('sha256').update(new Uint8Array(data)).digest(),
};

/**
 * Has pg stretch a password once for each salt, as SCRAM allows, and take its few small hashes without the thread pool.
 * Those are most of what a log-in costs this process, and where databases outnumber the budget, log-ins never end. It
 * holds for every user of pg in the process.
 */
export function useQuickScram(): void {
  Object.assign(untyped as DriverCrypto, QUICK);
}
