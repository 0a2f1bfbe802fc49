import { defineProjection } from 'leasehold/events';
import { p, tenantEntity } from 'leasehold/tenancy';
import { AccountStream } from '../accounts/account-stream.ts';

export const AccountSummary = tenantEntity({
  name: 'AccountSummary',
  properties: {
    name: p.text().nullable(),
    owner: p.text().nullable(),
    balance: p.decimal(),
  },
  indexes: [{ properties: ['owner'] }],
});

export const accountList = defineProjection({
  name: 'account-list',
  entity: AccountSummary,
  from: [AccountStream],
  mode: 'inline',
  evolve(row, event) {
    if (event.type === 'account-opened') return { ...event.data, balance: '0.00' };
    if (event.type === 'name-erased') return row;
    return row && { ...row, balance: event.data.balance };
  },
});
