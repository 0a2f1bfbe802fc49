import { messageOf } from 'leasehold/core';
import type { Failure, Handlers } from '../consuming/handlers.ts';
import { noSubscriptionFor } from '../consuming/route-record.ts';
import type { Subscriptions } from '../consuming/subscriptions.ts';
import { readMessage } from '../contracts/envelope.ts';
import type { LeasedMessage } from './leases.ts';
import { afterFailure, type FailedAttempt } from './next-attempt.ts';

/** Once beside other messages and twice alone, which is hardly chance. */
const MAX_DEATHS = 3;
/** A message that was parked with no subscription gets one attempt for each replay. */
const UNROUTABLE_POLICY = { attempts: 1, backoff: { initial: 0, max: 0 } };

/** Gives a leased message its next attempt. Undefined means that it is handled. */
export async function retryHeldMessage(
  held: LeasedMessage,
  subscriptions: Subscriptions,
  handlers: Handlers,
): Promise<FailedAttempt | undefined> {
  const named = subscriptions.named(held.subscription);
  const subscription = named?.forMessage?.(readMessage(held)) ?? named;
  const policy = subscription ?? UNROUTABLE_POLICY;
  const failure = held.exhausted ? undefined : await attempt(held, subscriptions, handlers);
  if (!held.exhausted && !failure) return undefined;

  const next = failure ? afterFailure(policy, held, failure) : { ...held, reason: held.reason ?? '', wait: 0 };
  if (!next.exhausted) return next;
  if (await handlers.lives.drops(held.tenant, held.headers)) return undefined;
  // The second condition is for an onParked that kills the process too.
  const told =
    !subscription ||
    held.deaths > MAX_DEATHS + 1 ||
    (await handlers.announceParking(subscription, readMessage(held), held, next.reason));
  if (told) return { ...next, wait: null };
  return { ...afterFailure(policy, next, { kind: 'outage', reason: next.reason }), exhausted: true };
}

async function attempt(
  held: LeasedMessage,
  subscriptions: Subscriptions,
  handlers: Handlers,
): Promise<Failure | undefined> {
  if (held.deaths >= MAX_DEATHS) {
    const reason = `The process died or froze ${held.deaths} times in a row while it handled this message.`;
    return { kind: 'permanent', reason };
  }
  try {
    const message = readMessage(held);
    const own = subscriptions.named(held.subscription);
    const takers = own ? [own.forMessage?.(message) ?? own] : subscriptions.matching('shared', held.topic, message);
    if (takers.length === 0) return { kind: 'permanent', reason: noSubscriptionFor(message) };
    for (const subscription of takers) {
      const failure = await handlers.handle(subscription, message, held);
      if (failure) return failure;
    }
    return undefined;
  } catch (error) {
    return { kind: 'permanent', reason: messageOf(error) };
  }
}

/** The message is to be tried again, and has used no attempt. */
export function outageOf(held: LeasedMessage, error: unknown): FailedAttempt {
  return afterFailure(UNROUTABLE_POLICY, held, { kind: 'outage', reason: messageOf(error) });
}
