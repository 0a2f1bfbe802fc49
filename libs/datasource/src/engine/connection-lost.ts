import { messageOf } from 'leasehold/core';
import { dataSourceError } from '../errors.ts';

export function connectionLost(cause: unknown): Error {
  return dataSourceError(
    'connection-lost',
    `The database connection was lost (${messageOf(cause)}). Try again if the work is safe to repeat.`,
    { cause },
  );
}
