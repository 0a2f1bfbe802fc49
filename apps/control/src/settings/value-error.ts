import { describeIssues, type SchemaIssue } from 'leasehold/core';
import { controlError } from '../errors.ts';

/** A refusal of a setting's value, with each part at fault in `errors`, as an invalid request has them. */
export function valueError(
  code: 'setting-value-invalid' | 'setting-locks-out',
  lead: string,
  issues: readonly SchemaIssue[],
): Error {
  const inBody = issues.map(({ path, message }) => ({ path: ['value', ...path], message }));
  const errors = inBody.map(({ path, message }) => ({ in: 'body', field: path.join('.'), message }));
  return controlError(code, `${lead}: ${describeIssues(inBody)}`, { details: { field: errors[0]?.field, errors } });
}
