import type { IncomingMessage, ServerResponse } from 'node:http';
import type { FastifyInstance } from 'fastify';
import { Roster } from '#core-internal';

/** Requests are still served while the server drains, so a stream can open at any time. */
const SWEEP_MS = 100;
/** How long a client has to read the end of its stream. */
const LAST_READ_MS = 1000;
const EVENT_STREAM = /^content-type:\s*text\/event-stream/im;

const openAnswers = new WeakMap<object, Roster<ServerResponse>>();
const ended = new WeakSet<ServerResponse>();

/** Ends the open event streams of the requests that `chosen` picks. */
export function endEventStreamsOf({ server }: FastifyInstance, chosen: (request: IncomingMessage) => boolean): void {
  for (const response of openAnswers.get(server)?.list() ?? []) {
    if (!ended.has(response) && isEventStream(response) && chosen(response.req)) end(response);
  }
}

/**
 * Ends server-sent event streams when the app closes. They never end by themselves, and their clients connect again.
 * Any other answer is left to finish, since a download that was ended early would look complete.
 */
export function endEventStreams(app: FastifyInstance): void {
  const open = new Roster<ServerResponse>();
  openAnswers.set(app.server, open);
  app.server.prependListener('request', ({ socket }: IncomingMessage, response: ServerResponse) => {
    // A pipelined answer has no socket yet, and would never close if the connection dropped before its turn.
    if (response.socket === socket) response.on('close', open.add(response));
    else response.once('socket', () => response.on('close', open.add(response)));
  });

  let sweeper: NodeJS.Timeout | undefined;
  app.addHook('preClose', async () => {
    sweeper = setInterval(() => endEventStreamsOf(app, () => true), SWEEP_MS).unref();
  });
  app.addHook('onClose', async () => clearInterval(sweeper));
}

function isEventStream(response: ServerResponse): boolean {
  // `getHeader` does not know the headers that were given to `writeHead`. Only their text is kept.
  const { _header: written } = response as { _header?: string | null };
  return EVENT_STREAM.test(written ?? `content-type: ${String(response.getHeader('content-type'))}`);
}

function end(response: ServerResponse): void {
  const { socket } = response;
  ended.add(response);
  // Its source may write once more before it hears of the end.
  response.on('error', () => {}).end(() => socket?.end());
  setTimeout(() => socket?.destroy(), LAST_READ_MS).unref();
}
