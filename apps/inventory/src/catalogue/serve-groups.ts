import { crud, expose } from 'leasehold/crud';
import type { ServiceContext } from 'leasehold/service';
import { Category, Item, Location, MaintenanceRecord, StockHold, Supplier } from '../entities.ts';

export async function serveGroups({ app, tenancy }: ServiceContext): Promise<void> {
  await app.register(crud, {
    tenancy,
    prefix: '/admin',
    roles: ['admin'],
    actionRoutes: true,
    changes: true,
    models: [
      expose(Item, { moreVerbs: ['history'] }),
      Category,
      Location,
      Supplier,
      MaintenanceRecord,
      expose(StockHold, { verbs: ['read'] }),
    ],
  });

  await app.register(crud, {
    tenancy,
    prefix: '/client',
    roles: ['client'],
    verbs: ['read'],
    actionRoutes: true,
    changes: true,
    models: [
      expose(Item, { hide: ['costPrice'], moreVerbs: ['history'] }),
      Category,
      expose(Location, { read: ['code', 'name', 'address'], scope: () => ({ openToClients: true }) }),
    ],
  });

  // Which items a branch reaches is a rule of the entity, so it holds for every other route too.
  await app.register(crud, {
    tenancy,
    prefix: '/branch',
    roles: ['branch'],
    verbs: ['read', 'update'],
    changes: true,
    models: [Item],
  });

  await app.register(crud, {
    tenancy,
    prefix: '/mechanic',
    roles: ['mechanic'],
    models: [
      expose(Item, { read: ['sku', 'name', 'specifications'], rename: { sku: 'partNumber' } }),
      expose(MaintenanceRecord, {
        name: 'job',
        verbs: ['read', 'create', 'update'],
        hide: ['cost'],
        queries: ['due'],
        scope: 'own',
      }),
    ],
  });
}
