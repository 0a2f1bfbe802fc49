const TICK_MS = 50;
/** The delay is the least of this many ticks, so that one pause (a collection, a cold start) sheds nothing. */
const TICKS = 3;
/** Some requests always pass, so that an overloaded service is slow, not down. */
const MAX_SHED_SHARE = 0.9;

export class LoadShedder {
  readonly #timer = setInterval(() => this.#tick(), TICK_MS).unref();
  readonly #delays = new Array<number>(TICKS).fill(0);
  /** Who has called since the overload began. */
  readonly #calls = new Map<string, number>();
  #total = 0;
  #totalAtLastTick = 0;
  #lastTick = performance.now();
  #delayMs = 0;

  /** Sheds more as the delay grows, and spares callers who send less than the average. */
  sheds(caller: string, maxDelayMs: number): boolean {
    if (this.#delayMs <= maxDelayMs) return false;
    const calls = (this.#calls.get(caller) ?? 0) + 1;
    this.#calls.set(caller, calls);
    this.#total++;
    const share = Math.min(MAX_SHED_SHARE, this.#delayMs / maxDelayMs - 1);
    return calls > 1 && calls >= this.#total / this.#calls.size && Math.random() < share;
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  #tick(): void {
    const now = performance.now();
    this.#delays.shift();
    this.#delays.push(now - this.#lastTick - TICK_MS);
    this.#delayMs = Math.min(...this.#delays);
    this.#lastTick = now;
    if (this.#total === this.#totalAtLastTick || this.#calls.size > 100_000) {
      this.#calls.clear();
      this.#total = 0;
    }
    this.#totalAtLastTick = this.#total;
  }
}
