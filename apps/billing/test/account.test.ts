import * as fc from 'fast-check';
import { deciderSpec, projectionSpec } from 'leasehold/testing';
import { describe, expect, it } from 'vitest';
import { AccountStream } from '../src/accounts/account-stream.ts';
import { Account } from '../src/accounts/account.ts';
import { statement } from '../src/views/statement.ts';

const opened = { type: 'account-opened', data: { name: 'Ann', owner: 'ann' } } as const;
const holding = (balance: string) => ({ type: 'money-deposited', data: { amount: balance, balance } }) as const;
const account = deciderSpec(Account);
const bookingId = 'b1';

describe('an account', () => {
  it("is its client's own, and a client cannot open one for another", () => {
    account.given().when({ type: 'open', name: 'Ann', requiredOwner: 'ann' }).thenEvents(opened);
    account
      .given()
      .when({ type: 'open', name: 'Ann', owner: 'bob', requiredOwner: 'ann' })
      .thenRefused('account-owner-forbidden');
    account.given(opened).when({ type: 'deposit', amount: '1', requiredOwner: 'bob' }).thenRefused('account-not-found');
    account.given().when({ type: 'deposit', amount: '1' }).thenRefused('account-not-found');
  });

  it.each([
    ['0.10', '0.2', '0.20', '0.30'],
    ['9007199254740993.01', '1', '1.00', '9007199254740994.01'],
    ['1.00', '0.00000001', '0.00000001', '1.00000001'],
  ])('adds %s and %s exactly', (before, given, amount, balance) => {
    account
      .given(opened, holding(before))
      .when({ type: 'deposit', amount: given })
      .thenEvents({ type: 'money-deposited', data: { amount, balance } });
  });

  it.each(['0', '0.00', '-0', '-5'])('refuses a deposit of %s', (amount) => {
    account.given(opened).when({ type: 'deposit', amount }).thenRefused('amount-not-positive');
  });

  it('can be charged down to zero, and no further', () => {
    const funded = account.given(opened, holding('10.00'));
    funded
      .when({ type: 'charge', amount: '10', bookingId })
      .thenEvents({ type: 'account-charged', data: { amount: '10.00', balance: '0.00', bookingId } });
    funded.when({ type: 'charge', amount: '10.01', bookingId }).thenRefused('insufficient-funds');
  });

  it('holds the sum of its movements, counted in whole cents', async () => {
    const text = (cents: bigint) => `${cents / 100n}.${String(cents % 100n).padStart(2, '0')}`;
    const movement = fc.tuple(fc.constantFrom('deposit', 'charge', 'refund'), fc.bigInt({ min: 1n, max: 10n ** 24n }));
    const conserved = fc.property(fc.array(movement), (movements) => {
      let [state, cents] = [Account.evolve(undefined, opened), 0n];
      for (const [type, amount] of movements) {
        const decide = () => [Account.decide({ type, amount: text(amount), bookingId }, state)].flat();
        if (type === 'charge' && amount > cents) expect(decide).toThrow('balance is less');
        else [state, cents] = [decide().reduce(Account.evolve, state), cents + (type === 'charge' ? -amount : amount)];
      }
      expect(state?.balance).toBe(text(cents));
    });
    await fc.assert(conserved, { seed: 3 });
  });

  it('has a statement line for each movement', () => {
    const line = { accountId: 'a', recordedAt: new Date('2030-01-01T00:00:00Z') };
    projectionSpec(statement)
      .given(AccountStream, 'a', opened, holding('10.00'))
      .when(AccountStream, 'a', { type: 'account-charged', data: { amount: '4.00', balance: '6.00', bookingId } })
      .thenRows(
        { ...line, position: 2, kind: 'deposit', amount: '10.00', balance: '10.00', bookingId: null },
        { ...line, position: 3, kind: 'charge', amount: '4.00', balance: '6.00', bookingId },
      );
  });
});
