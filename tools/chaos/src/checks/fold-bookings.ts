import type { EventRow } from '../inspection/evidence.ts';
import type { BookingRequest } from '../workload/ledger.ts';

export interface FoldedBooking extends BookingRequest {
  id: string;
  /** `impossible` if its events are in no order that a booking can have. */
  status: string;
  total: string | null;
  reason: string | null;
  history: string;
  wasConfirmed: boolean;
}

const STATUS_AFTER: Record<string, string> = {
  'booking-requested': 'pending',
  'booking-requested booking-rejected': 'rejected',
  'booking-requested booking-confirmed': 'confirmed',
  'booking-requested booking-confirmed cancellation-requested': 'cancelling',
  'booking-requested booking-confirmed cancellation-requested booking-cancelled': 'cancelled',
};

/** The checker's own fold. It shares no code with the service that it judges. */
export function foldBookings(events: readonly EventRow[]): FoldedBooking[] {
  return [...Map.groupBy(events, ({ streamId }) => streamId)].map(([id, stream]) => {
    const { itemId, accountId, quantity, from, to } = stream[0]!.data as BookingRequest;
    const { total = null, reason = null } = stream[1]?.data ?? {};
    const history = stream.map(({ type }) => type).join(' ');
    const status = STATUS_AFTER[history] ?? 'impossible';
    return { id, itemId, accountId, quantity, from, to, status, total, reason, history, wasConfirmed: total !== null };
  });
}
