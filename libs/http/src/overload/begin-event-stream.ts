import type { FastifyReply } from 'fastify';
import { whenClosed } from '../when-closed.ts';

const ANSWERED = Symbol('leasehold.answered');
const STREAMS_EVENTS = Symbol('leasehold.streamsEvents');
type Marked = FastifyReply & { [ANSWERED]?: () => void; [STREAMS_EVENTS]?: true };

/** As `whenClosed`, but a stream of events counts as answered when it begins. A reply takes one such callback. */
export function whenAnswered(reply: Marked, callback: () => void): void {
  reply[ANSWERED] = callback;
  whenClosed(reply, () => answered(reply));
}

/**
 * Says that the headers of a stream of events have been written. It then holds no place among the caller's requests,
 * and no circuit breaker waits for its end. Whoever serves it must limit the number of streams.
 */
export function beginEventStream(reply: Marked): void {
  reply[STREAMS_EVENTS] = true;
  answered(reply);
}

/** Whether `beginEventStream` was called for the reply. */
export function wasEventStream(reply: Marked): boolean {
  return reply[STREAMS_EVENTS] === true;
}

function answered(reply: Marked): void {
  const callback = reply[ANSWERED];
  reply[ANSWERED] = undefined;
  callback?.();
}
