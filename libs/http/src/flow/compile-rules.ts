import { AsyncResource } from 'node:async_hooks';
import { compileSchema, describeIssues, messageOf, toMilliseconds, type Duration, type Logger } from 'leasehold/core';
import { httpError } from '../errors.ts';
import { compileCallerLists } from './caller-lists.ts';
import { circuitSettings } from './circuits.ts';
import { FlowRules } from './flow-rules.ts';
import { quotaOf } from './rate-limit-headers.ts';
import { compileSelector } from './selector.ts';

export type CompiledRules = ReturnType<typeof compileRules>;

const DEFAULT_RATE_LIMITS: NonNullable<FlowRules['rateLimits']> = { default: { rate: 5000, burst: 10_000 } };
const schema = compileSchema(FlowRules);

/** Compiles each rules object once. Bad rules stop the start; later they are logged, and good ones stay in force. */
export function followRules(rules: (tenant?: string) => FlowRules, logger: Logger) {
  // Asked inside a request's scope, a source of settings would answer for that request's tenant.
  const readShared = AsyncResource.bind(() => rules());
  const compiled = new WeakMap<FlowRules, CompiledRules | 'invalid'>();
  const lastGood = new Map([[undefined as string | undefined, compileRules(rules())]]);

  function use(given: FlowRules, tenant?: string): CompiledRules {
    let result = compiled.get(given);
    if (!result) {
      try {
        result = compileRules(given);
        lastGood.set(tenant, result);
      } catch (error) {
        result = 'invalid';
        logger.error({ tenant, reason: messageOf(error) }, 'New flow rules were ignored.');
      }
      compiled.set(given, result);
    }
    return result === 'invalid' ? (lastGood.get(tenant) ?? lastGood.get(undefined)!) : result;
  }

  // The shared rules are for callers with no tenant, and for tenants with none of their own.
  return { shared: () => use(readShared()), of: (tenant: string) => use(rules(tenant), tenant) };
}

function compileRules(rules: FlowRules) {
  if (!schema.accepts(rules)) {
    throw httpError('http-misconfigured', `The flow rules are not valid: ${describeIssues(schema.issues(rules))}`);
  }
  const { concurrency = 1000, maxEventLoopDelay = '500ms' } = rules;
  return {
    admits: compileCallerLists(rules.allow, rules.deny),
    maxDelayMs: orNever(maxEventLoopDelay),
    concurrency: concurrency || Infinity,
    rateLimits: switchedOn({ ...DEFAULT_RATE_LIMITS, ...rules.rateLimits }).map(([name, rule]) => {
      const { rate, period = '1s', burst = Math.ceil(rate), per = ['tenant'] } = rule;
      const perMs = rate / Math.max(1, toMilliseconds(period));
      return { name, select: compileSelector(name, rule, per), ...quotaOf(name, perMs, burst, per) };
    }),
    breakers: switchedOn(rules.circuitBreakers ?? {}).map(([name, rule]) => ({
      name,
      // One tenant's broken database must not close a route to the others.
      select: compileSelector(name, rule, ['tenant', 'route']),
      ...circuitSettings(rule),
    })),
  };
}

function switchedOn<Rule>(rules: Record<string, Rule | false>): [string, Rule][] {
  return Object.entries(rules).filter((entry): entry is [string, Rule] => entry[1] !== false);
}

function orNever(duration: Duration | false): number {
  return duration === false ? Infinity : toMilliseconds(duration);
}
