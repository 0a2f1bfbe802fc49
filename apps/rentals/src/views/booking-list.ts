import { defineProjection } from 'leasehold/events';
import { p, tenantEntity } from 'leasehold/tenancy';
import { BookingStream, REASONS, STATUSES } from '../bookings/booking-stream.ts';
import { Booking, type BookingState } from '../bookings/booking.ts';

export const BookingSummary = tenantEntity({
  name: 'BookingSummary',
  properties: {
    itemId: p.uuid(),
    accountId: p.uuid(),
    quantity: p.integer(),
    from: p.date(),
    to: p.date(),
    owner: p.text().nullable(),
    status: p.enum(STATUSES),
    total: p.decimal().nullable(),
    reason: p.enum(REASONS).nullable(),
    requestedAt: p.datetime(3),
  },
  indexes: [{ properties: ['owner'] }, { properties: ['accountId'] }, { properties: ['itemId', 'from'] }],
});

export const bookingList = defineProjection({
  name: 'booking-list',
  entity: BookingSummary,
  from: [BookingStream],
  mode: 'async',
  evolve: (row, event) => ({
    ...Booking.evolve(row as BookingState | undefined, event)!,
    requestedAt: row?.requestedAt ?? event.recordedAt,
  }),
});
