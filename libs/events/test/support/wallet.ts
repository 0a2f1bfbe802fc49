import { LeaseholdError } from 'leasehold/core';
import { defineDecider, defineProjection, defineStream, personal } from 'leasehold/events';
import { defineEvent } from 'leasehold/messaging';
import { p, tenantEntity } from 'leasehold/tenancy';
import Type from 'typebox';

export const Paid = defineEvent({
  context: 'wallets',
  name: 'paid',
  version: 1,
  schema: Type.Object({ walletId: Type.String(), amount: Type.Integer() }),
});

const Person = Type.Object({ id: Type.String(), name: personal(Type.String(), { of: 'id' }) });

export const WalletStream = defineStream({
  name: 'wallet',
  events: {
    funded: Type.Object({ amount: Type.Integer() }),
    paid: Type.Object({ amount: Type.Integer(), shop: Type.String() }),
    shared: Type.Object({ holders: Type.Array(Person) }),
    closed: Type.Object({}),
  },
}).publish('paid', Paid, ({ streamId, data }) => ({ walletId: streamId, amount: data.amount }));

export const funded = (amount: number) => ({ type: 'funded', data: { amount } }) as const;
export const paid = (amount: number, shop = 'bakery') => ({ type: 'paid', data: { amount, shop } }) as const;
export const shared = (...holders: { id: string; name: string | null }[]) => ({
  type: 'shared' as const,
  data: { holders },
});

type Command = { fund: number } | { pay: number } | 'nothing';

export const Wallet = defineDecider({
  stream: WalletStream,
  initial: () => ({ balance: 0, holders: [] as (string | null)[] }),
  evolve(state, { type, data }) {
    if (type === 'funded') return { ...state, balance: state.balance + data.amount };
    if (type === 'paid') return { ...state, balance: state.balance - data.amount };
    return type === 'shared' ? { ...state, holders: data.holders.map(({ name }) => name) } : state;
  },
  decide(command: Command, { balance }) {
    if (command === 'nothing') return [];
    if ('fund' in command) return funded(command.fund);
    if (command.pay > balance) throw new LeaseholdError('wallet-empty', 'The wallet holds too little.');
    return paid(command.pay);
  },
});

const walletRow = () => ({ balance: p.integer(), trail: p.text(), holders: p.text().nullable() });
export const WalletNow = tenantEntity({ name: 'WalletNow', properties: walletRow() });
export const WalletSoon = tenantEntity({ name: 'WalletSoon', properties: walletRow() });
export const ShopTotal = tenantEntity({
  name: 'ShopTotal',
  properties: { shop: p.text(), total: p.bigint(), lastPaidAt: p.datetime(3) },
});

export const walletNow = defineProjection({
  name: 'wallet-now',
  entity: WalletNow,
  from: [WalletStream],
  mode: 'inline',
  // The trail lists the versions that were applied, so it shows any event that was missed, repeated or out of order.
  evolve(row = { balance: 0, trail: '', holders: null }, event) {
    if (event.type === 'closed') return undefined;
    const { balance } = Wallet.evolve({ balance: row.balance, holders: [] }, event);
    const holders = event.type === 'shared' ? event.data.holders.map(({ name }) => name ?? '?').join() : row.holders;
    return { balance, holders, trail: `${row.trail} ${event.version}`.trim() };
  },
});

export const walletSoon = defineProjection({
  name: 'wallet-soon',
  entity: WalletSoon,
  from: [WalletStream],
  mode: 'async',
  evolve: (row, event, id) => walletNow.evolve(row, event, id),
});

export const shopTotals = defineProjection({
  name: 'shop-totals',
  entity: ShopTotal,
  from: [WalletStream],
  mode: 'inline',
  rows: (event) => (event.type === 'paid' ? event.data.shop : undefined),
  evolve(row, event) {
    if (event.type !== 'paid') return row;
    const lastPaidAt = row && row.lastPaidAt > event.recordedAt ? row.lastPaidAt : event.recordedAt;
    return { shop: event.data.shop, total: (row?.total ?? 0n) + BigInt(event.data.amount), lastPaidAt };
  },
});

export const trailTo = (version: number) => Array.from({ length: version }, (_, index) => index + 1).join(' ');

export const Price = tenantEntity({ name: 'Price', properties: { history: p.json<number[]>() } });
export const Guest = tenantEntity({ name: 'Guest', properties: { party: p.text(), visits: p.integer() } });
