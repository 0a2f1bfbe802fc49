import { PLATFORM_TENANT } from 'leasehold/tenancy';
import Type from 'typebox';
import type { ServiceContext } from '../service/define-service.ts';
import { operation, Optional, paging } from './conventions.ts';

export function sagaRoutes({ app, sagas }: ServiceContext): void {
  const querystring = Optional({
    tenant: Type.String(),
    status: Type.Enum(['running', 'waiting', 'compensating', 'stuck', 'completed', 'compensated']),
    name: Type.String(),
    search: Type.String({ description: "A saga's id, its end, the UUID within it, or a request's or correlation id." }),
    ...paging,
  });
  app.get('/ops/sagas', operation('listSagas', 'Sagas, newest first', { querystring }), ({ query }) =>
    sagas.list(query),
  );

  const one = {
    params: Type.Object({ id: Type.String() }),
    querystring: Optional({ tenant: Type.String({ description: "Leave it out for the platform's own sagas." }) }),
  };
  app.get(
    '/ops/sagas/:id',
    operation('getSaga', 'One saga and its history', { ...one }),
    ({ params: { id }, query: { tenant = PLATFORM_TENANT } }) => sagas.get(id, { tenant }),
  );

  const decisions = [
    ['retry', 'Give stuck work a fresh set of attempts'],
    ['abort', 'Compensate a saga that has not reached its point of no return'],
    ['resolve', 'Declare that stuck work was done by hand'],
  ] as const;
  const body = Optional({ note: Type.String({ maxLength: 1000 }), step: Type.String(), result: Type.Unknown() });
  for (const [decision, summary] of decisions) {
    app.post(
      `/ops/sagas/:id/${decision}`,
      {
        ...operation(`${decision}Saga`, summary, { ...one, body }),
        preValidation: async (request) => void (request.body ??= {}),
      },
      ({ params: { id }, query: { tenant = PLATFORM_TENANT }, body, principal }) =>
        sagas[decision](id, { ...body, tenant, actor: principal?.subject }),
    );
  }
}
