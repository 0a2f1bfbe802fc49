import { defineErrors } from 'leasehold/core';

const outage = { status: 503, transient: true };

export const dataSourceError = defineErrors({
  'datasource-unknown': { meaning: 'No datasource, group or login has this name.' },
  'datasource-name-taken': { status: 409, meaning: 'A datasource or a group already has this name.' },
  'datasource-in-use': { status: 409, meaning: 'A datasource cannot be removed while something else names it.' },
  'datasource-invalid': { status: 400, meaning: 'The configuration of a datasource, a group or the router is wrong.' },
  'datasource-not-allowed': { status: 403, meaning: 'A request named a datasource that is not on the allow-list.' },
  'datasource-unreachable': { ...outage, meaning: 'A connection could not be opened.' },
  'datasource-read-only': { ...outage, meaning: 'A write reached a standby or a read-only server, and had no effect.' },
  'datasource-closed': {
    ...outage,
    meaning: 'The router was closed, or the deadline for draining a datasource passed.',
  },
  'datasource-init-failed': { meaning: "One of a datasource's init scripts failed." },
  'connection-lost': { ...outage, meaning: 'The connection broke. A write that was under way may have committed.' },
  'connection-timed-out': { ...outage, meaning: "No connection came free in time, within the server's budget." },
  'request-abandoned': { status: 499, meaning: 'A read was cancelled, because its client had left.' },
  'value-inexact': { meaning: 'The ORM met a value that it could not read or write without changing it.' },
  'statement-stale': { ...outage, meaning: 'A prepared statement was out of date, and could not be sent again.' },
  'transaction-target-mismatch': { meaning: 'Work inside a transaction reached for another datasource or tenant.' },
  'transaction-options-mismatch': { meaning: 'A nested transaction asked for what the outer one cannot give.' },
  'transaction-ended': { meaning: 'Work outlived its transaction, savepoint or session.' },
  'transaction-aborted': { meaning: 'A failure inside a transaction was caught, so it cannot go on or commit.' },
  'transaction-busy': { meaning: 'Work ran beside an open savepoint, whose rollback would have undone it.' },
  'transaction-given-up': {
    ...outage,
    meaning: 'A transaction that saga handlers shared was rolled back. Let it pass: the handler is called again.',
  },
  'transaction-unmanaged': { meaning: 'A transaction was begun or ended by hand, not by `transaction()`.' },
  'orm-unavailable': { meaning: 'The ORM was used outside a transaction, or none was given for the engine.' },
  'engine-unsupported': { meaning: "The datasource's engine lacks this feature, or its driver is not installed." },
  'sql-text-invalid': { status: 400, meaning: 'A name, a text or a list of values cannot be sent as SQL.' },
});
