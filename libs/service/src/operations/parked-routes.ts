import Type from 'typebox';
import type { ServiceContext } from '../service/define-service.ts';
import { operation, Optional, paging } from './conventions.ts';

export function parkedRoutes({ app, messaging: { parked } }: ServiceContext): void {
  const querystring = Optional({
    tenant: Type.String(),
    subscription: Type.String(),
    state: Type.Enum(['parked', 'retrying', 'waiting']),
    search: Type.String({ description: "A message's id or key, or an id that it carries. It looks in every state." }),
    ...paging,
  });
  app.get('/ops/parked', operation('listParked', 'Parked messages, oldest first', { querystring }), ({ query }) =>
    parked.list(query),
  );

  const params = Type.Object({ id: Type.String() });
  app.get(
    '/ops/parked/:id',
    operation('getParked', 'One parked message, with its payload', { params }),
    ({ params: { id } }) => parked.get(id),
  );

  const decisions = [
    ['POST', '/ops/parked/:id/replay', 'replay', 'Try a parked message again'],
    ['DELETE', '/ops/parked/:id', 'discard', 'Drop a parked message for good'],
  ] as const;
  const response = { 204: Type.Null({ description: 'Done.' }) };
  for (const [method, url, decision, summary] of decisions) {
    app.route({
      method,
      url,
      ...operation(`${decision}Parked`, summary, { params, response }),
      async handler({ params: { id }, principal, log }, reply) {
        await parked[decision](id);
        log.warn({ actor: principal?.subject, parked: id, decision }, 'An operator decided on a parked message');
        return reply.code(204).send(null);
      },
    });
  }
}
