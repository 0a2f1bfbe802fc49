import { toMilliseconds } from 'leasehold/core';
import type { ControlAccess } from '../control/control-client.ts';
import { ZONE } from '../control/control-protocol.ts';
import type { Environment } from './environment.ts';
import { readOidcProviders } from './oidc-config.ts';

export function readHostConfig(environment: Environment) {
  const controlUrls = environment.list('LEASEHOLD_CONTROL_URL').map((url) => httpUrl(environment, url));
  const control: ControlAccess | undefined =
    controlUrls.length === 0
      ? undefined
      : {
          urls: controlUrls,
          token: environment.required('LEASEHOLD_SERVICE_TOKEN', 'a token with the role "service"'),
        };
  const host = environment.optional('LEASEHOLD_SERVICE_HOST') ?? '127.0.0.1';
  const listensEverywhere = control !== undefined && ['0.0.0.0', '::'].includes(host);
  return {
    host,
    port: environment.integer('LEASEHOLD_SERVICE_PORT', { min: 0, max: 65_535 }) ?? 0,
    advertisedUrl: listensEverywhere
      ? environment.required('LEASEHOLD_SERVICE_URL', 'the address at which gateways reach this instance')
      : environment.optional('LEASEHOLD_SERVICE_URL'),
    weight: environment.integer('LEASEHOLD_SERVICE_WEIGHT', { min: 0, max: 1000 }) ?? 1,
    zone: readZone(environment),
    profile: environment.optional('LEASEHOLD_PROFILE'),
    stateFile: environment.optional('LEASEHOLD_STATE_FILE'),
    maxBytesInFlight: (environment.integer('LEASEHOLD_IN_FLIGHT_MIB', { min: 3, max: 65_536 }) ?? 120) * 2 ** 20,
    // Long enough for every gateway to hear that the instance has left.
    drainDelayMs: toMilliseconds(environment.optional('LEASEHOLD_DRAIN_DELAY') ?? (control ? '750ms' : 0)),
    auth: {
      jwks: environment.required('LEASEHOLD_JWKS', 'the URL or the file of the keys that verify tokens'),
      ...readTokenParties(environment),
    },
    providers: readOidcProviders(environment),
    control,
  };
}

export function readTokenParties(environment: Environment): { issuer: string; audience: string } {
  return {
    issuer: environment.optional('LEASEHOLD_TOKEN_ISSUER') ?? 'leasehold',
    audience: environment.optional('LEASEHOLD_TOKEN_AUDIENCE') ?? 'leasehold',
  };
}

/** `LEASEHOLD_ZONE`, in lower case. */
export function readZone(environment: Environment): string | undefined {
  const zone = environment.optional('LEASEHOLD_ZONE')?.toLowerCase();
  if (zone === undefined || ZONE.test(zone)) return zone;
  throw environment.invalid('LEASEHOLD_ZONE', 'a name such as eu-west-1a: up to 63 letters, digits, ".", "_" and "-"');
}

/** `LEASEHOLD_SERVICES`: the services' fixed addresses, by name. */
export function readStaticServices(environment: Environment): Map<string, string[]> {
  const services = new Map<string, string[]>();
  for (const entry of environment.list('LEASEHOLD_SERVICES')) {
    const [, name, address] = /^([a-z][a-z0-9-]*)\s*=\s*(\S+)$/.exec(entry) ?? [];
    if (!name || !address) {
      throw environment.invalid('LEASEHOLD_SERVICES', 'a list such as billing=http://10.0.0.1:3000,rentals=http://...');
    }
    services.set(name, [...(services.get(name) ?? []), address]);
  }
  return services;
}

function httpUrl(environment: Environment, url: string): string {
  if (/^https?:$/.test(URL.parse(url)?.protocol ?? '')) return url.replace(/\/+$/, '');
  throw environment.invalid('LEASEHOLD_CONTROL_URL', 'one or more addresses that begin with http:// or https://');
}
