import { outsideTransaction } from 'leasehold/datasource';
import type { Placement } from '../catalog/tenant.ts';
import type { Kernel } from '../kernel.ts';
import { searchPath } from '../placement/names.ts';
import type { Table } from './layout.ts';

/** Below this, autovacuum's figures are good enough, and those of an empty table would only mislead. */
const MANY_ROWS = 1000;

/** Without fresh figures, the planner takes a tenant that has just arrived for a tiny one. */
export async function analyzeTables(kernel: Kernel, place: Placement, tables: readonly Table[], counts: number[]) {
  const names = tables.filter((_, at) => counts[at]! >= MANY_ROWS).map(({ name }) => name);
  if (names.length === 0) return;
  await outsideTransaction(() =>
    kernel.sites.at(place).owner.transaction(
      async (tx) => {
        await tx.query(`select set_config('search_path', $1, true)`, [searchPath(place.schema)]);
        await tx.script(`analyze ${names.join(', ')}`);
      },
      { statementTimeout: 0 },
    ),
  );
}
