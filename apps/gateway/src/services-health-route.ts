import type { Server } from 'leasehold/http';
import Type from 'typebox';
import { HEALTH, type Balancer } from '#service-internal';

const Instance = Type.Object({
  url: Type.String(),
  health: Type.Enum(HEALTH),
  failure: Type.Optional(
    Type.Object({
      silent: Type.Boolean({ description: 'No answer came, as against one that says it is not ready.' }),
      reason: Type.String(),
    }),
  ),
});

/** What the gateway's own probes show. It needs no other process, so it can say that control is down. */
export function servicesHealthRoute(app: Server, balancer: Balancer): void {
  const schema = {
    tags: ['health'],
    operationId: 'listServiceHealth',
    summary: 'Which instances of each service answer the gateway',
    response: {
      200: Type.Object({ items: Type.Array(Type.Object({ name: Type.String(), instances: Type.Array(Instance) })) }),
    },
  };
  app.get('/health/services', { config: { access: { operator: true, roles: ['operator'] } }, schema }, () => ({
    items: [...balancer.list()].map(([name, instances]) => ({
      name,
      instances: instances.map(({ url, health, failure }) => ({ url, health, failure })),
    })),
  }));
}
