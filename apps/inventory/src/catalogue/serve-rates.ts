import { createRepository } from 'leasehold/crud';
import type { ServiceContext } from 'leasehold/service';
import { InventoryApi, ROLES } from '#rental-contracts';
import { Item } from '../entities.ts';

/** Rentals asks for these when it quotes a price. */
export function serveRates({ app, tenancy }: ServiceContext): void {
  const items = createRepository(tenancy, Item);

  app.route({
    ...InventoryApi.routes.getRate,
    config: { access: { roles: ROLES } },
    handler: ({ params }) => items.get(params.id, { fields: 'dailyRate' }),
  });
}
