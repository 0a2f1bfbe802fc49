import { hasCode, isTransient, messageOf } from 'leasehold/core';
import { requireScope, type Tenancy } from 'leasehold/tenancy';
import { retry, shareRuns, within } from '#core-internal';
import { attemptDelivery, type AttemptParts } from './attempt-delivery.ts';
import { ENDPOINT_CONCURRENCY, type Claimed, type Result } from './claims.ts';
import { takeTurn, type Target, type TurnParts } from './take-turn.ts';

/** Past this weight of requests, a slow endpoint gets one at a time. None is ever left without, so none waits for another. */
const CROWDED_BYTES = 32 * 2 ** 20;
/** What a request weighs besides its body. */
const REQUEST_BYTES = 64 * 2 ** 10;
const QUICK_MS = 1000;
const DRAIN_MS = 3000;

/** A result is worth keeping through an outage, but not once its tenant has been restored or succeeded. */
const mayPass = (error: unknown) => isTransient(error) && !hasCode(error, 'tenant-replaced');

interface Parts extends TurnParts, AttemptParts {
  tenancy: Pick<Tenancy, 'locate' | 'isMuted'>;
  onAttempt(delivered: boolean): void;
}

/** This instance's work for one endpoint. It exists only while there is some. */
interface Lane {
  users: number;
  requests: number;
  quick: boolean;
  /** Those that are yet to be logged. */
  results: Result[];
  turn: () => Promise<void>;
}

/**
 * Makes the requests. They outlive the message that called for them, so a slow endpoint has neither one of messaging's
 * handlers nor a connection. They keep its scope, whose life lets nothing be logged for a deleted or restored tenant.
 */
export class Sender {
  readonly #parts: Parts;
  readonly #lanes = new Map<string, Lane>();
  readonly #underWay = new Set<Promise<void>>();
  readonly #cutOff = new AbortController();
  #bytes = 0;
  #stopping = false;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** How many deliveries are being sent, or wait for their result to be logged. */
  get size(): number {
    return this.#underWay.size;
  }

  /** Starts what is due for an endpoint of the tenant in scope, and does not wait for it. */
  wake(endpoint: string): Promise<void> {
    return this.#inLane(endpoint, (lane) => lane.turn());
  }

  /** Lets requests end for a moment, and hands the others back, with no attempt counted. */
  async stop(): Promise<void> {
    const drain = async () => {
      while (this.#underWay.size > 0) await Promise.all(this.#underWay);
    };
    this.#stopping = true;
    await within(DRAIN_MS, drain());
    this.#cutOff.abort();
    await this.#parts.client.close();
    await within(DRAIN_MS, drain());
  }

  async #inLane(endpoint: string, work: (lane: Lane) => Promise<void>): Promise<void> {
    const { tenant, life } = requireScope();
    const key = `${tenant} ${life} ${endpoint}`;
    const lane: Lane = this.#lanes.get(key) ?? {
      ...{ users: 0, requests: 0, quick: false, results: [] },
      turn: shareRuns(() => this.#turn(endpoint, lane)),
    };
    this.#lanes.set(key, lane);
    lane.users++;
    try {
      await work(lane);
    } finally {
      if (--lane.users === 0) this.#lanes.delete(key);
    }
  }

  async #turn(endpoint: string, lane: Lane): Promise<void> {
    const { tenancy, logger } = this.#parts;
    const { status } = await tenancy.locate(requireScope().tenant);
    const held = this.#stopping || status !== 'active' || (await tenancy.isMuted());
    const room = (this.#bytes < CROWDED_BYTES || lane.quick ? ENDPOINT_CONCURRENCY : 1) - lane.requests;
    const results = [...lane.results];
    const turn = await takeTurn(this.#parts, endpoint, { results, room, held });
    lane.results.splice(0, results.length);
    if (!turn) return;
    if (turn.switchedOff) logger.info({ endpoint }, 'A webhook endpoint is switched off');
    for (const delivery of turn.claimed) {
      const sending = this.#inLane(endpoint, () => this.#send(lane, turn.target, delivery))
        .catch((error: unknown) =>
          logger.warn({ delivery: delivery.id, reason: messageOf(error) }, "A webhook's result could not be logged"),
        )
        .finally(() => this.#underWay.delete(sending));
      this.#underWay.add(sending);
    }
  }

  async #send(lane: Lane, target: Target, delivery: Claimed): Promise<void> {
    const { signal } = this.#cutOff;
    const bytes = REQUEST_BYTES + delivery.data.length;
    lane.requests++;
    this.#bytes += bytes;
    const ended = await attemptDelivery(this.#parts, target, delivery);
    this.#bytes -= bytes;
    lane.requests--;

    const answer = signal.aborted && ended?.status === null ? undefined : ended;
    if (answer) this.#parts.onAttempt(answer.error === null);
    lane.quick = answer !== undefined && answer.durationMs < QUICK_MS;
    lane.results.push({ delivery, url: target.url, answer });
    // If this fails too, the claim lapses, and the endpoint's timer has the delivery sent again.
    await retry(lane.turn, { initial: 100, max: 2000, timeout: this.#parts.leaseMs, signal }, mayPass);
  }
}
