import { Link } from 'wouter';
import { useServiceNames } from '../api/control.ts';
import { useServicePages, type InService } from '../api/use-service-pages.ts';
import { withQuery } from '../routing/url.ts';
import { useQueryString } from '../routing/use-query-string.ts';
import { ChoiceFilter, TextFilter } from '../ui/filters.tsx';
import { formatSeconds } from '../ui/format.ts';
import { Page } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { PagedTable, type Column } from '../ui/table.tsx';
import { Unanswered } from '../ui/unanswered.tsx';
import { Status, TenantLink, Time } from '../ui/values.tsx';
import { hasEnded, SAGA_STATUSES, sagaLink, type Saga } from './saga.ts';

const COLUMNS: Column<InService<Saga>>[] = [
  { title: 'Saga', cell: (saga) => <Link href={sagaLink(saga)}>{saga.name}</Link> },
  { title: 'Status', cell: ({ status }) => <Status is={status} /> },
  { title: 'Cause', cell: ({ failure }) => failure?.reason },
  { title: 'Tenant', cell: ({ tenant }) => <TenantLink id={tenant} /> },
  { title: 'Service', cell: ({ service }) => service },
  { title: 'Id', cell: ({ id }) => <code className="muted">{id.length > 13 ? `…${id.slice(-12)}` : id}</code> },
  { title: 'Started', cell: ({ startedAt }) => <Time at={startedAt} /> },
  {
    title: 'Took',
    kind: 'number',
    cell: (saga) =>
      hasEnded(saga) ? formatSeconds((Date.parse(saga.updatedAt) - Date.parse(saga.startedAt)) / 1000) : undefined,
  },
];

const newestFirst = (a: Saga, b: Saga) => Date.parse(b.startedAt) - Date.parse(a.startedAt);

export function SagasPage() {
  const [{ service, tenant, status }] = useQueryString();
  const url = withQuery('/ops/sagas', { tenant: tenant?.trim().toLowerCase(), status });
  const sagas = useServicePages(url, service, newestFirst);
  const empty =
    service || tenant || status ? (
      <Empty title="No saga matches">A tenant’s id must be given in full.</Empty>
    ) : (
      <Empty title="No sagas yet">Creating a tenant starts one, and so does placing a booking.</Empty>
    );
  return (
    <Page title="Sagas" lead="Work that spans services, newest first.">
      <div className="card">
        <div className="toolbar">
          <TextFilter name="tenant" label="Tenant id" />
          <ChoiceFilter name="status" label="Status" choices={SAGA_STATUSES} />
          <ChoiceFilter name="service" label="Service" choices={useServiceNames().data} />
        </div>
        <Unanswered services={sagas.unanswered} />
        <PagedTable label="Sagas" from={sagas} columns={COLUMNS} keyOf={sagaLink} empty={empty} />
      </div>
    </Page>
  );
}
