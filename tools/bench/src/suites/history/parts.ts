import { p, tenantEntity } from 'leasehold/tenancy';

const money = () => p.decimal().precision(20).scale(2);

/** As wide as the example's items. */
const part = (name: string, history: boolean) =>
  tenantEntity({
    name,
    properties: {
      sku: p.text(),
      name: p.text(),
      dailyRate: money(),
      stock: p.integer(),
      notes: p.text().nullable(),
      availableFrom: p.date().nullable(),
      costPrice: money().nullable(),
    },
    unique: [['sku']],
    indexes: [{ properties: ['createdAt', 'id'] }],
    history,
  });

/** The entity that has not opted in. */
export const Plain = part('Plain', false);
/** The same entity with a history. */
export const Tracked = part('Tracked', true);
