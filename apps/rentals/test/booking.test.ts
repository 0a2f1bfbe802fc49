import { newId } from 'leasehold/core';
import { deciderSpec } from 'leasehold/testing';
import { describe, expect, it } from 'vitest';
import { Booking } from '../src/bookings/booking.ts';
import { priceOf } from '../src/bookings/price.ts';

const request = { itemId: newId(), accountId: newId(), quantity: 2, from: '2030-03-01', to: '2030-03-04' };
const requested = (owner: string | null) => ({ type: 'booking-requested', data: { ...request, owner } }) as const;
const confirmed = (owner: string | null) =>
  ({ type: 'booking-confirmed', data: { itemId: request.itemId, quantity: 2, total: '60.00', owner } }) as const;
const cancelling = { type: 'cancellation-requested', data: {} } as const;
const booking = deciderSpec(Booking);

describe('a booking', () => {
  it.each(['2030-03-01', '2030-02-28', '2050-03-01'])('from 2030-03-01 cannot end on %s', (to) => {
    booking
      .given()
      .when({ type: 'request', request: { ...request, to } })
      .thenRefused('booking-period-invalid');
  });

  it.each([
    ['2030-03-01', '2030-03-04', '19.99', '119.94'],
    ['2028-02-28', '2028-03-01', '0.1', '0.40'],
    ['2030-03-30', '2030-04-01', '0.0001', '0.0004'],
  ])('of two units from %s to %s at %s costs %s', (from, to, rate, total) => {
    expect(priceOf({ quantity: 2, from, to }, rate)).toBe(total);
  });

  it('belongs to the client who placed it, or whose account paid', () => {
    booking.given().when({ type: 'request', request, requiredOwner: 'ann' }).thenEvents(requested('ann'));
    booking
      .given(requested(null))
      .when({ type: 'confirm', total: '60.00', accountOwner: 'ann' })
      .thenEvents(confirmed('ann'));
    const anns = booking.given(requested(null), confirmed('ann'));
    anns.when({ type: 'cancel', requiredOwner: 'ann' }).thenEvents(cancelling);
    anns.when({ type: 'cancel', requiredOwner: 'bob' }).thenRefused('booking-not-found');
  });

  it.each([
    [/still pending/, []],
    [/was rejected/, [{ type: 'booking-rejected', data: { reason: 'out-of-stock' } } as const]],
    [/already being cancelled/, [confirmed(null), cancelling]],
    [/already cancelled/, [confirmed(null), cancelling, { type: 'booking-cancelled', data: {} } as const]],
  ])('cannot be cancelled: %s', (message, history) => {
    booking
      .given(requested(null), ...history)
      .when({ type: 'cancel' })
      .thenRefused(message);
  });
});
