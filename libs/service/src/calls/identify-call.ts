import { isDeepStrictEqual } from 'node:util';
import { currentScope, PLATFORM_TENANT, type Scope, type Tenancy } from 'leasehold/tenancy';
import { pinOf, plainCaller, tenancyError, type Caller } from '#tenancy-internal';
import type { Environment } from '../config/environment.ts';
import { BEHALF_HEADER, LIFE_HEADER, writeBehalf } from './call-protocol.ts';
import type { ServedRequest } from './served-request.ts';

/** The service that makes calls. */
export interface CallingService {
  name: string;
  environment: Environment;
  /** Undefined where the service keeps no tenants. */
  tenancy: Pick<Tenancy, 'locate'> | undefined;
}

interface Identity {
  headers: Record<string, string | undefined>;
  /** Whose failures are counted together. */
  account: string;
}

/** Says for whom a call is made. It never has more rights than the work that makes it. */
export async function identifyCall(own: CallingService, served: ServedRequest | undefined): Promise<Identity> {
  const scope = currentScope();
  const request = served && isStillFor(served, scope) ? served.request : undefined;
  const principal = request?.principal;
  const tenant = tenantOf(scope) ?? principal?.tenant;
  const life = tenant === undefined ? undefined : await lifeOf(tenant, scope, own);
  const account = tenant === undefined ? ` ${principal?.subject}` : `${tenant} ${life}`;

  // A principal that a filter made has no token behind it, and one that a service named has only that service's.
  const token = principal && principal.via === undefined ? bearerOf(request.headers.authorization) : undefined;
  if (request && (token || !principal)) {
    const reason = principal?.operator ? request.headers['x-access-reason']?.toString() : undefined;
    const headers = { authorization: token, 'x-tenant-id': tenant, 'x-access-reason': reason, [LIFE_HEADER]: life };
    return { headers, account };
  }

  const meaning = 'a token with the role "service", since this call has no user\'s token to pass on';
  const authorization = `Bearer ${own.environment.required('LEASEHOLD_SERVICE_TOKEN', meaning)}`;
  if (tenant === undefined) {
    if (!principal) return { headers: { authorization }, account };
    throw tenancyError('tenant-missing', 'A caller with no token can be passed on only within a tenant.');
  }
  const named = principal ?? (scope?.outsideRules ? undefined : scope?.caller);
  const caller: Caller = named ? plainCaller(named) : { subject: scope?.actor ?? own.name, roles: ['service'] };
  return {
    headers: { authorization, [BEHALF_HEADER]: writeBehalf({ ...caller, tenant }), [LIFE_HEADER]: life },
    account,
  };
}

/** Not once the code has left the rules, or has switched to another tenant or another caller. */
function isStillFor({ request: { principal }, scope: began }: ServedRequest, scope: Scope | undefined): boolean {
  if (!scope || scope === began) return true;
  if (scope.outsideRules) return false;
  if (scope.tenant !== began?.tenant && scope.tenant !== principal?.tenant) return false;
  return !scope.caller || (principal !== undefined && isDeepStrictEqual(scope.caller, plainCaller(principal)));
}

/** Work that is tied to no life belongs to the tenant that this service knows by that id. */
async function lifeOf(
  tenant: string,
  scope: Scope | undefined,
  { tenancy }: CallingService,
): Promise<string | undefined> {
  const pin = scope?.tenant === tenant ? scope.life : undefined;
  return pin ?? (tenancy && pinOf((await tenancy.locate(tenant)).life));
}

function tenantOf(scope: Scope | undefined): string | undefined {
  return scope?.tenant === PLATFORM_TENANT ? undefined : scope?.tenant;
}

function bearerOf(header: string | undefined): string | undefined {
  return header !== undefined && /^bearer\s/i.test(header) ? header : undefined;
}
