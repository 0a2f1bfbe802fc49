import type { Server } from 'leasehold/http';
import { controlProtocol } from 'leasehold/service';
import Type from 'typebox';
import { Closed, instances as byInstances, List, NoContent, operators } from '../route-conventions.ts';
import { LiveInstance, type Instances } from './instances.ts';
import { Figures, KEPT_MINUTES, type Readings } from './readings.ts';
import { KnownService, type Services } from './services.ts';

interface Parts {
  instances: Instances;
  services: Services;
  readings: Readings;
}

export function instanceRoutes(app: Server, { instances, services, readings }: Parts): void {
  const params = Type.Object({ id: Type.String({ format: 'uuid' }) });
  const about = (operationId: string, summary: string) => ({ tags: ['instances'], operationId, summary });
  const response = { 204: NoContent };

  app.get(
    '/instances',
    {
      config: operators,
      schema: { ...about('listInstances', 'Live instances and their reports'), response: { 200: List(LiveInstance) } },
    },
    async () => ({ items: await instances.list() }),
  );

  app.get(
    '/figures',
    {
      config: operators,
      schema: {
        ...about('listFigures', "Each service's recent figures over all its instances, oldest first"),
        querystring: Closed({ minutes: Type.Optional(Type.Integer({ minimum: 1, maximum: KEPT_MINUTES })) }),
        response: { 200: Figures },
      },
    },
    ({ query: { minutes = 15 } }) => readings.ofLast(minutes),
  );

  app.put(
    '/instances/:id',
    {
      config: byInstances,
      schema: { ...about('registerInstance', 'Take a lease'), params, body: controlProtocol.Registration, response },
    },
    async ({ params: { id }, body }, reply) => {
      await instances.register(id, body);
      return reply.code(204).send(null);
    },
  );

  app.put(
    '/instances/:id/lease',
    {
      config: byInstances,
      schema: { ...about('renewLease', 'Renew a lease'), params, body: controlProtocol.Report, response },
    },
    async ({ params: { id }, body }, reply) => {
      await instances.renew(id, body);
      return reply.code(204).send(null);
    },
  );

  app.put(
    '/instances/:id/weight',
    {
      config: operators,
      schema: {
        ...about('setWeight', "Change an instance's share of the requests, until it stops"),
        params,
        body: Closed({ weight: controlProtocol.Instance.properties.weight }),
        response,
      },
    },
    async ({ params: { id }, body }, reply) => {
      await instances.setWeight(id, body.weight);
      return reply.code(204).send(null);
    },
  );

  app.delete(
    '/instances/:id',
    { config: byInstances, schema: { ...about('leave', 'Give a lease up'), params, response } },
    async ({ params: { id } }, reply) => {
      await instances.leave(id);
      return reply.code(204).send(null);
    },
  );

  app.get(
    '/services',
    {
      config: operators,
      schema: { ...about('listServices', 'Known services'), response: { 200: List(KnownService) } },
    },
    async () => ({ items: await services.list() }),
  );

  app.delete(
    '/services/:name',
    {
      config: operators,
      schema: {
        ...about('forgetService', 'Forget a retired service'),
        params: Type.Object({ name: Type.String() }),
        response,
      },
    },
    async ({ params: { name } }, reply) => {
      await services.forget(name);
      return reply.code(204).send(null);
    },
  );
}
