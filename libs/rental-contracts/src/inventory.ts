import { CalendarDate, defineContract, Money, PathId, Uuid } from 'leasehold/http';
import { defineCommand } from 'leasehold/messaging';
import Type from 'typebox';

export const HoldStock = defineCommand({
  context: 'inventory',
  name: 'hold-stock',
  version: 1,
  description: 'Holds units of an item for a booking, from `from` until the day before `to`.',
  schema: Type.Object({
    bookingId: Uuid,
    itemId: Uuid,
    quantity: Type.Integer({ minimum: 1 }),
    from: CalendarDate,
    to: CalendarDate,
  }),
  result: Type.Object({ dailyRate: Money }),
  refusals: ['out-of-stock', 'unknown-item'],
});

export const ReleaseStock = defineCommand({
  context: 'inventory',
  name: 'release-stock',
  version: 1,
  description: "Ends a booking's hold, because the booking failed or was cancelled.",
  schema: Type.Object({ bookingId: Uuid }),
});

/** What other services may ask inventory while they wait. */
export const InventoryApi = defineContract({
  service: 'inventory',
  routes: {
    getRate: {
      method: 'GET',
      url: '/items/:id/rate',
      schema: {
        operationId: 'getRate',
        summary: 'Read what one unit of an item costs for a day',
        params: Type.Object({ id: PathId }),
        response: { 200: Type.Object({ dailyRate: Money }) },
      },
    },
  },
});
