import type { FastifyRequest } from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import { httpError } from '../errors.ts';
import { trackCalls, setRetryAfter } from './track-calls.ts';
import { createMemoryStore, type Bucket, type BucketStore, type Shortage } from './bucket-store.ts';
import { callerOf, type Call } from './call.ts';
import { followRules, type CompiledRules } from './compile-rules.ts';
import type { FlowRules } from './flow-rules.ts';
import { LoadShedder } from './load-shedder.ts';
import { setRateLimit, setTightestLimit } from './rate-limit-headers.ts';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** False exempts a route, such as a health check, from flow protection. */
    flow?: false;
  }
}

/** What the plugin `flowProtection` takes. */
export interface FlowProtectionOptions {
  /** Asked on every request, so changes apply at once. Return the same object until the rules change. */
  rules?: (tenant?: string) => FlowRules;
  /** Where token buckets are kept. The default is this process's memory. */
  store?: BucketStore;
  /** The default is the verified token's tenant. */
  tenantOf?: (request: FastifyRequest) => string | undefined;
}

const NO_RULES: FlowRules = {};

/** Fills the filter chain's `rate-limit` step: lists, load shedding, rate limits, concurrency, circuit breakers. */
export const flowProtection = fastifyPlugin<FlowProtectionOptions>(
  async (app, options) => {
    const { store = createMemoryStore(), tenantOf = (request) => request.principal?.tenant } = options;
    const live = followRules(options.rules ?? (() => NO_RULES), app.log);
    const begin = trackCalls();
    const shedder = new LoadShedder();
    app.addHook('onClose', async () => shedder.stop());

    app.filters.replace('rate-limit', (request, reply) => {
      if (request.routeOptions.config.flow === false) return;
      const tenant = tenantOf(request);
      const call: Call = { request, tenant, caller: callerOf(request, tenant) };
      const shared = live.shared();
      const rules = tenant === undefined ? shared : live.of(tenant);
      // Giving a tenant a limit of its own must not lift the platform's lists.
      if (!shared.admits(call) || (rules !== shared && !rules.admits(call)))
        throw httpError('caller-denied', "This caller is not allowed. Ask the platform's operator.");
      // Operators are who can end an overload, or take back a limit that was set too low.
      if (request.principal?.operator) return;
      if (shedder.sheds(call.caller, rules.maxDelayMs)) {
        setRetryAfter(reply, 0);
        throw httpError('server-overloaded', 'The server is overloaded. Try again shortly.');
      }

      const buckets: Bucket[] = [];
      const limits: CompiledRules['rateLimits'] = [];
      for (const limit of rules.rateLimits) {
        const key = limit.select(call);
        if (key === undefined) continue;
        buckets.push({ key, perMs: limit.perMs, burst: limit.burst });
        limits.push(limit);
      }
      const left: number[] = [];
      const decide = (shortage: Shortage | undefined) => {
        if (!shortage) {
          setTightestLimit(reply, limits, left);
          return begin(call, rules, reply);
        }
        const limit = limits[shortage.index];
        if (limit) setRateLimit(reply, limit, 0, shortage.waitMs);
        const rule = limit?.name;
        const seconds = setRetryAfter(reply, shortage.waitMs);
        throw httpError('rate-limited', `The rate limit "${rule}" is used up. Try again in ${seconds} s.`, {
          details: { rule },
        });
      };
      const taken = buckets.length > 0 ? store.take(buckets, left) : undefined;
      return taken instanceof Promise ? taken.then(decide) : decide(taken);
    });
  },
  { name: 'leasehold-flow-protection', fastify: '5.x', dependencies: ['leasehold-http'] },
);
