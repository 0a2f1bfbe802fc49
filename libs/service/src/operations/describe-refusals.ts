import type { FastifyRequest } from 'fastify';
import { createMemoryStore } from '#http-internal';
import { accessReasonOf } from '#tenancy-internal';

const HOUR_MS = 3_600_000;
const perHour = (key: string, count: number) => ({ key, perMs: count / HOUR_MS, burst: count });
const MAX_TEXT = 200;
/** A request that could not even be read was no attempt at anything. */
const UNREAD = ['request-invalid', 'request-malformed', 'json-invalid'];
const NAMED_TARGET = /^\/(tenant|setting|datasource|service)s(?:\/:(\w+)|$)/;

type Names = Partial<Record<string, unknown>>;

/**
 * Makes audit entries of what is refused to an operator, or on an operators' route. The log is never purged, so a caller with no valid token
 * gets no entry, and all who are no operators share a small allowance, which takes nothing from the operators' own.
 */
export function describeRefusals(service: string) {
  const allowances = createMemoryStore();
  return (request: FastifyRequest, status: number, answer: unknown) => {
    const { principal, method, routeOptions } = request;
    const { url = '', config, schema } = routeOptions;
    const reason = accessReasonOf(request.headers);
    if (!principal || status >= 500 || (reason === undefined && (method === 'GET' || method === 'HEAD'))) return;
    const isOperator = principal.operator && principal.roles.includes('operator');
    const { operator, roles = ['operator'] } = typeof config.access === 'object' ? config.access : {};
    if (!isOperator && !(operator && roles.includes('operator'))) return;
    const code = typeof answer === 'string' ? /"code":"([\w-]+)"/.exec(answer)?.[1] : undefined;
    if (UNREAD.includes(code ?? '')) return;

    const buckets = isOperator
      ? [perHour(`operator ${principal.subject}`, 600)]
      : [perHour(`other ${principal.tenant ?? ''}`, 10), perHour('others', 30)];
    if (allowances.take(buckets)) return;

    const { target, names } = subjectOf(service, request);
    const caller = isOperator ? {} : { by: principal.tenant ? `a user of ${principal.tenant}` : 'no operator' };
    const attempt = { operation: schema?.operationId, route: `${method} ${url}`, status, code };
    const details = { ...names, ...attempt, ...caller, service, reason: shorten(reason, 500) };
    return { action: 'operation.refused', target, details };
  };
}

/** The request may have been refused before it was validated, so nothing in it is taken whole. */
function subjectOf(service: string, { routeOptions, params, query, body, headers }: FastifyRequest) {
  const [, kind, parameter] = (service === 'control' && NAMED_TARGET.exec(routeOptions.url ?? '')) || [];
  const given = { ...(params as Names) };
  const { id, name } = Object(body) as Names;
  const own = shorten(parameter ? given[parameter] : (id ?? name));
  const tenant = shorten(given.tenant ?? (query as Names).tenant ?? headers['x-tenant-id'])
    ?.trim()
    .toLowerCase();
  const names = Object.fromEntries(Object.entries(given).map(([key, value]) => [key, shorten(value)]));
  const target = kind && own ? `${kind}/${own}` : tenant ? `tenant/${tenant}` : `service/${service}`;
  return { target, names: { ...names, tenant } };
}

function shorten(value: unknown, length = MAX_TEXT): string | undefined {
  return typeof value === 'string' ? value.slice(0, length).toWellFormed().replaceAll('\0', '') : undefined;
}
