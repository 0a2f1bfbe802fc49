import { FifoMap } from 'toad-cache';

/** Some 50,000 tokens of Leasehold's own, or 15,000 of a provider that adds many claims. */
const MAX_CHARACTERS = 20_000_000;
/** If every new token pushed out the oldest, callers who take turns would find none of theirs in a full cache. */
const ADMITTED_WHEN_FULL = 8;

/** What is known about tokens, within a bound on their total length. Expired ones make room first. */
export class TokenCache<Entry extends { expiresAt: number }> {
  readonly #entries = new FifoMap<Entry>(Number.MAX_SAFE_INTEGER);
  readonly #maxCharacters: number;
  #characters = 0;
  #turnedAway = 0;

  constructor(maxCharacters = MAX_CHARACTERS) {
    this.#maxCharacters = maxCharacters;
  }

  get(token: string): Entry | undefined {
    return this.#entries.get(token);
  }

  set(token: string, entry: Entry): void {
    this.#dropOldestWhile(({ expiresAt }) => expiresAt <= Date.now());
    if (!this.get(token)) {
      const isFull = () => this.#characters + token.length > this.#maxCharacters;
      if (isFull() && ++this.#turnedAway % ADMITTED_WHEN_FULL !== 0) return;
      this.#dropOldestWhile(isFull);
      this.#characters += token.length;
    }
    this.#entries.set(token, entry);
  }

  #dropOldestWhile(condition: (oldest: Entry) => boolean): void {
    for (;;) {
      const oldest = this.#entries.first as { key: string; value: Entry } | null;
      if (!oldest || !condition(oldest.value)) return;
      this.#characters -= oldest.key.length;
      this.#entries.delete(oldest.key);
    }
  }
}
