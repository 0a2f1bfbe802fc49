import { createHash } from 'node:crypto';

/** Choices that follow from a seed. Each purpose has its own sequence, so that changing one leaves the others alone. */
export class Random {
  readonly #name: string;
  #count = 0;

  constructor(seed: number, purpose: string) {
    this.#name = `${seed}/${purpose}`;
  }

  /** From 0, and below 1. */
  fraction(): number {
    return createHash('sha256').update(`${this.#name}/${this.#count++}`).digest().readUInt32BE() / 2 ** 32;
  }

  /** Both ends are included. */
  between(least: number, most: number): number {
    return least + Math.floor(this.fraction() * (most - least + 1));
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.between(0, choices.length - 1)]!;
  }

  shuffle<T>(items: readonly T[]): T[] {
    const ranked = items.map((item) => ({ item, rank: this.fraction() }));
    return ranked.sort((left, right) => left.rank - right.rank).map(({ item }) => item);
  }
}
