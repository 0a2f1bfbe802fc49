import { Money, Problem } from 'leasehold/http';
import type { ServiceContext } from 'leasehold/service';
import Type from 'typebox';
import { InventoryApi, ROLES } from '#rental-contracts';
import { BookingRequest } from './booking-stream.ts';
import { requirePeriod } from './booking.ts';
import { priceOf } from './price.ts';

const { itemId, quantity, from, to } = BookingRequest.properties;
const schema = {
  summary: "Work out what a booking would cost at today's rate",
  querystring: Type.Object({ itemId, quantity, from, to }, { additionalProperties: false }),
  response: { 200: Type.Object({ total: Money }), default: Problem },
};

/** Inventory owns the rates. It is asked as the same caller, so it decides which items they may see. */
export function serveQuotes({ app, clients }: ServiceContext): void {
  const inventory = clients.fromContract(InventoryApi, { timeout: '5s' });

  app.get('/quotes', { schema, config: { access: { roles: ROLES } } }, async ({ query }) => {
    requirePeriod(query);
    const { dailyRate } = await inventory.getRate({ params: { id: query.itemId } });
    return { total: priceOf(query, dailyRate) };
  });
}
