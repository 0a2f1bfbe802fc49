import type { Target } from '../database/target.ts';
import { datasourceError } from '../errors.ts';
import type { Registry } from './registry.ts';
import type { Routing } from './routing.ts';
import { currentDataSource } from './with-data-source.ts';

/** The targets that stand for "nothing was chosen", which an entity's default source outranks. */
export const unchosenTargets = new WeakSet<Target>();

/** Makes the resolver of `router.db`. `implied` is the primary for as long as none is configured. */
export function chosenTarget(registry: Registry, routing: Routing, implied: string | undefined, fallback: boolean) {
  const named = new WeakMap<object, Target>();
  let primary: Target | undefined;

  function primaryTarget(): Target {
    const source = registry.primary ?? implied;
    if (source === undefined) {
      throw datasourceError('source-unknown', 'No source was chosen. Set "primary", or use withDataSource(name, fn).');
    }
    if (primary?.source !== source) unchosenTargets.add((primary = { source }));
    return primary;
  }

  return (): Target => {
    const source = currentDataSource();
    if (source === undefined) return primaryTarget();
    const entry = registry.sources.get(source) ?? registry.groups.get(source);
    if (entry) return named.get(entry) ?? named.set(entry, { source }).get(entry)!;
    if (!fallback) return { source };
    const target = primaryTarget();
    routing.trace({ source }, target.source, 'unknown, so fell back to the primary');
    return target;
  };
}
