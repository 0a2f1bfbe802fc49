import type { FastifyReply, FastifyRequest } from 'fastify';
import { httpError } from '#http-internal';
import type { View } from '../exposure/view.ts';
import { idOf, type Endpoint } from './endpoint.ts';

/**
 * The router gives `GET /items/search` to the route of one row. Unless a row could have that word as its key, this has
 * the route answer 405, with the methods that `served` has at that path.
 */
export function yieldingToNamedPaths(view: View, endpoint: Endpoint, served: readonly Endpoint[]): Endpoint {
  const base = `/${view.path}/`;
  if (endpoint.url !== `${base}:id`) return endpoint;
  const named = Map.groupBy(
    served.filter(({ url }) => url.startsWith(base) && url !== endpoint.url),
    ({ url }) => url.slice(base.length),
  );
  function refuseNamed(request: FastifyRequest, reply: FastifyReply): void {
    const word = idOf(view, request) as string;
    const others = named.get(word);
    if (!others || !view.model.key[0]!.type.check(word)) return;
    const allowed = others.map(({ method }) => method).join(', ');
    reply.header('allow', allowed);
    throw httpError(
      'method-not-allowed',
      `There is no route ${request.method} ${base}${word}. That path takes ${allowed}.`,
    );
  }
  return {
    ...endpoint,
    handle(access, request, reply) {
      refuseNamed(request, reply);
      return endpoint.handle(access, request, reply);
    },
  };
}
