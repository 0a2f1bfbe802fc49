import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Filter } from './filter.ts';

const HEADER = 'x-request-id';
const PLAIN_ID = /^[\w.:-]{1,128}$/;

/** The caller's id where it is safe to put in logs and headers, or else a new one. */
export function chooseRequestId({ headers }: IncomingMessage): string {
  const given = headers[HEADER];
  return isRequestId(given) ? given : randomUUID();
}

/** Whether a server would take this as a request's id. */
export function isRequestId(id: unknown): id is string {
  return typeof id === 'string' && PLAIN_ID.test(id);
}

export const requestId: Filter = (request, reply) => {
  reply.header(HEADER, request.id);
};
