import { LeaseholdError } from 'leasehold/core';
import { DEADLINE_HEADER } from '#http-internal';
import { serviceError } from '../errors.ts';
import { Attempts, isRepeatable, timedOut } from '../upstreams/attempts.ts';
import type { Balancer } from '../upstreams/balancer.ts';
import type { Upstream } from '../upstreams/upstream.ts';
import { askInstance, type Answer } from './ask-instance.ts';
import type { BuiltRequest } from './build-request.ts';
import { codeOf } from './read-answer.ts';

interface Sending {
  balancer: Balancer;
  service: string;
  timeoutMs: number;
  retries: number;
  maxBytes: number;
  /** Any of them ends the call. */
  signals: readonly (AbortSignal | undefined)[];
}

/** The callee's own calls have failed. If every service on the way tried again, the attempts would multiply. */
const FAILED_FURTHER_ON: unknown[] = ['upstream-unavailable', 'circuit-open'];

/** Sends a request to one instance after another, as far as that is safe, until there is an answer or no time left. */
export async function sendCall(request: BuiltRequest, sending: Sending): Promise<Answer> {
  const { balancer, service, timeoutMs, maxBytes } = sending;
  const repeatable = isRepeatable(request.method, Boolean(request.headers['idempotency-key']));
  const attempts = new Attempts(balancer, service, repeatable ? sending.retries : 0);
  const deadline = performance.now() + timeoutMs;
  const late = new AbortController();
  const timer = setTimeout(() => late.abort(timedOut(service, timeoutMs)), timeoutMs);
  const signal = AbortSignal.any([late.signal, ...sending.signals.filter((one) => one !== undefined)]);
  try {
    signal.throwIfAborted();
    for (let upstream: Upstream | undefined = attempts.next(); ;) {
      const left = String(Math.max(Math.ceil(deadline - performance.now()), 0));
      const timed = { ...request, headers: { ...request.headers, [DEADLINE_HEADER]: left } };
      const outcome = await askInstance(upstream, timed, { signal, maxBytes });
      if ('status' in outcome) {
        const mayDiffer = outcome.status === 503 && !FAILED_FURTHER_ON.includes(codeOf(outcome));
        upstream = mayDiffer && !signal.aborted ? attempts.another(upstream) : undefined;
        if (!upstream) return outcome;
        continue;
      }
      signal.throwIfAborted();
      const { error } = outcome;
      if (error instanceof LeaseholdError) throw error;
      if (error.code === 'UND_ERR_INVALID_ARG' || error.code === 'UND_ERR_NOT_SUPPORTED') {
        throw serviceError('call-invalid', `A call to "${service}" cannot be sent: ${error.message}.`);
      }
      attempts.failed(upstream, outcome);
      upstream = attempts.next();
    }
  } finally {
    clearTimeout(timer);
  }
}
