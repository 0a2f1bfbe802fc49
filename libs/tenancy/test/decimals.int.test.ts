import { p, tenantEntity, withTenant } from 'leasehold/tenancy';
import { createTestTenancy } from 'leasehold/testing';
import { expect, onTestFinished, test } from 'vitest';

const Sum = tenantEntity({ name: 'Sum', properties: { exact: p.decimal(), sized: p.decimal().precision(6).scale(2) } });

test('a decimal with no size keeps every digit, and a change to its last one is saved', async () => {
  const databases = await createTestTenancy({ entities: [Sum], tenants: { acme: 'column' } });
  onTestFinished(() => databases.close());
  const { db } = databases.tenancy;
  await withTenant('acme', async () => {
    await db.transaction(async ({ em }) => void em.create(Sum, { exact: '12345678901234567890.501', sized: '1.5' }));
    await db.transaction(async ({ em }) => {
      (await em.findAll(Sum))[0]!.exact = '12345678901234567890.502';
    });
    expect((await db.query('select exact, sized from sum')).rows).toEqual([
      { exact: '12345678901234567890.502', sized: '1.50' },
    ]);
  });
});
