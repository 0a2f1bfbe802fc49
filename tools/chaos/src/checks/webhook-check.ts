import type { WebhookLedger } from '../workload/ledger.ts';
import { differences, type Case } from './case.ts';

/**
 * The receiver has accepted every confirmed booking, under one id, and has got no other. A restore cannot take back
 * what was sent, so a request is excused if it may be of the history that one undid, and the tenant's log no longer has
 * it. A muted copy has logged its own confirmations, and has sent nothing.
 */
export function* webhooks({ told, found, bookings }: Case): Iterable<string> {
  const { requests, unverified, undone, copiedAt } = told.webhooks;
  const confirmed = bookings.filter(({ wasConfirmed }) => wasConfirmed);
  yield* differences(
    'The log of webhooks',
    confirmed.map(({ id }) => ({ bookingId: id })),
    found.webhookLog.map(({ bookingId }) => ({ bookingId })),
  );
  if (copiedAt !== undefined) {
    for (const { id, attempts } of found.webhookLog) {
      if (attempts.some(({ at }) => Date.parse(at) - performance.timeOrigin > copiedAt))
        yield `It is a muted copy, and has sent the webhook ${id}`;
    }
    return;
  }

  const logged = new Map(found.webhookLog.map(({ id, bookingId }) => [id, bookingId]));
  const totals = new Map(confirmed.map(({ id, total }) => [id, total]));
  const missing = new Set(totals.keys());
  for (const request of requests) {
    const { id, bookingId, total, accepted } = request;
    if (logged.get(id) === bookingId && totals.get(bookingId) === total) {
      if (accepted) missing.delete(bookingId);
    } else if (logged.has(id) || !undone.some((span) => mayBeOf(span, request))) {
      yield `The receiver got the webhook ${id}, for ${total} of the booking ${bookingId}, which is no confirmation of it`;
    }
  }
  for (const id of missing) yield `The receiver did not get the confirmed booking ${id}`;
  for (const id of unverified) yield `The signature of the webhook ${id} was wrong`;
}

/** What had arrived when the backup began is in it, and what happened after the restore was not undone by it. */
function mayBeOf({ began, ended }: WebhookLedger['undone'][number], request: WebhookLedger['requests'][number]) {
  return request.receivedAt >= began && request.occurredAt <= ended;
}
