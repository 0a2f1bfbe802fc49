/** `parked` needs an operator; `retrying` has a next attempt; `waiting` is behind one of those with the same key. */
export type ParkedState = 'parked' | 'retrying' | 'waiting';

export interface ParkedMessage {
  /** Names this entry for `get`, `replay` and `discard`. */
  id: string;
  state: ParkedState;
  /** `incoming`: a subscription could not handle it. `outgoing`: the broker refused it. */
  direction: 'incoming' | 'outgoing';
  /** Null for an outgoing message, and for one too broken to be given to a subscription. */
  subscription: string | null;
  tenant: string;
  topic: string;
  key: string;
  messageId: string;
  type: string | null;
  attempts: number;
  /** The last failure. */
  reason: string | null;
  since: Date;
  retryAt: Date | null;
}

export interface ParkedMessageDetail extends ParkedMessage {
  headers: Record<string, string>;
  /** The body as it arrived, read as UTF-8. */
  payload: string | null;
  /** How many messages of the same key wait behind it. */
  waiting: number;
}

export interface ParkedQuery {
  tenant?: string;
  subscription?: string;
  /** The default is `parked`. */
  state?: ParkedState;
  /** 1 to 500; the default is 50. */
  limit?: number;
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
