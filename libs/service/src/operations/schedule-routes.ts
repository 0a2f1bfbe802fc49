import type { Server } from 'leasehold/http';
import Type from 'typebox';
import { pageOf } from '#core-internal';
import { serviceError } from '../errors.ts';
import type { RunningSchedules } from '../schedules/running/run-schedules.ts';
import { operation, Optional, paging } from './conventions.ts';

/** Every service has these routes, so that tools need not know which have schedules. */
export function scheduleRoutes(app: Server, running: () => RunningSchedules | undefined): void {
  const tenant = Type.String({ description: 'Leave it out for the whole schedule.' });
  const all = { querystring: Optional({ tenant, ...paging }) };
  const one = { params: Type.Object({ name: Type.String() }), querystring: Optional({ tenant }) };

  function operations() {
    const schedules = running();
    if (schedules) return schedules.operations;
    throw serviceError('schedule-not-found', 'The service has no schedules.');
  }

  app.get(
    '/ops/schedules',
    operation('listSchedules', 'Schedules, with their last and next runs and their failures', { ...all }),
    async ({ query: { tenant, cursor = '', limit = 200 } }) => {
      const items = (await running()?.operations.list(tenant)) ?? [];
      return pageOf(
        items.filter(({ name }) => name > cursor),
        limit,
        ({ name }) => name,
      );
    },
  );
  app.get('/ops/schedules/:name', operation('getSchedule', 'One schedule', { ...one }), ({ params, query }) =>
    operations().get(params.name, query.tenant),
  );

  const decisions = [
    ['run', 'Run a schedule once more, now'],
    ['pause', 'Start no occurrence of a schedule until it is resumed'],
    ['resume', 'End a pause'],
  ] as const;
  for (const [decision, summary] of decisions) {
    app.post(
      `/ops/schedules/:name/${decision}`,
      {
        // A tenant in the body must not pass for a decision about all tenants.
        ...operation(`${decision}Schedule`, summary, { ...one, body: Optional({}) }),
        preValidation: async (request) => void (request.body ??= {}),
      },
      async ({ params: { name }, query: { tenant }, principal, log }) => {
        const schedule = await operations().decide(decision, name, tenant);
        log.warn({ actor: principal?.subject, schedule: name, tenant, decision }, 'An operator decided on a schedule');
        return schedule;
      },
    );
  }
}
