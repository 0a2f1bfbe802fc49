import { createTestPlatform } from 'leasehold/testing';
import { afterAll, expect, test } from 'vitest';
import { Item, MaintenanceRecord } from '../src/entities.ts';
import { MaintenanceDue } from '../src/maintenance/maintenance-due.ts';
import inventory from '../src/service.ts';

const DAY = 86_400_000;
const platform = await createTestPlatform();
afterAll(() => platform.close());

test('reminds each morning of open maintenance that is due, and only the tenants that have some', async () => {
  const heard = [];
  const { tenancy, db } = await platform.start({
    ...inventory,
    async setup(context) {
      await inventory.setup(context);
      context.messaging.subscribe(MaintenanceDue, ({ on, records }, { tenant }) => {
        heard.push(`${tenant} ${on}: ${records.map(({ kind }) => kind).join()}`);
      });
    },
  });
  const midnight = Math.ceil(Date.now() / DAY) * DAY;
  const day = (number: number) => new Date(midnight + number * DAY).toISOString().slice(0, 10);
  await platform.clock.advanceTo(new Date(midnight));
  for (const id of ['acme', 'bolt']) await tenancy.tenants.provision({ id, isolation: 'column' });
  await tenancy.actAs('acme', { reason: 'test' }, () =>
    db.transaction(async ({ em }) => {
      const item = em.create(Item, { sku: 'DRILL', name: 'Drill', dailyRate: '1.00', stock: 1 });
      em.create(MaintenanceRecord, { item, kind: 'service', dueOn: day(1) });
      em.create(MaintenanceRecord, { item, kind: 'inspection', dueOn: day(2) });
      em.create(MaintenanceRecord, { item, kind: 'repair', dueOn: day(0), completedAt: new Date() });
    }),
  );

  await platform.clock.advance('3d');
  expect(heard).toEqual([`acme ${day(1)}: service`, `acme ${day(2)}: service,inspection`]);
});
