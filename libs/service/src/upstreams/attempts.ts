import { serviceError } from '../errors.ts';
import type { Balancer } from './balancer.ts';
import type { Upstream } from './upstream.ts';

/** An attempt that brought no answer. */
export interface Failure {
  error: Error & { code?: string };
  /** False only when it is certain that the service saw no byte of the request. */
  sent: boolean;
}

const UNSURE = 'The request may have been applied: check, or repeat it with the same Idempotency-Key.';

/** Whether a method changes nothing. */
export function isRead(method: string): boolean {
  return method === 'GET' || method === 'HEAD' || method === 'OPTIONS';
}

/** A second PUT or DELETE does no harm, but would answer 412 or 404 for a change that was made. */
export function isRepeatable(method: string, hasIdempotencyKey: boolean): boolean {
  return isRead(method) || (method === 'POST' && hasIdempotencyKey);
}

/** The error for a service that did not answer in time. */
export function timedOut(service: string, timeoutMs: number): Error {
  return serviceError('upstream-timed-out', `"${service}" did not answer within ${timeoutMs} ms. ${UNSURE}`);
}

/** One request's way over a service's instances. If it was never sent it goes on to the next, and else uses a retry. */
export class Attempts {
  readonly #balancer: Balancer;
  readonly #service: string;
  readonly #tried: Upstream[] = [];
  readonly #unreachable: Upstream[] = [];
  #retries: number;

  /** `retries` is 0 for a request that is not safe to repeat. */
  constructor(balancer: Balancer, service: string, retries: number) {
    this.#balancer = balancer;
    this.#service = service;
    this.#retries = retries;
  }

  /** The instance to try now. It throws when there is none. */
  next(): Upstream {
    const service = this.#service;
    // A kept connection can break just as it is used, so the same instance is worth a second try if it is alone.
    const upstream = this.#balancer.pick(service, this.#tried) ?? this.#balancer.pick(service, this.#unreachable);
    if (upstream) return upstream;
    if (this.#tried.length > this.#unreachable.length) throw this.#broken();
    throw serviceError('upstream-unavailable', `No instance of "${service}" can be reached. Try again shortly.`);
  }

  /** Throws if the request may not be sent again. */
  failed(upstream: Upstream, { error, sent }: Failure): void {
    this.#tried.push(upstream);
    if (sent) {
      upstream.probeNow();
      if (this.#retries-- === 0) throw this.#broken();
    } else {
      upstream.markFailing(error);
      this.#unreachable.push(upstream);
    }
  }

  /** After a refusal: a ready instance that has not been tried, if a retry is left. Asking the same again only adds load. */
  another(refuser: Upstream): Upstream | undefined {
    this.#tried.push(refuser);
    const upstream = this.#retries > 0 ? this.#balancer.pick(this.#service, this.#tried) : undefined;
    if (!upstream || upstream.health === 'failing') return undefined;
    this.#retries--;
    return upstream;
  }

  #broken(): Error {
    return serviceError('upstream-failed', `The connection to "${this.#service}" broke. ${UNSURE}`);
  }
}
