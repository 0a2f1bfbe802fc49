import type { Tenant } from '../api/control.ts';
import { Status } from '../ui/values.tsx';

/** `status` is what every service has confirmed. While one has yet to, it says little about the tenant's requests. */
export function TenantStatus({ of: { status, wanted, sagaId } }: { of: Tenant }) {
  if (status !== 'active' && status !== 'suspended') return <Status is={status} />;
  if (wanted && wanted !== status) return <Status is={wanted === 'active' ? 'resuming' : 'suspending'} />;
  return <Status is={sagaId ? 'changing' : status} />;
}
