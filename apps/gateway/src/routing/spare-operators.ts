import type { FastifyRequest } from 'fastify';
import { compileProxyRules } from '../proxy/forward.ts';
import type { Destination } from './route-table.ts';

type Rules = ReturnType<typeof compileProxyRules>;

const DEFAULTS = compileProxyRules({});

/**
 * The time-outs, the body limit and the stripped headers that hold for a request. For an operator at control, settings
 * can only widen the defaults: a time-out of 1 ms would otherwise stop the request that takes it back.
 */
export function spareOperators({ principal }: FastifyRequest, destination: Destination, rules: Rules) {
  if (!principal?.operator || destination.service !== 'control') return { destination, rules };
  const timeoutMs = Math.max(destination.timeoutMs ?? rules.timeoutMs, DEFAULTS.timeoutMs);
  const idleTimeoutMs = Math.max(rules.idleTimeoutMs, DEFAULTS.idleTimeoutMs);
  const maxBodyBytes = Math.max(rules.maxBodyBytes, DEFAULTS.maxBodyBytes);
  return {
    destination: { ...destination, timeoutMs },
    rules: { ...rules, idleTimeoutMs, maxBodyBytes, stripped: DEFAULTS.stripped },
  };
}
