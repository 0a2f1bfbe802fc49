import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export interface Received {
  id: string;
  path: string;
  headers: IncomingHttpHeaders;
  text: string;
  body: { type: string; timestamp: string; data: Record<string, unknown> };
  response: ServerResponse;
}

/** Listens on loopback until the test ends. `answer` is a status, or a function that answers, or does not. */
export async function startReceiver(answer: number | ((received: Received) => void) = 200, host = '127.0.0.1') {
  const server = createServer(async (request, response) => {
    const { headers, url } = request;
    const body = await text(request);
    const received = { id: String(headers['webhook-id']), path: url!, headers, text: body, response } as Received;
    receiver.got.push(Object.assign(received, { body: JSON.parse(body) }));
    if (typeof receiver.answer === 'number') response.writeHead(receiver.answer).end();
    else receiver.answer(received);
  });
  server.on('connection', () => receiver.connections++);
  await once(server.listen(0, host), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const { port } = server.address() as AddressInfo;
  const receiver = { url: `http://${host}:${port}/hook`, port, answer, got: [] as Received[], connections: 0 };
  return receiver;
}

/** An answer that never comes. */
export const hang = () => {};
