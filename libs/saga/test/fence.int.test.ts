import { LeaseholdError, newId } from 'leasehold/core';
import type { CommandContract } from 'leasehold/messaging';
import { refuse, type ExternalCommandContext } from 'leasehold/saga';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { asAcme, gate, openBank, startAll, until, type Bank } from './support/bank.ts';
import { emptySaga, type Order } from './support/shop.ts';

let world: Bank;
beforeAll(async () => void (world = await openBank()));
afterEach(() => world.clear());
afterAll(() => world.close());

type Service = ReturnType<ReturnType<Bank['scene']>['instance']>;

/** Sends one step's commands as an orchestrator would, but each under a key of its own, so that they can race. */
function stepOf({ messaging }: Service, order = 'o1') {
  const run = newId();
  return (contract: CommandContract<typeof Order>, phase: 'action' | 'undo') => {
    const envelope = { saga: order, run, task: 'pay', phase, attempt: 1, since: Date.now() };
    const headers = { 'leasehold-saga': JSON.stringify(envelope) };
    return asAcme(() => messaging.outbox.publish(contract, { order }, { headers }));
  };
}

const hasHandled = (service: Service, count: number) => until(async () => expect(await service.handled()).toBe(count));
const fences = async () =>
  (await world.tenancy.home.system.query("select fence ->> 'state' as state from leasehold.saga_fences")).rows;
const someoneWaitsForALock = () =>
  until(async () => {
    const sql = `select from pg_locks join pg_stat_activity using (pid) where not granted and datname = current_database()`;
    expect((await world.tenancy.home.system.query(sql)).rowCount).toBeGreaterThan(0);
  });

describe('the fence', () => {
  it('lets a compensation whose action was never seen succeed and change nothing, and refuses the late action', async () => {
    const { Pay, Refund, instance, bank, ledger } = world.scene();
    const saga = emptySaga().step('pay', { send: Pay, undo: Refund });
    const [shop, participant] = [instance('shop'), bank()];
    shop.sagas.register(saga);
    await asAcme(() => shop.sagas.start(saga, { order: 'o1' }, { id: 'o1' }));
    const { system } = world.tenancy.home;
    const { rows } = await system.query('delete from leasehold.outbox returning row_to_json(outbox)::text as row');
    await asAcme(() => shop.sagas.abort('o1'));
    await startAll(shop, participant);
    await shop.reaches('compensated');
    expect([await ledger(), await fences()]).toEqual([[], [{ state: 'undone' }]]);

    const putBack = 'insert into leasehold.outbox select * from json_populate_record(null::leasehold.outbox, $1)';
    await system.query(putBack, [rows[0]!.row]);
    await hasHandled(participant, 2);
    expect(await ledger()).toEqual([]);
  });

  it('makes a compensation that arrives together with its action wait for it, and then undo it', async () => {
    const { Pay, Refund, bank, ledger } = world.scene();
    const paying = gate();
    const participant = bank({ pay: paying.pass });
    const send = stepOf(participant);
    await startAll(participant);
    await send(Pay, 'action');
    await paying.reached;
    await send(Refund, 'undo');
    await someoneWaitsForALock();
    paying.open();
    await hasHandled(participant, 2);
    expect(await ledger()).toEqual(['pay', 'refund']);
  });

  it('leaves nothing in effect, and nothing twice, when duplicates of both race', async () => {
    const { Pay, Refund, bank, ledger } = world.scene();
    const participant = bank({ pay: (order) => order.endsWith('0') && refuse('no') });
    const orders = Array.from({ length: 30 }, (_, index) => `o${index}`);
    for (const [index, order] of orders.entries()) {
      const send = stepOf(participant, order);
      for (const turn of [0, 1, 2, 3]) await ((index + turn) % 2 ? send(Refund, 'undo') : send(Pay, 'action'));
    }
    await startAll(participant);
    await hasHandled(participant, 4 * orders.length);
    const outcomes = await Promise.all(orders.map(async (order) => (await ledger(order)).join()));
    expect(new Set(outcomes)).toEqual(new Set(['', 'pay,refund']));
  });

  it('gives a duplicate the first answer, even if the handler would now decide otherwise', async () => {
    const { Pay, bank, ledger } = world.scene();
    let calls = 0;
    const participant = bank({ pay: () => calls++ === 0 && refuse('no') });
    const send = stepOf(participant);
    await startAll(participant);
    for (const count of [1, 2]) await send(Pay, 'action').then(() => hasHandled(participant, count));
    expect([calls, await ledger()]).toEqual([1, []]);
  });

  it('applies a command from outside any saga once for its id, and parks one with a broken saga header', async () => {
    const { Pay, bank, ledger } = world.scene();
    const participant = bank();
    const { outbox, parked } = participant.messaging;
    await startAll(participant);
    for (const id of ['one', 'one']) await asAcme(() => outbox.publish(Pay, { order: 'o1' }, { id }));
    await asAcme(() => outbox.publish(Pay, { order: 'o1' }, { headers: { 'leasehold-saga': '{"saga":' } }));
    await hasHandled(participant, 2);
    await until(async () =>
      expect((await parked.list({ state: 'retrying' })).items[0]?.reason).toMatch('must be JSON'),
    );
    expect(await ledger()).toEqual(['pay']);
  });
});

