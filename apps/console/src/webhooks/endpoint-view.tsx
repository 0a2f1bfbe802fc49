import { Link } from 'wouter';
import { PACE, useApi } from '../api/use-api.ts';
import { usePages } from '../api/use-pages.ts';
import type { Visit } from '../data/visit.ts';
import { usePathPart } from '../routing/console-router.tsx';
import { path, withQuery } from '../routing/url.ts';
import { useQueryString } from '../routing/use-query-string.ts';
import { ChoiceFilter } from '../ui/filters.tsx';
import { Card, Facts } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { PagedTable, type Column } from '../ui/table.tsx';
import { Status, Time } from '../ui/values.tsx';
import { EndpointActions } from './endpoint-actions.tsx';
import { statusOf, webhooksLink, type Delivery, type Endpoint } from './webhook.ts';

/** One endpoint, and the log of its deliveries. */
export function EndpointView({ visit: { tenant, token } }: { visit: Visit }) {
  const [service, id] = [usePathPart('service'), usePathPart('endpoint')];
  const [{ status }] = useQueryString();
  const url = path`/${service}/webhooks/${id}`;
  const endpoint = useApi<Endpoint>(url, { token, every: PACE.live });
  const deliveries = usePages<Delivery>(withQuery(`${url}/deliveries`, { status }), { token, every: PACE.live });
  const linkTo = (delivery: Delivery) => webhooksLink(tenant, service) + path`/${id}/${delivery.id}`;
  const columns: Column<Delivery>[] = [
    { title: 'Event', cell: (delivery) => <Link href={linkTo(delivery)}>{delivery.type}</Link> },
    { title: 'Happened', cell: ({ timestamp }) => <Time at={timestamp} /> },
    { title: 'Status', cell: (delivery) => <Status is={delivery.status} /> },
    { title: 'Attempts', kind: 'number', cell: ({ attempts }) => attempts.length },
    { title: 'Next attempt', cell: ({ nextAttemptAt }) => nextAttemptAt && <Time at={nextAttemptAt} /> },
    { title: 'Error', kind: 'prose', cell: ({ error }) => error },
  ];
  const { data } = endpoint;
  return (
    <div className="stack">
      <Card
        title="Endpoint"
        note={data && <Status is={statusOf(data)} />}
        actions={data && <EndpointActions url={url} token={token} enabled={data.enabled} />}
      >
        <Loaded from={endpoint}>
          {(shown) => (
            <Facts
              of={{
                URL: shown.url,
                Description: shown.description || null,
                Events: shown.types.join(', '),
                'Switched off because': shown.disabledReason,
                'Failing since': shown.failingSince && <Time at={shown.failingSince} />,
                'Last error': shown.lastError,
              }}
            />
          )}
        </Loaded>
      </Card>
      <Card title="Deliveries">
        <div className="toolbar">
          <ChoiceFilter name="status" label="Status" choices={['pending', 'delivered', 'failed']} />
        </div>
        <PagedTable
          label="Deliveries"
          from={deliveries}
          columns={columns}
          keyOf={(delivery) => delivery.id}
          empty={<Empty title={status ? 'No delivery has this status' : 'No deliveries'} />}
        />
      </Card>
    </div>
  );
}
