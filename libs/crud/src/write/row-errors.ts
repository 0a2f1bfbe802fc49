import type { LeaseholdError } from 'leasehold/core';
import { crudError } from '../errors.ts';
import { shorten } from '../query/query-text.ts';

const MAX_FAULTS = 20;

export interface FieldFault {
  field: string;
  message: string;
}

/** A row's index in its batch, from 0; undefined outside a batch. */
export type RowNumber = number | undefined;

/** An error about one row. `errors` has the form that `leasehold/http` gives to invalid requests. */
export function rowError(
  code: keyof typeof crudError.kinds,
  message: string,
  { row, faults = [], cause }: { row?: RowNumber; faults?: readonly FieldFault[]; cause?: unknown } = {},
): LeaseholdError {
  const errors = faults.slice(0, MAX_FAULTS).map((fault) => ({ in: 'body', ...fault, field: shorten(fault.field) }));
  const details = { row, field: errors[0]?.field, errors: errors.length > 0 ? errors : undefined };
  return crudError(code, row === undefined ? message : `Row ${row}: ${message}`, { details, cause });
}

export function invalidFields(faults: readonly FieldFault[], row: RowNumber, cause?: unknown): LeaseholdError {
  const sentences = faults.slice(0, MAX_FAULTS).map(({ field, message }) => `${shorten(field)} ${message}`);
  return rowError('row-invalid', sentences.join(' '), { row, faults, cause });
}

/** One answer for a row that is missing, another tenant's, out of scope or deleted. */
export function missingReference(field: string, row: RowNumber, cause?: unknown): LeaseholdError {
  return invalidFields([{ field, message: 'refers to a row that does not exist.' }], row, cause);
}
