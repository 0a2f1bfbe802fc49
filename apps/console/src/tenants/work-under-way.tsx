import { Link } from 'wouter';
import { PLATFORM_TENANT, type Tenant } from '../api/control.ts';
import { PACE, useApi } from '../api/use-api.ts';
import { path } from '../routing/url.ts';
import { sagaLink, type SagaDetail } from '../sagas/saga.ts';
import { Notice } from '../ui/states.tsx';

/** Says which services the tenant's saga waits for, and what its users get meanwhile. */
export function WorkUnderWay({ tenant: { wanted }, sagaId }: { tenant: Tenant; sagaId: string }) {
  const { data: saga } = useApi<SagaDetail>(path`/control/ops/sagas/${sagaId}`, { every: PACE.watching });
  const { services = [], suspended } = (saga?.input ?? {}) as { services?: string[]; suspended?: boolean };
  // Each of control's steps fans out over the services, and is named as `change[2]`.
  const awaited = saga?.pending.flatMap(({ step }) => services[Number(/\[(\d+)]$/.exec(step)?.[1])] ?? []) ?? [];
  const isSuspending = saga?.name === 'change-tenant-status' && suspended;
  return (
    <Notice tone={saga?.status === 'stuck' ? 'bad' : 'info'}>
      {saga?.status === 'stuck' ? 'The work on this tenant is stuck.' : 'The services are at work on this tenant.'}{' '}
      {awaited.length > 0 && `It waits for ${[...new Set(awaited)].join(', ')}. `}
      {wanted === 'suspended' && 'Its requests are refused already. '}
      {wanted === 'active' && isSuspending && 'It is resumed once the suspension has reached every service. '}
      <Link href={sagaLink({ service: 'control', tenant: PLATFORM_TENANT, id: sagaId })}>Follow the saga</Link>
    </Notice>
  );
}
