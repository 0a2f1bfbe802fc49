import type { EventStore } from 'leasehold/events';
import { defineSaga } from 'leasehold/saga';
import Type, { type Static } from 'typebox';
import { ChargeAccount, HoldStock, RefundAccount, ReleaseStock } from '#rental-contracts';
import { BookingRequest, REASONS } from './booking-stream.ts';
import { Booking } from './booking.ts';
import { priceOf } from './price.ts';

/** Long enough for a participant to crash, start again and rejoin its consumer group. */
const timeout = '2m';

const Placement = Type.Object({
  ...BookingRequest.properties,
  bookingId: Type.String(),
  requiredOwner: Type.Optional(Type.String()),
});

export type BookingSagas = ReturnType<typeof defineBookingSagas>;

export function defineBookingSagas(events: EventStore) {
  const placeBooking = defineSaga({ name: 'place-booking', version: 1, input: Placement })
    .step('hold', {
      send: HoldStock,
      data: ({ input: { bookingId, itemId, quantity, from, to } }) => ({ bookingId, itemId, quantity, from, to }),
      undo: ReleaseStock,
      undoData: ({ input: { bookingId } }) => ({ bookingId }),
      timeout,
    })
    .step('charge', {
      send: ChargeAccount,
      data: ({ input, results }) => ({ ...payment(input, results.hold), requiredOwner: input.requiredOwner }),
      undo: RefundAccount,
      undoData: ({ input, results }) => payment(input, results.hold),
      timeout,
    })
    .onCompleted(({ input, results }) =>
      events.handle(Booking, input.bookingId, {
        type: 'confirm',
        total: priceOf(input, results.hold.dailyRate),
        accountOwner: results.charge.owner,
      }),
    )
    .onCompensated(({ input, failure }) =>
      // To the customer, a participant that kept failing or an operator's abort is an answer that never came.
      events.handle(Booking, input.bookingId, {
        type: 'reject',
        reason: REASONS.find((reason) => reason === failure.reason) ?? 'timed-out',
      }),
    );

  const cancelBooking = defineSaga({ name: 'cancel-booking', version: 1, input: RefundAccount.schema })
    .pointOfNoReturn()
    .step('refund', { send: RefundAccount, timeout })
    .alongside('release', { send: ReleaseStock, data: ({ input: { bookingId } }) => ({ bookingId }), timeout })
    .onCompleted(({ input }) => events.handle(Booking, input.bookingId, { type: 'finish-cancelling' }));

  return { placeBooking, cancelBooking };
}

function payment(input: Static<typeof Placement>, { dailyRate }: { dailyRate: string }) {
  return { bookingId: input.bookingId, accountId: input.accountId, amount: priceOf(input, dailyRate) };
}
