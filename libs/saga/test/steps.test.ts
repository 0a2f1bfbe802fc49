import { LeaseholdError } from 'leasehold/core';
import { defineCommand } from 'leasehold/messaging';
import { refuse } from 'leasehold/saga';
import { createSagaTest } from 'leasehold/testing';
import { describe, expect, it, vi } from 'vitest';
import { fail, failing, shopTest } from './support/shop-test.ts';
import { Capture, emptySaga, Order, Pay, Refund, Release, Reserve, Ship, timeline } from './support/shop.ts';

const reserved = emptySaga().step('reserve', { send: Reserve, undo: Release });
const paid = reserved.step('pay', { send: Pay, undo: Refund, retries: 2, timeout: '10s' });

describe('steps in sequence', () => {
  it('hands results on, and records every transition', async () => {
    const onCompleted = vi.fn();
    const saga = await shopTest(
      paid
        .step('total', { run: ({ results }) => results.reserve.price * 2 })
        .onCompleted(({ results }) => onCompleted(results)),
    ).start();

    expect(saga).toMatchObject({ status: 'completed', tenant: 'test', pending: [], failure: undefined });
    expect(onCompleted.mock.calls).toEqual([[{ reserve: { price: 7 }, pay: undefined, total: 14 }]]);
    expect(timeline(saga)).toEqual([
      'started',
      'sent reserve',
      'succeeded reserve',
      'sent pay',
      'succeeded pay',
      'succeeded total',
      'succeeded onCompleted',
      'completed',
    ]);
  });

  it('undoes in reverse order after a refusal, which is neither retried nor undone', async () => {
    const { start, calls } = shopTest(
      paid.step('ship', { send: Ship, undo: Release }).onCompensated(({ failure }) => calls.push(failure.reason)),
      { ship: () => refuse('no', 'Too heavy.') },
    );
    expect(await start()).toMatchObject({
      status: 'compensated',
      failure: { kind: 'refused', step: 'ship', reason: 'no', message: 'Too heavy.' },
    });
    expect(calls).toEqual(['reserve', 'pay', 'ship', 'refund', 'release', 'no']);
  });

  it('retries a technical failure with a growing back-off', async () => {
    const { test, start } = shopTest(paid, { pay: failing(2) });
    expect((await start()).pending).toMatchObject([{ step: 'pay', attempt: 1, error: 'broken' }]);
    await test.advance(200 + 399);
    expect(test.sent(Pay)).toHaveLength(2);
    await test.advance(1);
    expect((await test.get('s1')).status).toBe('completed');
  });

  it('compensates when the retries are used up', async () => {
    const { test, start, calls } = shopTest(paid, { pay: fail });
    await start();
    await test.advance('1m');
    expect((await test.get('s1')).failure).toEqual({
      kind: 'failed',
      step: 'pay',
      reason: 'failed',
      message: 'broken',
    });
    expect(calls).toEqual(['reserve', 'pay', 'pay', 'pay', 'release']);
  });

  it("spends no retries on a participant's outage", async () => {
    let outages = 6;
    const pay = () => (outages-- > 0 ? Promise.reject(new LeaseholdError('away', 'Away.', { transient: true })) : null);
    const { test, start } = shopTest(paid, { pay });
    await start();
    await test.advance('9s');
    expect((await test.get('s1')).status).toBe('completed');
    expect(test.sent(Pay)).toHaveLength(1);
  });

  it.each([
    ['a result outside the contract', () => ({ price: 'dear' }), /does not fit stock.reserve/],
    ['an undeclared refusal', () => refuse('other'), /refused with "other"/],
  ])('treats %s as a technical failure', async (_, reserve, message) => {
    expect((await shopTest(paid, { reserve }).start()).pending[0]?.error).toMatch(message);
  });

  it('compensates when the data of a command cannot be made', async () => {
    const { start, calls } = shopTest(reserved.step('pay', { send: Pay, data: fail, retries: 0 }));
    expect(await start()).toMatchObject({ status: 'compensated', failure: { kind: 'failed', step: 'pay' } });
    expect(calls).toEqual(['reserve', 'release']);
  });

  it('starts once for one id, and is unmoved by duplicates of every message', async () => {
    const { test, start, calls } = shopTest(paid);
    const first = await start();
    await test.redeliver();
    expect(await start()).toEqual(first);
    expect(calls).toEqual(['reserve', 'pay']);
  });
});

