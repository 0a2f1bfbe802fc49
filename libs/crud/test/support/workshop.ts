import type { FastifyInstance } from 'fastify';
import { crud, defineModel, expose } from 'leasehold/crud';
import { globalEntity, p, tenantEntity, type Tenancy } from 'leasehold/tenancy';
import type { TestTenancyOptions } from 'leasehold/testing';
import Type from 'typebox';
import { serve } from './serve.ts';

const Country = globalEntity({ name: 'Country', properties: { code: p.text() } });

const Shelf = tenantEntity({
  name: 'Shelf',
  properties: {
    name: p.text(),
    secret: p.text().nullable(),
    deletedAt: p.datetime().nullable(),
    country: () => p.manyToOne(Country).nullable(),
    tools: () => p.oneToMany(Tool).mappedBy('shelf'),
  },
  unique: [['name']],
});

export const Label = tenantEntity({ name: 'Label', properties: { text: p.text() } });

const Tool = tenantEntity({
  name: 'Tool',
  properties: {
    sku: p.text(),
    name: p.text().fieldName('display name').default('Unnamed'),
    stock: p.integer().nullable().default(1).check('stock >= 0'),
    cost: p.decimal().precision(12).scale(2).nullable(),
    shelf: () => p.manyToOne(Shelf).nullable(),
    labels: () => p.manyToMany(Label),
    loans: () => p.oneToMany(Loan).mappedBy('tool'),
  },
  unique: [['sku']],
});

const Loan = tenantEntity({
  name: 'Loan',
  properties: {
    borrower: p.text(),
    ticket: p.text().nullable(),
    days: p.integer().default(1),
    deletedAt: p.datetime().nullable(),
    tool: () => p.manyToOne(Tool).nullable(),
    remarks: () => p.oneToMany(Remark).mappedBy('loan'),
  },
  unique: [['ticket']],
});

const Remark = tenantEntity({ name: 'Remark', properties: { text: p.text(), loan: () => p.manyToOne(Loan) } });

const Sample = tenantEntity({
  name: 'Sample',
  properties: {
    text: p.text().nullable(),
    short: p.string().length(3).nullable(),
    fixed: p.character().length(2).nullable(),
    integer: p.integer().nullable(),
    small: p.smallint().nullable(),
    big: p.bigint().nullable(),
    huge: p.decimal().precision(40).scale(10).nullable(),
    money: p.decimal().precision(6).scale(2).nullable(),
    double: p.double().nullable(),
    real: p.float().nullable(),
    flag: p.boolean().nullable(),
    colour: p.enum(['red', 'green']).nullable(),
    size: p.enum(['small', 'large']).nativeEnumName('sample_size').nullable(),
    uuid: p.uuid().nullable(),
    day: p.date().nullable(),
    time: p.time().columnType('time(6)').nullable(),
    instant: p.datetime().nullable(),
    coarse: p.datetime(0).nullable(),
    json: p.json().nullable(),
    texts: p.text().array().nullable(),
    integers: p.integer().array().nullable(),
    bigs: p.bigint().array().nullable(),
    days: p.date().array().nullable(),
    instants: p.datetime().array().nullable(),
    colours: p.enum(['red', 'green']).array().nullable(),
    span: p.interval().nullable(),
  },
});

export const entities = [Country, Shelf, Label, Tool, Loan, Remark, Sample];

export async function addGroups(app: FastifyInstance, tenancy: Tenancy): Promise<void> {
  defineModel(tenancy, Shelf, { softDelete: true });
  defineModel(tenancy, Loan, { softDelete: true, fields: { days: { minimum: 1, maximum: 90 } } });
  defineModel(tenancy, Tool, {
    queries: {
      lowStock: {
        parameters: Type.Object({ below: Type.Integer({ default: 3 }), prefix: Type.String() }),
        filter: ({ below, prefix }) => ({ stock: { lt: Number(below) }, sku: { startsWith: String(prefix) } }),
        sort: '-stock',
      },
    },
  });
  await app.register(crud, {
    tenancy,
    prefix: '/admin',
    roles: ['admin'],
    models: [expose(Shelf, { path: 'shelves' }), Country, Label, Tool, Loan, Remark, Sample],
    actionRoutes: true,
  });
  await app.register(crud, {
    tenancy,
    prefix: '/client',
    roles: ['client'],
    actionRoutes: true,
    models: [
      expose(Shelf, { path: 'shelves', read: ['name'], filter: ['name'], sort: ['name'] }),
      expose(Tool, { verbs: ['read'], hide: ['cost'], rename: { sku: 'code', loans: 'myLoans' } }),
      expose(Loan, { scope: { owner: 'borrower' } }),
      expose(Remark, { scope: ({ subject }) => ({ loan: { borrower: subject }, text: { ne: 'staff only' } }) }),
    ],
  });
}

export const serveWorkshop = (options?: TestTenancyOptions) => serve({ entities, ...options }, addGroups);
