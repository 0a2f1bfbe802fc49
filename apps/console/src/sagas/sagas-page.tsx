import { Link } from 'wouter';
import { useServiceNames } from '../api/control.ts';
import { useServicePages, type InService } from '../api/use-service-pages.ts';
import { withQuery } from '../routing/url.ts';
import { useQueryString } from '../routing/use-query-string.ts';
import { ChoiceFilter, TextFilter } from '../ui/filters.tsx';
import { formatElapsed } from '../ui/format.ts';
import { Page } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { PagedTable, type Column } from '../ui/table.tsx';
import { NONE_SO_FAR, Unanswered } from '../ui/unanswered.tsx';
import { Status, TenantLink, Time } from '../ui/values.tsx';
import { hasEnded, newestFirst, SAGA_STATUSES, sagaLink, type Saga } from './saga.ts';

const COLUMNS: Column<InService<Saga>>[] = [
  { title: 'Saga', cell: (saga) => <Link href={sagaLink(saga)}>{saga.name}</Link> },
  { title: 'Status', cell: ({ status }) => <Status is={status} /> },
  { title: 'Cause', cell: ({ failure }) => failure?.reason },
  { title: 'Tenant', cell: ({ tenant }) => <TenantLink id={tenant} /> },
  { title: 'Service', cell: ({ service }) => service },
  { title: 'Id', kind: 'prose', cell: ({ id }) => <code className="muted">{id}</code> },
  { title: 'Started', cell: ({ startedAt }) => <Time at={startedAt} /> },
  {
    title: 'Took',
    kind: 'number',
    cell: (saga) =>
      hasEnded(saga) ? formatElapsed(Date.parse(saga.updatedAt) - Date.parse(saga.startedAt)) : undefined,
  },
];

export function SagasPage() {
  const [{ service, tenant, status, search }] = useQueryString();
  const url = withQuery('/ops/sagas', { tenant: tenant?.trim().toLowerCase(), status, search: search?.trim() });
  const sagas = useServicePages(url, { only: service, compare: newestFirst });
  const empty =
    service || tenant || status || search ? (
      <Empty title="No saga matches">A tenant’s id must be given in full.</Empty>
    ) : (
      <Empty title="No sagas yet">Creating a tenant starts one, and so does placing a booking.</Empty>
    );
  return (
    <Page title="Sagas" lead="Work that spans services, newest first.">
      <div className="card">
        <div className="toolbar">
          <TextFilter name="search" label="Saga or request id" />
          <TextFilter name="tenant" label="Tenant id" />
          <ChoiceFilter name="status" label="Status" choices={SAGA_STATUSES} />
          <ChoiceFilter name="service" label="Service" choices={useServiceNames().data} />
        </div>
        <Unanswered services={sagas.unanswered} />
        <PagedTable
          label="Sagas"
          from={sagas}
          columns={COLUMNS}
          keyOf={sagaLink}
          empty={sagas.unanswered.length > 0 ? NONE_SO_FAR : empty}
        />
      </div>
    </Page>
  );
}
