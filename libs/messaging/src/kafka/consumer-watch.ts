import type { Consumer } from 'kafkajs';

const CHECK_MS = 500;
/** With no fetch or no commit for this long past the session's time-out, not even a rebalance explains it. */
const STALL_MS = 45_000;

interface WatchOptions {
  sessionTimeout: number;
  onCheck(): void;
  /** Called at most once. */
  onBroken(reason: string): void;
}

/** Notices a KafkaJS consumer that has stopped working and reports no crash. No call that hangs can hold it up. */
export class ConsumerWatch {
  readonly #options: WatchOptions;
  readonly #timer = setInterval(() => this.#check(), CHECK_MS).unref();
  #fetchedAt = performance.now();
  #committedAt = this.#fetchedAt;
  #joined = false;
  #over = false;

  constructor(consumer: Consumer, options: WatchOptions) {
    this.#options = options;
    consumer.on('consumer.group_join', () => (this.#joined = true));
    consumer.on('consumer.rebalancing', () => (this.#joined = false));
    consumer.on('consumer.fetch', () => (this.#fetchedAt = performance.now()));
    // After a rejoin that failed, KafkaJS goes back to fetching, perhaps for good, and can commit nothing.
    consumer.on('consumer.fetch_start', () => {
      if (!this.#joined) this.#giveUp('KafkaJS fetches without having rejoined its group.');
    });
  }

  get joined(): boolean {
    return this.#joined && !this.#over;
  }

  /** A consumer that was given up may still report events. */
  get over(): boolean {
    return this.#over;
  }

  /** Nothing was left to commit a moment ago. */
  noteCommitted(): void {
    this.#committedAt = performance.now();
  }

  end(): void {
    this.#over = true;
    clearInterval(this.#timer);
  }

  #check(): void {
    this.#options.onCheck();
    const longAgo = performance.now() - STALL_MS - this.#options.sessionTimeout;
    if (this.#fetchedAt < longAgo) this.#giveUp('Fetching has stalled.');
    else if (this.#committedAt < longAgo) this.#giveUp('Committing has stalled.');
  }

  #giveUp(reason: string): void {
    if (!this.#over) this.#options.onBroken(reason);
    this.end();
  }
}
