import { BEAT, type Lifetime } from '../workload/ledger.ts';

const text = (instant: number) => new Date(instant).toISOString();

/** Every occurrence of a tenant's lifetime has taken effect once, and none from outside it. */
export function* countOccurrences(lifetime: Lifetime, beats: readonly { at: number }[]): Iterable<string> {
  const { askedAt, activeAt, owedUntil = -Infinity, copiedAt = Infinity } = lifetime;
  const runs = Map.groupBy(beats, ({ at }) => at);
  for (const [at, { length }] of runs) {
    if (length > 1) yield `The occurrence of ${text(at)} took effect ${length} times`;
    if (at % BEAT.every !== 0) yield `There was a run for ${text(at)}, which is no occurrence`;
    if (at < askedAt) yield `The occurrence of ${text(at)} is older than the tenant`;
    if (at > copiedAt) yield `The occurrence of ${text(at)} ran in a muted copy`;
  }
  const first = Math.min(Math.ceil((activeAt + 1) / BEAT.every) * BEAT.every, ...runs.keys());
  const last = Math.max(owedUntil, ...runs.keys());
  const missing = [];
  for (let at = first; at <= last; at += BEAT.every) if (!runs.has(at)) missing.push(at);
  if (missing.length > 0) yield `${missing.length} occurrences never took effect, the first of ${text(missing[0]!)}`;
}
