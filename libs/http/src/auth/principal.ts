import { deepFreeze, isPlainObject, isUsableText } from '#core-internal';
import { httpError } from '../errors.ts';

/** Who a request comes from. Requests with the same token share one object, so it is frozen. */
export interface Principal {
  /** The person or the program, as its issuer names it. Two issuers may use the same name. */
  readonly subject: string;
  /** What `config.access.roles` is checked against. */
  readonly roles: readonly string[];
  /** What row rules may know of the caller besides, such as teams or locations. */
  readonly attributes?: Readonly<Record<string, unknown>>;
  /** The token's tenant, or the one that the request has chosen among `tenants`. */
  readonly tenant?: string;
  /** Set for a token that names several tenants, or only organisations that are none. It can enter no other. */
  readonly tenants?: readonly string[];
  /** An operator runs the platform and belongs to no tenant. */
  readonly operator: boolean;
  /** The service that has named this caller, in a call with no token of the caller's. `claims` are then that service's. */
  readonly via?: string;
  /** All that the verified token says. */
  readonly claims: Readonly<Record<string, unknown>>;
}

/** Where a provider keeps each fact: a claim's name, or a dotted path such as `realm_access.roles`. */
export interface ClaimNames {
  /** The default is `sub`. */
  subject?: string;
  /** A list, or one string with spaces. The default is `roles`. */
  roles?: string;
  /** A claim that holds an object, or a claim for each attribute: `{ teams: 'groups' }`. The default is `attributes`. */
  attributes?: string | Readonly<Record<string, string>>;
  /** A claim that is named here may hold several tenants, in an array or as the keys of an object. */
  tenant?: string;
  /** False for a provider whose tokens are never an operator's. */
  operator?: string | false;
}

/** How a provider's claims are read. */
export interface ClaimRules {
  /** The defaults are `sub`, `roles`, `attributes`, `tenant` and `operator`. */
  claims?: ClaimNames;
  /**
   * The roles or groups that make an operator, by claim, as in `{ groups: 'platform-ops' }`. Such a token gets the role
   * `operator`. One that names a tenant is only that tenant's user, since its roles may be the tenant's to give.
   */
  operators?: Readonly<Record<string, string | readonly string[]>>;
  /** Binds the provider to one tenant. Its tokens are that tenant's, and never another's or an operator's. */
  tenant?: string;
}

export interface IssuerRules extends ClaimRules {
  /** Lets the tenant claim hold more than one name. */
  several: boolean;
  /** The issuer is a customer's own. */
  ofCustomer?: boolean;
}

/** The platform's own roles, which no tenant can give. */
export const PLATFORM_ROLES = ['operator', 'service', 'provisioner'];

export function toPrincipal(claims: Record<string, unknown>, rules: IssuerRules): Principal {
  const { claims: names = {}, operators = {} } = rules;
  const subject = readClaim(claims, names.subject ?? 'sub');
  const givenRoles = readClaim(claims, names.roles ?? 'roles') ?? [];
  // OAuth's `scope` is one string with spaces.
  const roles: unknown = typeof givenRoles === 'string' ? givenRoles.split(' ').filter(Boolean) : givenRoles;
  if (!isUsableText(subject)) throw httpError('token-invalid', 'The token names no subject.');
  if (!Array.isArray(roles) || !roles.every((role) => isUsableText(role))) {
    throw httpError('token-invalid', "The token's roles must be a list of names.");
  }

  const tenants = readTenants(claims, rules);
  const operator = names.operator !== false && readClaim(claims, names.operator ?? 'operator') === true;
  if (tenants.length > 0 && operator) throw httpError('token-invalid', "An operator's token must name no tenant.");
  const holds = ([claim, values]: [string, string | readonly string[]]) =>
    entriesOf(readClaim(claims, claim)).some((entry) => [values].flat().includes(entry as string));
  if (tenants.length === 0 && Object.entries(operators).some(holds)) {
    const withOperator = [...new Set([...roles, 'operator'])];
    return deepFreeze({ subject, roles: withOperator, tenant: undefined, operator: true, claims });
  }
  const named = tenants.length > 1 ? { tenant: undefined, tenants } : { tenant: tenants[0] };
  const held = rules.ofCustomer ? roles.filter((role) => !PLATFORM_ROLES.includes(role)) : roles;
  return deepFreeze({ subject, roles: held, ...readAttributes(claims, names), ...named, operator, claims });
}

function readAttributes(claims: Record<string, unknown>, { attributes: where = 'attributes' }: ClaimNames) {
  const attributes =
    typeof where === 'string'
      ? readClaim(claims, where)
      : Object.fromEntries(Object.entries(where).map(([name, claim]) => [name, readClaim(claims, claim)]));
  return isPlainObject(attributes) ? { attributes } : {};
}

function readTenants(claims: Record<string, unknown>, rules: IssuerRules): string[] {
  const claim = rules.claims?.tenant ?? 'tenant';
  const given = readClaim(claims, claim) ?? undefined;
  const entries = entriesOf(given);
  if (!entries.every((entry) => isUsableText(entry)) || (typeof given === 'object' && !rules.several)) {
    throw httpError('token-invalid', `The token's tenant must be one id${rules.several ? ', or several' : ''}.`);
  }
  if (rules.tenant !== undefined) {
    if (entries.length === 0 || entries.includes(rules.tenant)) return [rules.tenant];
    throw httpError('token-invalid', 'The token names another tenant than the one that its issuer is bound to.');
  }
  // Where the operators are an organisation of their own, that one is no tenant.
  const staff = [rules.operators?.[claim] ?? []].flat();
  return [...new Set(entries)].filter((entry) => !staff.includes(entry));
}

/** One value, those of an array, or the keys of an object. Some providers number their tenants. */
function entriesOf(claim: unknown): unknown[] {
  if (claim === undefined || claim === null) return [];
  const entries: unknown[] = Array.isArray(claim) ? claim : typeof claim === 'object' ? Object.keys(claim) : [claim];
  return entries.map((entry) => (Number.isSafeInteger(entry) ? (entry as number).toString() : entry));
}

function readClaim(claims: Record<string, unknown>, name: string): unknown {
  // Namespaced claims are URLs, whose dots are not a path.
  if (Object.hasOwn(claims, name)) return claims[name];
  return name.split('.').reduce<unknown>((node, key) => (node as Record<string, unknown> | undefined)?.[key], claims);
}
