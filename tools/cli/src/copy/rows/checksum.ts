import type { Job } from '../plan/match-columns.ts';
import type { Row } from '../table.ts';
import { withPlainNumbers } from '../values/json.ts';

/** Neither is a character, so no two rows give the same sequence. */
const [END, NULL] = [0x10000, 0x10001];

function finish(hash: number): number {
  hash = Math.imul(hash ^ (hash >>> 16), 0x7feb352d);
  hash = Math.imul(hash ^ (hash >>> 15), 0x846ca68b);
  return hash ^ (hash >>> 16);
}

/**
 * The number of rows and a sum of their 64-bit hashes, which no order of rows changes. It finds accidents, not forgery:
 * a cryptographic hash of each row would take longer than copying it.
 */
export class Checksum {
  rows = 0;
  #high = 0;
  #low = 0;
  readonly #isJson: boolean[];

  constructor({ pairs }: Pick<Job, 'pairs'>) {
    this.#isJson = pairs.map(({ to: { values } }) => values.kind === 'json' && !values.verbatim);
  }

  /** Gives half of the row's hash. */
  add(row: Row): number {
    let [high, low] = [0x811c9dc5 | 0, 0x2545f491];
    for (let column = 0; column < row.length; column++) {
      const given = row[column]!;
      const value = given === null ? '' : this.#isJson[column] ? withPlainNumbers(given) : given;
      for (let at = 0; at <= value.length; at++) {
        const code = at < value.length ? value.charCodeAt(at) : given === null ? NULL : END;
        high = Math.imul(high ^ code, 0x01000193);
        low = Math.imul(low ^ code, 0x9e3779b1);
        low ^= low >>> 15;
      }
    }
    low = finish(low);
    this.rows++;
    this.#high = (this.#high + finish(high)) | 0;
    this.#low = (this.#low + low) | 0;
    return low >>> 0;
  }

  /** Takes in the rows of another. */
  merge(other: Checksum): void {
    this.rows += other.rows;
    this.#high = (this.#high + other.#high) | 0;
    this.#low = (this.#low + other.#low) | 0;
  }

  equals(other: Checksum): boolean {
    return this.rows === other.rows && this.text === other.text;
  }

  get text(): string {
    return [this.#high, this.#low].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
  }
}
