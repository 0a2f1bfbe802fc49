import { Link } from 'wouter';
import { request } from '../api/request.ts';
import { PACE, useApi } from '../api/use-api.ts';
import type { Visit } from '../data/visit.ts';
import { usePathPart } from '../routing/console-router.tsx';
import { path } from '../routing/url.ts';
import { Action } from '../ui/dialog.tsx';
import { Card, Facts } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Json, Status, Time } from '../ui/values.tsx';
import { webhooksLink, type Attempt, type Delivery } from './webhook.ts';

const COLUMNS: Column<Attempt>[] = [
  { title: 'Made', cell: ({ at }) => <Time at={at} /> },
  { title: 'Answer', kind: 'number', cell: ({ status }) => status },
  { title: 'Took', kind: 'number', cell: ({ durationMs }) => `${durationMs} ms` },
  { title: 'Error', kind: 'prose', cell: ({ error }) => error },
];

/** One delivery, with its attempts and its body. */
export function DeliveryView({ visit: { tenant, token } }: { visit: Visit }) {
  const [service, endpoint, id] = [usePathPart('service'), usePathPart('endpoint'), usePathPart('delivery')];
  const url = path`/${service}/webhooks/${endpoint}/deliveries/${id}`;
  const delivery = useApi<Delivery & { payload: unknown }>(url, {
    token,
    every: (latest) => (latest?.status === 'pending' ? PACE.watching : PACE.calm),
  });
  const actions = (
    <>
      <Link href={webhooksLink(tenant, service) + path`/${endpoint}`}>All deliveries</Link>
      <Action
        label="Send again"
        look="small"
        title="Send this delivery again?"
        confirm="Send it again"
        run={() => request('POST', `${url}/resend`, { token }).then(() => 'The delivery is on its way.')}
      >
        <p>It keeps its id, so a receiver that has had it can tell.</p>
      </Action>
    </>
  );
  return (
    <Loaded from={delivery}>
      {({ type, status, timestamp, nextAttemptAt, error, attempts, payload }) => (
        <div className="stack">
          <Card title={type} note={<Status is={status} />} actions={actions}>
            <Facts
              of={{
                Id: id,
                Happened: <Time at={timestamp} />,
                'Next attempt': nextAttemptAt && <Time at={nextAttemptAt} />,
                Error: error,
              }}
            />
          </Card>
          <Card title="Attempts">
            {attempts.length === 0 ? (
              <Empty title="None has been made" />
            ) : (
              <Table label="Attempts" columns={COLUMNS} rows={attempts} keyOf={({ at }) => at} />
            )}
          </Card>
          <Card title="Body">
            <Json label="Body" value={payload} />
          </Card>
        </div>
      )}
    </Loaded>
  );
}
