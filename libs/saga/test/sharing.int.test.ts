import { newId } from 'leasehold/core';
import { refuse } from 'leasehold/saga';
import { withTenant } from 'leasehold/tenancy';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { asAcme, gate, openBank, startAll, until } from './support/bank.ts';
import { seemBusy } from './support/busy-trade.ts';
import { emptySaga } from './support/shop.ts';

let world;
beforeAll(async () => void (world = await openBank({ acme: 'column', bolt: 'schema' })));
seemBusy();
afterEach(() => world.clear());
afterAll(() => world.close());

const range = (count, prefix) => Array.from({ length: count }, (_, at) => `${prefix}${at}`);
const WHERE_I_AM = `select pg_current_xact_id()::text as id, current_setting('leasehold.tenant') as tenant,
  current_setting('leasehold.actor') as actor, current_setting('test.mark', true) as mark`;

/** A bank whose handler has run often enough to share transactions. `act` is the rest of that handler. */
async function busyBank(act = () => {}) {
  const scene = world.scene();
  const bank = scene.instance('bank');
  const calls = [];
  let sent = 0;
  bank.sagas.handle(scene.Pay, async ({ order }, { tx }) => {
    await scene.write(tx, order, 'pay');
    const [place] = (await tx.query(WHERE_I_AM)).rows;
    const isShared = calls.some(({ id }) => id === place.id);
    calls.push({ order, isShared, ...place });
    return act({ order, isShared, tx });
  });
  bank.sagas.handle(scene.Refund, async ({ order }, { tx }) => void (await scene.write(tx, order, 'refund')));
  await startAll(bank);

  const runs = new Map();
  function publish(order, contract = scene.Pay) {
    if (!runs.has(order)) runs.set(order, newId());
    const phase = contract === scene.Pay ? 'action' : 'undo';
    const header = { saga: order, run: runs.get(order), task: 'pay', phase, attempt: 1, since: Date.now() };
    sent++;
    return bank.messaging.outbox.publish(
      contract,
      { order },
      { headers: { 'leasehold-saga': JSON.stringify({ ...header, replyTo: `${scene.name}-shop` }) } },
    );
  }
  const settled = () => until(async () => expect(await bank.handled()).toBe(sent));
  const send = (orders) =>
    asAcme(() => world.tenancy.db.transaction(() => Promise.all(orders.map((order) => publish(order)))));
  /** Sends rounds of orders until `done` says so: a round may arrive in pieces that share nothing. */
  async function sendUntil(done, round = (prefix) => send(range(24, prefix))) {
    for (let count = 0; !done(); count++) {
      expect(count, 'rounds without a shared transaction').toBeLessThan(100);
      await round(`${newId()}-`);
      await settled();
    }
  }
  async function entries(tenant = 'acme') {
    const sql =
      'select "order", array_agg(entry order by number) as list from leasehold.ledger where scene = $1 group by 1';
    const { rows } = await withTenant(tenant, () => world.tenancy.db.query(sql, [scene.name]));
    return Object.fromEntries(rows.map(({ order, list }) => [order, list.join()]));
  }
  const paidOnce = (except = []) =>
    Object.fromEntries([...runs.keys()].filter((order) => !except.includes(order)).map((order) => [order, 'pay']));
  return { ...scene, calls, publish, send, sendUntil, entries, paidOnce };
}

async function fencesIn(state) {
  const sql = `select from leasehold.saga_fences where fence ->> 'state' = $1`;
  return (await world.tenancy.home.system.query(sql, [state])).rowCount;
}

