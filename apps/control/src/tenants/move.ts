import { Instant } from 'leasehold/http';
import Type, { type Static } from 'typebox';
import { Nullable } from '../route-conventions.ts';
import { Isolation } from './tenant.ts';

const Place = Type.Object({ isolation: Isolation, datasource: Type.String() });
export type Place = Static<typeof Place>;

const ServiceProgress = Type.Object({
  name: Type.String(),
  phase: Type.String({
    description: 'waiting, preparing, copying, catching-up, verifying, ready, switching, done, cancelled or failed.',
  }),
  rowsCopied: Type.Integer(),
  rowsTotal: Type.Integer(),
  pauseMs: Nullable(Type.Integer({ description: "For how long the switch held the tenant's requests." })),
  error: Nullable(Type.String()),
});
export type ServiceProgress = Static<typeof ServiceProgress>;

export const Move = Type.Object({
  id: Type.String(),
  state: Type.Enum(['copying', 'switching', 'cancelling', 'done', 'cancelled', 'failed']),
  from: Place,
  to: Place,
  failure: Nullable(Type.String()),
  startedAt: Instant,
  endedAt: Nullable(Instant),
  services: Type.Array(ServiceProgress),
});

export interface MoveRow extends Static<typeof Move> {
  /** The last of the states whose command the services have been sent. */
  sent: 'copying' | 'switching' | 'cancelling' | null;
  graceMs: number | null;
}
