import { useQueries } from '@tanstack/react-query';
import { Link } from 'wouter';
import type { Tenant } from '../api/control.ts';
import { read } from '../api/read.ts';
import { path } from '../routing/url.ts';
import { Empty } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Status, Time } from '../ui/values.tsx';

interface Placement {
  status: string;
  datasource: string;
  database?: string;
  schema: string;
  onboardedAt?: string;
  migrations?: { status: string; pending: string[]; error?: string };
}

interface Row {
  service: string;
  placement: Placement | undefined;
  error: Error | null | undefined;
}

const COLUMNS: Column<Row>[] = [
  { title: 'Service', cell: ({ service }) => <Link href={path`/services/${service}`}>{service}</Link> },
  { title: 'Status', cell: ({ placement }) => placement && <Status is={placement.status} /> },
  { title: 'Datasource', cell: ({ placement }) => placement?.datasource },
  {
    title: 'Database',
    cell: ({ placement }) =>
      placement && (placement.database ? <code>{placement.database}</code> : <span className="muted">shared</span>),
  },
  { title: 'Schema', cell: ({ placement }) => placement && <code>{placement.schema}</code> },
  { title: 'Onboarded', cell: ({ placement }) => placement?.onboardedAt && <Time at={placement.onboardedAt} /> },
  { title: 'Migrations', kind: 'prose', cell: (row) => <Migrations {...row} /> },
];

function Migrations({ placement, error }: Row) {
  if (error) return <span className="fault">{error.message}</span>;
  if (!placement) return <span className="muted">Loading…</span>;
  const { status = 'unknown', pending = [], error: failure } = placement.migrations ?? {};
  return (
    <>
      <Status is={status} /> {failure ?? pending.join(', ')}
    </>
  );
}

/** Each service speaks for itself here, so one that disagrees with control shows. */
export function Placements({ tenant: { id, services, updatedAt } }: { tenant: Tenant }) {
  // The answer costs a dry run of the migrations, so it is read when the tenant changes and not on a timer.
  const answers = useQueries({
    queries: services.map((service) => ({
      queryKey: ['placement', service, id, updatedAt],
      queryFn: () => read<Placement>(path`/${service}/ops/tenants/${id}`),
    })),
  });
  if (services.length === 0) return <Empty title="No service holds this tenant yet" />;
  const rows = services.map((service, index) => ({
    service,
    placement: answers[index]?.error ? undefined : answers[index]?.data,
    error: answers[index]?.error,
  }));
  return <Table label="Placements" columns={COLUMNS} rows={rows} keyOf={({ service }) => service} />;
}
