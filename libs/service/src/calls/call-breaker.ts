import { describeIssues, type LeaseholdError } from 'leasehold/core';
import { FlowRules } from 'leasehold/http';
import { checkOf } from '#core-internal';
import { circuitOpen, Circuits, circuitSettings, type Outcome } from '#http-internal';
import { serviceError } from '../errors.ts';
import type { ClientOptions } from './call-options.ts';

/** Whether a call's error says that the callee is away or failing. A 500 that is not the callee's is the calling code's. */
export function isOutage({ status, details }: LeaseholdError): boolean {
  return status > 500 || (status === 500 && details?.service !== undefined);
}

/** A client's circuits. Each tenant and route has its own, so one tenant's broken database shuts out no other. */
export class CallBreaker {
  readonly #service: string;
  readonly #settings: ReturnType<typeof circuitSettings> | undefined;
  readonly #circuits = new Circuits();

  constructor(service: string, rule: ClientOptions['breaker'] = {}) {
    const issues = checkOf(FlowRules).issues({ circuitBreakers: { breaker: rule } });
    if (issues.length > 0) {
      throw serviceError('call-invalid', `The breaker for "${service}" is not valid: ${describeIssues(issues)}`);
    }
    this.#service = service;
    this.#settings = rule ? circuitSettings(rule) : undefined;
  }

  /** Throws `circuit-open`, or gives the function that ends the call. */
  begin(key: string): (outcome: Outcome) => void {
    if (!this.#settings) return () => {};
    const now = performance.now();
    const circuit = this.#circuits.of(key);
    if (circuit.waitMs(now) > 0) throw circuitOpen(Math.ceil(circuit.waitMs(now) / 1000), { service: this.#service });
    const end = circuit.begin(this.#settings, now);
    return (outcome) => end(outcome, performance.now());
  }
}
