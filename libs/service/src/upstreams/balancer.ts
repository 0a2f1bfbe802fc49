import type { Logger } from 'leasehold/core';
import { HEALTH, Upstream, type Address } from './upstream.ts';

/** Knows every service's instances, and chooses among them. */
export class Balancer {
  /** A service whose last instance has left stays here, so that it is unavailable and not unknown. */
  readonly #services = new Map<string, Upstream[]>();
  readonly #logger: Logger;
  readonly #zone: string | undefined;

  constructor(logger: Logger, zone?: string) {
    this.#logger = logger;
    this.#zone = zone;
  }

  has(service: string): boolean {
    return this.#services.has(service);
  }

  list(): ReadonlyMap<string, readonly Upstream[]> {
    return this.#services;
  }

  /** Takes the whole list in place of the last. Of two entries for one instance, the later gives the weight and the zone. */
  update(addresses: readonly Address[], names: Iterable<string> = []): void {
    const wanted = Map.groupBy(addresses, ({ service }) => service);
    for (const service of new Set([...this.#services.keys(), ...wanted.keys(), ...names])) {
      const before = this.#services.get(service) ?? [];
      const byUrl = new Map(wanted.get(service)?.map((address) => [address.url, address]));
      const after = [...byUrl.values()].map((address) => {
        const upstream = before.find(({ url }) => url === address.url) ?? new Upstream(address, this.#logger);
        upstream.weight = address.weight;
        upstream.zone = address.zone;
        return upstream;
      });
      for (const gone of before.filter((upstream) => !after.includes(upstream))) {
        gone.close().catch((err: unknown) => this.#logger.warn({ err }, "An instance's connections did not close"));
      }
      this.#services.set(service, after);
    }
  }

  /**
   * Chooses by weight among the healthiest instances, and among those the ones in this process's zone. With none ready,
   * one that is failing is still tried: it may have come back since its last probe, and trying costs less than refusing
   * wrongly.
   */
  pick(service: string, except: readonly Upstream[]): Upstream | undefined {
    const upstreams = this.#services.get(service) ?? [];
    for (const health of HEALTH) {
      const near = this.#zone === undefined ? undefined : takeTurn(upstreams, except, health, this.#zone);
      const chosen = near ?? takeTurn(upstreams, except, health);
      if (chosen) return chosen;
    }
    return undefined;
  }

  async close(): Promise<void> {
    const upstreams = [...this.#services.values()].flat();
    this.#services.clear();
    await Promise.all(upstreams.map((upstream) => upstream.close()));
  }
}

/** Smooth weighted round-robin over the instances of one health, in one zone or in all. */
function takeTurn(upstreams: readonly Upstream[], except: readonly Upstream[], health: string, zone?: string) {
  let chosen: Upstream | undefined;
  let total = 0;
  for (const upstream of upstreams) {
    if (upstream.health !== health || upstream.weight === 0 || except.includes(upstream)) continue;
    if (zone !== undefined && upstream.zone !== zone) continue;
    upstream.credit += upstream.weight;
    total += upstream.weight;
    if (!chosen || upstream.credit > chosen.credit) chosen = upstream;
  }
  if (chosen) chosen.credit -= total;
  return chosen;
}