describe('commands that share a transaction', () => {
  it('run one after another, so that none loses the write of another', async () => {
    const counter = 'select entry from leasehold.ledger where scene = $1 for update';
    const bank = await busyBank(async ({ tx }) => {
      const [{ entry }] = (await tx.query(counter, ['counter'])).rows;
      tx.defer(`update leasehold.ledger set entry = $1 where scene = 'counter'`, [String(Number(entry) + 1)]);
    });
    await asAcme(() => world.tenancy.db.query(`insert into leasehold.ledger (scene, entry) values ('counter', '0')`));
    await bank.sendUntil(() => bank.calls.filter(({ isShared }) => isShared).length >= 10);
    expect(await bank.entries()).toEqual(bank.paidOnce());
    const { rows } = await asAcme(() => world.tenancy.db.query(counter, ['counter']));
    expect(Number(rows[0].entry)).toBe(Object.keys(bank.paidOnce()).length);
  });

  it('keep their own actor, and never share with another tenant', async () => {
    const bank = await busyBank();
    const actorsOf = () =>
      Map.groupBy(bank.calls, ({ id }) => id)
        .values()
        .map((calls) => new Set(calls.map(({ actor }) => actor)).size);
    await bank.sendUntil(
      () => actorsOf().some((size) => size > 1),
      (prefix) =>
        Promise.all(
          range(24, prefix).map((name, at) => {
            const [tenant, actor] = [at % 2 ? 'acme' : 'bolt', `user${at % 3}`];
            return withTenant(tenant, () => bank.publish(`${tenant} ${actor} ${name}`), { actor });
          }),
        ),
    );
    expect(bank.calls.filter(({ order, tenant, actor }) => !order.startsWith(`${tenant} ${actor} `))).toEqual([]);
    for (const calls of Map.groupBy(bank.calls, ({ id }) => id).values()) {
      expect(new Set(calls.map(({ tenant }) => tenant)).size).toBe(1);
    }
    expect({ ...(await bank.entries()), ...(await bank.entries('bolt')) }).toEqual(bank.paidOnce());
  });

  it.each([
    ['refuses', () => refuse('no'), 'refused'],
    ['throws', () => Promise.reject(new Error('broken'))],
    ['has a statement fail', (tx) => tx.query('select 1 / 0')],
    ['defers a statement that fails', (tx) => tx.defer('select 1 / 0')],
    ['catches a statement that failed', (tx) => tx.query('select 1 / 0').catch(() => {})],
  ])('lose only the writes of one that %s', async (_, fail, state) => {
    const failed = [];
    const bank = await busyBank(({ order, isShared, tx }) => {
      if (isShared && failed.length === 0) failed.push(order);
      return failed.includes(order) ? fail(tx) : undefined;
    });
    await bank.sendUntil(() => failed.length > 0);
    expect(await bank.entries()).toEqual(bank.paidOnce(failed));
    expect(await fencesIn('applied')).toBe(Object.keys(bank.paidOnce(failed)).length);
    expect(await fencesIn('refused')).toBe(state ? 1 : 0);
  });

  it('drop a refusal that rested on writes which were rolled back', async () => {
    let refused;
    let broken;
    const bank = await busyBank(({ order, isShared, tx }) => {
      if (!isShared || broken) return undefined;
      const [before, now] = bank.calls.slice(-2);
      if (refused === undefined) return (refused = order) && refuse('no');
      if (before.order !== refused || before.id !== now.id) return undefined;
      broken = order;
      return tx.query('select 1 / 0');
    });
    // A refusal that was the last of its transaction stands, and the next round tries again.
    const stood = [];
    await bank.sendUntil(() => {
      if (refused && !broken) refused = void stood.push(refused);
      return broken;
    });
    const calledOnce = (order) => bank.calls.filter((call) => call.order === order).length === 1;
    expect(await bank.entries()).toEqual(bank.paidOnce(stood.filter(calledOnce)));
  });

  it('go on without one that hangs', async () => {
    const hanging = gate();
    let hung;
    const bank = await busyBank(({ order, isShared }) =>
      isShared && !hung ? (hung = order) && hanging.pass() : undefined,
    );
    const sending = bank.sendUntil(() => hung);
    await Promise.race([hanging.reached, sending]);
    await until(async () => expect(await bank.entries()).toEqual(bank.paidOnce([hung])));
    hanging.open();
    await sending;
    expect(await bank.entries()).toEqual(bank.paidOnce());
  });

  it("do not see each other's settings", async () => {
    let marked;
    const bank = await busyBank(async ({ order, isShared, tx }) => {
      if (isShared) marked ??= order;
      if (order === marked) await tx.query(`select set_config('test.mark', 'set', true)`);
    });
    await bank.sendUntil(() => marked);
    expect(bank.calls.filter(({ mark }) => mark)).toEqual([]);
    expect(await bank.entries()).toEqual(bank.paidOnce());
  });

  it('take effect once if the connection is lost', async () => {
    let cut;
    const bank = await busyBank(async ({ isShared, tx }) => {
      if (isShared && !cut) await (cut = tx.query('select pg_terminate_backend(pg_backend_pid())'));
    });
    await bank.sendUntil(() => cut);
    expect(await bank.entries()).toEqual(bank.paidOnce());
  });

  it('take effect once if each comes twice at the same moment', async () => {
    const bank = await busyBank();
    await bank.sendUntil(() => bank.calls.some(({ isShared }) => isShared));
    // A handler is called twice only if both copies found no fence.
    await bank.sendUntil(
      () => bank.calls.length > Object.keys(bank.paidOnce()).length,
      (prefix) => bank.send(range(12, prefix).flatMap((order) => [order, order])),
    );
    expect(await bank.entries()).toEqual(bank.paidOnce());
  });

  it('take effect once while their tenant moves', async () => {
    await world.tenancy.tenants.provision({ id: 'mover', isolation: 'column' });
    const bank = await busyBank();
    const round = (prefix) =>
      Promise.all(range(24, prefix).map((order) => withTenant('mover', () => bank.publish(order))));
    const sharedAfter = (from) => () => bank.calls.slice(from).some(({ isShared }) => isShared);
    await bank.sendUntil(sharedAfter(0), round);
    let moved = false;
    await world.tenancy.moves.start('mover', { isolation: 'schema' });
    const moving = world.tenancy.moves.wait('mover').finally(() => (moved = true));
    await bank.sendUntil(() => moved, round);
    expect(await moving).toMatchObject({ phase: 'done' });
    await bank.sendUntil(sharedAfter(bank.calls.length), round);
    expect(await bank.entries('mover')).toEqual(bank.paidOnce());
  });

  it('leave nothing of an action whose compensation passed it', async () => {
    let passed;
    const bank = await busyBank(async ({ order, isShared }) => {
      if (!isShared || passed) return;
      passed = order;
      request.resolve(order);
      await undone;
    });
    const request = Promise.withResolvers();
    const undone = request.promise.then(async (order) => {
      await asAcme(() => bank.publish(order, bank.Refund));
      await until(async () => expect(await fencesIn('undone')).toBe(1));
    });
    await bank.sendUntil(() => passed);
    expect(await bank.entries()).toEqual(bank.paidOnce([passed]));
  });
});

