import { suggest } from 'leasehold/core';
import { commaList } from '../../arguments.ts';
import { invalid } from '../failures.ts';
import { shown } from '../table.ts';

/** Things by the names that options give them. */
export type Named<T> = readonly (readonly [name: string, thing: T])[];

/** The things with this very name, or else those of the one name that differs from it only in letter case. */
function allNamed<T>(known: Named<T>, wanted: string): T[] {
  const exact = known.filter(([name]) => name === wanted);
  const found = exact.length > 0 ? exact : known.filter(([name]) => name.toLowerCase() === wanted.trim().toLowerCase());
  return new Set(found.map(([name]) => name)).size === 1 ? found.map(([, thing]) => thing) : [];
}

/** The table or column with this name, in whatever letter case if that is clear. */
export function findNamed<T extends { name: string }>(things: readonly T[], name: string): T | undefined {
  return (
    things.find((thing) => thing.name === name) ??
    allNamed(
      things.map((thing) => [thing.name, thing]),
      name,
    )[0]
  );
}

function unknown(option: string, name: string, known: Named<unknown>): Error {
  const close = suggest(
    name,
    known.map(([each]) => each),
  );
  return invalid(`${option} names ${shown(name)}, which the source does not have.${close}`);
}

/** Reads an option's lists. An entry is split at its commas only if it is no name as a whole. */
export function pick<T>(option: string, entries: readonly string[] = [], known: Named<T>): T[] {
  return entries.flatMap((entry) =>
    (allNamed(known, entry).length > 0 ? [entry] : commaList(entry)).flatMap((name) => {
      const things = allNamed(known, name);
      if (things.length === 0) throw unknown(option, name, known);
      return things;
    }),
  );
}

/** Reads an option's `name=value` entries. A name may itself have an equals sign. */
export function assign<T>(option: string, entries: readonly string[] = [], known: Named<T>): Map<T, string> {
  return new Map(
    entries.map((entry) => {
      const signs = [...entry.matchAll(/=(?=.)/gs)].map(({ index }) => index);
      if (signs.length === 0) throw invalid(`${option} takes name=value, and was given ${shown(entry)}.`);
      for (const at of signs) {
        const [thing] = allNamed(known, entry.slice(0, at));
        if (thing !== undefined) return [thing, entry.slice(at + 1).trim()];
      }
      throw unknown(option, entry.slice(0, signs[0]), known);
    }),
  );
}
