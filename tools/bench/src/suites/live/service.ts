import { crud } from 'leasehold/crud';
import { defineService, runService } from 'leasehold/service';
import { p, tenantEntity } from 'leasehold/tenancy';

const Item = tenantEntity({
  name: 'Item',
  properties: { sku: p.text(), name: p.text(), price: p.decimal().precision(12).scale(2), stock: p.integer() },
  history: true,
});

/** A whole service whose items can be followed. */
export const shop = defineService({
  name: 'shop',
  entities: [Item],
  migrations: 'from-entities',
  async setup({ app, tenancy }) {
    await app.register(crud, { tenancy, roles: ['admin'], models: [Item], changes: true });
  },
});

if (import.meta.main) await runService(shop);
