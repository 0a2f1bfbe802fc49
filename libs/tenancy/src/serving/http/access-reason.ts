import { isUtf8 } from 'node:buffer';
import type { IncomingHttpHeaders } from 'node:http';

/** Only bytes beyond ASCII, so that "50%25" or "a%20b" in a reason stays as it was written. */
const ENCODED = /(?:%[89a-f][\da-f])+/gi;
const RAW = /[\x80-\xff]+/g;

/** The text of `X-Access-Reason`. A header is no place for other scripts, so they come percent-encoded or as raw UTF-8. */
export function accessReasonOf(headers: IncomingHttpHeaders): string | undefined {
  const decode = (run: string, bytes: Buffer) => (isUtf8(bytes) ? bytes.toString() : run);
  return headers['x-access-reason']
    ?.toString()
    .replace(RAW, (run) => decode(run, Buffer.from(run, 'latin1')))
    .replace(ENCODED, (run) => decode(run, Buffer.from(run.replaceAll('%', ''), 'hex')));
}
