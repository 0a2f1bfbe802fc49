import { createHash } from 'node:crypto';
import { toMilliseconds } from 'leasehold/core';
import { invalidRequest } from 'leasehold/http';
import { defineSetting } from 'leasehold/service';
import Type, { type Static } from 'typebox';
import { controlError } from '../errors.ts';

export const ADMIN = 'admin';
/** They travel in a header with every request, and those of all members in one request that restores a backup. */
const MAX_ATTRIBUTES_BYTES = 2048;

export const Subject = Type.String({ minLength: 1, maxLength: 255 });
export const Roles = Type.Array(Type.String({ minLength: 1, maxLength: 63 }), { maxItems: 50 });
export const Attributes = Type.Record(Type.String(), Type.Unknown(), {
  description: 'What row rules read, such as {"locations": ["…"]}.',
});
export const Email = Type.String({
  pattern: '^\\s*[^\\s@]+@[^\\s@]+\\s*$',
  maxLength: 320,
  description: 'Must be an email address.',
});
export const Reason = Type.Optional(Type.String({ maxLength: 500, description: 'Why, for the audit log.' }));
export const ExpiresIn = (usual: string) =>
  Type.Optional(Type.String({ description: `Such as 15m or 30d. The default is ${usual}.` }));

/** What a member, an invitation or a key is given. */
export const Grant = Type.Object({ roles: Roles, attributes: Type.Optional(Attributes) });
export type Grant = Static<typeof Grant>;

export const grantableRoles = defineSetting({
  name: 'members.roles',
  description: "The roles that a tenant's admin may give to members and API keys.",
  schema: Roles,
  default: [ADMIN, 'member', 'client', 'branch'],
});

export function tidyGrant({ roles, attributes = {} }: Grant, maxBytes = MAX_ATTRIBUTES_BYTES): Required<Grant> {
  if (Buffer.byteLength(JSON.stringify(attributes)) <= maxBytes) return { roles: [...new Set(roles)], attributes };
  const message = `must be at most ${maxBytes} bytes of JSON. Keep longer lists in a membership table.`;
  throw invalidRequest('body', [{ path: ['attributes'], message }]);
}

/** The audit log can never be edited, so of the attributes, which may be about people, it gets only the keys. */
export const forAudit = ({ roles, attributes }: Required<Grant>) => ({ roles, attributes: Object.keys(attributes) });

export const LONGEST_LIFETIME = '366d';

export function lifetimeOf(expiresIn: string, longest = LONGEST_LIFETIME): number {
  const lifetime = toMilliseconds(expiresIn);
  if (lifetime >= 1000 && lifetime <= toMilliseconds(longest)) return lifetime;
  throw controlError('token-lifetime-invalid', `Give expiresIn a value from 1s to ${longest}.`);
}

/** What is hashed is random and long, so no slow hash is needed. */
export const hashOf = (secret: string) => createHash('sha256').update(secret).digest();
