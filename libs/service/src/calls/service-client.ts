import { context, propagation, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import { hasCode, LeaseholdError, type Logger } from 'leasehold/core';
import { currentTransaction } from 'leasehold/datasource';
import type { ContractRoute } from 'leasehold/http';
import { currentScope } from 'leasehold/tenancy';
import { currentRequester } from '#core-internal';
import { deadlinePassed, isRequestId } from '#http-internal';
import { serviceError } from '../errors.ts';
import { isRead } from '../upstreams/attempts.ts';
import type { Balancer } from '../upstreams/balancer.ts';
import { buildRequest, type BuiltRequest, type CallInput } from './build-request.ts';
import { CallBreaker, isOutage } from './call-breaker.ts';
import type { CallOptions, ClientOptions } from './call-options.ts';
import { callLimits } from './call-limits.ts';
import { identifyCall, type CallingService } from './identify-call.ts';
import { readAnswer } from './read-answer.ts';
import { sendCall } from './send-call.ts';
import type { ServedRequest } from './served-request.ts';

interface Parts {
  own: CallingService;
  service: string;
  balancer: Promise<Balancer>;
  served: () => ServedRequest | undefined;
  logger: Logger;
}

type Call = CallInput & { schemas?: ContractRoute['schema']['response'] };

const tracer = trace.getTracer('leasehold');

/** The calls to one service, without their types. */
export class ServiceClient {
  readonly #parts: Parts;
  readonly #options: ClientOptions;
  readonly #breaker: CallBreaker;

  constructor(parts: Parts, options: ClientOptions = {}) {
    callLimits(options);
    this.#parts = parts;
    this.#options = options;
    this.#breaker = new CallBreaker(parts.service, options.breaker);
  }

  async call(call: Call, options: CallOptions<unknown> = {}): Promise<unknown> {
    const { service, logger } = this.#parts;
    const name = `${call.method} ${call.route}`;
    const served = this.#parts.served();
    if (!options.inTransaction) refuseInTransaction(`${name} of "${service}"`, served);
    const key = options.idempotencyKey === undefined ? {} : { 'idempotency-key': options.idempotencyKey };
    const request = buildRequest({ ...call, headers: { ...call.headers, ...options.headers, ...key } });
    const attributes = { 'http.request.method': call.method, 'url.template': call.route, 'peer.service': service };
    const span = tracer.startSpan(name, { kind: SpanKind.CLIENT, attributes });
    propagation.inject(trace.setSpan(context.active(), span), request.headers);
    try {
      return await this.#send(request, { name, schemas: call.schemas, served }, options);
    } catch (error) {
      span.setStatus({ code: SpanStatusCode.ERROR });
      if (!(error instanceof LeaseholdError)) throw error;
      span.setAttribute('error.type', error.code);
      if (!options.fallback || !(error.transient || isOutage(error))) throw error;
      logger.debug({ upstream: service, call: name, code: error.code }, "A call's fallback is used");
      return options.fallback(error);
    } finally {
      span.end();
    }
  }

  async #send(
    request: BuiltRequest,
    { name, schemas, served }: { name: string; schemas: Call['schemas']; served: ServedRequest | undefined },
    options: CallOptions<unknown>,
  ): Promise<unknown> {
    const { own, service } = this.#parts;
    const limits = callLimits(this.#options, options);
    const requester = currentRequester();
    // Once another service may have been changed, the request is no longer one that can be dropped half-way.
    if (requester && !isRead(request.method)) requester.reads = false;
    const [{ headers, account }, balancer] = await Promise.all([identifyCall(own, served), this.#parts.balancer]);
    const id = currentScope()?.correlationId ?? served?.request.id;
    Object.assign(request.headers, headers, { 'x-request-id': isRequestId(id) ? id : undefined });

    const timeoutMs = Math.floor(Math.min(limits.timeoutMs, served?.timeLeft ?? Infinity));
    if (timeoutMs <= 0) throw deadlinePassed();
    const left = requester?.reads && !requester.answering ? served?.left : undefined;
    const end = this.#breaker.begin(`${account} ${name}`);
    try {
      const answer = await sendCall(request, {
        ...limits,
        timeoutMs,
        balancer,
        service,
        signals: [options.signal, left],
      });
      const body = readAnswer(service, answer, schemas);
      end('succeeded');
      return body;
    } catch (error) {
      // A request that had little time left says nothing about the callee.
      const hurried = timeoutMs < limits.timeoutMs / 2 && hasCode(error, 'upstream-timed-out', 'deadline-passed');
      const judged = error instanceof LeaseholdError && error.code !== 'call-invalid' && !hurried;
      end(!judged ? 'abandoned' : isOutage(error) ? 'failed' : 'succeeded');
      if (!left?.aborted || error !== left.reason) throw error;
      throw serviceError('call-abandoned', 'The client has left, so the call that read for it was ended.');
    }
  }
}

function refuseInTransaction(call: string, served: ServedRequest | undefined): void {
  const where = currentTransaction()
    ? 'a transaction'
    : served?.takesKeys && "a POST or PATCH route, which a client's Idempotency-Key puts in a transaction";
  if (!where) return;
  throw serviceError(
    'call-in-transaction',
    `${call} is called in ${where}. That holds a connection while it waits. Call it outside, or pass { inTransaction: true }.`,
  );
}
