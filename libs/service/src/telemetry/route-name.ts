import type { FastifyRequest } from 'fastify';

/** The route's pattern. The path and the query hold users' data, and would make the set of names endless. */
export function routeName(request: FastifyRequest): string {
  const { config, url = 'unmatched' } = request.routeOptions;
  return config.routeName?.(request) ?? url;
}
