import * as fc from 'fast-check';
import { defineDecider, defineProjection, defineStream, personal, rowIdOf } from 'leasehold/events';
import { deciderSpec, projectionSpec } from 'leasehold/testing';
import Type, { type TSchema } from 'typebox';
import { describe, expect, it } from 'vitest';
import { findPersonalFields, setAt, valuesOf } from '../src/erasure/personal-fields.ts';
import { funded, paid, Paid, shopTotals, Wallet, walletNow, WalletNow, WalletStream } from './support/wallet.ts';

const name = personal(Type.String());
const streamOf = (schema: TSchema) => () => defineStream({ name: 'note', events: { written: schema } });

describe('a definition is refused at once', () => {
  const events = { written: Type.Object({}) };
  const projection = {
    name: 'list',
    entity: WalletNow,
    from: [WalletStream],
    mode: 'inline',
    evolve: () => undefined,
  } as const;
  it.each<[string, () => unknown]>([
    ['kebab-case', () => defineStream({ name: 'My Stream', events })],
    [
      'no upcaster from version 1',
      () => defineStream({ name: 'a', events, upcasters: { written: { 2: () => ({}) } } }),
    ],
    ['Did you mean "written"', () => defineStream({ name: 'a', events, upcasters: { writen: {} } as never })],
    ['Did you mean "paid"', () => WalletStream.publish('payd' as 'paid', Paid, () => undefined)],
    ['whole number from 1', () => defineDecider({ ...Wallet, snapshot: { name: 'a', version: 0 } })],
    ['needs a mode', () => defineProjection({ ...projection, mode: 'later' as 'async' })],
    ['each named once', () => defineProjection({ ...projection, from: [WalletStream, WalletStream] })],
    ['field of an object', streamOf(name)],
    ['a field beside it', streamOf(Type.Object({ name: personal(Type.String(), { of: 'who' }) }))],
    ['inside a union', streamOf(Type.Union([Type.Object({ name }), Type.Object({})]))],
    ['inside a union', streamOf(Type.Object({ names: Type.Record(Type.String(), name) }))],
    ['inside a union', streamOf(Type.Object({ pair: Type.Tuple([name]) }))],
    ['inside a union', streamOf(Type.Intersect([Type.Object({ name }), Type.Object({})]))],
  ])('with "%s"', (message, define) => expect(define).toThrow(message));
});

describe('personal fields', () => {
  it('are all found, wherever they are nested, optional or null', async () => {
    const Guest = Type.Object({ id: Type.String(), email: Type.Optional(personal(Type.String(), { of: 'id' })) });
    const schema = Type.Object({
      aliases: Type.Array(name),
      host: Type.Union([Guest, Type.Null()]),
      tables: Type.Array(Type.Array(Guest)),
    });
    const fields = findPersonalFields(schema, 'party');
    const secret = fc.constantFrom('SECRET', null);
    const guest = fc.record({ id: fc.constantFrom('a', 'b'), email: secret }, { requiredKeys: ['id'] });
    const party = fc.record({ aliases: fc.array(secret), host: fc.option(guest), tables: fc.array(fc.array(guest)) });
    const check = fc.property(party, (data) => {
      const count = JSON.stringify(data).split('SECRET').length - 1;
      const found = fields.flatMap((field) => valuesOf(data, field, 'stream'));
      for (const { path, person } of found) {
        expect(path[0] === 'aliases' ? ['stream'] : ['a', 'b']).toContain(person);
        setAt(data, path, null);
      }
      expect(found).toHaveLength(count);
      expect(JSON.stringify(data)).not.toContain('SECRET');
    });
    await fc.assert(check, { seed: 7 });
  });
});

describe('a row id', () => {
  it('is the key where that is a UUID, and otherwise a UUID that only this key has', () => {
    const uuid = '0190a1b2-c3d4-7e5f-8a9b-0c1d2e3f4a5b';
    expect(rowIdOf(uuid)).toBe(uuid);
    expect(rowIdOf(rowIdOf('mill'))).toBe(rowIdOf('mill'));
    expect(new Set([uuid, uuid.toUpperCase(), 'mill', 'Mill'].map(rowIdOf)).size).toBe(4);
  });
});

describe('given/when/then for a decider', () => {
  const withTen = deciderSpec(Wallet).given(funded(10));

  it('passes on the right outcome', () => {
    expect(withTen.when({ pay: 4 }).thenEvents(paid(4)).balance).toBe(6);
    withTen.when('nothing').thenEvents();
    withTen.when({ pay: 11 }).thenRefused('wallet-empty');
    withTen.when({ pay: 11 }).thenRefused(/too little/);
  });

  it('fails on any other', () => {
    expect(() => withTen.when({ pay: 4 }).thenEvents(paid(5))).toThrow('deep-equal');
    expect(() => withTen.when({ pay: 4 }).thenRefused('wallet-empty')).toThrow('but the command caused');
    expect(() => withTen.when({ pay: 11 }).thenRefused('other')).toThrow('too little');
    expect(() => withTen.when({ fund: 0.5 }).thenEvents(funded(0.5))).toThrow('does not fit');
  });

  it('lifts old events', () => {
    const upcasters = { funded: { 1: ({ euros }: { euros: number }) => ({ amount: euros * 100 }) } };
    const spec = deciderSpec({ ...Wallet, stream: defineStream({ ...WalletStream, upcasters }) });
    const old = (data: object) => spec.given({ type: 'funded', typeVersion: 1, data }).when({ pay: 200 });
    expect(old({ euros: 2 }).thenEvents(paid(200)).balance).toBe(0);
    expect(() => old({ pounds: 2 })).toThrow('does not fit');
  });
});

describe('given/when/then for a projection', () => {
  it('folds streams into rows', () => {
    const spec = projectionSpec(walletNow).given(WalletStream, 'a', funded(5)).when(WalletStream, 'a', paid(2));
    spec.thenRows({ balance: 3, trail: '1 2', holders: null });
    spec.when(WalletStream, 'a', { type: 'closed', data: {} }).thenRows();
    expect(() => spec.thenRows()).toThrow('deep-equal');

    const lastPaidAt = new Date('2031-05-05T00:00:00Z');
    projectionSpec(shopTotals)
      .given(WalletStream, 'a', funded(9), paid(2, 'mill'))
      .when(WalletStream, 'b', { ...paid(3, 'mill'), recordedAt: lastPaidAt })
      .thenRows({ shop: 'mill', total: 5n, lastPaidAt });
  });
});
