import type { Database } from 'leasehold/datasource';
import { memoize } from '#core-internal';
import type { Catalog } from '../catalog/catalog.ts';
import { isServed, type Tenant } from '../catalog/tenant.ts';
import { databaseKey, type DatabaseHandle, type Databases } from './databases.ts';
import { SHARED_SCHEMA } from './names.ts';

/** One database on one server, for work that spans its tenants. */
export interface PhysicalDatabase {
  /** The datasource's name, followed by `/` and the database's name for a tenant's own database. */
  readonly key: string;
  /**
   * Runs as the cross-tenant role, which sees all rows. It sets no search path: qualify a placement's tables. The rows
   * include copies of tenants that are moving in or have left; `leasehold.residents` lists who lives here.
   */
  readonly system: Database;
  /** The schemas that hold tenants here. */
  schemas(): Promise<string[]>;
}

interface Group {
  readonly database: DatabaseHandle;
  /** The tenants of each schema. */
  readonly schemas: Map<string, Tenant[]>;
}

/** The served tenants by database and schema. The home database and its shared schema come first, even if empty. */
export function groupByPlacement(databases: Databases, tenants: readonly Tenant[]): Map<string, Group> {
  const groups = new Map<string, Group>();
  groups.set(databases.home.key, { database: databases.home, schemas: new Map([[SHARED_SCHEMA, []]]) });
  for (const tenant of tenants.filter(isServed)) {
    const key = databaseKey(tenant);
    if (!groups.has(key)) groups.set(key, { database: databases.at(tenant), schemas: new Map() });
    const { schemas } = groups.get(key)!;
    if (!schemas.has(tenant.schema)) schemas.set(tenant.schema, []);
    schemas.get(tenant.schema)!.push(tenant);
  }
  return groups;
}

/** The members of `Tenancy` that show its physical databases. */
export function physicalDatabases(databases: Databases, catalog: Catalog) {
  const { home } = databases;
  async function schemasOf(key: string): Promise<string[]> {
    const schemas = (await catalog.occupied()).get(key)?.schemas.keys() ?? [];
    return [...new Set([...(key === home.key ? [SHARED_SCHEMA] : []), ...schemas])];
  }
  const publicView = memoize(({ key, system }: DatabaseHandle): PhysicalDatabase => {
    return { key, system, schemas: () => schemasOf(key) };
  });
  return {
    home: publicView(home),
    async databases() {
      const others = [...(await catalog.occupied())].filter(([key]) => key !== home.key);
      return [home, ...others.map(([, { at }]) => databases.at(at))].map((database) => publicView(database));
    },
    databaseOf: async (id: string) => publicView(databases.at(await catalog.locate(id))),
  };
}
