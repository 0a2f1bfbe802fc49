import { messageOf } from 'leasehold/core';

export const DEFAULT_RETENTION = '30d';
const MAX_VALUE_BYTES = 256 * 1024;
export const MAX_TEXT_LENGTH = 1000;

export const describeError = (error: unknown) => messageOf(error).slice(0, MAX_TEXT_LENGTH);

/** A value as it will be read back from storage, so that a step sees the same before and after a restart. */
export function toJson(value: unknown): unknown {
  const text = JSON.stringify(value) as string | undefined;
  if (text === undefined) return undefined;
  if (Buffer.byteLength(text) > MAX_VALUE_BYTES) {
    throw new RangeError(`A saga stores at most ${MAX_VALUE_BYTES} bytes of JSON for one value. Pass an id instead.`);
  }
  return JSON.parse(text);
}
