import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { gatewayError } from '../errors.ts';

/** Up to this size a body is held in memory, so that it goes out in one write and can be sent again. */
const MAX_HELD_BYTES = 64 * 1024;

/** A function makes the stream for one attempt. It can be called again only while no attempt has read from it. */
export type RequestBody = Buffer | (() => Readable) | undefined;

export function requestBody(incoming: IncomingMessage, maxBytes: number): RequestBody | Promise<Buffer | undefined> {
  const chunked = incoming.headers['transfer-encoding'] !== undefined;
  const length = Number(incoming.headers['content-length'] ?? 0);
  if (length > maxBytes) throw tooLarge(maxBytes);
  if (chunked || length > MAX_HELD_BYTES)
    return () => Readable.from(limited(incoming, maxBytes), { objectMode: false });
  return length === 0 ? undefined : readWhole(incoming);
}

/** Undefined when the client leaves before it has sent everything. */
function readWhole(incoming: IncomingMessage): Promise<Buffer | undefined> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    incoming.on('data', (chunk: Buffer) => chunks.push(chunk));
    incoming.on('end', () => resolve(Buffer.concat(chunks)));
    incoming.on('close', () => resolve(undefined));
  });
}

async function* limited(incoming: IncomingMessage, maxBytes: number): AsyncGenerator<Buffer> {
  let bytes = 0;
  try {
    for await (const chunk of incoming.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      bytes += chunk.length;
      if (bytes > maxBytes) throw tooLarge(maxBytes);
      yield chunk;
    }
  } finally {
    // Many clients read no answer until they have sent everything, so what the service did not want is discarded.
    incoming.resume();
  }
}

function tooLarge(maxBytes: number): Error {
  return gatewayError('gateway-body-too-large', `The body is over ${maxBytes} bytes. Send less at once.`);
}
