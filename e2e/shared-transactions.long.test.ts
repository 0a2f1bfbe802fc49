import { defineService } from 'leasehold/service';
import { expect, it } from 'vitest';
import { ledgerStorage } from '../libs/saga/test/support/bank.ts';
import { busyTrade, seemBusy } from '../libs/saga/test/support/busy-trade.ts';
import { useBackupWorld } from './support/backup-world.ts';

const trade = busyTrade('trade');
const service = (name, setUp) =>
  defineService({ name, storage: [ledgerStorage], setup: (context) => void setUp(context) });
const world = useBackupWorld([service('trade-shop', trade.setUpShop), service('trade-bank', trade.setUpBank)]);
seemBusy();

it('a tenant is backed up and restored while its sagas share transactions', { timeout: 180_000 }, async () => {
  const file = world.file('acme.gz');
  await world.createTenant('acme');
  const before = await trade.share('acme');
  const during = await trade.orderDuring('acme', world.cli('backup', 'acme', file));
  await trade.settled('acme');
  const lost = [await trade.hold('acme', 'completed'), await trade.hold('acme', 'paid')];

  await world.cli('restore', file, '--replace');
  for (const { release } of lost) release();
  const after = await trade.share('acme');
  const orders = await trade.settled('acme');
  expect(orders.filter((order) => !during.includes(order))).toEqual([...before, ...after].sort());
});
