import type { IncomingHttpHeaders } from 'node:http';
import type { FastifyReply } from 'fastify';
import { whenClosed } from 'leasehold/http';
import { admitStream, beginEventStream } from '#http-internal';
import { timedOut, type Failure, type Upstream } from '#service-internal';
import type { Dispatcher } from 'undici';
import type { Destination } from '../routing/route-table.ts';
import { endSoon } from './end-soon.ts';
import { responseHeaders } from './headers.ts';

/** Up to this size, copying a body costs less than writing it apart from its headers. */
const SMALL_BYTES = 4096;
/** A stream of events is silent between its heartbeats, however short the pauses of other answers are kept. */
const STREAM_IDLE_MS = 60_000;

/**
 * One attempt: sends the request and streams the answer, at the pace of the client. It resolves to undefined once
 * there is nothing left to decide, because the answer has begun or the client has gone.
 */
export function exchange(
  upstream: Upstream,
  options: Dispatcher.DispatchOptions & { headersTimeout: number; bodyTimeout: number },
  reply: FastifyReply,
  destination: Destination,
): Promise<Failure | undefined> {
  const response = reply.raw;
  const startedAt = performance.now();
  // Undici's limit is set before the answer's type is known. So it gets the longer one, and a shorter is kept here.
  const isShort = options.bodyTimeout > 0 && options.bodyTimeout < STREAM_IDLE_MS;
  return new Promise((resolve) => {
    let controller: Dispatcher.DispatchController | undefined;
    let answering = false;
    let length: number | undefined;
    let whole: string | undefined;
    let ended = false;
    let clientGone = false;
    let stalled: NodeJS.Timeout | undefined;
    let silent: NodeJS.Timeout | undefined;
    const abandon = () => controller?.abort(new Error('The client has gone.'));
    whenClosed(reply, () => {
      clientGone = true;
      clearTimeout(stalled);
      clearTimeout(silent);
      if (!ended) abandon();
    });

    upstream.pool.dispatch(isShort ? { ...options, bodyTimeout: STREAM_IDLE_MS } : options, {
      onRequestStart(started) {
        controller = started;
        if (clientGone) abandon();
      },
      onResponseStart(flow, status, headers: IncomingHttpHeaders) {
        if (status < 200) return;
        // The service has dropped a read at the deadline, which it keeps more exactly than undici's timer does.
        if (status === 499 && options.headersTimeout > 0 && performance.now() - startedAt >= options.headersTimeout) {
          return flow.abort(timedOut(destination.service, options.headersTimeout));
        }
        try {
          admitStream(reply, lengthOf(headers));
        } catch (refusal) {
          return flow.abort(refusal as Error);
        }
        response.writeHead(status, responseHeaders(headers, reply, destination, upstream.url));
        reply.hijack();
        answering = true;
        length = Number(headers['content-length']);
        if (status === 200 && isEventStream(headers)) beginEventStream(reply);
        else if (isShort) silent = setTimeout(() => flow.paused || response.destroy(), options.bodyTimeout);
        // An answer of unknown length, such as an event stream, may send its first chunk much later.
        if (headers['content-length'] === undefined && status !== 204 && status !== 304) response.flushHeaders();
        resolve(undefined);
      },
      onResponseData(flow, chunk) {
        // Node joins only text to the headers, and latin1 keeps every byte.
        if (chunk.length === length && length <= SMALL_BYTES) return void (whole = chunk.toString('latin1'));
        silent?.refresh();
        if (response.write(chunk) || flow.paused) return;
        flow.pause();
        // The wait for the service's next chunk does not count while it is paused.
        stalled = options.bodyTimeout > 0 ? setTimeout(() => response.destroy(), options.bodyTimeout) : undefined;
        response.once('drain', () => {
          clearTimeout(stalled);
          silent?.refresh();
          flow.resume();
        });
      },
      onResponseEnd() {
        ended = true;
        clearTimeout(silent);
        if (whole === undefined) response.end();
        else endSoon(response, whole);
      },
      onResponseError(_controller, error) {
        ended = true;
        // Cutting the connection is the only way left to say that the answer is incomplete.
        if (answering) response.destroy();
        resolve(clientGone ? undefined : { error, sent: controller !== undefined });
      },
    });
  });
}

/** A stream of events is idle nearly always, so it is not counted. */
function lengthOf(headers: IncomingHttpHeaders): number | undefined {
  if (headers['content-length'] !== undefined) return Number(headers['content-length']);
  return isEventStream(headers) ? 0 : undefined;
}

function isEventStream({ 'content-type': type }: IncomingHttpHeaders): boolean {
  return String(type).startsWith('text/event-stream');
}
