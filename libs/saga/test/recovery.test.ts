import { refuse } from 'leasehold/saga';
import { describe, expect, it } from 'vitest';
import { fail, failing, shopTest } from './support/shop-test.ts';
import { emptySaga, Pay, Refund, Release, Reserve, Ship, timeline } from './support/shop.ts';

const reserved = emptySaga().step('reserve', { send: Reserve, undo: Release, retriesUntilStuck: 2, timeout: '1m' });
const paid = reserved.step('pay', { send: Pay, undo: Refund, timeout: '10s' });
const refused = { code: 'saga-operation-refused', status: 409 };

describe('time-outs', () => {
  it("keeps each step's own deadline, whether it is shorter or longer than the one before", async () => {
    const { test, start } = shopTest(paid.step('ship', { send: Ship, timeout: '1h' }));
    test.hold(Pay, Ship);
    await start();
    await test.advance('9s');
    await test.release(Pay);
    await test.advance(3_599_999);
    expect((await test.get('s1')).status).toBe('running');
    await test.advance(1);
    expect((await test.get('s1')).failure).toMatchObject({ kind: 'timed-out', step: 'ship', reason: 'timed-out' });
  });

  it('undoes a step whose success arrives after its time-out', async () => {
    const { test, start, calls } = shopTest(paid);
    test.hold(Pay);
    await start();
    test.hold('replies');
    await test.release(Pay);
    await test.advance('10s');
    await test.release();
    expect((await test.get('s1')).status).toBe('compensated');
    expect(calls).toEqual(['reserve', 'pay', 'refund', 'release']);
  });

  it('does not guess when a command is older than the fences', async () => {
    const { test, start, calls } = shopTest(emptySaga().step('pay', { send: Pay, undo: Refund, timeout: '31d' }));
    test.hold(Pay);
    await start();
    await test.advance('32d');
    await test.release();
    expect(await test.get('s1')).toMatchObject({
      status: 'stuck',
      pending: [{ error: expect.stringContaining('older than the retention') }],
    });
    expect(calls).toEqual([]);
  });
});

describe('the point of no return', () => {
  const saga = reserved.step('pay', { send: Pay, timeout: '10s' }).pointOfNoReturn().step('ship', { send: Ship });

  it('compensates when the pivot is refused', async () => {
    const { start, calls } = shopTest(saga, { pay: () => refuse('no') });
    expect((await start()).status).toBe('compensated');
    expect(calls).toEqual(['reserve', 'pay', 'release']);
  });

  it('never gives up a pivot whose outcome is unknown, and goes on by itself when the reply comes', async () => {
    const { test, start, calls } = shopTest(saga);
    test.hold(Pay);
    await start();
    await test.advance('1h');
    expect((await test.get('s1')).status).toBe('stuck');
    await expect(test.abort('s1')).rejects.toMatchObject(refused);
    await test.release();
    expect((await test.get('s1')).status).toBe('completed');
    expect(calls).toEqual(['reserve', 'pay', 'ship']);
  });

  it('asks again after a refusal beyond it, and undoes nothing', async () => {
    let closed = true;
    const { test, start, calls } = shopTest(saga, { ship: () => (closed ? refuse('no') : null) });
    await start();
    await test.advance('1h');
    expect((await test.get('s1')).pending).toMatchObject([{ step: 'ship', stuck: true, attempt: 11, error: 'no' }]);
    closed = false;
    expect((await test.retry('s1')).status).toBe('completed');
    expect(calls).not.toContain('release');
  });

  it.each([
    ['retry', ['ship']],
    ['resolve', []],
  ] as const)('is stuck on a condition that throws beyond it, until an operator says %s', async (operation, sent) => {
    const when = failing(1) as never;
    const { test, start, calls } = shopTest(emptySaga().pointOfNoReturn().step('ship', { when, send: Ship }));
    expect((await start()).status).toBe('stuck');
    expect((await test[operation]('s1')).status).toBe('completed');
    expect(calls).toEqual(sent);
  });
});

describe('an operator', () => {
  async function stuckTest(release: () => unknown) {
    const shop = shopTest(paid, { pay: () => refuse('no'), release });
    await shop.start();
    await shop.test.advance('1d');
    expect(await shop.test.get('s1')).toMatchObject({
      status: 'stuck',
      pending: [{ step: 'reserve', phase: 'undo', attempt: 3, stuck: true, dueAt: undefined, error: 'broken' }],
    });
    return shop;
  }

  it('retries a stuck compensation, with a fresh set of attempts', async () => {
    const { test } = await stuckTest(failing(5));
    expect((await test.retry('s1')).status).toBe('compensating');
    await test.advance('1s');
    expect((await test.get('s1')).status).toBe('compensated');
  });

  it('resolves one, and the history says who and why', async () => {
    const { test } = await stuckTest(fail);
    await expect(test.resolve('s1', { step: 'pay' })).rejects.toThrow('its stuck steps are reserve');
    const saga = await test.resolve('s1', { actor: 'ada', note: 'Released by hand.' });
    expect(saga.status).toBe('compensated');
    expect(saga.history.at(-2)).toMatchObject({ event: 'resolved', actor: 'ada', detail: 'Released by hand.' });
  });

  it('must give the result of a forward step that it resolves', async () => {
    const saga = emptySaga().pointOfNoReturn().step('reserve', { send: Reserve, retriesUntilStuck: 0 });
    const { test, start } = shopTest(saga, { reserve: fail });
    await start();
    await expect(test.resolve('s1')).rejects.toMatchObject({ code: 'saga-result-invalid' });
    expect((await test.resolve('s1', { result: { price: 1 } })).results).toEqual({ reserve: { price: 1 } });
  });

  it('sees a hook that keeps failing as stuck', async () => {
    const { test, start } = shopTest(paid.onCompleted(failing(11)));
    await start();
    await test.advance('1h');
    expect((await test.get('s1')).pending).toMatchObject([{ step: 'onCompleted', stuck: true }]);
    expect((await test.retry('s1')).status).toBe('completed');
  });

  it('aborts a running saga, but no other', async () => {
    const { test, start, calls } = shopTest(paid);
    test.hold(Pay);
    await start();
    await expect(test.retry('s1')).rejects.toMatchObject(refused);
    const saga = await test.abort('s1');
    await test.release();
    expect(saga).toMatchObject({ status: 'compensated', failure: { kind: 'aborted' } });
    expect(timeline(saga)).toContain('aborted');
    expect(calls).toEqual(['reserve', 'release']);
    await expect(test.abort('s1')).rejects.toMatchObject(refused);
    await expect(test.abort('s2')).rejects.toMatchObject({ code: 'saga-not-found', status: 404 });
  });
});
