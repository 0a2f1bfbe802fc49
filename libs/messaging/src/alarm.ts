import { AsyncResource } from 'node:async_hooks';

/** Node's timers overflow after 24 days. Ringing early is harmless to those who use this. */
const LONGEST_WAIT_MS = 3_600_000;

/** One timer that rings at the earliest time it was set to, in its creator's async context. */
export class Alarm {
  readonly #ring: () => void;
  #timer: NodeJS.Timeout | undefined;
  #at = Infinity;

  constructor(ring: () => void) {
    this.#ring = AsyncResource.bind(() => {
      this.#at = Infinity;
      ring();
    });
  }

  /** `at` is in milliseconds since the epoch. */
  set(at: number): void {
    if (at >= this.#at) return;
    clearTimeout(this.#timer);
    this.#at = at;
    this.#timer = setTimeout(this.#ring, Math.min(Math.max(at - Date.now(), 0), LONGEST_WAIT_MS)).unref();
  }

  clear(): void {
    clearTimeout(this.#timer);
    this.#at = Infinity;
  }
}
