import { compileSchema } from 'leasehold/core';
import Type, { type Static } from 'typebox';
import type { Caller } from '#tenancy-internal';

/** The pin of the tenant's life. The gateway removes every `X-Leasehold-*` header that comes from outside. */
export const LIFE_HEADER = 'x-leasehold-life';

/**
 * Beside a service's token: for whom it calls. The tenant is in here and not in `X-Tenant-Id`, so that a release which
 * would not check the life refuses the call.
 */
export const BEHALF_HEADER = 'x-leasehold-on-behalf';

const Text = Type.String({ pattern: '^[^\\u0000]+$' });
const Behalf = Type.Object({
  tenant: Text,
  subject: Text,
  roles: Type.Array(Text),
  attributes: Type.Optional(Type.Record(Type.String(), Type.Unknown())),
});
const check = compileSchema(Behalf);

/** A header holds only ASCII, and a subject any text. */
export function writeBehalf(behalf: Caller & { tenant: string }): string {
  return Buffer.from(JSON.stringify(behalf)).toString('base64url');
}

/** Undefined for anything that `writeBehalf` does not write. */
export function readBehalf(header: string): Static<typeof Behalf> | undefined {
  try {
    const behalf: unknown = JSON.parse(Buffer.from(header, 'base64url').toString());
    return check.accepts(behalf) ? behalf : undefined;
  } catch {
    return undefined;
  }
}
