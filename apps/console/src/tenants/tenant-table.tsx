import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { ISOLATIONS, TENANT_STATUSES, useDataSources, type Tenant } from '../api/control.ts';
import { usePages } from '../api/use-pages.ts';
import { withQuery } from '../routing/url.ts';
import { useQueryString } from '../routing/use-query-string.ts';
import { ChoiceFilter, TextFilter } from '../ui/filters.tsx';
import { plural } from '../ui/format.ts';
import { Empty } from '../ui/states.tsx';
import { PagedTable, type Column } from '../ui/table.tsx';
import { Time } from '../ui/values.tsx';
import { TenantStatus } from './tenant-status.tsx';

interface Props {
  linkTo: (id: string) => string;
  /** What to say when the platform has no tenant at all. */
  none: ReactNode;
}

export function TenantTable({ linkTo, none }: Props) {
  const [{ search, status, isolation, datasource }] = useQueryString();
  const tenants = usePages<Tenant>(withQuery('/control/tenants', { search, status, isolation, datasource }), {
    isChanging: ({ sagaId }) => sagaId !== null,
  });
  const datasources = useDataSources().data?.map(({ name }) => name);
  const columns: Column<Tenant>[] = [
    { title: 'Tenant', cell: ({ id }) => <Link href={linkTo(id)}>{id}</Link> },
    { title: 'Name', cell: ({ name }) => <span className="clipped">{name}</span> },
    { title: 'Plan', cell: ({ plan }) => plan },
    { title: 'Status', cell: (tenant) => <TenantStatus of={tenant} /> },
    { title: 'Isolation', cell: (tenant) => tenant.isolation },
    { title: 'Datasource', cell: (tenant) => tenant.datasource },
    { title: 'Created', cell: ({ createdAt }) => <Time at={createdAt} /> },
  ];
  const empty =
    (search ?? status ?? isolation ?? datasource) ? (
      <Empty title="No tenant matches">
        The search looks for any part of an id, a name, an external id or a domain.
      </Empty>
    ) : (
      <Empty title="No tenants yet">{none}</Empty>
    );
  return (
    <div className="card">
      <div className="toolbar">
        <TextFilter name="search" label="Search tenants" />
        <ChoiceFilter name="status" label="Status" choices={TENANT_STATUSES} />
        <ChoiceFilter name="isolation" label="Isolation" choices={ISOLATIONS} />
        <ChoiceFilter name="datasource" label="Datasource" choices={datasources} />
        <span className="muted last" role="status">
          {tenants.total !== undefined && plural(tenants.total, 'tenant')}
        </span>
      </div>
      <PagedTable label="Tenants" from={tenants} columns={columns} keyOf={({ id }) => id} empty={empty} />
    </div>
  );
}
