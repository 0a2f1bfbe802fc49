import { defineDecider } from 'leasehold/events';
import type { Static } from 'typebox';
import { rentalsError } from '../errors.ts';
import { BookingStream, type BookingRequest, type REASONS, type STATUSES } from './booking-stream.ts';
import { daysOf } from './price.ts';

const MAX_DAYS = 3660;

type Reason = (typeof REASONS)[number];

export interface BookingState extends Static<typeof BookingRequest> {
  owner: string | null;
  status: (typeof STATUSES)[number];
  total: string | null;
  reason: Reason | null;
}

/** `requiredOwner` is set when a client acts. To a client, anyone else's booking does not exist. */
export type BookingCommand = { requiredOwner?: string } & (
  | { type: 'request'; request: Static<typeof BookingRequest> }
  | { type: 'confirm'; total: string; accountOwner?: string }
  | { type: 'reject'; reason: Reason }
  | { type: 'cancel' }
  | { type: 'finish-cancelling' }
);

const NOT_CANCELLABLE = {
  pending: 'The booking is still pending. Cancel it once it is confirmed.',
  rejected: 'The booking was rejected, so there is nothing to cancel.',
  cancelling: 'The booking is already being cancelled.',
  cancelled: 'The booking is already cancelled.',
};

export const Booking = defineDecider({
  stream: BookingStream,
  initial: (): BookingState | undefined => undefined,

  evolve(booking, event): BookingState {
    switch (event.type) {
      case 'booking-requested':
        return { ...event.data, status: 'pending', total: null, reason: null };
      case 'booking-confirmed':
        return { ...booking!, ...event.data, status: 'confirmed' };
      case 'booking-rejected':
        return { ...booking!, ...event.data, status: 'rejected' };
      case 'cancellation-requested':
        return { ...booking!, status: 'cancelling' };
      case 'booking-cancelled':
        return { ...booking!, status: 'cancelled' };
    }
  },

  decide(command: BookingCommand, state) {
    if (command.type === 'request') {
      requirePeriod(command.request);
      return { type: 'booking-requested', data: { ...command.request, owner: command.requiredOwner ?? null } };
    }

    const { itemId, quantity, owner, status } = requireBooking(state, command.requiredOwner);
    switch (command.type) {
      case 'confirm':
        return {
          type: 'booking-confirmed',
          data: { itemId, quantity, total: command.total, owner: owner ?? command.accountOwner ?? null },
        };
      case 'reject':
        return { type: 'booking-rejected', data: { reason: command.reason } };
      case 'cancel':
        if (status === 'confirmed') return { type: 'cancellation-requested', data: {} };
        throw rentalsError('booking-not-cancellable', NOT_CANCELLABLE[status], { details: { bookingStatus: status } });
      case 'finish-cancelling':
        return { type: 'booking-cancelled', data: {} };
    }
  },
});

export function requireBooking(booking: BookingState | undefined, requiredOwner?: string): BookingState {
  if (booking && (requiredOwner === undefined || booking.owner === requiredOwner)) return booking;
  throw rentalsError('booking-not-found', 'There is no such booking. Check the id.');
}

/** Refuses a period that cannot be booked. */
export function requirePeriod(period: { from: string; to: string }): void {
  const days = daysOf(period);
  if (days >= 1 && days <= MAX_DAYS) return;
  throw rentalsError(
    'booking-period-invalid',
    `"to" must be 1 to ${MAX_DAYS} days after "from". It is the day of return, and is not charged.`,
  );
}
