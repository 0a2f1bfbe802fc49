import { toMilliseconds } from 'leasehold/core';
import type { Filter } from 'leasehold/http';
import { derive } from './derive.ts';
import { gatewayError } from './errors.ts';
import type { Cors } from './settings.ts';

const EXPOSED = ['etag', 'location', 'retry-after', 'x-request-id', 'idempotent-replayed'];

/** Runs ahead of authentication and flow protection, so that pages can read refusals too. */
export function corsFilter(settings: () => Cors): Filter {
  const current = derive(settings, compileCors);
  return ({ method, headers }, reply) => {
    const cors = current();
    if (cors.isOn) reply.header('vary', 'Origin');
    if (headers.origin === undefined) return;
    const granted = cors.headersFor(headers.origin);
    if (granted) reply.headers(granted);
    if (method !== 'OPTIONS' || headers['access-control-request-method'] === undefined) return;
    if (!granted) throw gatewayError('cors-origin-refused', 'This origin is not in the setting "gateway.cors".');
    return reply
      .code(204)
      .header('vary', 'Origin, Access-Control-Request-Headers')
      .header('access-control-allow-methods', 'GET, HEAD, POST, PUT, PATCH, DELETE')
      .header('access-control-allow-headers', headers['access-control-request-headers'] ?? '')
      .header('access-control-max-age', cors.maxAgeSeconds)
      .send();
  };
}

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
  const exposed = { 'access-control-expose-headers': [...EXPOSED, ...exposeHeaders].join(', ') };
  const named = credentials ? { ...exposed, 'access-control-allow-credentials': 'true' } : exposed;
  return {
    isOn: origins.length > 0,
    maxAgeSeconds: Math.round(toMilliseconds(maxAge) / 1000),
    headersFor(origin: string): Record<string, string> | undefined {
      if (exact.has(origin) || wildcards.some(([start, end]) => origin.startsWith(start!) && origin.endsWith(end!))) {
        return { ...named, 'access-control-allow-origin': origin };
      }
      // Credentials are only ever granted to origins that are named.
      return exact.has('*') ? { ...exposed, 'access-control-allow-origin': '*' } : undefined;
    },
  };
}
