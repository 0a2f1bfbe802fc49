import { suggest, toMilliseconds, type Duration } from 'leasehold/core';
import { isPlainObject } from '#core-internal';
import { crudError } from '../errors.ts';
import { LIMITS } from '../limits.ts';

/** What a group's `changes` takes in place of `true`. Streams are counted over all groups of the app. */
export interface ChangesOptions {
  /** With so many streams open on the instance, another is 503 `streams-full`. The default is 12,000. */
  maxStreams?: number;
  /** With so many of the tenant's among them, another is 429 `streams-limited`. The default is half of `maxStreams`. */
  maxStreamsPerTenant?: number;
  /** The longest silence, up to 30 seconds. A client that leaves events unread for as long is dropped. The default is 10 seconds. */
  heartbeat?: Duration;
}

const NAMES = ['maxStreams', 'maxStreamsPerTenant', 'heartbeat'];
/** Half of the time after which the gateway takes a stream for dead. */
const LONGEST_HEARTBEAT_MS = 30_000;

/** Checks the options, and fills in the defaults. */
export function readChangesOptions(given: unknown) {
  const invalid = (fault: string) => crudError('model-invalid', `A CRUD group's changes ${fault}`);
  if (given !== true && !isPlainObject(given)) throw invalid('must be true, or an object of options.');
  const options: ChangesOptions = given === true ? {} : given;
  const unknown = Object.keys(options).find((name) => !NAMES.includes(name));
  if (unknown) throw invalid(`has no option "${unknown}".${suggest(unknown, NAMES)}`);

  const { maxStreams = LIMITS.streams, maxStreamsPerTenant = Math.ceil(maxStreams / 2) } = options;
  if (![maxStreams, maxStreamsPerTenant].every((count) => Number.isInteger(count) && count > 0)) {
    throw invalid('needs whole numbers above 0 as maxStreams and maxStreamsPerTenant.');
  }
  const heartbeatMs = toMilliseconds(options.heartbeat ?? '10s');
  if (!(heartbeatMs > 0 && heartbeatMs <= LONGEST_HEARTBEAT_MS))
    throw invalid('needs a heartbeat of up to 30 seconds.');
  return { maxStreams, maxStreamsPerTenant, heartbeatMs };
}
