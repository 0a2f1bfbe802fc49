import { defineProjection } from 'leasehold/events';
import { p, tenantEntity } from 'leasehold/tenancy';
import { AccountStream } from '../accounts/account-stream.ts';

export const StatementLine = tenantEntity({
  name: 'StatementLine',
  properties: {
    accountId: p.uuid(),
    /** Orders an account's lines. */
    position: p.integer(),
    kind: p.enum(['deposit', 'charge', 'refund'] as const),
    amount: p.decimal(),
    balance: p.decimal(),
    bookingId: p.uuid().nullable(),
    recordedAt: p.datetime(3),
  },
  unique: [['accountId', 'position']],
});

const KINDS = { 'money-deposited': 'deposit', 'account-charged': 'charge', 'account-refunded': 'refund' } as const;

export const statement = defineProjection({
  name: 'statement',
  entity: StatementLine,
  from: [AccountStream],
  mode: 'inline',
  rows: 'per-event',
  evolve(_, event) {
    if (event.type === 'account-opened' || event.type === 'name-erased') return undefined;
    const { streamId: accountId, version: position, recordedAt } = event;
    return { accountId, position, kind: KINDS[event.type], bookingId: null, ...event.data, recordedAt };
  },
});
