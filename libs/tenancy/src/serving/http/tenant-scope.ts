import type { FastifyRequest } from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import type { Enter } from 'leasehold/http';
import { tenancyError } from '../../errors.ts';
import { accessReasonOf } from './access-reason.ts';
import type { Tenancy } from '../../tenancy.ts';
import { showId, unknownTenant } from '../catalog/tenant-id.ts';
import type { Tenant } from '../catalog/tenant.ts';
import { pinOf } from '../lives/life.ts';
import { logAccess, type CrossTenantAccess } from '../scope/cross-tenant.ts';
import { PLATFORM_TENANT, withScope } from '../scope/scope.ts';
import { tenantFromHeader, type TenantResolver } from './resolvers.ts';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** False for a route that belongs to no tenant. It runs with none in scope. */
    tenant?: boolean;
  }
}

/** The options of the plugin `tenantScope`. */
export interface TenantScopeOptions {
  /** What `await createTenancy(...)` gave. */
  tenancy: Tenancy;
  /** Where a request may name its tenant, besides its token. The default is the header X-Tenant-Id, not trusted. */
  resolvers?: readonly TenantResolver[];
}

interface Naming {
  id: string;
  place: string;
  trusted: boolean;
}

const noTenant: Enter = (rest) => withScope(undefined, rest);

/** Fills the filter chain's step `tenant`: the rest of each request runs in its tenant's scope. */
export const tenantScope = fastifyPlugin<TenantScopeOptions>(
  async (app, { tenancy, resolvers = [tenantFromHeader()] }) => {
    if (typeof tenancy?.locate !== 'function') {
      throw tenancyError('tenancy-misconfigured', 'Pass the object that `await createTenancy(...)` gave as `tenancy`.');
    }
    app.filters.replace('tenant', (request) => {
      const { tenant: wanted, access } = request.routeOptions.config;
      // A caller who is about to get 401 learns nothing about which tenants exist.
      if (wanted === false || (!request.principal && access !== 'public')) return noTenant;
      const answers = resolvers.map((resolver) => resolver.resolve(request));
      const decide = (ids: readonly (string | undefined)[]) =>
        enter(tenancy, request, chooseAmongGranted(request, agree(request, resolvers, ids)));
      // The usual request gets through without waiting for a promise.
      const ready = answers.every((id) => id === undefined || typeof id === 'string');
      return ready ? decide(answers) : Promise.all(answers.map(async (id) => id)).then(decide);
    });
  },
  { name: 'leasehold-tenant-scope', fastify: '5.x', dependencies: ['leasehold-http'] },
);

/** An operator's request as the `reason` and `actor` of cross-tenant work. Any other request is refused. */
export function accessOf({ principal, headers }: FastifyRequest): CrossTenantAccess {
  if (!principal?.operator) throw tenancyError('tenant-mismatch', "Work across tenants needs an operator's token.");
  return { reason: accessReasonOf(headers) ?? '', actor: principal.subject };
}

/** The one tenant that the token and all resolvers name. */
function agree(
  { principal }: FastifyRequest,
  resolvers: readonly TenantResolver[],
  ids: readonly (string | undefined)[],
): Naming | undefined {
  let naming: Naming | undefined =
    principal?.tenant === undefined ? undefined : { id: principal.tenant, place: 'the token', trusted: true };
  for (const [index, { place, trusted }] of resolvers.entries()) {
    const id = ids[index];
    if (!id) continue;
    if (naming && naming.id !== id) {
      const sides = `${naming.place} names ${showId(naming.id)}, and ${place} names ${showId(id)}`;
      throw tenancyError('tenant-mismatch', `The request is for two tenants: ${sides}.`);
    }
    if (!naming?.trusted) naming = { id, place, trusted };
  }
  return naming;
}

/** A token that names several tenants lets any resolver choose among them. Not even a trusted one can go beyond them. */
function chooseAmongGranted(request: FastifyRequest, naming: Naming | undefined): Naming | undefined {
  const { principal } = request;
  if (!principal?.tenants || principal.tenant !== undefined) return naming;
  if (naming && principal.tenants.includes(naming.id)) {
    request.principal = Object.freeze({ ...principal, tenant: naming.id });
    return { ...naming, trusted: true };
  }
  if (naming)
    throw tenancyError('tenant-mismatch', `The token does not name ${showId(naming.id)}, as ${naming.place} does.`);
  const { access } = request.routeOptions.config;
  if (access === 'public' || access?.operator) return undefined;
  throw tenancyError(
    'tenant-required',
    principal.tenants.length > 0
      ? 'The token names several organisations. Choose one with the header X-Tenant-Id.'
      : 'No organisation that the token names is the external id of a tenant.',
  );
}

function enter(tenancy: Tenancy, request: FastifyRequest, naming: Naming | undefined): Enter | Promise<Enter> {
  const { principal } = request;
  const { access } = request.routeOptions.config;
  const operator = principal?.operator === true;
  if (!naming || !(naming.trusted || operator)) {
    // Authorization refuses an operator's route to anyone else.
    if (access === 'public' || access?.operator) return noTenant;
    if (naming)
      throw tenancyError('tenant-mismatch', `The token names no tenant, and ${naming.place} cannot choose one.`);
    throw tenancyError(
      'tenant-required',
      operator
        ? 'This route needs a tenant. Name one with the headers X-Tenant-Id and X-Access-Reason.'
        : 'This route needs a token that names a tenant.',
    );
  }
  const { id } = naming;
  if (id === PLATFORM_TENANT) throw unknownTenant(id);
  if (operator) {
    logAccess(tenancy.logger, accessOf(request), {
      tenant: id,
      requestId: request.id,
      route: request.routeOptions.url,
    });
  }
  // An operator may still look into a suspended tenant, and its messages and sagas finish, with the calls that they make.
  const exempt = operator || principal?.via !== undefined;
  const admit = ({ status, life }: Tenant): Enter => {
    if (status === 'suspended' && !exempt) throw tenancyError('tenant-suspended', `The tenant "${id}" is suspended.`);
    const caller = tenancy.hasRules ? principal : undefined;
    return (rest) =>
      withScope({ tenant: id, actor: principal?.subject, caller, correlationId: request.id, life: pinOf(life) }, rest);
  };
  const tenant = tenancy.locate(id);
  if (tenant instanceof Promise) return tenant.then(admit);
  if (tenant.status !== 'suspended' || exempt) return admit(tenant);
  // Another process may just have resumed it. If the table cannot be read, it stays suspended.
  return tenancy.tenants.get(id).then(
    async () => admit(await tenancy.locate(id)),
    () => admit(tenant),
  );
}