describe('a step declared external', () => {
  it('is compensated although its transaction rolled back, with one idempotency key for all attempts', async () => {
    const { Pay, Refund, instance, write, ledger } = world.scene();
    const saga = emptySaga().step('pay', { send: Pay, undo: Refund, retries: 1, backoff: { initial: 1, max: 1 } });
    const [shop, bank] = [instance('shop'), instance('bank')];
    const [charges, refunds]: ExternalCommandContext[][] = [[], []];
    shop.sagas.register(saga);
    const pay = (_: unknown, context: ExternalCommandContext) =>
      world.tenancy.db.transaction(async (tx) => {
        await write(tx, 'o1', 'pay');
        charges!.push(context);
        throw new LeaseholdError('broken', 'After the call.', { transient: charges!.length === 1 });
      });
    bank.sagas.handle(Pay, pay, { external: true });
    bank.sagas.handle(Refund, (_, context) => void refunds!.push(context), { external: true });
    await startAll(shop, bank);
    await asAcme(() => shop.sagas.start(saga, { order: 'o1' }, { id: 'o1' }));
    await shop.reaches('compensated');

    const key = charges![0]!.idempotencyKey;
    expect(charges!.map(({ idempotencyKey }) => idempotencyKey)).toEqual([key, key, key]);
    expect(refunds).toMatchObject([{ actionKey: key, idempotencyKey: expect.not.stringMatching(key) }]);
    expect(await ledger()).toEqual([]);
  });

  it('is compensated again if its call was still under way in another instance', async () => {
    const { Pay, Refund, instance } = world.scene();
    const [outside, paying] = [[] as string[], gate()];
    // Each has its own queue of calls, as two processes would.
    const [first, second] = [instance('bank'), instance('shop')];
    first.sagas.handle(
      Pay,
      (_, { idempotencyKey }) => paying.pass().then(() => void outside.push(`+${idempotencyKey}`)),
      {
        external: true,
      },
    );
    second.sagas.handle(Refund, (_, { actionKey }) => void outside.push(`-${actionKey}`), { external: true });
    await startAll(first, second);
    const send = stepOf(first);
    await send(Pay, 'action');
    await paying.reached;
    await send(Refund, 'undo');
    await hasHandled(second, 1);
    paying.open();
    await hasHandled(second, 2);
    const key = outside[0]!.slice(1);
    expect(outside).toEqual([`-${key}`, `+${key}`, `-${key}`]);
  });
});
