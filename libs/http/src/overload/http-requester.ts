import type { FastifyReply } from 'fastify';
import type { Requester } from '#core-internal';
import { whenClosed } from '../when-closed.ts';
import { FREE_BYTES, STREAM_BYTES, type Budgets } from './budgets.ts';
import { timeLeft } from './deadline.ts';
import { prepareForLargeAnswer } from './large-answer.ts';
import { RequestMemory } from './request-memory.ts';

/** A handler that returns nothing to a client who has left is not heard of again, so it is given this long. */
const UNHEARD_MS = 30_000;

/** What all requests of a server have in common. */
export interface RequesterContext {
  readonly budgets: Budgets;
  callerOf(reply: FastifyReply): string;
}

/**
 * One request's life. A small request costs this object and nothing else. Every connection and timer that the request
 * opens keeps the object, so it lets go of the request, and its body, when that is over.
 */
export class HttpRequester implements Requester {
  reads: boolean;
  readonly #context: RequesterContext;
  #reply: FastifyReply | undefined;
  #memory: RequestMemory | undefined;
  #sending = false;
  #closed = false;
  #leftAt: number | undefined;

  constructor(context: RequesterContext, reply: FastifyReply, reads: boolean) {
    this.#context = context;
    this.#reply = reply;
    this.reads = reads;
  }

  /** It turns false again, because timers and loops that the request started go on running as it. */
  get left(): boolean {
    if (this.#leftAt === undefined && this.#reply) this.#noteLeaving(this.#reply);
    return this.#leftAt !== undefined && performance.now() - this.#leftAt < UNHEARD_MS;
  }

  get answering(): boolean {
    return this.#sending || !this.#reply || this.#reply.sent || this.#reply.raw.headersSent;
  }

  /** Only until it is answering. */
  get memory(): RequestMemory {
    if (this.#memory) return this.#memory;
    const reply = this.#reply!;
    const memory = (this.#memory = this.newMemory(reply));
    whenClosed(reply, () => {
      this.#closed = true;
      this.#noteLeaving(reply);
      if (this.answering) return this.#end();
      // The handler of a write goes on, and so does its use of memory.
      if (this.reads || !reply.request.raw.complete) memory.stopWaiting();
      this.#endLater();
    });
    return memory;
  }

  /** A further hold on the caller's share of the budgets. Whoever asks for it releases it. */
  newMemory(reply: FastifyReply): RequestMemory {
    return new RequestMemory(this.#context.budgets, this.#context.callerOf(reply), reply);
  }

  expectResult(bytes: number): Promise<void> | undefined {
    return bytes > FREE_BYTES && !this.answering ? this.memory.expectResult(bytes) : undefined;
  }

  noteResult(bytes: number): void {
    if (bytes > FREE_BYTES && !this.answering) this.memory.noteResult(bytes);
  }

  /** Calls back once what parsing a large body left behind has been collected. */
  afterParsing(next: () => void): void {
    if (!this.#memory) return next();
    // Until then, the parser's copies are still on the stack.
    setImmediate(() => (this.#memory?.tidy(), next()));
  }

  /** Counts what is about to be sent. It throws if a read's answer has no room. */
  send(payload: unknown): void {
    const response = this.#reply?.raw;
    const whole = typeof payload === 'string' || payload instanceof Uint8Array;
    const bytes = whole && payload.length > FREE_BYTES ? Buffer.byteLength(payload) : 0;
    this.#count(bytes);
    if (bytes > 0 && response && !this.#closed) prepareForLargeAnswer(response);
    if (whole || payload == null) this.#reply = undefined;
  }

  /** Like `send`, for an answer that is passed on piece by piece. */
  pass(length = Infinity): void {
    this.#count(length > FREE_BYTES ? Math.min(length, STREAM_BYTES) : 0);
  }

  #count(bytes: number): void {
    this.#sending = true;
    const memory = this.#reply && bytes > 0 ? this.memory : this.#memory;
    if (this.#closed) this.#end();
    else memory?.noteAnswer(bytes, this.reads);
  }

  #noteLeaving({ raw, request }: FastifyReply): void {
    // A sender whose time has run out has left, also if the network does not say so.
    const late = !this.answering && timeLeft(request) <= 0;
    if (late || (request.raw.socket?.destroyed && !raw.writableEnded)) this.#leftAt ??= performance.now();
  }

  #end(): void {
    this.#memory?.release();
    this.#memory = this.#reply = undefined;
  }

  /** A method of its own, so that the timer keeps nothing else alive. */
  #endLater(): void {
    setTimeout(() => this.#end(), UNHEARD_MS).unref();
  }
}
