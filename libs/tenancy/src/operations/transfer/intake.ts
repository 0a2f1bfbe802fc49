import type { Transaction } from 'leasehold/datasource';
import { tenancyError } from '../../errors.ts';
import type { Plan } from '../../schema/migrations/plan.ts';
import type { Catalog } from '../../serving/catalog/catalog.ts';
import { isSamePlacement, isServed, type Placement, type Tenant } from '../../serving/catalog/tenant.ts';
import { RENEW_FEED_EPOCH } from '../../serving/history/feed.ts';
import type { Databases } from '../../serving/placement/databases.ts';
import { pauseResident, requireResident } from '../../serving/placement/residents.ts';
import { analyzeTables } from './analyze-tables.ts';
import { inPlacement } from './in-placement.ts';
import { readLayout, type Table } from './layout.ts';

/** Tenancy's part in loading tenants' rows from a database that is not Leasehold's. */
export interface Intake {
  /** The tenants whose storage is whole, by id. */
  tenants(): Promise<Map<string, Tenant>>;
  /** The ids of the tenants that are being moved. */
  moving(): Promise<string[]>;
  /** Runs `work` in one transaction of the cross-tenant role, with the tenant tables of the placement. */
  inPlacement<T>(placement: Placement, work: (tx: Transaction, tables: readonly Table[]) => Promise<T>): Promise<T>;
  /** Turns the tenants' work away until `tx` ends. It throws if one has been moved, restored or deleted since it was read. */
  hold(tx: Transaction, tenants: readonly Tenant[]): Promise<void>;
  /** Renews the planner's figures for the tables that got many rows. */
  analyze(placement: Placement, tables: readonly Table[], counts: number[]): Promise<void>;
}

/** Makes `tenancy.intake`. */
export function createIntake({ databases, plan, catalog }: { databases: Databases; plan: Plan; catalog: Catalog }) {
  const lives = new WeakMap<Tenant, string>();
  const lifeOf = ({ id }: Tenant) => JSON.stringify(catalog.lives.get(id));
  const intake: Intake = {
    async tenants() {
      const served = (await catalog.list()).filter(isServed);
      for (const tenant of served) lives.set(tenant, lifeOf(tenant));
      return new Map(served.map((tenant) => [tenant.id, tenant]));
    },

    async moving() {
      const sql = 'select tenant from leasehold.moves where ended_at is null';
      return (await databases.home.owner.query<{ tenant: string }>(sql)).rows.map(({ tenant }) => tenant);
    },

    inPlacement: (placement, work) =>
      inPlacement(databases, placement, async (tx) =>
        work(tx, (await readLayout(tx, plan, placement.schema, false)).tables),
      ),

    async hold(tx, tenants) {
      for (const { id, schema } of tenants) {
        await pauseResident(tx, id, schema);
        await requireResident(tx, id, schema, 'Run the command again.');
        // The rows leave no history, so whoever follows the tenant's changes has to read everything again.
        tx.defer(RENEW_FEED_EPOCH, [id]);
      }
      await catalog.refresh();
      for (const tenant of tenants) {
        const now = catalog.cached(tenant.id);
        if (now && isServed(now) && isSamePlacement(now, tenant) && lifeOf(now) === lives.get(tenant)) continue;
        throw tenancyError(
          'tenant-replaced',
          `The tenant "${tenant.id}" was moved, restored or deleted meanwhile. If it is still to get the rows, run the command again.`,
        );
      }
    },

    analyze: (placement, tables, counts) => analyzeTables(databases, placement, tables, counts),
  };
  return intake;
}
