import { sagaError } from '../errors.ts';

/** Ids travel in a message header and in URLs. */
export const isSagaId = (id: unknown) => typeof id === 'string' && /^[\x21-\x7e]{1,200}$/.test(id);

export const sagaNotFound = (id: string) =>
  sagaError(
    'saga-not-found',
    `This tenant has no saga "${id.slice(0, 200)}". Check the tenant and the id. Ended sagas are deleted after a time.`,
  );
