import { Link } from 'wouter';
import { useApi } from '../api/use-api.ts';
import type { Visit } from '../data/visit.ts';
import { usePathPart } from '../routing/console-router.tsx';
import { path } from '../routing/url.ts';
import { Card } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Status } from '../ui/values.tsx';
import { statusOf, webhooksLink, type Endpoint } from './webhook.ts';

/** The endpoints that a tenant has in one service. */
export function EndpointList({ visit: { tenant, token } }: { visit: Visit }) {
  const service = usePathPart('service');
  const endpoints = useApi<{ items: Endpoint[] }>(path`/${service}/webhooks`, { token });
  const columns: Column<Endpoint>[] = [
    {
      title: 'URL',
      kind: 'prose',
      cell: ({ id, url }) => <Link href={webhooksLink(tenant, service) + path`/${id}`}>{url}</Link>,
    },
    { title: 'Status', cell: (endpoint) => <Status is={statusOf(endpoint)} /> },
    { title: 'Events', kind: 'prose', cell: ({ types }) => types.join(', ') },
    { title: 'Trouble', kind: 'prose', cell: ({ disabledReason, lastError }) => disabledReason ?? lastError },
  ];
  return (
    <Card title={`Webhooks in ${service}`}>
      <Loaded from={endpoints}>
        {({ items }) =>
          items.length === 0 ? (
            <Empty title="No endpoints">This tenant has registered none in {service}.</Empty>
          ) : (
            <Table label="Endpoints" columns={columns} rows={items} keyOf={({ id }) => id} />
          )
        }
      </Loaded>
    </Card>
  );
}
