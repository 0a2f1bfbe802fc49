import { LeaseholdError, type LeaseholdErrorOptions } from './leasehold-error.ts';

export interface ErrorKind extends Pick<LeaseholdErrorOptions, 'status' | 'transient'> {
  /** One sentence for the reference of error codes. */
  meaning: string;
}

export interface ErrorFactory<Code extends string> {
  (code: Code, message: string, options?: Pick<LeaseholdErrorOptions, 'details' | 'cause'>): LeaseholdError;
  readonly kinds: Readonly<Record<Code, ErrorKind>>;
}

/** Declares a set of error codes in one place, and returns the function that makes their errors. */
export function defineErrors<const Code extends string>(kinds: Record<Code, ErrorKind>): ErrorFactory<Code> {
  const create = (code: Code, message: string, options?: Pick<LeaseholdErrorOptions, 'details' | 'cause'>) =>
    new LeaseholdError(code, message, { ...kinds[code], ...options });
  return Object.assign(create, { kinds });
}
