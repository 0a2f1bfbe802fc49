import { createCipheriv, createDecipheriv, createHash, randomBytes } from 'node:crypto';
import type { Position } from '../feed/position.ts';

const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/**
 * An event's id is its position, sealed. A position that a client could write would open the past to a group that may
 * not read history, and one that it could read would count other tenants' transactions. The key comes from the epoch,
 * which all instances can read and no client can, so an id of another epoch, tenant or audience does not open.
 */
export function eventIdOf({ epoch, from, within }: Position, audience: string): string {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, keyOf(epoch, audience), nonce);
  const text = JSON.stringify([shorten(from), ...(within ? [shorten(within.to), ...within.after] : [])]);
  return Buffer.concat([nonce, cipher.update(text), cipher.final(), cipher.getAuthTag()]).toString('base64url');
}

/** Undefined for any id that was not given out in this epoch, and to this audience. */
export function positionOf(id: string, epoch: string, audience: string): Position | undefined {
  const sealed = Buffer.from(id, 'base64url');
  try {
    const nonce = sealed.subarray(0, NONCE_BYTES);
    const decipher = createDecipheriv(CIPHER, keyOf(epoch, audience), nonce, { authTagLength: TAG_BYTES });
    decipher.setAuthTag(sealed.subarray(-TAG_BYTES));
    const text = Buffer.concat([decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
    const [from, to, ...after] = JSON.parse(text.toString()) as [
      number[],
      number[] | undefined,
      string,
      string,
      string,
    ];
    return { epoch, from: lengthen(from), ...(to && { within: { to: lengthen(to), after } }) };
  } catch {
    return undefined;
  }
}

const keyOf = (epoch: string, audience: string) => createHash('sha256').update(`${audience}/${epoch}`).digest();

/** A snapshot names every open transaction, and an id must fit in a header. So they are counted back from its end. */
function shorten(snapshot: string): number[] {
  const [oldest, end, open] = snapshot.split(':') as [string, string, string];
  return [Number(end), ...[oldest, ...(open ? open.split(',') : [])].map((xid) => Number(end) - Number(xid))];
}

function lengthen([end, ...distances]: number[]): string {
  const [oldest, ...open] = distances.map((distance) => end! - distance);
  return `${oldest}:${end}:${open.join()}`;
}
