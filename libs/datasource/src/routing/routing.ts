import { hasCode, type Logger } from 'leasehold/core';
import { SharedTrips } from '../database/shared-trips.ts';
import type { Target } from '../database/target.ts';
import type { EngineName } from '../engine/engine.ts';
import { currentWrites } from '../replicas/write-scope.ts';
import { hasReplayed } from '../replicas/wal-position.ts';
import type { Lease, Purpose } from '../datasource/lease.ts';
import type { DataSource } from '../datasource/datasource.ts';
import type { Group } from './group.ts';
import type { Registry } from './registry.ts';

/** Decides which datasource serves a target, and gets a connection from it. */
export class Routing {
  readonly logger: Logger;
  readonly sharedTrips: SharedTrips = new SharedTrips(this);
  readonly #registry: Registry;
  readonly #tracing: boolean;

  constructor(registry: Registry, logger: Logger, tracing: boolean) {
    this.#registry = registry;
    this.logger = logger;
    this.#tracing = tracing;
  }

  engineOf({ datasource }: Target): EngineName {
    return this.#registry.datasource(this.#registry.groups.get(datasource)?.config.members[0] ?? datasource).engine
      .name;
  }

  /** One PostgreSQL server, so that nothing about a caller can change where its work goes. */
  isPlainPostgres({ datasource: name }: Target): boolean {
    if (this.#registry.groups.has(name)) return false;
    const datasource = this.#registry.datasource(name);
    return datasource.engine.name === 'postgres' && !datasource.positions;
  }

  lease(target: Target, purpose: Purpose, depth: number, noReplica = false): Lease | Promise<Lease> {
    const group = this.#registry.groups.get(target.datasource);
    if (group) return this.#fromGroup(group, target, purpose, depth);
    const datasource = this.#registry.datasource(target.datasource);
    if (!datasource.initialized)
      return datasource.initialize(depth).then(() => this.lease(target, purpose, depth, noReplica));
    if (purpose === 'read' && datasource.positions && !noReplica) return this.#forReading(datasource, target, depth);
    this.trace(target, datasource.name, noReplica ? 'a replica failed' : 'named');
    return datasource.lease(target, purpose, depth);
  }

  trace({ datasource: asked, database, login }: Target, datasource: string, reason: string): void {
    if (this.#tracing) this.logger.debug({ asked, database, login, datasource, reason }, 'Routed');
  }

  /** Moves on to another member only when no connection could be opened, so nothing is ever sent twice. */
  async #fromGroup(group: Group, target: Target, purpose: Purpose, depth: number): Promise<Lease> {
    let members = this.#registry.membersOf(group);
    for (;;) {
      const well = members.filter(({ health }) => !health.sick);
      const member = group.pick(well.length > 0 ? well : members);
      try {
        this.trace(target, member.name, 'group member');
        return await this.#fromDataSource(member.name, target, purpose, depth);
      } catch (error) {
        members = members.filter((other) => other !== member);
        if (members.length === 0 || !hasCode(error, 'datasource-unreachable')) throw error;
      }
    }
  }

  async #forReading(datasource: DataSource, target: Target, depth: number): Promise<Lease> {
    const group = this.#registry.groups.get(datasource.config.replicas!.group)!;
    const pinned = currentWrites()?.pinned;
    let members = pinned ? [] : this.#registry.membersOf(group).filter((member) => member.canServe(target));
    const needed = members.length > 0 ? await datasource.positions!.neededForRead(depth) : 0n;
    while (members.length > 0) {
      const member = group.pick(members);
      members = members.filter((other) => other !== member);
      let lease: Lease | undefined;
      try {
        lease = await this.#fromDataSource(member.name, target, 'replica', depth);
        if (await hasReplayed(lease, needed)) {
          this.trace(target, member.name, 'replica');
          return lease;
        }
        this.trace(target, member.name, 'skipped: behind');
      } catch {
        this.trace(target, member.name, 'skipped: unavailable');
      }
      lease?.release();
    }
    this.trace(target, datasource.name, pinned ? 'pinned' : 'no replica is fit');
    return this.#fromDataSource(datasource.name, target, 'read', depth);
  }

  /** Looks the name up after every wait, because the datasource may have been replaced in the meantime. */
  async #fromDataSource(name: string, target: Target, purpose: Purpose, depth: number): Promise<Lease> {
    while (!this.#registry.datasource(name).initialized) await this.#registry.datasource(name).initialize(depth);
    return this.#registry.datasource(name).lease(target, purpose, depth);
  }
}
