import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { withRequester } from 'leasehold/core';
import { callerOf } from '../flow/call.ts';
import { admitBody, mayBeLarge } from './admit-body.ts';
import { createBudgets } from './budgets.ts';
import { deadlinePassed, timeLeft } from './deadline.ts';
import { HttpRequester, type RequesterContext } from './http-requester.ts';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Whether the route only reads, so that its queries stop when its client leaves. The default is true for GET. */
    reads?: boolean;
    /** True for a route that passes its body on piece by piece. It is counted as a buffer, whatever its size. */
    streams?: boolean;
  }
}

export interface BoundOptions {
  /** The budget for large bodies and answers. The default is 120 MiB. A query may give a request a third of it. */
  maxBytesInFlight?: number;
  /** Whose share of that budget a request draws on. The default is the verified token's tenant. */
  tenantOf?: (request: FastifyRequest) => string | undefined;
}

const REQUESTER = Symbol('leasehold.requester');
type Bound = FastifyRequest & { [REQUESTER]?: HttpRequester };

/** Runs each request for its `Requester`, which ties its queries to its client and its bytes to a budget. */
export function boundRequests(app: FastifyInstance, options: BoundOptions): void {
  const { tenantOf = (request) => request.principal?.tenant } = options;
  const context: RequesterContext = {
    budgets: createBudgets(options.maxBytesInFlight),
    callerOf: ({ request }) => callerOf(request, tenantOf(request)),
  };
  app.decorateRequest(REQUESTER, undefined);

  // After the filters: a caller who is refused holds nothing, and what filters look up is shared between requests.
  app.addHook('preParsing', (request: Bound, reply, payload, done) => {
    const { flow, access, reads = request.method === 'GET' || request.method === 'HEAD' } = request.routeOptions.config;
    if (flow === false || (typeof access === 'object' && access.operator)) return done();
    const requester = (request[REQUESTER] = new HttpRequester(context, reply, reads));
    withRequester(requester, () => {
      if (mayBeLarge(request)) admitBody(request, payload, requester).then((body) => done(null, body), done);
      else done();
    });
  });
  app.addHook('preValidation', (request: Bound, _reply, done) => {
    const requester = request[REQUESTER];
    if (timeLeft(request) <= 0) done(deadlinePassed());
    else if (requester) requester.afterParsing(done);
    else done();
  });
  app.addHook('onSend', (request: Bound, _reply, payload, done) => {
    request[REQUESTER]?.send(payload);
    done();
  });
}

/**
 * Counts the buffer of an answer that a handler streams to `reply.raw`, until it has been sent. Call it before the
 * headers are written: it throws a 429 or a 503 if a read's answer has no room.
 */
export function admitStream(reply: FastifyReply, length?: number): void {
  (reply.request as Bound)[REQUESTER]?.pass(length);
}