it("runs each saga's hook once, also where the last replies share a transaction", async () => {
  const { Pay, Refund, instance, bank, write, name } = world.scene();
  const ids = [];
  const committed = [];
  const saga = emptySaga()
    .step('pay', { send: Pay, undo: Refund })
    .onCompleted(async ({ input, tx }) => {
      await write(tx, input.order, 'completed');
      const [{ id }] = (await tx.query(WHERE_I_AM)).rows;
      tx.afterCommit(() => (ids.push(id), committed.push(input.order)));
    });
  const shop = instance('shop');
  shop.sagas.register(saga);
  await startAll(shop, bank());
  const orders = [];
  while (new Set(ids).size === ids.length) {
    expect(orders.length, 'sagas without a shared transaction').toBeLessThan(3000);
    const round = range(40, `${newId()}-`);
    orders.push(...round);
    await Promise.all(round.map((order) => asAcme(() => shop.sagas.start(saga, { order }))));
    await until(() => expect(committed).toHaveLength(orders.length));
  }
  const sql = `select "order" from leasehold.ledger where scene = $1 and entry = 'completed'`;
  const { rows } = await asAcme(() => world.tenancy.db.query(sql, [name]));
  expect([rows.map(({ order }) => order).sort(), committed.sort()]).toEqual([orders.sort(), orders]);
});
