import { toMilliseconds } from 'leasehold/core';
import { LruMap } from 'toad-cache';
import { httpError } from '../errors.ts';
import { Circuit, type CircuitSettings } from './circuit.ts';
import type { CircuitBreaker } from './flow-rules.ts';

const MAX_CIRCUITS = 50_000;

/** Circuits by key. Past a bound, the one that has been idle longest is forgotten. */
export class Circuits {
  readonly #circuits = new LruMap<Circuit>(MAX_CIRCUITS);

  of(key: string): Circuit {
    let circuit = this.#circuits.get(key);
    if (!circuit) this.#circuits.set(key, (circuit = new Circuit()));
    return circuit;
  }
}

/** A breaker's thresholds, with the defaults filled in. */
export function circuitSettings(rule: CircuitBreaker): CircuitSettings {
  return {
    errorRatio: rule.errorRatio ?? 0.5,
    slowRatio: rule.slowRatio ?? 0.5,
    slowMs: rule.slowCall === undefined ? Infinity : toMilliseconds(rule.slowCall),
    minimumCalls: rule.minimumCalls ?? 20,
    windowMs: Math.max(1, toMilliseconds(rule.window ?? '10s')),
    openMs: toMilliseconds(rule.openFor ?? '5s'),
  };
}

/** The refusal of an open circuit. */
export function circuitOpen(seconds: number, details: Record<string, string>): Error {
  return httpError('circuit-open', `Too many recent calls failed or were slow. Try again in ${seconds} s.`, {
    details,
  });
}
