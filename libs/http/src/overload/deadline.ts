import type { FastifyInstance, FastifyRequest } from 'fastify';
import { httpError } from '../errors.ts';

/** For how many more milliseconds the sender waits. Unlike an instant, that means the same on every clock. */
export const DEADLINE_HEADER = 'x-leasehold-deadline';

const DEADLINE = Symbol('leasehold.deadline');
type Timed = FastifyRequest & { [DEADLINE]?: number };

/** Gives requests a place for their deadline. */
export function keepDeadlines(app: FastifyInstance): void {
  app.decorateRequest(DEADLINE, Infinity);
}

/** Call it as the request arrives. A header that is no whole number sets no deadline. */
export function noteDeadline(request: Timed): void {
  const given = request.headers[DEADLINE_HEADER];
  if (typeof given === 'string' && /^\d{1,15}$/.test(given)) request[DEADLINE] = performance.now() + Number(given);
}

/** The milliseconds until the sender stops waiting for the answer to begin, or `Infinity`. */
export function timeLeft({ [DEADLINE]: deadline = Infinity }: Timed): number {
  return deadline === Infinity ? deadline : deadline - performance.now();
}

/** The error for work that is not begun, since nobody waits for it any more. */
export function deadlinePassed(): Error {
  return httpError(
    'deadline-passed',
    "The sender's time ran out before this work began. Try again, or allow more time.",
  );
}
