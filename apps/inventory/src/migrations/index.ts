// Written by `leasehold migration create`.
import { Migration0001Initial } from './0001-initial.ts';
import { Migration0002HeldChanges } from './0002-held-changes.ts';
import { Migration0003ItemQuota } from './0003-item-quota.ts';
import { Migration0004Suppliers } from './0004-suppliers.ts';
import { Migration0005ItemRules } from './0005-item-rules.ts';
import { Migration0006Search } from './0006-search.ts';
import { Migration0007ItemHistory } from './0007-item-history.ts';

export const migrations = [
  Migration0001Initial,
  Migration0002HeldChanges,
  Migration0003ItemQuota,
  Migration0004Suppliers,
  Migration0005ItemRules,
  Migration0006Search,
  Migration0007ItemHistory,
];
