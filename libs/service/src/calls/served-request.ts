import { AsyncLocalStorage } from 'node:async_hooks';
import { setMaxListeners } from 'node:events';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { whenClosed, type Server } from 'leasehold/http';
import { currentScope, type Scope } from 'leasehold/tenancy';
import { timeLeft } from '#http-internal';

/** The request that the running code serves, as far as its own calls have to know it. */
export class ServedRequest {
  readonly request: FastifyRequest;
  /** The scope in which it began. */
  readonly scope: Scope | undefined = currentScope();
  readonly #reply: FastifyReply;
  #left: AbortController | undefined;

  constructor(request: FastifyRequest, reply: FastifyReply) {
    this.request = request;
    this.#reply = reply;
  }

  /** Work that goes on after the answer has begun is not waited for, so it has no deadline. */
  get timeLeft(): number {
    return this.#isAnswering ? Infinity : timeLeft(this.request);
  }

  /** Whether an `Idempotency-Key`, which is the client's choice, would put the handler in a transaction. */
  get takesKeys(): boolean {
    const { method, routeOptions } = this.request;
    return (method === 'POST' || method === 'PATCH') && routeOptions.config.idempotent !== false && !this.#isAnswering;
  }

  /** Aborts when the client leaves before the answer has begun. */
  get left(): AbortSignal {
    if (this.#left) return this.#left.signal;
    const left = (this.#left = new AbortController());
    setMaxListeners(0, left.signal);
    whenClosed(this.#reply, () => this.#isAnswering || left.abort());
    return left.signal;
  }

  get #isAnswering(): boolean {
    return this.#reply.sent || this.#reply.raw.headersSent;
  }
}

/** From now on the server's requests are remembered, which only a service that makes calls pays for. */
export function followRequests(app: Server): () => ServedRequest | undefined {
  const storage = new AsyncLocalStorage<ServedRequest>();
  app.filters.add({
    name: 'outgoing-calls',
    after: 'tenant',
    run: (request, reply) => (rest) => storage.run(new ServedRequest(request, reply), rest),
  });
  return () => storage.getStore();
}
