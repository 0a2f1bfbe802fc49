import { context, propagation, ROOT_CONTEXT, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import type { Filter } from 'leasehold/http';

const tracer = trace.getTracer('leasehold');

/** Runs the rest of a request in a server span. It names the route, never the path or query, which hold users' data. */
export const traceRequest: Filter = (request, reply) => {
  const route = request.routeOptions.url ?? 'unmatched';
  if (request.routeOptions.config.background) return undefined;
  const parent = propagation.extract(ROOT_CONTEXT, request.headers);
  const attributes = { 'http.request.method': request.method, 'http.route': route };
  const span = tracer.startSpan(`${request.method} ${route}`, { kind: SpanKind.SERVER, attributes }, parent);
  reply.raw.once('close', () => {
    span.setAttributes({ 'http.response.status_code': reply.statusCode, 'tenant.id': request.principal?.tenant });
    if (reply.statusCode >= 500) span.setStatus({ code: SpanStatusCode.ERROR });
    span.end();
  });
  return (rest) => context.with(trace.setSpan(parent, span), rest);
};
