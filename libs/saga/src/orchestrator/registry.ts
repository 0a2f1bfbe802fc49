import { outlineOf, type SagaPlan } from '../definition/plan.ts';
import type { SagaDefinition } from '../definition/saga-builder.ts';
import { sagaError } from '../errors.ts';

export interface DefinitionKey {
  readonly name: string;
  readonly version: number;
  readonly outline: string;
}

/** The definitions that this process can run. */
export class Registry {
  readonly #entries = new Map<string, { plan: SagaPlan; outline: string }>();

  get isEmpty(): boolean {
    return this.#entries.size === 0;
  }

  add({ name, version, plan }: SagaDefinition): void {
    if (plan.stages.length === 0) {
      throw sagaError('saga-definition-invalid', `The saga "${name}" has no steps. Register what step() returns.`);
    }
    if (this.#entries.has(`${name}@${version}`)) {
      throw sagaError('saga-registered-twice', `Version ${version} of the saga "${name}" is already registered.`);
    }
    this.#entries.set(`${name}@${version}`, { plan, outline: outlineOf(plan) });
  }

  keyOf({ name, version, plan }: SagaDefinition): DefinitionKey {
    const entry = this.#entries.get(`${name}@${version}`);
    if (entry?.plan === plan) return { name, version, outline: entry.outline };
    throw sagaError(
      'saga-not-registered',
      `This definition of "${name}" version ${version} is not registered. Pass it to sagas.register() at set-up.`,
    );
  }

  /** A definition whose steps changed while its version did not is as unknown as a missing one. */
  planFor({ name, version, outline }: DefinitionKey): SagaPlan | undefined {
    const entry = this.#entries.get(`${name}@${version}`);
    return entry?.outline === outline ? entry.plan : undefined;
  }
}
