import { createHash } from 'node:crypto';

/** SQL that each connection parses once. Make it with `prepared`, once, and keep it. */
export interface Statement {
  readonly name: string;
  readonly text: string;
}

export type Sql = string | Statement;

/** The name comes from the text, so equal texts share one statement on the server and different ones never clash. */
export function prepared(text: string): Statement {
  return Object.freeze({ name: `lh_${createHash('sha256').update(text).digest('base64url').slice(0, 22)}`, text });
}
