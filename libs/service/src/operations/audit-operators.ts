import type { FastifyRequest } from 'fastify';
import { outsideTransaction } from 'leasehold/datasource';
import { defineCommand } from 'leasehold/messaging';
import { PLATFORM_TENANT, withTenant } from 'leasehold/tenancy';
import Type, { type Static } from 'typebox';
import { accessReasonOf } from '#tenancy-internal';
import type { ServiceContext } from '../service/define-service.ts';
import { describeRefusals } from './describe-refusals.ts';

const Operation = Type.Object({
  action: Type.String(),
  target: Type.String(),
  details: Type.Record(Type.String(), Type.Unknown()),
});

/** The command by which a service puts what an operator did into control's audit log. Services send it themselves. */
export const RecordOperation = defineCommand({
  context: 'control',
  name: 'record-operation',
  version: 1,
  description: "Put what an operator did in a service into control's audit log.",
  schema: Operation,
  key: ({ target }) => target,
});

/** Tells control of every decision that an operator makes in this service, of every look into a tenant, and of refusals. */
export function auditOperators(service: string, { app, messaging }: ServiceContext): void {
  messaging.publishes(RecordOperation);
  const describeRefusal = describeRefusals(service);
  app.addHook('onSend', (request, { statusCode }, payload, done) => {
    const { principal } = request;
    const operation =
      statusCode >= 400
        ? describeRefusal(request, statusCode, payload)
        : principal?.operator && describe(service, request);
    if (!operation) return done();
    const publish = () => outsideTransaction(() => messaging.outbox.publish(RecordOperation, operation));
    withTenant(PLATFORM_TENANT, publish, { actor: principal?.subject, correlationId: request.id })
      // The work is done by now, so an error would mislead its operator.
      .catch((err: unknown) => request.log.error({ err, ...operation }, 'An operation is missing from the audit log'))
      .finally(() => done());
  });
}

function describe(service: string, request: FastifyRequest): Static<typeof Operation> | undefined {
  const { method, headers, routeOptions } = request;
  const { url = '', schema, config } = routeOptions;
  if ('audit' in config && config.audit === false) return undefined;
  const reason = accessReasonOf(headers);
  const { tenant, ...ids } = { ...(request.query as Names), ...(request.params as Names) };
  if (!url.startsWith('/ops/')) {
    if (reason === undefined || service === 'control') return undefined;
    const entered = headers['x-tenant-id']?.toString().trim().toLowerCase();
    const details = { service, reason, route: `${method} ${url}` };
    return { action: 'tenant.request', target: entered ? `tenant/${entered}` : `service/${service}`, details };
  }
  if (reason === undefined && (method === 'GET' || method === 'HEAD')) return undefined;
  // The operation `retrySaga` is the action `saga.retry`.
  const [verb, ...noun] = (schema?.operationId ?? 'callRoute').split(/(?=[A-Z])/);
  return {
    action: `${noun.join('-')}.${verb}`.toLowerCase(),
    target: tenant ? `tenant/${tenant}` : `service/${service}`,
    details: { ...ids, service, reason },
  };
}

type Names = Partial<Record<string, string>>;
