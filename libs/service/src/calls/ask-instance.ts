import { serviceError } from '../errors.ts';
import type { Failure } from '../upstreams/attempts.ts';
import type { Upstream } from '../upstreams/upstream.ts';
import type { BuiltRequest } from './build-request.ts';

/** A whole answer, of any status. */
export interface Answer {
  status: number;
  type: string;
  text: string;
}

/** One attempt. It ends as soon as the signal aborts, also while it still waits for a connection. */
export function askInstance(
  upstream: Upstream,
  request: BuiltRequest,
  { signal, maxBytes }: { signal: AbortSignal; maxBytes: number },
): Promise<Answer | Failure> {
  const { promise, resolve } = Promise.withResolvers<Answer | Failure>();
  const chunks: Buffer[] = [];
  let head = { status: 0, type: '' };
  let bytes = 0;
  let flow: { abort(reason: Error): void } | undefined;
  const fail = (error: Error) => resolve({ error, sent: flow !== undefined });
  const stop = (reason: Error) => (fail(reason), flow?.abort(reason));
  const onAbort = () => stop(new Error('The call has been given up.'));
  const tooLarge = () =>
    serviceError(
      'call-answer-too-large',
      `The answer of "${upstream.service}" is over ${maxBytes} bytes. Ask for less, or raise maxAnswerBytes.`,
    );

  signal.addEventListener('abort', onAbort);
  upstream.pool.dispatch(
    // The signal keeps the time.
    { ...request, servername: upstream.servername, headersTimeout: 0, bodyTimeout: 0 },
    {
      onRequestStart(started) {
        flow = started;
        if (signal.aborted) onAbort();
      },
      onResponseStart(_flow, status, headers) {
        head = { status, type: String(headers['content-type'] ?? '') };
        if (Number(headers['content-length']) > maxBytes) stop(tooLarge());
      },
      onResponseData(_flow, chunk) {
        if ((bytes += chunk.length) > maxBytes) stop(tooLarge());
        else chunks.push(chunk);
      },
      onResponseEnd: () => resolve({ ...head, text: Buffer.concat(chunks).toString() }),
      onResponseError: (_flow, error) => fail(error),
    },
  );
  return promise.finally(() => signal.removeEventListener('abort', onAbort));
}
