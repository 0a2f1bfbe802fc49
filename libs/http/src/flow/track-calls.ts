import type { FastifyReply } from 'fastify';
import { httpError } from '../errors.ts';
import { whenAnswered } from '../overload/begin-event-stream.ts';
import type { Call } from './call.ts';
import { circuitOpen, Circuits } from './circuits.ts';
import type { CompiledRules } from './compile-rules.ts';

export function setRetryAfter(reply: FastifyReply, waitMs: number): number {
  const seconds = Math.max(1, Math.ceil(Math.round(waitMs) / 1000));
  reply.header('retry-after', seconds);
  return seconds;
}

/** The rules that follow a request to its end: the concurrency limit and the circuit breakers. */
export function trackCalls(): (call: Call, rules: CompiledRules, reply: FastifyReply) => void {
  const underWay = new Map<string, number>();
  const circuits = new Circuits();

  function beginCircuits(call: Call, { breakers }: CompiledRules, reply: FastifyReply) {
    const now = performance.now();
    const passed = breakers.flatMap((breaker) => {
      const key = breaker.select(call);
      if (key === undefined) return [];
      const circuit = circuits.of(key);
      if (circuit.waitMs(now) === 0) return [{ circuit, breaker }];
      throw circuitOpen(setRetryAfter(reply, circuit.waitMs(now)), { rule: breaker.name });
    });
    return passed.map(({ circuit, breaker }) => circuit.begin(breaker, now));
  }

  return (call, rules, reply) => {
    const { caller } = call;
    const count = underWay.get(caller) ?? 0;
    if (count >= rules.concurrency) {
      setRetryAfter(reply, 0);
      throw httpError('concurrency-limited', `At most ${rules.concurrency} requests may be under way. Send fewer.`);
    }
    const ends = rules.breakers.length > 0 ? beginCircuits(call, rules, reply) : [];
    underWay.set(caller, count + 1);
    whenAnswered(reply, () => {
      const left = underWay.get(caller)! - 1;
      if (left > 0) underWay.set(caller, left);
      else underWay.delete(caller);
      for (const end of ends) {
        end(reply.statusCode >= 500 ? 'failed' : reply.raw.headersSent ? 'succeeded' : 'abandoned', performance.now());
      }
    });
  };
}
