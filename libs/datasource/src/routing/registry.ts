import { isDeepStrictEqual } from 'node:util';
import { compileSchema, type Keyring, type SchemaIssue } from 'leasehold/core';
import { decryptSource } from '../config/decrypt-source.ts';
import { refuseIssues, withoutUndefined, type Locate } from '../config/refuse-issues.ts';
import { SourceSet, type BudgetConfig } from '../config/router-config.ts';
import type { PoolConfig, SourceConfig } from '../config/source-config.ts';
import { datasourceError } from '../errors.ts';
import { ServerPool } from '../pool/server-pool.ts';
import { parseEndpoint, serverOf, URL_ADVICE } from '../source/endpoint.ts';
import { resolvePoolSettings } from '../source/pool-settings.ts';
import { Source, type SourceContext } from '../source/source.ts';
import { checkName, checkReferences, checkStrategy, type Topology } from './check-references.ts';
import { Group } from './group.ts';
import { unknownName } from './unknown-name.ts';

export interface RegistryOptions extends SourceContext {
  pool: PoolConfig | undefined;
  budget: BudgetConfig;
  keyring: Keyring | undefined;
}

export interface Change {
  /** Sources and groups to add or replace. It has not been checked yet. */
  set?: unknown;
  /** Names to remove first. */
  drop?: readonly string[];
  locate?: Locate;
}

const DEFAULT_BUDGET = 20;
const sourceSet = compileSchema(SourceSet);

/** The router's sources and groups. A change is checked whole, and then takes effect at once or not at all. */
export class Registry implements Topology {
  sources: ReadonlyMap<string, Source> = new Map();
  groups: ReadonlyMap<string, Group> = new Map();
  primary: string | undefined;
  closed = false;
  /** Sources that were removed or replaced, and still have work under way. */
  readonly draining = new Map<Source, Promise<void>>();
  readonly #servers = new Map<string, ServerPool>();
  readonly #options: RegistryOptions;

  constructor(options: RegistryOptions) {
    this.#options = options;
  }

  has(name: string): boolean {
    return this.sources.has(name) || this.groups.has(name);
  }

  source(name: string): Source {
    const source = this.sources.get(name);
    if (source) return source;
    this.assertOpen();
    throw unknownName('source', name, [...this.sources.keys(), ...this.groups.keys()]);
  }

  membersOf(group: Group): Source[] {
    return group.config.members.map((name) => this.source(name));
  }

  /** What the registry would hold after a change. Sources whose configuration is the same are kept as they are. */
  plan({ set: given = { sources: {} }, drop = [], locate }: Change): Topology {
    this.assertOpen();
    const set = withoutUndefined(given);
    if (!sourceSet.accepts(set)) refuseIssues(sourceSet.issues(set), locate);
    const { pool, primary = this.primary, ...named } = set as SourceSet;
    const dropped = new Set(drop);
    const sources = new Map([...this.sources].filter(([name]) => !dropped.has(name)));
    const groups = new Map([...this.groups].filter(([name]) => !dropped.has(name)));
    const issues: SchemaIssue[] = [];
    for (const [name, config] of Object.entries(named.sources)) {
      const own: SchemaIssue[] = [];
      const source = this.#planSource(name, config, pool, own);
      if (source) sources.set(name, source);
      issues.push(...checkName('sources', name), ...own.map((i) => ({ ...i, path: ['sources', name, ...i.path] })));
    }
    for (const [name, config] of Object.entries(named.groups ?? {})) {
      issues.push(...checkName('groups', name), ...checkStrategy(name, config.strategy));
      if (issues.length === 0) groups.set(name, new Group(name, config));
    }
    refuseIssues(issues, locate);

    const broken = checkReferences({ sources, groups, primary });
    const needed = locate ? undefined : broken.find(({ missing }) => missing !== undefined && dropped.has(missing));
    if (needed) {
      throw datasourceError(
        'source-in-use',
        `"${needed.missing}" is named by ${needed.path.join('.')}. Change that first.`,
      );
    }
    refuseIssues(broken, locate);
    return { sources, groups, primary };
  }

  /** Throws at once if the change is refused. The promise tells when what it replaced has drained. */
  apply(change: Change): Promise<void> {
    return this.#become(this.plan(change));
  }

  async close(): Promise<void> {
    this.closed = true;
    void this.#become({ sources: new Map(), groups: new Map(), primary: this.primary });
    await Promise.all(this.draining.values());
  }

  assertOpen(): void {
    if (this.closed) throw datasourceError('source-closed', 'The router is closed. Stop its users before closing it.');
  }

  async #become({ sources, groups, primary }: Topology): Promise<void> {
    const retired = [...this.sources.values()].filter((source) => sources.get(source.name) !== source);
    [this.sources, this.groups, this.primary] = [sources, groups, primary];
    for (const source of retired) {
      const drained = source.retire().finally(() => this.draining.delete(source));
      this.draining.set(source, drained);
    }
    await Promise.all(retired.map((source) => this.draining.get(source)!));
  }

  #planSource(name: string, given: SourceConfig, pool: PoolConfig | undefined, issues: SchemaIssue[]) {
    const config = decryptSource(given, this.#options.keyring, issues);
    if (issues.length > 0) return undefined;
    const endpoint = parseEndpoint(config);
    if (!endpoint) return void issues.push({ path: ['url'], message: URL_ADVICE });
    const settings = resolvePoolSettings({ ...this.#options.pool, ...pool }, config.pool);
    const current = this.sources.get(name);
    if (isDeepStrictEqual([config, settings], [current?.config, current?.settings])) return current;
    const server = this.#server(config.server ?? serverOf(endpoint), `${endpoint.host}:${endpoint.port}`);
    return new Source({ name, config, endpoint, settings, server }, this.#options);
  }

  #server(name: string, asWritten: string): ServerPool {
    let server = this.#servers.get(name);
    if (!server) {
      const { max = DEFAULT_BUDGET, reserve, servers = {} } = this.#options.budget;
      const own = new Map(Object.entries(servers));
      this.#servers.set(name, (server = new ServerPool(name, own.get(name) ?? own.get(asWritten) ?? max, reserve)));
    }
    return server;
  }
}
