import { LIMITS } from '../../limits.ts';

interface Holder {
  drop(): void;
}

/** Bounds what all streams together have written and their clients have not taken. Shared bytes count once. */
export class UnsentBytes {
  /** The oldest first. */
  readonly #holders = new Map<Buffer, Set<Holder>>();
  #bytes = 0;

  /** Past the limit, it drops the streams that have left their events unread for longest. */
  hold(text: Buffer, holder: Holder): void {
    const others = this.#holders.get(text);
    if (others) return void others.add(holder);
    for (const [oldest, holders] of this.#holders) {
      if (this.#bytes + text.length <= LIMITS.unsentBytes) break;
      this.#forget(oldest);
      for (const slow of holders) slow.drop();
    }
    this.#holders.set(text, new Set([holder]));
    this.#bytes += text.length;
  }

  release(text: Buffer, holder: Holder): void {
    const holders = this.#holders.get(text);
    if (holders?.delete(holder) && holders.size === 0) this.#forget(text);
  }

  #forget(text: Buffer): void {
    this.#holders.delete(text);
    this.#bytes -= text.length;
  }
}
