import { findInexact } from './exact-numbers.ts';
import { fieldError } from './faults.ts';

/** Reads JSON that an operator typed into `field`. It refuses a number that would be rounded in silence. */
export function parseJson(text: string, field = 'The text'): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw fieldError(field, `is not valid JSON: ${(error as Error).message.replace(/\.$/, '')}.`);
  }
  const inexact = findInexact(text);
  if (inexact === undefined) return value;
  throw fieldError(
    field,
    `holds ${inexact.slice(0, 40)}, which would be rounded: put it in quotes to keep every digit.`,
  );
}
