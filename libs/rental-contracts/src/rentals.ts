import { Money, Uuid } from 'leasehold/http';
import { defineEvent } from 'leasehold/messaging';
import Type from 'typebox';

export const BookingConfirmed = defineEvent({
  context: 'rentals',
  name: 'booking-confirmed',
  version: 1,
  description: 'The stock is held and the account is charged.',
  schema: Type.Object({ bookingId: Uuid, itemId: Uuid, quantity: Type.Integer({ minimum: 1 }), total: Money }),
  key: ({ bookingId }) => bookingId,
});

export const BookingRejected = defineEvent({
  context: 'rentals',
  name: 'booking-rejected',
  version: 1,
  description: 'The booking did not come about. Nothing is held or charged.',
  schema: Type.Object({ bookingId: Uuid, reason: Type.String() }),
  key: ({ bookingId }) => bookingId,
});

export const BookingCancelled = defineEvent({
  context: 'rentals',
  name: 'booking-cancelled',
  version: 1,
  description: 'The account is refunded and the stock is released.',
  schema: Type.Object({ bookingId: Uuid }),
  key: ({ bookingId }) => bookingId,
});
