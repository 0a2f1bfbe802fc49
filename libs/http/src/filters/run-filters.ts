import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Enter, Filter } from './filter.ts';

/**
 * Uses callbacks, so that filters which do not wait cost no promise, and so that `done` is called inside the scopes
 * that filters entered. Fastify carries that async context across body parsing.
 */
export function runFilters(
  filters: readonly Filter[],
  request: FastifyRequest,
  reply: FastifyReply,
  done: (error?: Error) => void,
): void {
  let next = 0;

  // A falsy error would tell Fastify to go on.
  const fail = (error: unknown) => done((error as Error | undefined) || new Error('A filter failed with no error.'));

  function resume(enter: void | Enter): void {
    if (reply.sent || reply.raw.destroyed) return;
    try {
      if (typeof enter === 'function') enter(proceed);
      else proceed();
    } catch (error) {
      fail(error);
    }
  }

  function proceed(): void {
    while (next < filters.length) {
      let outcome: ReturnType<Filter>;
      try {
        outcome = filters[next++]!(request, reply);
      } catch (error) {
        return fail(error);
      }
      if (typeof outcome === 'function') return resume(outcome);
      if (typeof outcome?.then === 'function') return void (outcome as Promise<void | Enter>).then(resume, fail);
      if (reply.sent) return;
    }
    done();
  }

  proceed();
}
