import { Counter } from '@prometheus-io/client';
import { secretAnswers } from '../access/secret-answers.ts';
import { serviceError } from '../errors.ts';
import type { ServiceContext, ServiceDefinition } from '../service/define-service.ts';
import { createDeliveries } from './api/deliveries.ts';
import { createEndpoints } from './api/endpoints.ts';
import { webhookRoutes } from './api/webhook-routes.ts';
import { readAddressGuard } from './guard/address-guard.ts';
import { createGuardedClient } from './guard/guarded-client.ts';
import { purgeDeliveries } from './purge-deliveries.ts';
import { deliveriesDue } from './sending/deliveries-due.ts';
import { fanOut } from './sending/fan-out.ts';
import { Sender } from './sending/sender.ts';
import { wakeOverdue } from './sending/wake-overdue.ts';
import { resolveWebhookOptions } from './webhook-options.ts';

/** How much longer than its request a claim lasts, for the result to be logged. */
const CLAIM_MARGIN_MS = 15_000;

/** Adds the routes and the subscriptions of a service that offers webhooks. `tidy` is for the hourly housekeeping. */
export function serveWebhooks({ name, tenants, webhooks }: ServiceDefinition, context: ServiceContext) {
  if (tenants === false) throw serviceError('service-invalid', 'A service that keeps no tenants has no webhooks.');
  const { app, db, tenancy, messaging, outbox, keyring, metrics, logger, now } = context;
  const { types, roles, maxEndpoints, retention, timeout } = resolveWebhookOptions(webhooks!);
  const { people } = context.events;
  const allows = readAddressGuard(context.environment);
  const due = deliveriesDue(name);
  const wake = (endpoint: string) => outbox.publish(due, { endpoint });

  const attempts = new Counter({
    name: 'leasehold_webhook_attempts_total',
    help: 'Requests to webhook endpoints.',
    labelNames: ['outcome'],
    registers: [metrics.registry],
  });
  const sender = new Sender({
    ...{ db, tenancy, outbox, due, keyring, people, now, logger },
    client: createGuardedClient(allows, timeout),
    leaseMs: timeout + CLAIM_MARGIN_MS,
    onAttempt: (delivered) => attempts.inc({ outcome: delivered ? 'delivered' : 'failed' }),
  });
  metrics.gauges({ webhook_requests: { help: 'Requests to webhook endpoints that are under way.' } }, () => [
    { name: 'webhook_requests', value: sender.size },
  ]);
  messaging.pendingWork.include(() => sender.size > 0);
  app.addHook('onClose', () => sender.stop());

  messaging.publishes(due);
  messaging.subscribe(types, (data, message) => fanOut({ db, now, wake }, data, message), {
    name: 'webhooks.fan-out',
    transaction: false,
  });
  messaging.subscribe(due, ({ endpoint }) => sender.wake(endpoint), { name: 'webhooks.send', transaction: false });

  const offered = [...new Set(types.map(({ type }) => type))];
  const endpoints = createEndpoints({ db, outbox, keyring, allows, offered, maxEndpoints, now, wake });
  const deliveries = createDeliveries({ db, endpoints, people, now, wake });
  webhookRoutes(app, { types, roles, endpoints, deliveries, secrets: secretAnswers(keyring) });
  context.lifecycle.onResume(async () => {
    for (const { id } of await endpoints.list()) await wake(id);
  });

  return {
    async tidy(): Promise<void> {
      await purgeDeliveries(tenancy, new Date(now().getTime() - retention), logger);
      await wakeOverdue({ tenancy, wake, now, logger });
    },
  };
}
