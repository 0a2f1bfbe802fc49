import type { Row } from '../table.ts';

/** The bytes that mean something in the text format of COPY. */
export const [TAB, NEWLINE, BACKSLASH, NULL_MARK] = [0x09, 0x0a, 0x5c, 0x4e];

const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
const UNESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
/** A longer value is quicker to hand to the runtime. */
const SHORT = 200;
const scratch = Buffer.allocUnsafeSlow(2 ** 20);

const escape = (value: string) => value.replace(/[\\\t\n\r]/g, (found) => ESCAPES[found]!);

/** The value of a field that COPY wrote. */
export const unescape = (field: string): string =>
  field.replace(/\\(.)/gs, (_, next: string) => UNESCAPES[next] ?? next);

/** The rows in the text format of COPY. Most values are short and plain, and are written with no string in between. */
export function copyText(rows: readonly Row[]): Buffer {
  let most = 0;
  for (const row of rows) for (const value of row) most += 3 * (value?.length ?? 1) + 1;
  const bytes = most <= scratch.length ? scratch : Buffer.allocUnsafeSlow(most);
  let end = 0;
  for (const row of rows) {
    for (const value of row) {
      end = value === null ? end + bytes.write('\\N', end, 'latin1') : writeValue(value, bytes, end);
      bytes[end++] = TAB;
    }
    bytes[end - 1] = NEWLINE;
  }
  return Buffer.from(bytes.subarray(0, end));
}

function writeValue(value: string, bytes: Buffer, start: number): number {
  let at = 0;
  for (const { length } = value; at < length && length <= SHORT; at++) {
    const code = value.charCodeAt(at);
    if (code < 0x20 || code > 0x7f || code === BACKSLASH) break;
    bytes[start + at] = code;
  }
  return start + (at === value.length ? at : bytes.write(escape(value), start));
}
