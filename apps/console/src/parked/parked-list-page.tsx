import { Link } from 'wouter';
import { useServiceNames } from '../api/control.ts';
import { useServicePages, type InService } from '../api/use-service-pages.ts';
import { withQuery } from '../routing/url.ts';
import { useQueryString } from '../routing/use-query-string.ts';
import { ChoiceFilter, TextFilter } from '../ui/filters.tsx';
import { Page } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { PagedTable, type Column } from '../ui/table.tsx';
import { NONE_SO_FAR, Unanswered } from '../ui/unanswered.tsx';
import { TenantLink, Time } from '../ui/values.tsx';
import { oldestFirst, parkedLink, type ParkedMessage } from './parked-message.ts';

const COLUMNS: Column<InService<ParkedMessage>>[] = [
  { title: 'Message', cell: (message) => <Link href={parkedLink(message)}>{message.type ?? message.topic}</Link> },
  { title: 'Reason', cell: ({ reason }) => reason && <span className="clipped">{reason}</span> },
  { title: 'Tenant', cell: ({ tenant }) => <TenantLink id={tenant} /> },
  { title: 'Service', cell: ({ service }) => service },
  { title: 'Attempts', kind: 'number', cell: ({ attempts }) => attempts },
  { title: 'Since', cell: ({ since }) => <Time at={since} /> },
];

export function ParkedListPage() {
  const [{ service, tenant, state }] = useQueryString();
  const url = withQuery('/ops/parked', { tenant: tenant?.trim().toLowerCase(), state });
  const messages = useServicePages(url, { only: service, compare: oldestFirst });
  const isWhole = !service && !tenant;
  const empty = (
    <Empty title={isWhole ? `No message is ${state ?? 'parked'}` : 'No message matches'}>
      A message that keeps failing is set aside here. It holds back only the later messages of its own key.
    </Empty>
  );
  return (
    <Page title="Parked messages" lead="Messages that could not be handled, oldest first.">
      <div className="card">
        <div className="toolbar">
          <TextFilter name="tenant" label="Tenant id" />
          <ChoiceFilter name="state" label="State" otherwise="parked" choices={['retrying', 'waiting']} />
          <ChoiceFilter name="service" label="Service" choices={useServiceNames().data} />
        </div>
        <Unanswered services={messages.unanswered} />
        <PagedTable
          label="Messages"
          from={messages}
          columns={COLUMNS}
          keyOf={parkedLink}
          empty={messages.unanswered.length > 0 ? NONE_SO_FAR : empty}
        />
      </div>
    </Page>
  );
}
