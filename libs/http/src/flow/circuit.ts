export interface CircuitSettings {
  errorRatio: number;
  slowRatio: number;
  slowMs: number;
  minimumCalls: number;
  windowMs: number;
  openMs: number;
}

/** `abandoned`: the client left before there was an answer, which says nothing about errors. */
export type Outcome = 'succeeded' | 'failed' | 'abandoned';

const SLICES = 10;

/** Closed, it counts calls over a sliding window. Open, it refuses them, and after a time lets one through as a trial. */
export class Circuit {
  #slices: { from: number; calls: number; errors: number; slow: number }[] = [];
  #openUntil: number | undefined;
  /** Calls that began before the last change of state do not count after it. */
  #epoch = 0;

  /** Zero when a call may begin. */
  waitMs(now: number): number {
    return Math.max(0, (this.#openUntil ?? now) - now);
  }

  /** Begins a call that `waitMs` allowed, and returns the function that ends it. */
  begin(settings: CircuitSettings, startedAt: number): (outcome: Outcome, now: number) => void {
    const isTrial = this.#openUntil !== undefined;
    // Staying open during the trial holds back other calls, and a trial that hangs is followed by another.
    if (isTrial) this.#change(startedAt + settings.openMs);
    const epoch = this.#epoch;
    return (outcome, now) => {
      const slow = now - startedAt > settings.slowMs;
      if (isTrial && outcome === 'succeeded' && !slow && this.#openUntil !== undefined) return this.#change(undefined);
      if (epoch !== this.#epoch || (outcome === 'abandoned' && !slow)) return;
      if (isTrial || this.#record(settings, outcome === 'failed', slow, now)) this.#change(now + settings.openMs);
    };
  }

  #change(openUntil: number | undefined): void {
    this.#openUntil = openUntil;
    this.#slices = [];
    this.#epoch++;
  }

  /** Returns whether the window is now over a threshold. */
  #record(settings: CircuitSettings, failed: boolean, slow: boolean, now: number): boolean {
    let slice = this.#slices.at(-1);
    if (!slice || now - slice.from >= settings.windowMs / SLICES) {
      slice = { from: now, calls: 0, errors: 0, slow: 0 };
      this.#slices = [...this.#slices.filter(({ from }) => now - from < settings.windowMs), slice];
    }
    slice.calls++;
    if (failed) slice.errors++;
    if (slow) slice.slow++;
    const total = (field: 'calls' | 'errors' | 'slow') => this.#slices.reduce((sum, each) => sum + each[field], 0);
    const calls = total('calls');
    if (calls < settings.minimumCalls) return false;
    return total('errors') / calls >= settings.errorRatio || total('slow') / calls >= settings.slowRatio;
  }
}
