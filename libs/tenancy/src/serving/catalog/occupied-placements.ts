import { databaseKey } from '../placement/databases.ts';
import { isServed, type Placement, type Tenant } from './tenant.ts';

interface OccupiedDatabase {
  readonly at: Omit<Placement, 'schema'>;
  /** How many tenants each schema has. */
  readonly schemas: Map<string, number>;
}

/** The databases and schemas that hold served tenants. It follows each change, so no question reads all tenants. */
export class OccupiedPlacements {
  readonly #databases = new Map<string, OccupiedDatabase>();

  get databases(): ReadonlyMap<string, OccupiedDatabase> {
    return this.#databases;
  }

  /** In this order, a placement that keeps its tenant keeps its position too. */
  replace(before: Tenant | undefined, after: Tenant | undefined): void {
    if (after && isServed(after)) this.#count(after, 1);
    if (before && isServed(before)) this.#count(before, -1);
  }

  #count({ datasource, database, schema }: Placement, change: number): void {
    const at = { datasource, ...(database !== undefined && { database }) };
    const key = databaseKey(at);
    const { schemas } = this.#databases.get(key) ?? this.#databases.set(key, { at, schemas: new Map() }).get(key)!;
    const count = (schemas.get(schema) ?? 0) + change;
    if (count > 0) schemas.set(schema, count);
    else schemas.delete(schema);
    if (schemas.size === 0) this.#databases.delete(key);
  }
}
