import { startPostgres } from 'leasehold/testing';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { openBank, until } from './support/bank.ts';
import { seemBusy, startTrade } from './support/busy-trade.ts';

let server, world;
beforeAll(async () => {
  server = await startPostgres({ settings: { fsync: 'off', shared_buffers: '16MB' } });
  world = await openBank({ acme: 'column' }, server);
});
seemBusy();
afterEach(() => world.clear());
afterAll(() => world.close().finally(() => server.stop()));

it('shared transactions take effect once across a crash of the server', { timeout: 120_000 }, async () => {
  const trade = await startTrade(world);
  const held = await trade.hold('acme', 'paid');
  await server.crash();
  await server.start();
  held.release();
  expect(await trade.settled('acme')).toEqual(held.orders.sort());
  const later = await trade.share('acme');
  expect(await trade.settled('acme')).toEqual([...held.orders, ...later].sort());
});

it('a server that goes back finishes what it had, and gets nothing that it lost', { timeout: 120_000 }, async () => {
  const trade = await startTrade(world);
  // The backup has this command's saga, and none of the writes of the transaction that it shared.
  const kept = await trade.hold('acme', 'paid');
  const backup = await server.backUp();
  kept.release();
  await trade.settled('acme');
  await trade.share('acme');
  const lost = [await trade.hold('acme', 'completed'), await trade.hold('acme', 'paid')];

  await backup.restore();
  for (const { recovery } of trade.services) await until(() => recovery.check());
  for (const { recovery } of trade.services) await until(() => recovery.settle());
  for (const { release } of lost) release();
  expect(await trade.settled('acme')).toEqual(kept.orders.sort());

  const later = await trade.share('acme');
  await trade.drained();
  expect(await trade.settled('acme')).toEqual([...kept.orders, ...later].sort());
});
