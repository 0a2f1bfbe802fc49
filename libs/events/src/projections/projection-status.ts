import { prepared } from 'leasehold/datasource';
import { findRebuild, progressOf, type RebuildProgress } from '../rebuilds/rebuild-state.ts';
import type { Runtime } from '../runtime.ts';
import type { Projection } from './define-projection.ts';

export interface ProjectionStatus {
  name: string;
  version: number;
  mode: 'inline' | 'async';
  /** The tenant's events that are recorded and not yet applied, and the age of the oldest. */
  lag: { events: number; seconds: number };
  /** A rebuild that is under way, or was interrupted. */
  rebuild: RebuildProgress | null;
}

const LAG = prepared(`
  select count(*)::float8 as events, greatest(extract(epoch from now() - min(added_at)), 0)::float8 as seconds
  from lh_projection_backlog where projection = $1 and not for_rebuild`);

export async function projectionStatus({ db }: Runtime, projection: Projection): Promise<ProjectionStatus> {
  const { name, version, mode } = projection;
  const { rows } = await db.query<ProjectionStatus['lag']>(LAG, [name]);
  const rebuild = await findRebuild(db, projection);
  return { name, version, mode, lag: rows[0]!, rebuild: rebuild ? progressOf(rebuild) : null };
}
