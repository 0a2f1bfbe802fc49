import type { LeaseholdError, SchemaIssue } from 'leasehold/core';
import { httpError } from '../errors.ts';

const MAX_ISSUES = 20;
const MAX_FIELD_LENGTH = 200;

/** The 400 for faults in one part of a request (`body`, `query`, `params` or `headers`). It names each field. */
export function invalidRequest(part: string, issues: readonly SchemaIssue[]): LeaseholdError {
  const place = part === 'querystring' ? 'query' : part;
  const errors = issues.slice(0, MAX_ISSUES).map(({ path, message }) => ({
    in: place,
    field: path.join('.').slice(0, MAX_FIELD_LENGTH).toWellFormed(),
    message,
  }));
  const detail = errors.map(({ field, message }) => `${field || `The ${place}`} ${message}`).join(' ');
  return httpError('request-invalid', detail || `The ${place} is not valid.`, { details: { errors } });
}
