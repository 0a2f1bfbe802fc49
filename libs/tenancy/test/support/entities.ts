import { defineEntity } from '@mikro-orm/core';
import { globalEntity, p, tenantEntity } from 'leasehold/tenancy';

export const Country = globalEntity({ name: 'Country', properties: { code: p.text() }, unique: [['code']] });

export const Tag = tenantEntity({ name: 'Tag', properties: { label: p.text() }, partitionByTenant: 2 });

export const Item = tenantEntity({
  name: 'Item',
  properties: {
    sku: p.text(),
    handle: p.text().nullable(),
    stock: p.integer().default(0),
    state: p.enum(['new', 'worn']).nativeEnumName('item_state').default('new'),
    specs: p.json().nullable(),
    origin: () => p.manyToOne(Country).nullable().deleteRule('restrict'),
    parent: () => p.manyToOne(Item).nullable(),
    tags: () => p.manyToMany(Tag),
  },
  unique: [['sku']],
  uniqueAcrossTenants: [['handle']],
});

/** Not declared through Leasehold, so it is tenant-owned; it maps the tenant column, and has a serial id. */
export const Note = defineEntity({
  name: 'Note',
  properties: { id: p.integer().primary(), tenantId: p.text().nullable(), text: p.text() },
});

export const entities = [Country, Tag, Item, Note];
