import { invalidRequest, type Enter, type Filter, type Server } from 'leasehold/http';
import { currentScope, withTenant } from 'leasehold/tenancy';
import { deepFreeze } from '#core-internal';
import { UNNAMED_LIFE, type LifeStamp, type Lives } from '#tenancy-internal';
import { NEVER_ENTER } from '../access/confine-service-tokens.ts';
import { serviceError } from '../errors.ts';
import { BEHALF_HEADER, LIFE_HEADER, readBehalf } from './call-protocol.ts';

const PIN = /^([0-9a-f-]{36})(?:\/(\d{1,9}))?$/;

/** The callee's side of a call: who is calling, and, where it keeps tenants, for which life of the tenant. */
export function admitCalls(app: Server, lives: Lives | undefined): void {
  app.filters.add({ name: 'on-behalf', at: 'authentication', run: takeNamedCaller });
  if (lives) app.filters.add({ name: 'lives-of-calls', at: 'tenant', run: refuseOtherLives(lives) });
}

/** The call becomes the tenant's and is no operator's, so the tenant's limits, usage and row rules apply to it. */
const takeNamedCaller: Filter = (request) => {
  const { principal, headers } = request;
  const header = headers[BEHALF_HEADER];
  if (header === undefined || !principal) return;
  const { subject: service, claims } = principal;
  if (!principal.operator || !principal.roles.includes('service') || NEVER_ENTER.includes(service)) {
    throw serviceError('token-out-of-scope', "Only a service's token may call on someone's behalf.");
  }
  const behalf = readBehalf(String(header));
  if (!behalf) throw malformed(BEHALF_HEADER);
  const { access } = request.routeOptions.config;
  // A public route has not agreed to take a service's word for who is calling.
  if (access !== 'public' && !access?.roles?.includes('service')) {
    const message = `A call with no user's token reaches only routes whose access names the role "service". Add it there.`;
    throw serviceError('token-out-of-scope', message);
  }
  const { subject, roles, attributes } =
    access === 'public' ? { subject: service, roles: ['service'], attributes: undefined } : behalf;
  const { tenant } = behalf;
  request.principal = deepFreeze({ subject, roles, attributes, tenant, operator: false, via: service, claims });
};

function refuseOtherLives(lives: Lives): Filter {
  /** The catalog's copy may be behind the caller's. */
  async function askAgain(tenant: string, stamp: LifeStamp): Promise<Enter> {
    await lives.refresh();
    const { verdict, pin } = lives.judge(tenant, stamp);
    if (verdict === 'current') return pinned(tenant, pin);
    throw verdict === 'ended'
      ? serviceError('call-outlived-tenant', `"${tenant}" was deleted or restored after the calling work began.`)
      : serviceError('call-ahead-of-tenant', `"${tenant}" is still being made or restored here. Try again shortly.`);
  }

  return ({ headers }) => {
    const header = headers[LIFE_HEADER];
    const scope = header === undefined ? undefined : currentScope();
    if (!scope) return;
    const [, life, generation] = PIN.exec(String(header)) ?? [];
    if (!life) throw malformed(LIFE_HEADER);
    const stamp: LifeStamp = {
      life: life === UNNAMED_LIFE ? undefined : life,
      generation: generation === undefined ? 'any' : Number(generation),
      // A life with no name is older than any that has one, so it ended if a named one has followed it.
      time: life === UNNAMED_LIFE && scope.life !== UNNAMED_LIFE ? 0 : Date.now(),
    };
    const { verdict, pin } = lives.judge(scope.tenant, stamp);
    if (verdict !== 'current') return askAgain(scope.tenant, stamp);
    return pin === scope.life ? undefined : pinned(scope.tenant, pin);
  };
}

function pinned(tenant: string, life: string | undefined): Enter {
  return (rest) => withTenant(tenant, rest, { life });
}

function malformed(header: string): Error {
  return invalidRequest('headers', [{ path: [header], message: "is not as a service's client writes it." }]);
}
