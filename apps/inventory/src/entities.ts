import { caller, p, tenantEntity } from 'leasehold/tenancy';

const money = () => p.decimal().precision(20).scale(2);

export const Category = tenantEntity({
  name: 'Category',
  comment: 'A branch of the catalogue.',
  properties: {
    name: p.string().length(100),
    description: p.text().nullable(),
    parent: () => p.manyToOne(Category).nullable().deleteRule('no action'),
    children: () => p.oneToMany(Category).mappedBy('parent'),
    items: () => p.oneToMany(Item).mappedBy('category'),
  },
  unique: [['name']],
  indexes: [{ properties: ['parent'] }],
});

export const Location = tenantEntity({
  name: 'Location',
  comment: 'A depot or a counter where items are kept.',
  properties: {
    code: p.string().length(20),
    name: p.string().length(200),
    address: p.json<Record<string, string>>().nullable(),
    openToClients: p.boolean().default(true),
    deletedAt: p.datetime(3).nullable(),
    items: () => p.oneToMany(Item).mappedBy('location'),
  },
  unique: [['code']],
});

export const Supplier = tenantEntity({
  name: 'Supplier',
  comment: 'A company from which items can be bought.',
  properties: {
    name: p.string().length(200),
    items: () => p.manyToMany(Item).mappedBy('suppliers'),
  },
  unique: [['name']],
});

export const Item = tenantEntity({
  name: 'Item',
  comment: 'A kind of equipment for rent, and how many units of it there are.',
  properties: {
    sku: p.text(),
    name: p.text(),
    dailyRate: money().check('daily_rate >= 0'),
    stock: p.integer().check('stock >= 0'),
    notes: p.text().nullable(),
    availableFrom: p.date().nullable(),
    costPrice: money().nullable().check('cost_price >= 0'),
    tags: p.text().array().nullable(),
    specifications: p.json<Record<string, unknown>>().nullable(),
    category: () => p.manyToOne(Category).nullable().deleteRule('no action'),
    location: () => p.manyToOne(Location).nullable().deleteRule('no action'),
    suppliers: () => p.manyToMany(Supplier).inversedBy('items'),
    maintenanceRecords: () => p.oneToMany(MaintenanceRecord).mappedBy('item'),
    holds: () => p.oneToMany(StockHold).mappedBy('item'),
  },
  unique: [['sku']],
  quota: 'inventory.max-items',
  history: true,
  indexes: [
    { properties: ['category'] },
    { properties: ['location'] },
    { properties: ['createdAt', 'id'] },
    { properties: ['dailyRate', 'id'] },
  ],
  search: ['sku', 'name', 'notes'],
  rules: {
    admin: true,
    mechanic: true,
    client: { read: true },
    branch: { read: { locationId: { in: caller.attribute('locations') } }, update: true },
  },
  // Instances from before these rules may run on the same database.
  rollingOutRules: true,
});

export const MaintenanceRecord = tenantEntity({
  name: 'MaintenanceRecord',
  comment: 'Work on an item, planned or done.',
  properties: {
    item: () => p.manyToOne(Item).deleteRule('no action'),
    kind: p.enum(['inspection', 'service', 'repair']),
    dueOn: p.date(),
    completedAt: p.datetime(3).nullable(),
    meterReading: p.bigint().nullable(),
    cost: money().nullable().check('cost >= 0'),
    notes: p.text().nullable(),
  },
  indexes: [{ properties: ['item', 'dueOn'] }],
});

export const StockHold = tenantEntity({
  name: 'StockHold',
  comment: 'Units that a booking holds, until the day before endsOn.',
  properties: {
    bookingId: p.uuid(),
    // This key is what keeps a held item from being deleted.
    item: () => p.manyToOne(Item).deleteRule('no action'),
    quantity: p.integer().check('quantity > 0'),
    startsOn: p.date(),
    endsOn: p.date().check('ends_on > starts_on'),
  },
  unique: [['bookingId']],
  indexes: [{ properties: ['item', 'endsOn'] }],
});

const HeldChange = tenantEntity({
  name: 'HeldChange',
  comment: 'How many more units are held on a day than on the day before. Triggers on stock_hold keep it.',
  properties: { item: () => p.manyToOne(Item).deleteRule('cascade'), day: p.date(), units: p.bigint() },
  unique: [['item', 'day']],
});

export const ItemUsage = tenantEntity({
  name: 'ItemUsage',
  properties: { item: () => p.manyToOne(Item).deleteRule('cascade'), bookings: p.integer() },
  unique: [['item']],
});

export const entities = [Category, Location, Supplier, Item, MaintenanceRecord, StockHold, HeldChange, ItemUsage];
