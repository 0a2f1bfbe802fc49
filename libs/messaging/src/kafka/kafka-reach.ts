import type { Kafka } from 'kafkajs';

/** A consumer's heartbeats come about every second. */
const QUIET_MS = 2500;
const ANSWER_MS = 3000;

/**
 * Tells whether any broker answers. KafkaJS takes most of a minute to give up on one that hangs, and then only says
 * that a consumer has left its group. While heartbeats are answered, this costs nothing.
 */
export class KafkaReach {
  readonly #seeds: readonly string[];
  readonly #connect: (seeds: string[]) => Kafka;
  #heardAt = performance.now();
  /** When the first call began that has had no answer since. */
  #calledAt: number | undefined;
  #calling = false;

  constructor(seeds: readonly string[], connect: (seeds: string[]) => Kafka) {
    this.#seeds = seeds;
    this.#connect = connect;
  }

  heard(): void {
    this.#heardAt = performance.now();
    this.#calledAt = undefined;
  }

  /** Asking is what sets off a call after a silence, so ask again and again, as health checks do. */
  problem(): string | undefined {
    const now = performance.now();
    if (now - this.#heardAt < QUIET_MS) return undefined;
    this.#calledAt ??= now;
    if (!this.#calling) void this.#call();
    if (now - this.#calledAt < ANSWER_MS) return undefined;
    return `Kafka cannot be reached at ${this.#seeds.join(', ')}. Messages wait in the outbox.`;
  }

  /** Each seed gets a call of its own, since one client would wait out the first that hangs. */
  async #call(): Promise<void> {
    this.#calling = true;
    await Promise.allSettled(
      this.#seeds.map(async (seed) => {
        const admin = this.#connect([seed]).admin({ retry: { retries: 0 } });
        try {
          await admin.connect();
          this.heard();
        } finally {
          await admin.disconnect();
        }
      }),
    );
    this.#calling = false;
  }
}
