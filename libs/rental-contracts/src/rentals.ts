import { Money } from 'leasehold/http';
import { defineEvent } from 'leasehold/messaging';
import Type from 'typebox';
import { Id } from './id.ts';

export const BookingConfirmed = defineEvent({
  context: 'rentals',
  name: 'booking-confirmed',
  version: 1,
  description: 'The stock is held and the account is charged.',
  schema: Type.Object({ bookingId: Id, itemId: Id, quantity: Type.Integer({ minimum: 1 }), total: Money }),
  key: ({ bookingId }) => bookingId,
});
