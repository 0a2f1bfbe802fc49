import type { Logger } from 'leasehold/core';
import { HEALTH, Upstream, type Address } from './upstream.ts';

/** Knows every service's instances, and chooses among them. */
export class Balancer {
  /** A service whose last instance has left stays here, so that it is unavailable and not unknown. */
  readonly #services = new Map<string, Upstream[]>();
  readonly #logger: Logger;

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  has(service: string): boolean {
    return this.#services.has(service);
  }

  list(): ReadonlyMap<string, readonly Upstream[]> {
    return this.#services;
  }

  /** Takes the whole list in place of the last. Of two entries for one instance, the later gives the weight. */
  update(addresses: readonly Address[], names: Iterable<string> = []): void {
    const wanted = Map.groupBy(addresses, ({ service }) => service);
    for (const service of new Set([...this.#services.keys(), ...wanted.keys(), ...names])) {
      const before = this.#services.get(service) ?? [];
      const byUrl = new Map(wanted.get(service)?.map((address) => [address.url, address]));
      const after = [...byUrl.values()].map((address) => {
        const upstream = before.find(({ url }) => url === address.url) ?? new Upstream(address, this.#logger);
        upstream.weight = address.weight;
        return upstream;
      });
      for (const gone of before.filter((upstream) => !after.includes(upstream))) {
        gone.close().catch((err: unknown) => this.#logger.warn({ err }, "An instance's connections did not close"));
      }
      this.#services.set(service, after);
    }
  }

  /**
   * Chooses by weight among the healthiest instances. With none ready, one that is failing is still tried: it may
   * have come back since its last probe, and trying costs less than refusing wrongly.
   */
  pick(service: string, except: readonly Upstream[]): Upstream | undefined {
    const upstreams = this.#services.get(service) ?? [];
    for (const health of HEALTH) {
      let chosen: Upstream | undefined;
      let total = 0;
      for (const upstream of upstreams) {
        if (upstream.health !== health || upstream.weight === 0 || except.includes(upstream)) continue;
        upstream.credit += upstream.weight;
        total += upstream.weight;
        if (!chosen || upstream.credit > chosen.credit) chosen = upstream;
      }
      if (chosen) {
        chosen.credit -= total;
        return chosen;
      }
    }
    return undefined;
  }

  async close(): Promise<void> {
    const upstreams = [...this.#services.values()].flat();
    this.#services.clear();
    await Promise.all(upstreams.map((upstream) => upstream.close()));
  }
}
