import { context, propagation, ROOT_CONTEXT, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import type { FastifyRequest } from 'fastify';
import type { Filter } from 'leasehold/http';
import { routeName } from './route-name.ts';

const tracer = trace.getTracer('leasehold');
const traceIds = new WeakMap<FastifyRequest, string>();

/** For hooks that run outside the request's async context, as after a streamed answer. */
export const traceIdOf = (request: FastifyRequest) => traceIds.get(request);

/** Runs the rest of a request in a server span. */
export const traceRequest: Filter = (request, reply) => {
  if (request.routeOptions.config.background) return undefined;
  const route = routeName(request);
  const parent = propagation.extract(ROOT_CONTEXT, request.headers);
  const attributes = { 'http.request.method': request.method, 'http.route': route };
  const span = tracer.startSpan(`${request.method} ${route}`, { kind: SpanKind.SERVER, attributes }, parent);
  traceIds.set(request, span.spanContext().traceId);
  reply.raw.once('close', () => {
    span.setAttributes({
      'http.response.status_code': reply.statusCode,
      'leasehold.tenant': request.principal?.tenant,
    });
    if (reply.statusCode >= 500) span.setStatus({ code: SpanStatusCode.ERROR });
    span.end();
  });
  return (rest) => context.with(trace.setSpan(parent, span), rest);
};
