import type { FastifyRequest } from 'fastify';
import type { SchemaIssue } from 'leasehold/core';
import { principalOf, type FlowRules } from 'leasehold/http';
import { compileCallerLists } from '#http-internal';
import { valueError } from './value-error.ts';

/** Who changes a setting, as the gateway saw them. Address and host are unknown if they came by no gateway. */
export interface Author {
  subject: string;
  address?: string;
  host?: string;
  /** The address that control itself sees, which is usually the gateway's. */
  peer: string;
}

/** What matters here of an entry of `gateway.routes`. */
interface Route {
  service: string;
  path?: string;
  host?: string;
  headers?: object;
  methods?: string[];
  rewrite?: string;
}

/** The headers can be forged, but that only takes a guard away from the forger. */
export function authorOf(request: FastifyRequest): Author {
  const { 'x-forwarded-for': address, 'x-forwarded-host': host } = request.headers;
  return {
    subject: principalOf(request).subject,
    address: address?.toString(),
    host: host?.toString(),
    peer: request.ip,
  };
}

/** The services that stand between an operator and the settings. */
export const ON_THE_WAY = ['gateway', 'control'] as const;

/** Refuses a value that would keep its own author from taking it back, were `service` to apply it. */
export function refuseLockOut(service: (typeof ON_THE_WAY)[number], name: string, value: unknown, author: Author) {
  const atGateway = service === 'gateway';
  const seen = atGateway
    ? { ...author, whose: 'your own address' }
    : { ...author, address: author.peer, whose: 'the address that control sees, unless it is for the gateway alone' };
  const issue =
    name === 'flow'
      ? listAgainst(value as FlowRules, seen)
      : atGateway && name === 'gateway.routes' && routeAgainst(value as Route[], author);
  if (issue) throw valueError('setting-locks-out', 'This value would lock you out', [issue]);
}

function listAgainst(
  { allow, deny }: FlowRules,
  { address, subject, whose }: Author & { whose: string },
): SchemaIssue | undefined {
  const call = { request: { ip: address, principal: { subject } }, tenant: undefined };
  for (const [list, own] of Object.entries({ addresses: address, subjects: subject })) {
    if (own === undefined) continue;
    const only = (callers: FlowRules['allow']) => ({ [list]: callers?.[list as 'addresses' | 'subjects'] });
    const yours = `${own}, ${list === 'addresses' ? whose : 'your own name'}.`;
    const admits = (side: string, ...lists: Parameters<typeof compileCallerLists>) => {
      try {
        return compileCallerLists(...lists)(call);
      } catch {
        const issue = { path: [side, list], message: 'holds an entry that is no IP address.' };
        throw valueError('setting-value-invalid', 'The value does not fit "flow"', [issue]);
      }
    };
    if (!admits('allow', only(allow))) return { path: ['allow', list], message: `must include ${yours}` };
    if (!admits('deny', {}, only(deny))) return { path: ['deny', list], message: `must not include ${yours}` };
  }
  return undefined;
}

function routeAgainst(routes: readonly Route[], author: Author): SchemaIssue | undefined {
  const hostname = author.host?.toLowerCase().replace(/\.?(:\d+)?$/, '');
  const isAuthors = (host: string) => (host.startsWith('*.') ? hostname?.endsWith(host.slice(1)) : hostname === host);
  for (const [index, { service, host, headers = {}, methods, ...route }] of routes.entries()) {
    const [path, rewrite] = [route.path, route.rewrite].map((given = '') => given.replace(/\/$/, ''));
    if (!/^(\/control(\/|$)|$)/.test(path!) || Object.keys(headers).length > 0) continue;
    if (host !== undefined && !isAuthors(host.toLowerCase())) continue;
    if (service !== 'control' || path !== `/control${rewrite}`) {
      const message = 'must not take /control, by which operators reach the platform: give it another path or a host.';
      return { path: [String(index)], message };
    }
    if (path === '/control' && !methods) return undefined;
  }
  return undefined;
}
