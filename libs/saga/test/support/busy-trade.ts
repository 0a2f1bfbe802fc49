import { newId } from 'leasehold/core';
import { defineCommand } from 'leasehold/messaging';
import { withTenant } from 'leasehold/tenancy';
import { beforeEach, expect, vi } from 'vitest';
import { gate, until } from './bank.ts';
import { emptySaga, Order } from './shop.ts';

/** Only a busy process shares, and whether this one is busy would be up to the machine. */
export function seemBusy() {
  beforeEach(() => {
    const timing = vi.spyOn(performance, 'nodeTiming', 'get').mockReturnValue({ idleTime: 0 });
    return () => timing.mockRestore();
  });
}

// A server that has gone back gives out the same transaction ids again.
const ENTER = `insert into leasehold.ledger (scene, "order", entry) values ($1, $2, $3)
  returning concat_ws(' ', pg_current_xact_id(), now()) as transaction`;
const ENTRIES = 'select "order", entry from leasehold.ledger where scene = $1';
const WHOLE = 'completed,paid,placed';

/**
 * Sagas in bursts, so that the bank's commands (`paid`) and the shop's last replies (`completed`) share transactions.
 * Each leaves three entries in the ledger.
 * @public For a test in `e2e`, which a project removes with the example.
 */
export function busyTrade(name: string) {
  const Pay = defineCommand({ context: `${name}-bank`, name: 'pay', version: 1, schema: Order });
  const [begun, committed, shared] = [new Set(), new Set(), new Set()];
  const parts = {};
  let trap;

  async function enter(tx, order, entry) {
    if (trap?.entry === entry && trap.early && tx.options.turn) await spring(tx, order);
    const [{ transaction }] = (await tx.query(ENTER, [name, order, entry])).rows;
    const follows = begun.has(transaction);
    begun.add(transaction);
    tx.afterCommit(() => void (committed.has(transaction) ? shared.add(entry) : committed.add(transaction)));
    if (trap?.entry === entry && !trap.early && follows) await spring(tx, order);
  }

  function spring(tx, order) {
    const { act, sprung } = trap;
    trap = undefined;
    sprung.resolve(order);
    return act(tx);
  }

  const saga = emptySaga()
    .step('place', { run: ({ tx, input }) => enter(tx, input.order, 'placed') })
    .step('pay', { send: Pay, timeout: '10m' })
    .onCompleted(({ tx, input }) => enter(tx, input.order, 'completed'));

  /** Each order's entries, sorted. */
  async function ledger(tenant: string) {
    const databases = [...new Set([parts.shop.db, parts.bank.db])];
    const results = await withTenant(tenant, () => Promise.all(databases.map((db) => db.query(ENTRIES, [name]))));
    const byOrder = Map.groupBy(
      results.flatMap(({ rows }) => rows),
      ({ order }) => order,
    );
    const listOf = (rows) => rows.map(({ entry }) => entry).sort();
    return new Map([...byOrder].map(([order, rows]) => [order, listOf(rows).join()]));
  }

  /** Waits until every order has each of its entries exactly once, and gives the orders. */
  const settled = (tenant: string) =>
    until(async () => {
      const orders = await ledger(tenant);
      expect([...orders].filter(([, entries]) => entries !== WHOLE)).toEqual([]);
      return [...orders.keys()].sort();
    });

  /** A start that fails is repeated, which its id makes safe. */
  async function burst(tenant: string) {
    const orders = Array.from({ length: 32 }, () => newId());
    const start = (order) => withTenant(tenant, () => parts.shop.sagas.start(saga, { order }, { id: order }));
    await Promise.all(orders.map((order) => until(() => start(order))));
    return orders;
  }

  /** Sends bursts until `done` says so, since one may arrive in pieces that share nothing. */
  async function orderUntil(tenant: string, done: () => unknown) {
    const orders = [];
    for (let count = 0; !done(); count++) {
      expect(count, 'bursts').toBeLessThan(200);
      const latest = await burst(tenant);
      orders.push(...latest);
      await until(async () => {
        const entries = done() ? undefined : await ledger(tenant);
        if (entries) expect(latest.filter((order) => entries.get(order) !== WHOLE)).toEqual([]);
      });
    }
    return orders;
  }

  /** Has a handler do `act` in a transaction that holds another's writes already or, if `early`, before its turn. */
  async function interrupt(tenant: string, entry: string, act, early = false) {
    const sprung = Promise.withResolvers();
    trap = { entry, act, early, sprung };
    const orders = await orderUntil(tenant, () => !trap);
    return { orders, order: await sprung.promise };
  }

  return {
    setUpShop: (shop) => (parts.shop = shop).sagas.register(saga),
    setUpBank: (bank) => (parts.bank = bank).sagas.handle(Pay, ({ order }, { tx }) => enter(tx, order, 'paid')),
    ledger,
    settled,
    interrupt,

    /** Orders until both commands and replies have committed together, from now on. */
    share(tenant: string) {
      shared.clear();
      return orderUntil(tenant, () => shared.has('paid') && shared.has('completed'));
    },

    async orderDuring(tenant: string, work: Promise<unknown>) {
      let over = false;
      const [orders] = await Promise.all([orderUntil(tenant, () => over), work.finally(() => (over = true))]);
      return orders;
    },

    /** Keeps one handler waiting, as `interrupt` picks it. */
    async hold(tenant: string, entry: string, early = false) {
      const held = gate();
      return { ...(await interrupt(tenant, entry, held.pass, early)), release: held.open };
    },
  };
}

/** The trade between two instances in a world of `openBank`. */
export async function startTrade(world, tenancy = world.tenancy) {
  const { name, instance } = world.scene(tenancy);
  const trade = busyTrade(name);
  const [shop, bank] = [instance('shop'), instance('bank')];
  trade.setUpShop({ ...shop, db: tenancy.db });
  trade.setUpBank({ ...bank, db: tenancy.db });
  const services = [shop.messaging, bank.messaging];
  await Promise.all(services.map((messaging) => messaging.start()));

  /** Resolves once no message is left in an outbox, a topic, a handler or among those that are held. */
  const drained = () =>
    until(async () => {
      for (const messaging of services) {
        const { outbox, lag, parked, retrying, waiting } = await messaging.stats();
        expect([outbox.size, parked, retrying, waiting, ...Object.values(lag)].filter(Boolean)).toEqual([]);
      }
    });
  return { ...trade, services, drained };
}
