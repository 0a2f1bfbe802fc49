import type { EventRow } from '../inspection/evidence.ts';
import { decisionOn } from '../workload/approvals.ts';
import { DAY_MS, toCents } from '../workload/ledger.ts';
import { differences, type Case } from './case.ts';

export { webhooks } from './webhook-check.ts';

const KINDS: Record<string, string> = {
  'money-deposited': 'deposit',
  'account-charged': 'charge',
  'account-refunded': 'refund',
};

const movementsOf = ({ found }: Case) => found.accountEvents.filter(({ type }) => type in KINDS);
const byStream = (events: readonly EventRow[]) => Map.groupBy(events, ({ streamId }) => streamId);
const sum = (numbers: readonly number[]) => numbers.reduce((total, number) => total + number, 0);

/** Every acknowledged request is present, once, and nothing else is: clients repeat each request until it is answered. */
export function* requests({ told, found, bookings }: Case): Iterable<string> {
  yield* differences(
    'Bookings',
    told.bookings.map(({ id, request, cancellation }) => ({ id, ...request, cancelled: cancellation !== undefined })),
    bookings.map(({ id, itemId, accountId, quantity, from, to, history }) => {
      return { id, itemId, accountId, quantity, from, to, cancelled: history.includes('cancellation-requested') };
    }),
  );
  yield* differences(
    'Deposits',
    told.accounts.flatMap(({ id, deposits }) => deposits.map(({ cents }) => ({ id, cents }))),
    found.accountEvents
      .filter(({ type }) => type === 'money-deposited')
      .map(({ streamId, data }) => ({ id: streamId, cents: toCents(data.amount!) })),
  );
  yield* differences(
    'Accounts',
    told.accounts.map(({ id }) => ({ id })),
    found.accountEvents.filter(({ type }) => type === 'account-opened').map(({ streamId }) => ({ id: streamId })),
  );
  yield* differences(
    'Items',
    told.items.map(({ id, stock }) => ({ id, stock })),
    found.items,
  );

  const histories = new Map(bookings.map(({ id, history }) => [id, history]));
  for (const { id, seen } of told.bookings) {
    if (seen && !histories.get(id)?.includes(`booking-${seen.as}`)) {
      yield `The booking ${id} was seen as ${seen.as}, and its events are: ${histories.get(id)}`;
    }
  }
  for (const [id, stream] of byStream([...found.bookingEvents, ...found.accountEvents])) {
    if (stream.some(({ version }, index) => version !== index + 1)) yield `The stream ${id} has a gap`;
  }
}

/** Every saga has ended, in step with its booking, and for a reason that is true. */
export function* sagas({ told, found, bookings }: Case): Iterable<string> {
  for (const { id, status, history, reason, itemId, accountId } of bookings) {
    if (!['confirmed', 'rejected', 'cancelled'].includes(status)) yield `The booking ${id} is ${status}: ${history}`;
    const [ownItem, ownAccount] = [told.items.some(is(itemId)), told.accounts.some(is(accountId))];
    if ((reason === 'unknown-item' && ownItem) || (reason === 'unknown-account' && ownAccount)) {
      yield `The booking ${id} was rejected for an ${reason}, which exists`;
    }
  }
  yield* differences(
    'Sagas',
    bookings.flatMap(({ id, wasConfirmed, history }) => [
      { id: `place-${id}`, status: wasConfirmed ? 'completed' : 'compensated' },
      ...(history.includes('cancellation-requested') ? [{ id: `cancel-${id}`, status: 'completed' }] : []),
    ]),
    found.sagas.map(({ id, status }) => ({ id, status })),
  );
  for (const { id, failure } of found.sagas) {
    if (failure?.kind === 'failed') yield `The saga ${id} took an outage for a failed step: ${failure.message}`;
  }
}

/** A dear booking ended as its one signal said, unless it failed before that counted. No other has had a signal. */
export function* signals({ told, found, bookings }: Case): Iterable<string> {
  const received = Map.groupBy(found.signals, ({ id }) => id);
  for (const booking of bookings) {
    const { id, reason, wasConfirmed } = booking;
    const decision = decisionOn(told, booking);
    const count = received.get(`place-${id}`)?.length ?? 0;
    const charged = wasConfirmed || reason === 'insufficient-funds' || reason === 'unknown-account';
    const outcome = reason === 'declined' ? 'decline' : charged ? 'approve' : undefined;
    if (outcome && outcome !== (decision ?? 'approve')) {
      yield `The booking ${id} had the decision ${decision ?? 'none'}, and ended as ${reason ?? 'confirmed'}`;
    }
    const allowed = !decision ? [0] : outcome ? [1] : [0, 1];
    if (!allowed.includes(count)) yield `The booking ${id} took ${count} signals, not ${allowed.join(' or ')}`;
  }
}

