import { useLocation } from 'wouter';
import type { Tenant } from '../api/control.ts';
import { request } from '../api/request.ts';
import { path } from '../routing/url.ts';
import { Action } from '../ui/dialog.tsx';
import { MoveAction } from './move-action.tsx';

/** What control would accept for the tenant. Nothing is offered unless the tenant as shown `isCurrent`. */
export function TenantActions({ tenant, isCurrent }: { tenant: Tenant; isCurrent: boolean }) {
  const { id, status, wanted = status } = tenant;
  const isServed = isCurrent && ['active', 'suspended', 'moving'].includes(status);
  const [, navigate] = useLocation();
  const post = (wish: string, done: string) => request('POST', path`/control/tenants/${id}/${wish}`).then(() => done);
  return (
    <>
      <MoveAction tenant={tenant} offered={isCurrent} />
      <Action
        offered={isServed && wanted === 'active'}
        label="Suspend"
        title={`Suspend ${id}?`}
        confirm="Suspend tenant"
        destructive
        run={() => post('suspend', `Suspending ${id}.`)}
      >
        <p>Every request of its users is refused until you resume it. Its data stays, and work under way goes on.</p>
      </Action>
      <Action
        offered={isServed && wanted === 'suspended'}
        label="Resume"
        look="primary"
        title={`Resume ${id}?`}
        confirm="Resume tenant"
        run={() => post('resume', `Resuming ${id}.`)}
      >
        <p>Its users’ requests are served again.</p>
      </Action>
      <Action
        offered={isCurrent && status !== 'deleting'}
        label="Delete"
        title={`Delete ${id}?`}
        confirm="Delete tenant"
        destructive
        typed={id}
        run={async () => {
          await request('DELETE', path`/control/tenants/${id}`);
          navigate('/tenants');
          return `Deleting ${id}.`;
        }}
      >
        <p>All its rows, events and messages are erased in every service. This cannot be undone.</p>
      </Action>
    </>
  );
}
