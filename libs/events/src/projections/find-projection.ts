import { suggest } from 'leasehold/core';
import { eventsError } from '../errors.ts';
import type { RegisteredProjection, Runtime } from '../runtime.ts';

/** A projection, or its name. */
export type ProjectionRef = string | { readonly name: string };

export function findProjection({ projections }: Runtime, ref: ProjectionRef): RegisteredProjection {
  const name = typeof ref === 'string' ? ref : ref.name;
  const found = projections.get(name);
  if (found) return found;
  const known = [...projections.keys()];
  throw eventsError(
    'projection-not-found',
    `No projection "${name}" is registered.${suggest(name, known)} Registered: ${known.join(', ') || 'none'}.`,
  );
}
