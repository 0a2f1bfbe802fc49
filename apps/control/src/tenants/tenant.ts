import { Instant } from 'leasehold/http';
import Type, { type Static } from 'typebox';
import { Profile } from '../profiles/profile.ts';
import { Nullable } from '../route-conventions.ts';

export const TenantId = Type.String({
  pattern: '^[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?$',
  description: 'Must be 1 to 63 of a-z, 0-9 and inner hyphens.',
});

export const Isolation = Type.Enum(['column', 'schema', 'database']);
export type Isolation = Static<typeof Isolation>;

export const TenantStatus = Type.Enum([
  'provisioning',
  'active',
  'suspended',
  'moving',
  'restoring',
  'deleting',
  'failed',
]);
export type TenantStatus = Static<typeof TenantStatus>;

export const Tenant = Type.Object({
  id: Type.String(),
  life: Type.String({ description: 'Tells the tenant from others that had its id.' }),
  ...Profile.properties,
  isolation: Isolation,
  status: TenantStatus,
  wanted: Type.Enum(['active', 'suspended', 'deleted'], {
    description:
      'What was last asked for. A suspension is in force at once; `status` follows when all services confirm it.',
  }),
  datasource: Type.String(),
  services: Type.Array(Type.String(), { description: 'The services that serve the tenant.' }),
  sagaId: Nullable(Type.String({ description: "The saga under way, among control's." })),
  failure: Nullable(Type.String({ description: 'Why the last operation failed.' })),
  muted: Type.Boolean({ description: 'It is a copy that acts on no outside system yet.' }),
  provisioner: Nullable(Type.String({ description: 'The provisioner that created it, unless an operator did.' })),
  createdAt: Instant,
  updatedAt: Instant,
});

export interface TenantRow extends Static<typeof Tenant> {
  /** How often it has been restored in place. */
  generation: number;
  /** What the services have confirmed. `status` also shows a move or a deletion that was asked for. */
  settled: 'provisioning' | 'active' | 'suspended' | 'failed';
  /** True for a while after a service that was added later failed to provision the tenant. */
  resting: boolean;
  /** A restore has been asked for, and has not ended. */
  restoring: boolean;
  mute: 'muted' | 'unmuting' | null;
}
