import type { FastifyRequest } from 'fastify';
import { toMilliseconds } from 'leasehold/core';
import { Instant, invalidRequest, PathId, TimeSpan, type Server } from 'leasehold/http';
import type { EventContract } from 'leasehold/messaging';
import Type from 'typebox';
import type { SecretAnswers } from '../../access/secret-answers.ts';
import type { Deliveries } from './deliveries.ts';
import type { Endpoints } from './endpoints.ts';
import {
  Closed,
  Delivery,
  DeliveryStatus,
  DeliveryWithPayload,
  Endpoint,
  endpointFields,
  EndpointWithSecret,
} from './schemas.ts';

const MAX_GRACE_MS = toMilliseconds('7d');

interface Parts {
  types: readonly EventContract[];
  roles: readonly string[];
  endpoints: Endpoints;
  deliveries: Deliveries;
  secrets: SecretAnswers;
}

const params = Type.Object({ id: PathId });
const ofDelivery = Type.Object({ id: PathId, deliveryId: PathId });

const Offer = Type.Object({
  type: Type.String(),
  version: Type.Integer(),
  description: Type.Optional(Type.String()),
  schema: Type.Unknown({ description: "The JSON Schema of a delivery's `data`." }),
});

/** A body whose fields are all optional may be left out. */
const preValidation = async (request: Pick<FastifyRequest, 'body'>) => void (request.body ??= {});

/** Serves `/webhooks`, for the tenant in scope. */
export function webhookRoutes(app: Server, { types, roles, endpoints, deliveries, secrets }: Parts): void {
  const route = <Schema extends object>(operationId: string, summary: string, schema: Schema) => ({
    config: { access: { roles } },
    schema: { tags: ['webhooks'], operationId, summary, ...schema },
  });
  const fields = endpointFields(types[0]!.type);
  const onSend = secrets.open('secret');

  app.get(
    '/webhooks/types',
    route('listWebhookTypes', 'The events that an endpoint can ask for', {
      response: { 200: Type.Object({ items: Type.Array(Offer) }) },
    }),
    async () => ({ items: [...types] }),
  );

  app.get(
    '/webhooks',
    route('listWebhooks', "The tenant's webhook endpoints", {
      // By this the console finds the service, and knows which roles to enter a tenant with.
      'x-leasehold-webhooks': { roles },
      response: { 200: Type.Object({ items: Type.Array(Endpoint) }) },
    }),
    async () => ({ items: await endpoints.list() }),
  );

  app.post(
    '/webhooks',
    {
      onSend,
      ...route('createWebhook', 'Register an endpoint', {
        body: Closed(fields),
        response: { 201: EndpointWithSecret },
      }),
    },
    async ({ body }, reply) => reply.code(201).send(await endpoints.create(body)),
  );

  app.get(
    '/webhooks/:id',
    route('getWebhook', 'One endpoint, and why it fails or is switched off', { params, response: { 200: Endpoint } }),
    ({ params: { id } }) => endpoints.get(id),
  );

  app.patch(
    '/webhooks/:id',
    route('changeWebhook', 'Change an endpoint, or switch it off or on', {
      params,
      body: Type.Partial(Type.Object({ ...fields, enabled: Type.Boolean() }), { additionalProperties: false }),
      response: { 200: Endpoint },
    }),
    ({ params: { id }, body }) => endpoints.change(id, body),
  );

  app.delete(
    '/webhooks/:id',
    route('deleteWebhook', 'Delete an endpoint with its deliveries', {
      params,
      response: { 204: Type.Null({ description: 'Done.' }) },
    }),
    async ({ params: { id } }, reply) => {
      await endpoints.delete(id);
      return reply.code(204).send(null);
    },
  );

  const Grace = Type.Union([Type.Literal(0), TimeSpan], {
    description: 'How long the earlier secrets go on signing, up to 7d. The default is 24h, and 0 ends them now.',
  });
  app.post(
    '/webhooks/:id/rotate-secret',
    {
      onSend,
      preValidation,
      ...route('rotateWebhookSecret', 'Give an endpoint a new secret', {
        params,
        body: Closed({ grace: Type.Optional(Grace) }),
        response: { 200: EndpointWithSecret },
      }),
    },
    async ({ params: { id }, body }) => {
      const grace = toMilliseconds(body.grace ?? '24h');
      if (grace > MAX_GRACE_MS) throw invalidRequest('body', [{ path: ['grace'], message: 'must be at most 7d.' }]);
      return endpoints.rotateSecret(id, grace);
    },
  );

  app.post(
    '/webhooks/:id/test',
    route('testWebhook', 'Send a test, which is tried once', { params, response: { 202: Delivery } }),
    async ({ params: { id } }, reply) => reply.code(202).send(await deliveries.sendTest(id)),
  );

  app.post(
    '/webhooks/:id/resend-failed',
    {
      preValidation,
      ...route('resendFailedWebhookDeliveries', 'Send up to 5,000 deliveries again that have failed so far', {
        params,
        body: Closed({ since: Type.Optional(Instant) }),
        response: { 202: Type.Object({ count: Type.Integer() }) },
      }),
    },
    async ({ params: { id }, body }, reply) =>
      reply.code(202).send({ count: await deliveries.resendFailed(id, body.since) }),
  );

  app.get(
    '/webhooks/:id/deliveries',
    route('listWebhookDeliveries', "An endpoint's deliveries, newest first", {
      params,
      querystring: Closed({
        status: Type.Optional(DeliveryStatus),
        limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 200 })),
        cursor: Type.Optional(Type.String({ maxLength: 200 })),
      }),
      response: {
        200: Type.Object({ items: Type.Array(Delivery), nextCursor: Type.Union([Type.String(), Type.Null()]) }),
      },
    }),
    ({ params: { id }, query }) => deliveries.list(id, query),
  );

  app.get(
    '/webhooks/:id/deliveries/:deliveryId',
    route('getWebhookDelivery', 'One delivery, with its body', {
      params: ofDelivery,
      response: { 200: DeliveryWithPayload },
    }),
    ({ params: { id, deliveryId } }) => deliveries.get(id, deliveryId),
  );

  app.post(
    '/webhooks/:id/deliveries/:deliveryId/resend',
    route('resendWebhookDelivery', 'Send a delivery again, under the same id', {
      params: ofDelivery,
      response: { 202: Delivery },
    }),
    async ({ params: { id, deliveryId } }, reply) => reply.code(202).send(await deliveries.resend(id, deliveryId)),
  );
}
