import type { FastifyPluginAsync, FastifyRequest } from 'fastify';
import type { Balancer } from '#service-internal';
import { derive } from '../derive.ts';
import { gatewayError } from '../errors.ts';
import { isMetricsPath, isPlainPath } from '../routing/path-safety.ts';
import { compileRoutes, type Destination } from '../routing/route-table.ts';
import { spareOperators } from '../routing/spare-operators.ts';
import type { ProxyRules, Route } from '../settings.ts';
import { compileProxyRules, forward } from './forward.ts';

export interface ProxyOptions {
  balancer: Balancer;
  /** Both are asked on every request, and return the same object until it changes. */
  routes: () => readonly Route[];
  rules: () => ProxyRules;
}

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'];

/** Passes on every request that no route of the gateway's own takes. Services do their own authentication. */
export function createProxy({ balancer, ...live }: ProxyOptions): FastifyPluginAsync {
  const router = derive(live.routes, (routes) => compileRoutes(routes, (name) => balancer.has(name)));
  const rules = derive(live.rules, compileProxyRules);

  function destinationOf(request: FastifyRequest, path: string): Destination | undefined {
    if (!isPlainPath(path)) {
      throw gatewayError('gateway-request-invalid', 'The path must begin with "/" and hold no "#", "." or ".." part.');
    }
    const destination = router()(request, path);
    return destination && !isMetricsPath(destination.path) ? destination : undefined;
  }

  function routeName(request: FastifyRequest): string {
    const service = router()(request, pathOf(request))?.service;
    return service === undefined ? 'unmatched' : `/${service}/*`;
  }

  return async (app) => {
    app.removeAllContentTypeParsers();
    app.addContentTypeParser('*', (_request, _payload, done) => done(null));
    app.route({
      method: METHODS,
      url: '/*',
      schema: { hide: true },
      config: { access: 'public', streams: true, routeName },
      handler(request, reply) {
        const path = pathOf(request);
        const destination = destinationOf(request, path);
        if (!destination) return path === '/' ? reply.redirect('/console/') : Promise.reject(notFound());
        const query = request.url.slice(path.length);
        const spared = spareOperators(request, destination, rules());
        return forward(request, reply, spared.destination, { query, balancer, rules: spared.rules });
      },
    });
  };
}

function pathOf({ url }: FastifyRequest): string {
  const end = url.indexOf('?');
  return end === -1 ? url : url.slice(0, end);
}

export function notFound(): Error {
  return gatewayError('gateway-route-not-found', "Nothing is served here. Paths begin with a service's name.");
}
