import { messageOf } from 'leasehold/core';
import type { AllTenantsQuery, TenantColumn } from 'leasehold/tenancy';
import Type from 'typebox';
import { within } from '#core-internal';
import type { ServiceContext } from '../service/define-service.ts';
import { operation } from './conventions.ts';
import { MOST_FINDS, whereaboutsQuery } from './whereabouts.sql.ts';

const SEARCH_MS = 8000;

interface Find {
  kind: 'row' | 'stream' | 'settled-message' | 'delayed-message' | 'unsent-message';
  /** The entity, the kind of stream, the subscriber, or the topic. */
  name: string;
  key: string[];
}

/** Says which tenant has a row, a stream or a message with some id. It shows none of their content. */
export function whereaboutsRoute({ app, tenancy }: ServiceContext, given: Partial<TenantColumn> = {}): void {
  const column = { name: given.name ?? 'tenant_id', type: given.type ?? 'text' };
  const querystring = Type.Object(
    {
      id: Type.String({ maxLength: 200, pattern: '^[^\\u0000]*$', examples: ['example'] }),
      tenant: Type.Optional(Type.String({ description: 'The default is all tenants.' })),
    },
    { additionalProperties: false },
  );
  app.get(
    '/ops/whereabouts',
    operation('findId', 'The rows, streams and messages that have an id', { querystring }),
    async ({ query: { id, tenant }, principal }) => {
      const items: (Find & { tenant: string })[] = [];
      const gaps = new Set<string>();
      const stop = new AbortController();
      const query: AllTenantsQuery = {
        ...whereaboutsQuery(tenancy.entities, column, id.trim(), tenant),
        reason: 'An operator looks for an id',
        actor: principal?.subject,
        filter: (each) => (tenant ?? each.id) === each.id,
        timeout: SEARCH_MS,
        signal: stop.signal,
        onUnreached: ({ datasource, error }) =>
          gaps.add(`Tenants on "${datasource}" were not searched: ${messageOf(error)}`),
      };
      async function collect(): Promise<void> {
        for await (const { tenant, row } of tenancy.queryAllTenants<Find>(query)) {
          if (items.length === MOST_FINDS) return void gaps.add(`Only ${MOST_FINDS} are shown. Name a tenant.`);
          items.push({ tenant, kind: row.kind, name: row.name, key: row.key });
        }
      }
      // What was found is given without waiting for a server that hangs.
      if (!(await within(SEARCH_MS, collect())))
        gaps.add(`Not all tenants were searched in ${SEARCH_MS / 1000} s. Name one.`);
      stop.abort();
      return { items, gaps: [...gaps] };
    },
  );
}
