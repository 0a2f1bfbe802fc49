import { defineStream } from 'leasehold/events';
import { CalendarDate, Uuid } from 'leasehold/http';
import Type from 'typebox';
import { BookingCancelled, BookingConfirmed, BookingRejected } from '#rental-contracts';

export const STATUSES = ['pending', 'confirmed', 'rejected', 'cancelling', 'cancelled'] as const;
export const REASONS = [
  'out-of-stock',
  'insufficient-funds',
  'unknown-item',
  'unknown-account',
  'timed-out',
  'declined',
] as const;

export const BookingRequest = Type.Object(
  {
    itemId: Uuid,
    accountId: Uuid,
    quantity: Type.Integer({ minimum: 1, maximum: 1_000_000_000 }),
    from: CalendarDate,
    to: Type.String({
      ...CalendarDate,
      description: 'The day of return, which is not charged.',
      examples: ['2030-02-03'],
    }),
  },
  { additionalProperties: false },
);

/** The client whose booking it is: the one who placed it, or whose account paid for it. */
const owner = Type.Union([Type.String(), Type.Null()]);

export const BookingStream = defineStream({
  name: 'booking',
  events: {
    'booking-requested': Type.Object({ ...BookingRequest.properties, owner }),
    'booking-confirmed': Type.Object({ itemId: Type.String(), quantity: Type.Integer(), total: Type.String(), owner }),
    'booking-rejected': Type.Object({ reason: Type.Enum(REASONS) }),
    'cancellation-requested': Type.Object({}),
    'booking-cancelled': Type.Object({}),
  },
})
  .publish('booking-confirmed', BookingConfirmed, ({ streamId, data: { itemId, quantity, total } }) => ({
    bookingId: streamId,
    itemId,
    quantity,
    total,
  }))
  .publish('booking-rejected', BookingRejected, ({ streamId, data: { reason } }) => ({ bookingId: streamId, reason }))
  .publish('booking-cancelled', BookingCancelled, ({ streamId }) => ({ bookingId: streamId }));
