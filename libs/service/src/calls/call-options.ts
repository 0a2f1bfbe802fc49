import type { Duration, LeaseholdError } from 'leasehold/core';
import type { FlowRules } from 'leasehold/http';

type BreakerRule = Exclude<NonNullable<FlowRules['circuitBreakers']>[string], false>;

/** What holds for all calls of a client. */
export interface ClientOptions {
  /** The time for a whole call, its retries and its answer included. The default is 10 s. */
  timeout?: Duration;
  /** Further attempts for a call that is safe to repeat, from 0 to 5. The default is 2. */
  retries?: number;
  /** The largest answer, in bytes. The default is 1 MiB. */
  maxAnswerBytes?: number;
  /** The thresholds of a flow rule's circuit breaker, with the same defaults, or false for no breaker. */
  breaker?: Omit<BreakerRule, 'path' | 'methods' | 'per'> | false;
}

/** What holds for one call. */
export interface CallOptions<Fallback = never> extends Pick<ClientOptions, 'timeout' | 'maxAnswerBytes'> {
  /** Allows the call in a transaction, which then holds its connection and its locks while it waits. */
  inTransaction?: boolean;
  /** Sent as `Idempotency-Key`. It makes a POST safe to repeat, so the client does. */
  idempotencyKey?: string;
  /** Further headers, such as `If-Match`. Those that say who calls are the client's own. */
  headers?: Readonly<Record<string, string>>;
  /** Ends the call, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Gives the result when the callee is away, slow, overloaded or failing. It is not used for a 4xx other than 429. */
  fallback?: (error: LeaseholdError) => Fallback | Promise<Fallback>;
}
