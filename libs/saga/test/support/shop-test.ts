import type { CommandContract } from 'leasehold/messaging';
import type { SagaDefinition } from 'leasehold/saga';
import { createSagaTest } from 'leasehold/testing';
import { Capture, Pay, Refund, Release, Reserve, Ship } from './shop.ts';

/** A saga test whose participants succeed and note their calls, unless `behaviour` says otherwise. */
export function shopTest(saga: SagaDefinition<{ order: string }>, behaviour: Record<string, () => unknown> = {}) {
  const test = createSagaTest();
  const calls: string[] = [];
  test.register(saga);
  for (const contract of [Reserve, Release, Ship, Pay, Refund, Capture] as CommandContract[]) {
    test.handle(contract, () => {
      calls.push(contract.name);
      return (behaviour[contract.name] ?? (() => ({ price: 7 })))() as never;
    });
  }
  return { test, calls, start: () => test.start(saga, { order: 'o1' }, { id: 's1' }) };
}

export function fail(): never {
  throw new Error('broken');
}

/** Throws the first `times` times. */
export const failing = (times: number) => () => (times-- > 0 ? fail() : { price: 7 });
