import type { Target } from 'leasehold/datasource';
import type { Tenant } from '../catalog/tenant.ts';

/** A target keeps its scope and its caller alive, which makes some 2 KB. */
const MAX_TENANTS = 15_000;
/** Pushing one out for each newcomer would keep none of the tenants that take turns, and fill the old heap with garbage. */
const MISSES_UNTIL_RESET = 10 * MAX_TENANTS;

/** For each of a bounded number of tenants, the target of whoever acted last, which a busy tenant reuses. */
export class RecentTargets {
  #targets = new WeakMap<Tenant, Target>();
  #misses = 0;

  get(tenant: Tenant): Target | undefined {
    return this.#targets.get(tenant);
  }

  set(tenant: Tenant, target: Target): void {
    if (this.#targets.has(tenant) || ++this.#misses <= MAX_TENANTS) {
      this.#targets.set(tenant, target);
    } else if (this.#misses === MISSES_UNTIL_RESET) {
      this.#targets = new WeakMap();
      this.#misses = 0;
    }
  }
}
