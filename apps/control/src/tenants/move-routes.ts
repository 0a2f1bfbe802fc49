import { toMilliseconds } from 'leasehold/core';
import type { Server } from 'leasehold/http';
import Type from 'typebox';
import { controlError } from '../errors.ts';
import { Closed, operators as config } from '../route-conventions.ts';
import { Move } from './move.ts';
import type { TenantLifecycle } from './tenant-lifecycle.ts';
import type { TenantMoves } from './tenant-moves.ts';
import { Isolation, Tenant } from './tenant.ts';

export function moveRoutes(app: Server, moves: TenantMoves, lifecycle: TenantLifecycle): void {
  const url = '/tenants/:id/move';
  const about = (operationId: string, summary: string) => ({
    tags: ['tenants'],
    operationId,
    summary,
    params: Type.Object({ id: Type.String() }),
  });

  const body = Closed({
    isolation: Isolation,
    datasource: Type.Optional(Type.String({ description: "The default is the tenant's present one." })),
    grace: Type.Optional(
      Type.String({
        pattern: '^[0-9]{1,4}(s|m|h|d)$',
        description: 'How long the old copy is kept. The default is 24h.',
        examples: ['24h', '7d'],
      }),
    ),
  });
  app.post(
    url,
    { config, schema: { ...about('moveTenant', 'Move a tenant while it is served'), body, response: { 202: Tenant } } },
    ({ params, body: { grace, ...to } }, reply) => {
      reply.code(202);
      return lifecycle.move(params.id, to, grace === undefined ? undefined : toMilliseconds(grace));
    },
  );

  app.get(
    url,
    { config, schema: { ...about('getMove', 'The move under way, or else the last one'), response: { 200: Move } } },
    async ({ params: { id } }) => {
      const move = await moves.last(id);
      if (!move) throw controlError('move-not-found', `No tenant with the id "${id}" has been moved.`);
      return move;
    },
  );

  app.delete(
    url,
    { config, schema: { ...about('cancelMove', 'Cancel a move before its switch'), response: { 202: Tenant } } },
    ({ params: { id } }, reply) => {
      reply.code(202);
      return lifecycle.cancelMove(id);
    },
  );
}
