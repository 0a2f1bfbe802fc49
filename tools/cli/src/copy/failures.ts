import { LeaseholdError, messageOf } from 'leasehold/core';
import { cliError } from '../errors.ts';

/** The error for options that do not fit the tables. */
export const invalid = (message: string): Error => cliError('copy-invalid', message);

/** Turns a database's own error into one that says what was being done. A server may quote a value, escapes and all. */
export function failed(cause: unknown, doing: string, advice = ''): Error {
  if (cause instanceof LeaseholdError || !(cause instanceof Error && 'code' in cause)) return cause as Error;
  const { detail, hint } = cause as { detail?: string; hint?: string };
  const reason = [messageOf(cause), detail?.startsWith('Failing row') ? '' : detail, hint].filter(Boolean).join('. ');
  const text = reason
    .slice(0, 1000)
    .replace(/\p{Cc}/gu, ' ')
    .replace(/\.$/, '');
  return cliError('copy-failed', `${doing} failed: ${text}. ${advice}`.trimEnd(), { cause });
}

/** A handler for `catch`, which throws what `failed` makes. */
export const failing =
  (doing: string, advice?: string) =>
  (cause: unknown): never => {
    throw failed(cause, doing, advice);
  };
