import type { Tenant } from 'leasehold/tenancy';
import { tenancyError, type Intake } from '#tenancy-internal';
import { shown } from '../table.ts';
import { brief } from '../values/misfit.ts';
import type { Ownership } from './find-owners.ts';

/** Each takes one of the server's locks. */
const MOST_TENANTS = 200;
/** What a kill can cost, and about how long small tenants are turned away. */
const MOST_ROWS = 100_000;
const MOST_IDS_SHOWN = 10;

function listOf(ids: readonly string[]): string {
  const more = ids.length > MOST_IDS_SHOWN ? ` and ${ids.length - MOST_IDS_SHOWN} more` : '';
  return (
    ids
      .slice(0, MOST_IDS_SHOWN)
      .map((id) => shown(brief(id)))
      .join(', ') + more
  );
}

/** The tenants that have rows, in groups that share a placement and a transaction. It refuses any that cannot take them. */
export async function groupTenants(intake: Intake, owners: Iterable<Ownership>): Promise<Tenant[][]> {
  const rows = new Map<string, number>();
  for (const { tenants } of owners) for (const [id, own] of tenants) rows.set(id, (rows.get(id) ?? 0) + own.rows);
  const ids = [...rows.keys()].sort();
  const known = await intake.tenants();
  const unknown = ids.filter((id) => !known.has(id));
  if (unknown.length > 0) {
    throw tenancyError(
      'tenant-not-found',
      `The source has rows of tenants that this service does not have, and nothing was copied: ${listOf(unknown)}. ` +
        'Create them, or name the tenants to copy with --tenants, which also takes value=id.',
    );
  }
  const moving = (await intake.moving()).filter((id) => rows.has(id));
  if (moving.length > 0) {
    throw tenancyError(
      'tenant-moving',
      `These tenants are being moved, and nothing was copied: ${listOf(moving)}. Wait for that, or leave them out with --tenants.`,
    );
  }

  const groups: Tenant[][] = [];
  const open = new Map<string, { tenants: Tenant[]; rows: number }>();
  for (const id of ids) {
    const tenant = known.get(id)!;
    const placement = JSON.stringify([tenant.datasource, tenant.database, tenant.schema]);
    let group = open.get(placement);
    if (!group || group.tenants.length === MOST_TENANTS || group.rows + rows.get(id)! > MOST_ROWS) {
      open.set(placement, (group = { tenants: [], rows: 0 }));
      groups.push(group.tenants);
    }
    group.tenants.push(tenant);
    group.rows += rows.get(id)!;
  }
  return groups;
}
