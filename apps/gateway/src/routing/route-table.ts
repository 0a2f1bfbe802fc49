import type { FastifyRequest } from 'fastify';
import { toMilliseconds } from 'leasehold/core';
import type { Route } from '../settings.ts';

export interface Destination {
  service: string;
  /** The path that the service is asked for. */
  path: string;
  /** What was taken off the front of the path, and what was put there. */
  prefix: string;
  rewrite: string;
  timeoutMs?: number;
}

type Incoming = Pick<FastifyRequest, 'method' | 'hostname' | 'headers'>;
type Matcher = (request: Incoming, path: string) => Destination | undefined;

/**
 * The first route that matches wins. Failing that, the first segment of the path names the service. Routes are changed
 * through `/control`, so none can lead that anywhere else.
 */
export function compileRoutes(routes: readonly Route[], isService: (name: string) => boolean): Matcher {
  const matchers = routes.map(compileRoute);
  return (request, path) => {
    const isControls = isUnder('/control', path);
    for (const match of matchers) {
      const destination = match(request, path);
      if (destination && (!isControls || leadsToControl(destination, path))) return destination;
    }
    const end = path.indexOf('/', 1);
    const service = path.slice(1, end === -1 ? undefined : end);
    if (!isService(service)) return undefined;
    return { service, path: path.slice(service.length + 1) || '/', prefix: `/${service}`, rewrite: '' };
  };
}

const leadsToControl = ({ service, path }: Destination, asked: string) =>
  service === 'control' && `/control${path}` === asked;

function compileRoute(route: Route): Matcher {
  const { service } = route;
  const [prefix = '', rewrite = ''] = [route.path, route.rewrite].map((path) => path?.replace(/\/$/, ''));
  const host = route.host?.toLowerCase();
  const headers = Object.entries(route.headers ?? {}).map(([name, value]) => [name.toLowerCase(), value] as const);
  const methods = route.methods?.map((method) => method.toUpperCase());
  if (methods?.includes('GET')) methods.push('HEAD');
  const timeoutMs = route.timeout === undefined ? undefined : toMilliseconds(route.timeout);

  return (request, path) => {
    if (!isUnder(prefix, path) || methods?.includes(request.method) === false) return undefined;
    if (host !== undefined && !isHost(host, request.hostname.toLowerCase().replace(/\.$/, ''))) return undefined;
    if (!headers.every(([name, value]) => request.headers[name] === value)) return undefined;
    return { service, path: rewrite + path.slice(prefix.length) || '/', prefix, rewrite, timeoutMs };
  };
}

/** `/api` covers `/api`, `/api/x` and `/api?x`, but not `/apiary`. */
export function isUnder(prefix: string, path: string): boolean {
  return path.startsWith(prefix) && '/?'.includes(path.charAt(prefix.length));
}

function isHost(pattern: string, hostname: string): boolean {
  return pattern.startsWith('*.') ? hostname.endsWith(pattern.slice(1)) : hostname === pattern;
}