describe('local steps', () => {
  it('undoes one with its result, but not one that refused', async () => {
    const undone: unknown[] = [];
    const saga = await shopTest(
      emptySaga()
        .step('first', { run: () => new Date(0), undo: ({ result }) => undone.push(result) })
        .step('second', { run: () => refuse('closed'), undo: () => undone.push('second') }),
    ).start();
    expect(saga.failure).toMatchObject({ kind: 'refused', reason: 'closed' });
    expect(undone).toEqual(['1970-01-01T00:00:00.000Z']);
  });

  it('retries one that throws', async () => {
    const { test, start } = shopTest(emptySaga().step('flaky', { run: failing(3) }));
    expect((await start()).status).toBe('running');
    await test.advance('2s');
    expect((await test.get('s1')).results).toEqual({ flaky: { price: 7 } });
  });

  it('says what a test lacks when a step reaches for the database, and takes a stand-in', async () => {
    const saga = emptySaga().step('read', { run: async ({ tx }) => (await tx.query('select 1')).rowCount });
    expect((await shopTest(saga).start()).pending[0]?.error).toMatch(/createSagaTest\({ tx: { query/);

    const test = createSagaTest({ tx: { query: async () => ({ rows: [], rowCount: 3 }) } });
    test.register(saga);
    expect((await test.start(saga, { order: 'o1' })).results).toEqual({ read: 3 });
  });
});

describe('conditional and parallel steps', () => {
  it('neither sends nor undoes a step whose condition is false', async () => {
    const { start, calls } = shopTest(
      reserved
        .step('pay', { when: ({ results }) => results.reserve.price > 100, send: Pay, undo: Refund })
        .step('ship', { send: Ship }),
      { ship: () => refuse('no') },
    );
    expect(timeline(await start())).toContain('skipped pay');
    expect(calls).toEqual(['reserve', 'ship', 'release']);
  });

  it.each([
    ['throws', fail],
    ['is async', (async () => false) as never],
  ])('compensates when a condition %s', async (_, when) => {
    const { start, calls } = shopTest(reserved.step('pay', { when, send: Pay, undo: Refund }));
    expect((await start()).failure).toMatchObject({ kind: 'failed', step: 'pay' });
    expect(calls).toEqual(['reserve', 'release']);
  });

  it('sends parallel steps at once, and goes on when all have succeeded', async () => {
    const { test, start, calls } = shopTest(reserved.alongside('pay', { send: Pay }).step('ship', { send: Ship }));
    test.hold(Reserve);
    await start();
    expect(calls).toEqual(['pay']);
    await test.release();
    expect(calls).toEqual(['pay', 'reserve', 'ship']);
  });

  it('fences off a parallel step that is overtaken by a refusal', async () => {
    const { test, start, calls } = shopTest(reserved.alongside('pay', { send: Pay }), { pay: () => refuse('no') });
    test.hold(Reserve);
    expect((await start()).status).toBe('compensated');
    await test.release();
    expect(calls).toEqual(['pay']);
  });

  it.each([
    [['a', 'b', 'c'], 'completed', ['+a', '+b', '+c']],
    [['a', 'full', 'c'], 'compensated', ['+a', '+c', '-a', '-c']],
    [[], 'completed', []],
  ])('fans out over %j', async (services, status, expected) => {
    const to = (name: string) => (context: string) =>
      defineCommand({ context, name, version: 1, schema: Order, result: Order, refusals: ['full'] });
    const saga = emptySaga().each('open', { over: () => services, send: to('open'), undo: to('close') });
    const test = createSagaTest();
    const calls: string[] = [];
    test.register(saga);
    for (const service of services) {
      const answer = (sign: string) => (calls.push(sign + service), { order: service });
      test.handle(to('open')(service), () => (service === 'full' ? refuse('full') : answer('+')));
      test.handle(to('close')(service), () => answer('-'));
    }
    const ended = await test.start(saga, { order: 'o1' });
    expect([ended.status, calls]).toEqual([status, expected]);
    expect(ended.results.open).toEqual(status === 'completed' ? services.map((order) => ({ order })) : undefined);
  });
});

describe('try-confirm-cancel', () => {
  const saga = emptySaga()
    .step('pay', { send: Pay, confirm: Capture, undo: Refund })
    .step('reserve', { send: Reserve, undo: Release });

  it('confirms after every try has succeeded, and insists', async () => {
    let refusals = 1;
    const { test, start, calls } = shopTest(saga, { capture: () => (refusals-- > 0 ? refuse('no') : null) });
    await start();
    await expect(test.abort('s1')).rejects.toMatchObject({ code: 'saga-operation-refused' });
    await test.advance('1s');
    await test.redeliver();
    expect((await test.get('s1')).status).toBe('completed');
    expect(calls).toEqual(['pay', 'reserve', 'capture', 'capture']);
  });

  it('cancels, and never confirms, when a later try is refused', async () => {
    const { start, calls } = shopTest(saga, { reserve: () => refuse('no') });
    await start();
    expect(calls).toEqual(['pay', 'reserve', 'refund']);
  });
});
