import { randomUUID } from 'node:crypto';

/** What a source's SQL gives in place of a value that it cannot give exactly. */
export const UNREADABLE = `unreadable-${randomUUID()}`;

/** Of one text or binary value. Its hex has to fit a string. */
export const MOST_BYTES = 100_000_000;

/** A value that its column of the target cannot hold exactly. The message quotes no text, which may be private. */
export class Misfit extends Error {
  /** A type that would hold it. `text` stands for the target's widest. */
  readonly wider: string | undefined;
  /** Set where an option of its own settles it. */
  readonly kind: 'zero-date' | 'nul' | undefined;

  constructor(problem: string, wider?: string, kind?: Misfit['kind']) {
    super(problem);
    this.wider = wider;
    this.kind = kind;
  }
}

/** As much of a number or a time as a message needs. */
export const brief = (value: string): string => (value.length > 60 ? `${value.slice(0, 57)}...` : value);
