import { crud, expose } from 'leasehold/crud';
import { defineService } from 'leasehold/service';
import { BookingCancelled, BookingConfirmed, BookingRejected, ownedRows, ROLES } from '#rental-contracts';
import { approvalAbove } from './bookings/approval.ts';
import { addBookingRoutes } from './bookings/booking-routes.ts';
import { defineBookingSagas } from './bookings/booking-sagas.ts';
import { serveQuotes } from './bookings/serve-quotes.ts';
import { entities } from './entities.ts';
import { migrations } from './migrations/index.ts';
import { bookingList, BookingSummary } from './views/booking-list.ts';

export default defineService({
  name: 'rentals',
  entities,
  migrations,
  settings: [approvalAbove],
  // Past this, a booking would only wait for its time-out, so its client is told at once to come back.
  sagas: { maxRunning: 1000 },
  webhooks: { types: [BookingConfirmed, BookingRejected, BookingCancelled] },
  async setup(context) {
    const { app, tenancy, events, sagas } = context;
    const bookingSagas = defineBookingSagas(events);
    events.register(bookingList);
    sagas.register(...Object.values(bookingSagas));
    addBookingRoutes(context, bookingSagas);
    serveQuotes(context);
    await app.register(crud, {
      tenancy,
      prefix: '/views',
      roles: ROLES,
      verbs: ['read'],
      models: [expose(BookingSummary, { name: 'booking', scope: ownedRows })],
    });
  },
});
