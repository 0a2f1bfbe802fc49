import fastifyCors, { type FastifyCorsOptions } from '@fastify/cors';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { toMilliseconds } from 'leasehold/core';
import type { Filter } from 'leasehold/http';
import { derive } from './derive.ts';
import { gatewayError } from './errors.ts';
import type { Cors } from './settings.ts';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Read by @fastify/cors, whose types leave it out. */
    cors?: false;
  }
}

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'];
const EXPOSED = [
  'etag',
  'location',
  'retry-after',
  'x-request-id',
  'idempotent-replayed',
  'ratelimit',
  'ratelimit-policy',
];

const isPreflight = ({ method, headers }: FastifyRequest) =>
  method === 'OPTIONS' && headers.origin !== undefined && headers['access-control-request-method'] !== undefined;

/** Call it before the filter chain is registered, so that pages can read its refusals too. */
export async function addCorsHeaders(app: FastifyInstance, settings: () => Cors): Promise<void> {
  const current = derive(settings, compileCors);
  // The plugin's route would take from the proxy the OPTIONS requests that are no preflights.
  app.addHook('onRoute', (route) => {
    if (route.url === '*') route.url = '/.cors';
  });
  await app.register(fastifyCors, {
    delegator(request, done) {
      // With no origin allowed, the plugin's switch for a route spares each request its work, and the answer a `Vary`.
      request.routeOptions.config.cors = settings().origins.length === 0 ? false : undefined;
      done(null, current()(request));
    },
  });
}

/** Answers preflights, which by then have their headers and their request id. */
export const answerPreflights: Filter = (request, reply) => {
  if (!isPreflight(request)) return;
  if (reply.hasHeader('access-control-allow-origin')) return reply.code(204).send();
  throw gatewayError('cors-origin-refused', 'This origin is not in the setting "gateway.cors".');
};

function compileCors({ origins, credentials, exposeHeaders = [], maxAge = '10m' }: Cors) {
  // Browsers send an origin in lower case, with no slash and no default port.
  const listed = origins.map((origin) =>
    origin
      .toLowerCase()
      .replace(/\/$/, '')
      .replace(/^(https:.*):443$|^(http:.*):80$/, '$1$2'),
  );
  const exact = new Set(listed);
  const wildcards = listed.filter((origin) => origin.includes('://*.')).map((origin) => origin.split('*'));
  const isNamed = (origin: string) =>
    exact.has(origin) || wildcards.some(([start, end]) => origin.startsWith(start!) && origin.endsWith(end!));
  const common = {
    methods: METHODS,
    exposedHeaders: [...EXPOSED, ...exposeHeaders],
    maxAge: Math.round(toMilliseconds(maxAge) / 1000),
    preflightContinue: true,
    strictPreflight: false,
  };
  return (request: FastifyRequest): FastifyCorsOptions => {
    const { origin } = request.headers;
    if (!origin) return { origin: false };
    // Credentials are only ever granted to origins that are named.
    const granted = isNamed(origin) ? { origin, credentials } : { origin: exact.has('*') && '*' };
    return { ...common, ...granted, preflight: isPreflight(request) };
  };
}
