import { caller, p, tenantEntity, valuesOf, withTenant } from 'leasehold/tenancy';
import { createTestTenancy, type TestTenancy } from 'leasehold/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { BY_KEY, PROBING } from '#tenancy-internal';
import { behindTheScenes } from './support/helpers.ts';

const id = () => p.integer().primary();
const typed = (type: string) => p.text().columnType(type).nullable();
const Seat = tenantEntity({ name: 'Seat', properties: { id: id(), email: typed('citext'), code: typed('short') } });
const Depot = tenantEntity({
  name: 'Depot',
  properties: { id: id(), email: typed('citext'), code: typed('short') },
  rules: {
    coder: { read: { code: { in: caller.attribute('codes') } } },
    mailer: { read: { email: caller.subject } },
    member: { read: { code: { in: valuesOf(Seat, 'code', { email: caller.subject }) } } },
    stranger: { read: { code: { notIn: valuesOf(Seat, 'code', { email: caller.subject }) } } },
  },
});
const read = { depot: {} };
const Crate = tenantEntity({
  name: 'Crate',
  properties: { id: id(), depot: () => p.manyToOne(Depot).nullable() },
  rules: { coder: { read }, mailer: { read }, member: { read }, stranger: { read } },
});
const sql = () => 'create extension citext schema reference; create domain reference.short as varchar(3)';

let app: TestTenancy;

beforeAll(async () => {
  app = await createTestTenancy({
    entities: [Seat, Depot, Crate],
    tenants: { acme: 'column' },
    storage: [{ name: 'types', migrations: [{ name: 'types', scope: 'database', sql }] }],
  });
  await behindTheScenes(
    app,
    'acme',
    `insert into seat (tenant_id, id, email, code) values ('acme', 1, 'Mia@x', 'red'), ('acme', 2, 'Mia@x', null);
     insert into depot (tenant_id, id, email, code)
     values ('acme', 1, 'Al@x', 'red'), ('acme', 2, 'Bo@x', 'blu'), ('acme', 3, null, null);
     insert into crate (tenant_id, id, depot_id) select tenant_id, id, id from depot union select 'acme', 4, null`,
  );
}, 120_000);
afterAll(() => app?.close());

test.each([
  [{ subject: 'al', roles: ['coder'], attributes: { codes: ['red'] } }, [1]],
  [{ subject: 'al', roles: ['coder'], attributes: { codes: ['red', 'blue'] } }, [1]],
  [{ subject: 'AL@X', roles: ['mailer'] }, [1]],
  [{ subject: 'MIA@X', roles: ['member'] }, [1]],
  [{ subject: 'MIA@X', roles: ['stranger'] }, [2, 3]],
])('%j is compared in the type of the column, and a value that does not fit equals nothing', async (who, expected) => {
  const work = async () => {
    const lacks = app.tenancy.lackedRoles();
    for (const table of ['depot', 'crate']) {
      for (const end of ['', lacks, PROBING + lacks, BY_KEY + lacks]) {
        const { rows } = await app.tenancy.db.query(`select id from ${table} order by 1 ${end}`);
        expect(
          rows.map((row) => row.id),
          `${table} ${end}`,
        ).toEqual(expected);
      }
    }
  };
  await withTenant('acme', work, { caller: who });
});
