import type { Tenancy } from 'leasehold/tenancy';
import { livesHere } from '#tenancy-internal';

/** A retry that is further off waits for something that a test has broken on purpose. */
const RETRYING = `
  select from leasehold.held_messages
  where service = $1 and state = 'retrying' and (claim is not null or retry_at < now() + interval '1 s') limit 1`;

const OUTGOING = `
  select exists (
      select from leasehold.outbox o
      where not exists (select from leasehold.outbox where refused and tenant_id = o.tenant_id)) as sending,
    (select ceil(extract(epoch from min(due_at)) * 1000)::float8 from leasehold.delayed_messages where ${livesHere()}) as due`;

/**
 * When a service's databases next have a message to send or retry, in milliseconds since 1970: 0 if they have one now,
 * and Infinity if they have none.
 */
export async function nextWorkAt(service: string, tenancy: Tenancy): Promise<number> {
  // A retry publishes before it is removed, so in this order it cannot slip between the two.
  if ((await tenancy.home.system.query(RETRYING, [service])).rowCount > 0) return 0;
  let next = Infinity;
  for (const { system } of await tenancy.databases()) {
    const { sending, due } = (await system.query<{ sending: boolean; due: number | null }>(OUTGOING)).rows[0]!;
    next = Math.min(next, sending ? 0 : (due ?? Infinity));
  }
  return next;
}

/** What the clock of a test asks of an instance, to move time only while no message is on its way. */
export interface PendingWork {
  isStopped(): boolean;
  nextWorkAt(): Promise<number>;
  /** For each partition that it subscribes to: its end, and how far this instance knows it to be dealt with. */
  partitions(): Promise<{ name: string; position: number; end: number }[]>;
  /** Names work that a handler starts and does not wait for. While `isBusy` says so, there is work now. */
  include(isBusy: () => boolean): void;
  /** Looks for delayed messages that are due. */
  wake(): void;
}
