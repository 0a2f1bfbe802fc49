import { Link } from 'wouter';
import type { Tenant } from '../api/control.ts';
import { PACE, useApi } from '../api/use-api.ts';
import { AuditTable } from '../audit/audit-table.tsx';
import { usePathPart } from '../routing/console-router.tsx';
import { path, withQuery } from '../routing/url.ts';
import { humanize } from '../ui/format.ts';
import { Card, Facts, Page } from '../ui/page.tsx';
import { Empty, Loaded, Notice } from '../ui/states.tsx';
import { Status, Time } from '../ui/values.tsx';
import { TenantUsage } from '../usage/tenant-usage.tsx';
import { MoveProgress } from './move-progress.tsx';
import { Placements } from './placements.tsx';
import { ProfileCard } from './profile-card.tsx';
import { TenantActions } from './tenant-actions.tsx';
import { TenantQuotas } from './tenant-quotas.tsx';
import { TenantStatus } from './tenant-status.tsx';
import { WorkUnderWay } from './work-under-way.tsx';

export function TenantPage() {
  const id = usePathPart('tenant');
  const reading = useApi<Tenant>(path`/control/tenants/${id}`, {
    every: (latest) => (latest?.sagaId || latest?.status === 'moving' ? PACE.watching : PACE.live),
  });
  const { data, error } = reading;
  return (
    <Page
      title={id}
      parent={{ href: '/tenants', label: 'Tenants' }}
      badge={data && (error ? <Status is="unknown" /> : <TenantStatus of={data} />)}
      actions={data && <TenantActions tenant={data} isCurrent={!error} />}
    >
      <Loaded from={reading}>
        {(tenant) => (
          <>
            {tenant.failure && <Notice tone="bad">{tenant.failure}</Notice>}
            {tenant.sagaId && <WorkUnderWay tenant={tenant} sagaId={tenant.sagaId} />}
            <div className="card">
              <Facts
                of={{
                  Isolation: humanize(tenant.isolation),
                  Datasource: tenant.datasource,
                  Created: <Time at={tenant.createdAt} />,
                  Changed: <Time at={tenant.updatedAt} />,
                  'Look inside': <Inside tenant={id} />,
                }}
              />
            </div>
            <ProfileCard tenant={tenant} isCurrent={!error} />
            <MoveProgress tenant={tenant} />
            <TenantQuotas tenant={tenant} />
            <TenantUsage tenant={id} />
            <Card title="Placement in each service">
              <Placements tenant={tenant} />
            </Card>
            <Card title="Activity">
              <AuditTable filter={{ tenant: id }} empty={<Empty title="No entries" />} />
            </Card>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Inside({ tenant }: { tenant: string }) {
  return (
    <span className="row links">
      <Link href={path`/data/${tenant}`}>Data</Link>
      <Link href={path`/tenants/${tenant}/access`}>Members and keys</Link>
      <Link href={withQuery('/sagas', { tenant })}>Sagas</Link>
      <Link href={withQuery('/parked', { tenant })}>Parked messages</Link>
    </span>
  );
}
