import type { Job } from '../plan/match-columns.ts';
import { BACKSLASH, NEWLINE, NULL_MARK, TAB, unescape } from '../postgres/copy-format.ts';
import type { Row } from '../table.ts';
import { withPlainNumbers } from '../values/json.ts';
import type { Convert } from '../values/value-type.ts';

/** Neither is a character, so no two rows give the same sequence. */
const [END, NULL] = [0x10000, 0x10001];
const [FIRST_HIGH, FIRST_LOW] = [0x811c9dc5 | 0, 0x2545f491];

const nextHigh = (high: number, code: number) => Math.imul(high ^ code, 0x01000193);

function nextLow(low: number, code: number): number {
  const mixed = Math.imul(low ^ code, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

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
  readonly #sum = new Int32Array(2);
  /** The hash of the row at hand. */
  readonly #row = Int32Array.of(FIRST_HIGH, FIRST_LOW);
  readonly #isJson: boolean[];

  constructor({ pairs }: Pick<Job, 'pairs'>) {
    this.#isJson = pairs.map(({ to: { values } }) => values.kind === 'json' && !values.verbatim);
  }

  /** Gives half of the row's hash. */
  add(row: Row): number {
    for (let column = 0; column < row.length; column++) this.#addValue(row[column]!, column);
    return this.#endRow();
  }

  /** The same for a row as COPY writes it. It makes no string of a plain value, which is most of the cost of reading one. */
  addLine(line: Buffer, tidiers: readonly (Convert | undefined)[]): void {
    for (let column = 0, start = 0; start < line.length; column++) {
      let high = this.#row[0]!;
      let low = this.#row[1]!;
      let at = start;
      let byte: number;
      for (; (byte = line[at]!) >= 0x20 && byte < 0x80 && byte !== BACKSLASH; at++) {
        high = nextHigh(high, byte);
        low = nextLow(low, byte);
      }
      const tidy = tidiers[column];
      if ((byte === TAB || byte === NEWLINE) && !tidy && !this.#isJson[column]) {
        this.#row[0] = nextHigh(high, END);
        this.#row[1] = nextLow(low, END);
      } else {
        while (at < line.length - 1 && line[at] !== TAB) at++;
        const isNull = line[start] === BACKSLASH && line[start + 1] === NULL_MARK;
        const value = isNull ? null : unescape(line.toString('utf8', start, at));
        this.#addValue(value === null || !tidy ? value : tidy(value), column);
      }
      start = at + 1;
    }
    this.#endRow();
  }

  #addValue(given: string | null, column: number): void {
    const value = given === null ? '' : this.#isJson[column] ? withPlainNumbers(given) : given;
    let high = this.#row[0]!;
    let low = this.#row[1]!;
    for (let at = 0; at < value.length; at++) {
      const code = value.charCodeAt(at);
      high = nextHigh(high, code);
      low = nextLow(low, code);
    }
    this.#row[0] = nextHigh(high, given === null ? NULL : END);
    this.#row[1] = nextLow(low, given === null ? NULL : END);
  }

  #endRow(): number {
    const low = finish(this.#row[1]!);
    this.rows++;
    this.#sum[0]! += finish(this.#row[0]!);
    this.#sum[1]! += low;
    this.#row[0] = FIRST_HIGH;
    this.#row[1] = FIRST_LOW;
    return low >>> 0;
  }

  /** Takes in the rows of another. */
  merge(other: Checksum): void {
    this.rows += other.rows;
    for (const [at, half] of other.#sum.entries()) this.#sum[at]! += half;
  }

  equals(other: Checksum): boolean {
    return this.rows === other.rows && this.text === other.text;
  }

  get text(): string {
    return [...this.#sum].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
  }
}
