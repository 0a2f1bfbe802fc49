import { suggest, type SchemaIssue } from 'leasehold/core';
import { STRATEGIES } from '../config/router-config.ts';
import type { DataSource } from '../datasource/datasource.ts';
import type { Group } from './group.ts';

export interface Topology {
  datasources: ReadonlyMap<string, DataSource>;
  groups: ReadonlyMap<string, Group>;
  primary: string | undefined;
}

/** `missing` is the name that could not be found. */
export type ReferenceIssue = SchemaIssue & { missing?: string };

/** Names appear in headers and logs, so they are plain. */
export function checkName(kind: 'datasources' | 'groups', name: string): SchemaIssue[] {
  if (/^\w[\w.-]{0,99}$/.test(name)) return [];
  return [{ path: [kind, name], message: 'must be named with 1 to 100 letters, digits, "_", "." or "-".' }];
}

export function checkStrategy(group: string, strategy: unknown): SchemaIssue[] {
  if (strategy === undefined || typeof strategy === 'function' || STRATEGIES.some((known) => known === strategy))
    return [];
  const hint = typeof strategy === 'string' ? suggest(strategy, STRATEGIES) : '';
  return [{ path: ['groups', group, 'strategy'], message: `must be one of ${STRATEGIES.join(', ')}.${hint}` }];
}

export function checkReferences({ datasources, groups, primary }: Topology): ReferenceIssue[] {
  const issues: ReferenceIssue[] = [];
  const report = (path: string[], message: string) => issues.push({ path, message });
  const expectKnown = (path: string[], what: string, name: string, known: readonly string[]) => {
    if (known.includes(name)) return;
    issues.push({ path, missing: name, message: `names "${name}", which is not a ${what}.${suggest(name, known)}` });
  };
  const [dataSourceNames, groupNames] = [[...datasources.keys()], [...groups.keys()]];
  const enginesOf = (names: readonly string[]) => new Set(names.flatMap((name) => datasources.get(name)?.engine ?? []));

  if (primary !== undefined)
    expectKnown(['primary'], 'datasource or a group', primary, [...dataSourceNames, ...groupNames]);
  for (const { name, config } of groups.values()) {
    const path = ['groups', name];
    if (datasources.has(name)) report(path, 'has the name of a datasource. Rename one of them.');
    config.members.forEach((member, index) =>
      expectKnown([...path, 'members', `${index}`], 'datasource', member, dataSourceNames),
    );
    for (const key of Object.keys(config.weights ?? {}))
      expectKnown([...path, 'weights', key], 'member', key, config.members);
    if (enginesOf(config.members).size > 1) report([...path, 'members'], 'must all have the same engine.');
  }
  for (const { name, config, engine } of datasources.values()) {
    if (!config.replicas) continue;
    const path = ['datasources', name, 'replicas'];
    const members = groups.get(config.replicas.group)?.config.members ?? [];
    expectKnown([...path, 'group'], 'group', config.replicas.group, groupNames);
    if (engine.name !== 'postgres' || enginesOf([name, ...members]).size > 1) report(path, 'needs PostgreSQL.');
    if (members.includes(name)) report(path, 'must not include the datasource itself.');
  }
  return issues;
}
