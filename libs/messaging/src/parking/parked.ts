/** `parked` needs an operator; `retrying` has a next attempt; `waiting` is behind one of those with the same key. */
export type ParkedState = 'parked' | 'retrying' | 'waiting';

/** A message that was set aside, without its content. */
export interface ParkedMessage {
  /** Names this entry for `get`, `replay` and `discard`. */
  id: string;
  /** Whether it needs an operator. */
  state: ParkedState;
  /** `incoming`: a subscription could not handle it. `outgoing`: the broker refused it. */
  direction: 'incoming' | 'outgoing';
  /** Null for an outgoing message, and for one too broken to be given to a subscription. */
  subscription: string | null;
  /** The platform's own, if the message names none that can be read. */
  tenant: string;
  /** Without the prefix. */
  topic: string;
  /** Later messages with this key wait behind it. */
  key: string;
  /** The id that its publisher gave it. */
  messageId: string;
  /** Null if its headers cannot be read. */
  type: string | null;
  /** The failed ones since it arrived or was replayed. Outages do not count. */
  attempts: number;
  /** The last failure. */
  reason: string | null;
  /** When it was set aside. */
  since: Date;
  /** Null unless it is `retrying`. */
  retryAt: Date | null;
}

/** A message that was set aside, with its content. */
export interface ParkedMessageDetail extends ParkedMessage {
  /** All of them, the CloudEvent's attributes too. */
  headers: Record<string, string>;
  /** The body as it arrived, read as UTF-8. */
  payload: string | null;
  /** How many messages of the same key wait behind it. */
  waiting: number;
  /** For one that is `waiting`: the `id` of the message at the head of its key, which holds it back. */
  blockedBy: string | null;
}

/** A bad value is refused with `parked-query-invalid`. */
export interface ParkedQuery {
  /** The default is all tenants. */
  tenant?: string;
  /** A subscription's name. The default is all. */
  subscription?: string;
  /** The default is `parked`; with a `search`, it is any. */
  state?: ParkedState;
  /**
   * An id of up to 200 characters, in any letter case: the message's own, its key, or one in its headers, such as a
   * correlation's or a saga's. From 8 characters on, a part will do, and the start of the payload is searched too.
   */
  search?: string;
  /** 1 to 500; the default is 50. */
  limit?: number;
  /** The `nextCursor` of the page before. */
  cursor?: string;
}

/** For operators: these reach across tenants, and need no tenant in scope. */
export interface ParkedMessages {
  /** Oldest first. */
  list(query?: ParkedQuery): Promise<{ items: ParkedMessage[]; nextCursor: string | null }>;
  /** Throws `parked-message-not-found`, as do `replay` and `discard`. */
  get(id: string): Promise<ParkedMessageDetail>;
  /** Gives the message a fresh set of attempts, starting now. Those that wait behind it follow when it succeeds. */
  replay(id: string): Promise<void>;
  /** Drops the message for good, and lets the next one of its key go on. */
  discard(id: string): Promise<void>;
}
