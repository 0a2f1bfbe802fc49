import type { Logger } from 'leasehold/core';
import type { ContractRoute, Server } from 'leasehold/http';
import { checkOf, currentRequester } from '#core-internal';
import { controlProtocol } from '../control/control-protocol.ts';
import { serviceError } from '../errors.ts';
import { openBalancer, type Discovery } from '../upstreams/open-balancer.ts';
import type { CallInput } from './build-request.ts';
import type { CallOptions, ClientOptions } from './call-options.ts';
import type { Clients } from './client-types.ts';
import type { CallingService } from './identify-call.ts';
import { followRequests } from './served-request.ts';
import { ServiceClient } from './service-client.ts';

interface Parts extends CallingService {
  app: Server;
  control: Discovery;
  logger: Logger;
}

/** The instances of each service that is called. They outlast the server, since message handlers end after it. */
export type Callees = Map<string, ReturnType<typeof openBalancer>>;

type Values = CallInput['params'];
type RouteInput = Pick<CallInput, 'params' | 'query' | 'body'>;
type OperationInput = { params?: { path?: Values; query?: Values; header?: Values }; body?: unknown };

const METHODS: ContractRoute['method'][] = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];

/** Until its first client, a service probes nobody and remembers no request. */
export function createClients(parts: Parts, callees: Callees): Clients {
  let served: ReturnType<typeof followRequests> | undefined;

  function connect(service: string, options: ClientOptions | undefined): ServiceClient {
    if (!checkOf(controlProtocol.ServiceName).accepts(service)) {
      throw serviceError('call-invalid', `${JSON.stringify(service)} is no service's name, such as "inventory".`);
    }
    // Its breaker would forget everything, and the request's token may not have been noted.
    if (currentRequester()) throw serviceError('call-invalid', 'Make clients in setup, and not in a request.');
    served ??= followRequests(parts.app);
    if (!callees.has(service))
      callees.set(
        service,
        openBalancer(parts, (name) => name === service),
      );
    const balancer = callees.get(service)!.then((opened) => opened.balancer);
    // A bad address stops the start, which reports it.
    balancer.catch(() => {});
    return new ServiceClient({ own: parts, service, balancer, served, logger: parts.logger }, options);
  }

  return {
    fromContract({ service, routes }, options) {
      const client = connect(service, options);
      const methods = Object.entries(routes).map(([name, { method, url: route, schema }]) => [
        name,
        ({ params, query, body }: RouteInput = {}, own?: CallOptions<unknown>) =>
          client.call({ method, route, params, query, body, schemas: successesOf(schema) }, own),
      ]);
      return Object.fromEntries(methods) as never;
    },
    fromOpenApi(service, options) {
      const client = connect(service, options);
      const methods = METHODS.map((method) => [
        method,
        (route: string, { params = {}, body }: OperationInput = {}, own?: CallOptions<unknown>) =>
          client.call({ method, route, params: params.path, query: params.query, headers: params.header, body }, own),
      ]);
      return Object.fromEntries(methods) as never;
    },
  };
}

/** Waits for calls under way, and closes the connections. */
export async function closeCallees(callees: Callees): Promise<void> {
  await Promise.allSettled([...callees.values()].map(async (opening) => (await opening).close()));
}

/** A contract that describes no success accepts any. */
function successesOf({ response = {} }: ContractRoute['schema']) {
  return Object.keys(response).some((status) => status.startsWith('2')) ? response : undefined;
}
