import { messageOf } from 'leasehold/core';
import type { Target } from '../database/target.ts';
import { dataSourceError } from '../errors.ts';

export function targetMismatch(open: Target, wanted: Target): Error {
  const differing = (['datasource', 'database', 'login'] as const).find((key) => open[key] !== wanted[key]);
  const difference = differing
    ? `is on the ${differing} "${open[differing] ?? 'default'}", but work inside it asked for "${wanted[differing] ?? 'default'}"`
    : 'belongs to another tenant, router or set of settings than the work inside it';
  return dataSourceError(
    'transaction-target-mismatch',
    `The open transaction ${difference}. A transaction touches one database: send a message through the outbox, ` +
      "use a saga, or commit separately with { propagation: 'independent' }.",
  );
}

export function ended(what: string): Error {
  return dataSourceError(
    'transaction-ended',
    `This work outlived its ${what}. Await it there, or start it with afterCommit or outsideTransaction.`,
  );
}

export function aborted(cause: unknown): Error {
  return dataSourceError(
    'transaction-aborted',
    `The transaction cannot go on after a failure inside it (${messageOf(cause)}). ` +
      "To carry on after a failure, wrap the part that may fail in { propagation: 'savepoint' }.",
    { cause },
  );
}

export function unmanaged(): Error {
  return dataSourceError(
    'transaction-unmanaged',
    'A transaction was begun or ended by hand. Leave BEGIN, COMMIT and ROLLBACK to db.transaction().',
  );
}