/** An account holds its deposits less its confirmed bookings, and was never below zero. */
export function* money(theCase: Case): Iterable<string> {
  const { told, found, bookings } = theCase;
  const priceOf = ({ itemId, quantity, from, to }: Case['bookings'][number]) =>
    ((told.items.find(is(itemId))?.centsPerDay ?? NaN) * quantity * (Date.parse(to) - Date.parse(from))) / DAY_MS;
  const payments = Map.groupBy(
    movementsOf(theCase).filter(({ type }) => type !== 'money-deposited'),
    ({ data }) => data.bookingId,
  );

  for (const booking of bookings) {
    const { id, status, accountId, total } = booking;
    const price = priceOf(booking);
    const [charge, refund] = ['charge', 'refund'].map((kind) => `${kind} ${price} ${accountId}`);
    const undone = `${charge}, ${refund}`;
    const allowed = { confirmed: [charge], cancelled: [undone], rejected: ['', undone] }[status];
    const paid = (payments.get(id) ?? [])
      .map(({ type, data, streamId }) => `${KINDS[type]} ${toCents(data.amount!)} ${streamId}`)
      .join(', ');
    payments.delete(id);
    if (allowed && !allowed.includes(paid))
      yield `The ${status} booking ${id} of ${price} cents has: ${paid || 'none'}`;
    if (total !== null && toCents(total) !== price) yield `The booking ${id} of ${price} cents has the total ${total}`;
  }
  for (const id of payments.keys()) yield `Money moved for ${id}, which is no booking`;

  for (const [id, movements] of byStream(movementsOf(theCase))) {
    let cents = 0;
    const wrong = movements.find(({ type, data }) => {
      cents += toCents(data.amount!) * (type === 'account-charged' ? -1 : 1);
      return cents < 0 || cents !== toCents(data.balance!);
    });
    if (wrong) yield `The account ${id} adds up to ${cents} cents at version ${wrong.version}: ${wrong.data.balance}`;
  }
  for (const { id, deposits } of told.accounts) {
    const spent = bookings.filter(({ accountId, status }) => accountId === id && status === 'confirmed').map(priceOf);
    const [due, shown] = [sum(deposits.map(({ cents }) => cents)) - sum(spent), toCents(found.balances[id]!)];
    if (shown !== due) yield `The account ${id} shows ${shown} cents, and should have ${due}`;
  }
}

/** Exactly the confirmed bookings hold stock, and on no day more than there is. */
export function* stock({ told, found, bookings }: Case): Iterable<string> {
  const confirmed = bookings.filter(({ status }) => status === 'confirmed');
  yield* differences(
    'Holds',
    confirmed.map(({ id, itemId, quantity, from, to }) => ({ bookingId: id, itemId, quantity, from, to })),
    found.holds,
  );
  for (const { id, stock } of told.items) {
    const holds = found.holds.filter(({ itemId }) => itemId === id);
    // What is held rises only on a day on which a hold starts.
    for (const day of new Set(holds.map(({ from }) => from))) {
      const held = sum(holds.filter(({ from, to }) => from <= day && day < to).map(({ quantity }) => quantity));
      if (held > stock) yield `On ${day}, ${held} of ${stock} units of the item ${id} are held`;
    }
  }
}

/** Inventory adds 1 for each confirmation that it hears of, so its count shows a lost or a repeated event. */
export function* delivery({ found, bookings }: Case): Iterable<string> {
  const confirmations = Map.groupBy(
    bookings.filter(({ wasConfirmed }) => wasConfirmed),
    ({ itemId }) => itemId,
  );
  for (const id of new Set([...confirmations.keys(), ...found.usage.map(({ itemId }) => itemId)])) {
    const sent = confirmations.get(id)?.length ?? 0;
    const counted = found.usage.find(({ itemId }) => itemId === id)?.bookings ?? 0;
    if (counted !== sent) yield `The item ${id} had ${sent} confirmations, and inventory counted ${counted}`;
  }
}

/** Each read model equals a fresh fold of the events. */
export function* projections(theCase: Case): Iterable<string> {
  const { found, bookings } = theCase;
  yield* differences(
    'The booking list',
    bookings.map(({ history: _history, wasConfirmed: _wasConfirmed, ...row }) => row),
    found.bookingList,
  );
  yield* differences(
    'The account list',
    [...byStream(found.accountEvents)].map(([id, events]) => ({ id, balance: events.at(-1)!.data.balance ?? '0.00' })),
    found.accountList,
  );
  yield* differences(
    'The statement',
    movementsOf(theCase).map(({ streamId, version, type, data: { amount, balance } }) => {
      return { accountId: streamId, position: version, kind: KINDS[type], amount, balance };
    }),
    found.statement,
  );
}

/** A tenant can neither read nor book what is another's, and is isolated as it was last told. */
export function* isolation({ told, found, bookings }: Case): Iterable<string> {
  for (const { path, status } of found.answersToStranger) {
    if (status !== 404) yield `Another tenant got ${status} for ${path}`;
  }
  for (const { id, wasConfirmed, itemId, accountId } of bookings) {
    if (wasConfirmed && !(told.items.some(is(itemId)) && told.accounts.some(is(accountId)))) {
      yield `The booking ${id} was confirmed with another tenant's item or account`;
    }
  }
  for (const [service, mode] of Object.entries(found.isolation)) {
    if (mode !== told.isolation) yield `Its isolation should be ${told.isolation}, and in ${service} it is ${mode}`;
  }
}

/** Nothing has reached the tenant from an earlier tenant of its id, or from a history that a restore undid. */
export function* leftovers({ found }: Case): Iterable<string> {
  const runs = new Set(found.sagas.map(({ run }) => run));
  for (const { key } of [...found.inventoryFences, ...found.billingFences]) {
    if (!key.split('/').some((part) => runs.has(part))) yield `The fence ${key} is of no saga that it has`;
  }
}

function is(wanted: string) {
  return ({ id }: { id: string }) => id === wanted;
}
