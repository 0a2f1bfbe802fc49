import type { FastifyReply } from 'fastify';

/** Calls back exactly once, when the answer has been sent or the client has gone, even if that has already happened. */
export function whenClosed({ raw: response, request }: FastifyReply, callback: () => void): void {
  const connection = request.raw.socket;
  if (response.destroyed || connection.destroyed) return callback();
  if (response.socket) return void response.once('close', callback);
  // A pipelined answer waits with no socket of its own, and may hear nothing when the connection drops.
  const close = () => {
    response.off('close', close);
    connection.off('close', close);
    callback();
  };
  response.on('close', close);
  connection.setMaxListeners(0).on('close', close);
}
