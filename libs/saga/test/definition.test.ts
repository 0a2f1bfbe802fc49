import { defineSaga } from 'leasehold/saga';
import { createSagaTest } from 'leasehold/testing';
import { describe, expect, it } from 'vitest';
import { Capture, emptySaga, Order, Pay, Refund, Release, Reserve } from './support/shop.ts';

const saga = emptySaga().step('pay', { send: Pay, undo: Refund });

describe('a definition', () => {
  it.each<[RegExp, () => unknown]>([
    [/cannot name a saga/, () => emptySaga('two words')],
    [/whole number from 1/, () => defineSaga({ name: 'order', version: 0, input: Order })],
    [/already uses the name "pay"/, () => saga.step('pay', { send: Pay })],
    [/already uses the name "onCompleted"/, () => saga.step('onCompleted', { send: Pay })],
    [/Did you mean "timeout"/, () => saga.step('x', { send: Pay, timeOut: '1s' } as never)],
    [/not a duration/, () => saga.step('x', { send: Pay, timeout: 'soon' })],
    [/0 or more/, () => saga.step('x', { send: Pay, retries: -1 })],
    [/needs a contract/, () => saga.step('x', {} as never)],
    [/is local, so "undo" must be a function/, () => saga.step('x', { run() {}, undo: Refund } as never)],
    [/needs "undo" to cancel/, () => saga.step('x', { send: Pay, confirm: Capture })],
    [/must go to one context/, () => saga.step('x', { send: Pay, undo: Release })],
    [/needs "over"/, () => saga.each('x', { send: Pay } as never)],
    [/no step for "x" to run alongside/, () => emptySaga().alongside('x', { send: Pay })],
    [/only one point of no return/, () => saga.pointOfNoReturn().pointOfNoReturn()],
    [/past the point of no return/, () => saga.pointOfNoReturn().step('x', { send: Pay, undo: Refund })],
    [/could not take back "x"/, () => saga.alongside('x', { send: Reserve }).pointOfNoReturn()],
    [/has no steps/, () => createSagaTest().register(emptySaga())],
    [/already registered/, () => createSagaTest().register(saga, saga)],
  ])('is refused with %s', (message, define) => {
    expect(define).toThrow(message);
  });

  it('may call a step after a member of Object', async () => {
    const odd = emptySaga().step('constructor', { run: () => 1 });
    const test = createSagaTest();
    test.register(odd);
    expect((await test.start(odd, { order: 'o1' })).results).toEqual({ constructor: 1 });
  });
});

describe('starting', () => {
  const other = emptySaga('other').step('pay', { send: Pay });
  const test = createSagaTest();
  test.register(saga, other);

  it.each([
    ['input of the wrong shape', { order: 1 }, 'a'],
    ['input that is too large', { order: 'x'.repeat(300_000) }, 'a'],
    ['input that is not JSON', { order: 1n }, 'a'],
    ['an empty id', { order: 'o1' }, ''],
    ['an id with a line break', { order: 'o1' }, 'a\nb'],
  ])('refuses %s', async (_, input, id) => {
    await expect(test.start(saga, input as never, { id })).rejects.toMatchObject({ code: 'saga-input-invalid' });
  });

  it('refuses a definition that is not the registered one', async () => {
    const longer = saga.step('reserve', { send: Reserve });
    await expect(test.start(longer, { order: 'o1' })).rejects.toMatchObject({ code: 'saga-not-registered' });
  });

  it('refuses the id of another kind of saga', async () => {
    await test.start(saga, { order: 'o1' }, { id: 'taken' });
    await expect(test.start(other, { order: 'o1' }, { id: 'taken' })).rejects.toMatchObject({ code: 'saga-id-taken' });
  });
});
