import { messageOf } from 'leasehold/core';
import { datasourceError } from '../errors.ts';

export function connectionLost(cause: unknown): Error {
  return datasourceError(
    'connection-lost',
    `The database connection was lost (${messageOf(cause)}). Try again if the work is safe to repeat.`,
    { cause },
  );
}
