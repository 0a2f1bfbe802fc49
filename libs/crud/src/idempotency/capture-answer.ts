import { buffer } from 'node:stream/consumers';
import type { FastifyReply } from 'fastify';

export interface Answer {
  status: number;
  /** Those that the handler set. */
  headers: Record<string, unknown>;
  body: Buffer | null;
}

/** Runs a handler, and holds its answer back: nothing may reach the client before the transaction has committed. */
export async function captureAnswer(reply: FastifyReply, handle: () => unknown): Promise<Answer> {
  const headersBefore = reply.getHeaders();
  const payload = await capturePayload(reply, handle);
  if (payload instanceof Error) throw payload;
  const body = await toBytes(reply, payload);
  const headers = Object.entries(reply.getHeaders()).filter(([name, value]) => value !== headersBefore[name]);
  // If the commit fails, its error must not carry them.
  for (const [name] of headers) reply.removeHeader(name);
  return { status: reply.statusCode, headers: Object.fromEntries(headers), body };
}

/** A handler answers by returning a value or by calling `send`, and may then return or await the reply itself. */
async function capturePayload(reply: FastifyReply, handle: () => unknown): Promise<unknown> {
  const sent = Promise.withResolvers<unknown>();
  Object.assign(reply, {
    send(payload: unknown) {
      sent.resolve(payload);
      return reply;
    },
    then: (fulfilled: () => void) => void sent.promise.then(() => fulfilled()),
  });
  try {
    const returned = handle();
    // The first resolution wins, so what was given to `send` comes before what is returned.
    if (returned !== undefined) sent.resolve(await Promise.resolve(returned));
    return await sent.promise;
  } finally {
    Reflect.deleteProperty(reply, 'send');
    Reflect.deleteProperty(reply, 'then');
  }
}

async function toBytes(reply: FastifyReply, payload: unknown): Promise<Buffer | null> {
  if (payload === undefined) return null;
  const typed = (contentType: string, bytes: Buffer) => {
    if (!reply.hasHeader('content-type')) reply.type(contentType);
    return bytes;
  };
  if (typeof payload === 'string') return typed('text/plain; charset=utf-8', Buffer.from(payload));
  if (payload instanceof Uint8Array) return typed('application/octet-stream', Buffer.from(payload));
  if (typeof payload === 'object' && payload !== null && Symbol.asyncIterator in payload) {
    return typed('application/octet-stream', await buffer(payload as AsyncIterable<Uint8Array>));
  }
  return typed('application/json; charset=utf-8', Buffer.from(reply.serialize(payload) as string));
}
