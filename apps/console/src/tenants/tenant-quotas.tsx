import { Link } from 'wouter';
import type { Tenant } from '../api/control.ts';
import { read } from '../api/read.ts';
import { useEachService } from '../api/use-each-service.ts';
import { path } from '../routing/url.ts';
import { Card } from '../ui/page.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Unanswered } from '../ui/unanswered.tsx';

interface Quota {
  quota: string;
  entity: string;
  used: number;
  limit: number | null;
}

const COLUMNS: Column<Quota & { service: string }>[] = [
  { title: 'Quota', cell: ({ quota }) => <Link href={path`/settings/${quota}`}>{quota}</Link> },
  { title: 'Rows of', cell: ({ service, entity }) => `${entity}, in ${service}` },
  {
    title: 'Used',
    cell: ({ used, limit }) => (
      <span className={limit !== null && used >= limit ? 'fault' : undefined}>{used.toLocaleString()}</span>
    ),
  },
  { title: 'Limit', cell: ({ limit }) => limit?.toLocaleString() ?? <span className="muted">None</span> },
];

export function TenantQuotas({ tenant: { id, services, updatedAt } }: { tenant: Tenant }) {
  // For a tenant with no limit the answer costs a count, so it is read when the tenant changes and not on a timer.
  const { answers = [], unanswered } = useEachService(services, {
    key: ['quotas', id, updatedAt],
    read: (service) => read<{ items: Quota[] }>(path`/${service}/ops/tenants/${id}/quotas`),
  });
  const rows = answers.flatMap(({ service, answer }) => answer.items.map((item) => ({ ...item, service })));
  if (rows.length === 0 && unanswered.length === 0) return null;
  return (
    <Card title="Quotas">
      <Unanswered services={unanswered} />
      {rows.length > 0 && (
        <Table label="Quotas" columns={COLUMNS} rows={rows} keyOf={({ service, quota }) => `${service} ${quota}`} />
      )}
    </Card>
  );
}
