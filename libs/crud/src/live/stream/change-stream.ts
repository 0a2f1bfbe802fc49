import type { ServerResponse } from 'node:http';
import { LeaseholdError } from 'leasehold/core';
import type { Scope } from 'leasehold/tenancy';
import type { LifeStamp } from '#tenancy-internal';
import type { Position } from '../feed/position.ts';
import type { Audience } from '../view/audience.ts';
import { heartbeat } from './event-text.ts';
import type { UnsentBytes } from './unsent-bytes.ts';

/** Heartbeats must not go on saying that all is well. The client connects again, and gets the error or the changes. */
export const LONGEST_FAILURE_MS = 30_000;

/** Who reads, and for how long. */
export interface Reader {
  readonly response: ServerResponse;
  readonly audience: Audience;
  readonly scope: Scope;
  /** Tells its tenant from a later one of the same id. */
  readonly stamp: LifeStamp;
  readonly isOperator: boolean;
  /** In milliseconds since the epoch. */
  readonly endsAt: number;
  readonly heartbeatMs: number;
  /** Whether the tenant still has the group's feature. */
  readonly hasFeature: () => boolean;
}

/** One open answer. It holds at most one page that its client has not taken, and gets the next only after that. */
export class ChangeStream {
  readonly reader: Reader;
  position: Position;
  readonly #unsentBytes: UnsentBytes;
  readonly #onReady: () => void;
  readonly #timer: NodeJS.Timeout;
  #unsent: Buffer | undefined;
  #wasPassedOver = false;
  #failingSince: number | undefined;

  /** `onReady` is called when it can take events again, after it could not. */
  constructor(reader: Reader, position: Position, unsentBytes: UnsentBytes, onReady: () => void) {
    this.reader = reader;
    this.position = position;
    this.#unsentBytes = unsentBytes;
    this.#onReady = onReady;
    this.#timer = setInterval(() => this.#beat(), reader.heartbeatMs).unref();
  }

  /** False while its client has events left to take. It then calls `onReady` later. */
  takesEvents(): boolean {
    if (this.#unsent) this.#wasPassedOver = true;
    return !this.#unsent && this.#isOpen;
  }

  /** Moves on, and sends the events up to there, if it gets any. */
  advance(position: Position, text: Buffer | undefined): void {
    this.position = position;
    this.#failingSince = undefined;
    if (!text || !this.#isOpen) return;
    this.#unsent = text;
    this.#unsentBytes.hold(text, this);
    this.#timer.refresh();
    this.reader.response.write(text, this.#sent);
  }

  /** True for the first failure in a row. A refusal ends the stream at once, and anything else if it lasts. */
  noteFailure(error: unknown): boolean {
    const isFirst = this.#failingSince === undefined;
    const isRefusal = error instanceof LeaseholdError && error.status < 500 && !error.transient;
    if (isRefusal || Date.now() - (this.#failingSince ??= Date.now()) > LONGEST_FAILURE_MS) this.end();
    return isFirst && !isRefusal;
  }

  end(): void {
    const { response } = this.reader;
    if (!response.writableEnded) response.end();
  }

  drop(): void {
    this.reader.response.destroy();
  }

  /** Call it when the answer has closed. */
  dispose(): void {
    clearInterval(this.#timer);
    this.#wasPassedOver = false;
    this.#sent();
  }

  get #isOpen(): boolean {
    const { response, endsAt } = this.reader;
    return !response.writableEnded && !response.destroyed && Date.now() < endsAt;
  }

  readonly #sent = () => {
    if (this.#unsent) this.#unsentBytes.release(this.#unsent, this);
    this.#unsent = undefined;
    if (!this.#wasPassedOver) return;
    this.#wasPassedOver = false;
    this.#onReady();
  };

  #beat(): void {
    const { response, audience } = this.reader;
    if (this.#unsent || response.writableLength > 0) this.drop();
    else if (this.#isOpen) response.write(heartbeat(this.position, audience.key));
  }
}
