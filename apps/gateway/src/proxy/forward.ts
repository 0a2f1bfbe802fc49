import type { FastifyReply, FastifyRequest } from 'fastify';
import { LeaseholdError, messageOf, toMilliseconds } from 'leasehold/core';
import { admitStream, DEADLINE_HEADER } from '#http-internal';
import { Attempts, isRepeatable, timedOut, type Balancer } from '#service-internal';
import { gatewayError } from '../errors.ts';
import type { Destination } from '../routing/route-table.ts';
import type { ProxyRules } from '../settings.ts';
import { exchange } from './exchange.ts';
import { requestHeaders, strippedHeaders } from './headers.ts';
import { requestBody } from './request-body.ts';

export function compileProxyRules(rules: ProxyRules) {
  return {
    timeoutMs: toMilliseconds(rules.timeout ?? '30s'),
    idleTimeoutMs: toMilliseconds(rules.idleTimeout ?? '60s'),
    retries: rules.retries ?? 2,
    retryKeyedPosts: rules.retryKeyedPosts ?? true,
    maxBodyBytes: rules.maxBodyBytes ?? 64 * 1024 * 1024,
    stripped: strippedHeaders(rules.stripHeaders ?? []),
  };
}

/** A request that was never sent goes on to the next instance. One that was is repeated only where that is safe. */
export async function forward(
  request: FastifyRequest,
  reply: FastifyReply,
  destination: Destination,
  { query, balancer, rules }: { query: string; balancer: Balancer; rules: ReturnType<typeof compileProxyRules> },
): Promise<void> {
  const { method } = request;
  const { service, timeoutMs = rules.timeoutMs } = destination;
  const headers = requestHeaders(request, destination, rules.stripped);
  const given = requestBody(request.raw, rules.maxBodyBytes);
  const body = given instanceof Promise ? await given : given;
  // The wait begins once the body has been sent, which for a stream may be much later.
  if (timeoutMs > 0 && typeof body !== 'function') headers[DEADLINE_HEADER] = `${timeoutMs}`;
  const keyed = rules.retryKeyedPosts && Boolean(headers['idempotency-key']);
  const retries = typeof body !== 'function' && isRepeatable(method, keyed) ? rules.retries : 0;
  const attempts = new Attempts(balancer, service, retries);

  while (!request.socket.destroyed) {
    const upstream = attempts.next();
    const options = {
      method,
      path: destination.path + query,
      headers,
      body: typeof body === 'function' ? body() : body,
      servername: upstream.servername,
      headersTimeout: timeoutMs,
      bodyTimeout: rules.idleTimeoutMs,
    };
    const failure = await exchange(upstream, options, reply, destination);
    if (!failure) break;

    const { error, sent } = failure;
    if (error instanceof LeaseholdError) throw error;
    if (error.code === 'UND_ERR_INVALID_ARG') {
      throw gatewayError('gateway-request-invalid', `The request cannot be passed on: ${error.message}.`);
    }
    if (error.code === 'UND_ERR_HEADERS_TIMEOUT') throw timedOut(service, timeoutMs);
    request.log.debug({ upstream: service, url: upstream.url, sent, reason: messageOf(error) }, 'An attempt failed');
    attempts.failed(upstream, failure);
  }
  reply.hijack();
  // An answer that never began has nothing more to hold.
  if (!reply.raw.headersSent) admitStream(reply, 0);
}
