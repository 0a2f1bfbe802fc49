import type { HeldKey, HeldMessages } from '../parking/held-messages.ts';

const MAX_KEYS = 10_000;
const RELOAD_AFTER_MS = 30_000;

/**
 * Which keys of a partition have held messages, so that the usual message needs no query to find out. Only the
 * partition's reader starts holding a key, so what it loads at its start and adds since covers them all.
 */
export class HeldKeys {
  readonly #store: HeldMessages;
  readonly #topic: string;
  readonly #partition: number;
  /** Undefined while there are too many to remember: then every message asks. */
  #keys: Set<string> | undefined;
  #addedWhileLoading: string[] | undefined;
  #loadedAt = 0;

  constructor(store: HeldMessages, topic: string, partition: number) {
    this.#store = store;
    this.#topic = topic;
    this.#partition = partition;
  }

  async load(): Promise<void> {
    const added: string[] = (this.#addedWhileLoading = []);
    this.#loadedAt = performance.now();
    try {
      const keys = await this.#store.keysOf(this.#topic, this.#partition, MAX_KEYS);
      this.#keys = keys.length < MAX_KEYS ? new Set([...keys.map(nameOf), ...added]) : undefined;
    } finally {
      this.#addedWhileLoading = undefined;
    }
  }

  /** Call it after the message is stored, and before the next one of its key is looked at. */
  add(key: HeldKey): void {
    this.#addedWhileLoading?.push(nameOf(key));
    if ((this.#keys?.add(nameOf(key)).size ?? 0) > MAX_KEYS) this.#keys = undefined;
  }

  mayHold(key: HeldKey): boolean {
    return !this.#keys || (this.#keys.size > 0 && this.#keys.has(nameOf(key)));
  }

  async holds(key: HeldKey): Promise<boolean> {
    if (!this.#keys && !this.#addedWhileLoading && performance.now() - this.#loadedAt > RELOAD_AFTER_MS)
      await this.load();
    return this.#store.holds(key);
  }
}

function nameOf({ tenant, subscription, key }: HeldKey): string {
  return `${tenant}\0${subscription}\0${key}`;
}
