import { toMilliseconds } from 'leasehold/core';
import { serviceError } from '../errors.ts';
import type { ClientOptions } from './call-options.ts';

const MIB = 1024 * 1024;

/** A call's own options, over its client's, over the defaults. */
export function callLimits(client: ClientOptions, call: Pick<ClientOptions, 'timeout' | 'maxAnswerBytes'> = {}) {
  return {
    timeoutMs: inRange('timeout, in ms,', toMilliseconds(call.timeout ?? client.timeout ?? '10s'), 1, 3_600_000),
    retries: inRange('retries', client.retries ?? 2, 0, 5),
    maxBytes: inRange('maxAnswerBytes', call.maxAnswerBytes ?? client.maxAnswerBytes ?? MIB, 1, 256 * MIB),
  };
}

function inRange(name: string, value: number, min: number, max: number): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw serviceError('call-invalid', `The option ${name} must be a whole number from ${min} to ${max}.`);
}
