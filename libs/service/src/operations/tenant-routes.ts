import { suggest } from 'leasehold/core';
import { invalidRequest } from 'leasehold/http';
import { accessOf, withTenant } from 'leasehold/tenancy';
import Type from 'typebox';
import type { ServiceContext } from '../service/define-service.ts';
import { operation, Optional, paging } from './conventions.ts';

/** What one service holds of one tenant. */
export function tenantRoutes({ app, tenancy, events }: ServiceContext): void {
  const tenant = Type.String({ examples: ['example'] });

  /** It fails for a tenant that is half made, not migrated or out of reach, which the rest of the answer shows. */
  async function onboardedAt(id: string): Promise<Date | undefined> {
    const { system } = await tenancy.databaseOf(id);
    const sql = 'select at from leasehold.onboardings where tenant_id = $1';
    return (await system.query<{ at: Date }>(sql, [id])).rows[0]?.at;
  }

  app.get(
    '/ops/tenants/:tenant',
    operation('getPlacement', "A tenant's placement and migration state", { params: Type.Object({ tenant }) }),
    async ({ params }) => {
      const { placements } = await tenancy.migrate({ tenants: [params.tenant], dryRun: true });
      const own = placements.find(({ tenants }) => tenants.includes(params.tenant));
      const migrations = own && { status: own.status, pending: own.pending, error: own.error };
      return {
        ...(await tenancy.tenants.get(params.tenant)),
        migrations,
        onboardedAt: await onboardedAt(params.tenant).catch(() => undefined),
        move: await tenancy.moves.get(params.tenant),
      };
    },
  );

  app.get(
    '/ops/tenants/:tenant/quotas',
    operation('listQuotas', 'How much of each quota a tenant uses', { params: Type.Object({ tenant }) }),
    async ({ params }) => ({ items: await withTenant(params.tenant, () => tenancy.quotas()) }),
  );

  const entityNames = tenancy.entities.map(({ name }) => name);
  const headers = Type.Object({
    // A character takes up to nine when it is percent-encoded.
    'x-access-reason': Type.String({
      minLength: 1,
      maxLength: 9 * 500,
      description: 'Why, in up to 500 characters; it is logged. Percent-encode what is not ASCII.',
    }),
  });

  app.post(
    '/ops/tenants/:tenant/why',
    operation('explainAccess', 'Why a caller does or does not see a row', {
      headers,
      params: Type.Object({ tenant }),
      body: Type.Object({
        entity: Type.String({ description: 'Its name.', examples: entityNames.slice(0, 1) }),
        id: Type.Union([Type.String(), Type.Array(Type.String())], {
          description: 'A list for a key of several columns.',
        }),
        subject: Type.String({ minLength: 1 }),
        roles: Type.Array(Type.String({ minLength: 1 })),
        attributes: Type.Optional(Type.Record(Type.String(), Type.Unknown())),
      }),
    }),
    (request) => {
      const { entity, id, ...caller } = request.body;
      const found = tenancy.entities.find(({ name }) => name.toLowerCase() === entity.toLowerCase());
      if (!found) {
        const hint = suggest(entity, entityNames);
        throw invalidRequest('body', [{ path: ['entity'], message: `is no entity of this service.${hint}` }]);
      }
      return tenancy.actAs(request.params.tenant, accessOf(request), () =>
        tenancy.explainAccess(found.metadata.class, id, caller),
      );
    },
  );

  app.get(
    '/ops/tenants/:tenant/streams',
    operation('listStreams', "A tenant's event streams", {
      headers,
      params: Type.Object({ tenant }),
      querystring: Optional({ stream: Type.String(), ...paging }),
    }),
    (request) => tenancy.actAs(request.params.tenant, accessOf(request), () => events.listStreams(request.query)),
  );

  app.get(
    '/ops/tenants/:tenant/streams/:stream/:id',
    operation('listStreamEvents', "One stream's events, without personal data", {
      headers,
      params: Type.Object({ tenant, stream: Type.String(), id: Type.String() }),
      querystring: Optional(paging),
    }),
    (request) => {
      const { params, query } = request;
      return tenancy.actAs(params.tenant, accessOf(request), () => events.listEvents(params.stream, params.id, query));
    },
  );
}
