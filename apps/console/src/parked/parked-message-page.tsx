import { Link, useLocation } from 'wouter';
import { problemOf, request } from '../api/request.ts';
import { PACE, useApi } from '../api/use-api.ts';
import { usePathPart } from '../routing/console-router.tsx';
import { path } from '../routing/url.ts';
import { Action } from '../ui/dialog.tsx';
import { plural } from '../ui/format.ts';
import { Card, Facts, Page } from '../ui/page.tsx';
import { Empty, Loaded, Notice } from '../ui/states.tsx';
import { Code, Json, Status, TenantLink, Time } from '../ui/values.tsx';
import { readablePayload, type ParkedMessageDetail } from './parked-message.ts';

const PARENT = { href: '/parked', label: 'Parked messages' };

export function ParkedMessagePage() {
  const [service, id] = [usePathPart('service'), usePathPart('id')];
  const url = path`/${service}/ops/parked/${id}`;
  const reading = useApi<ParkedMessageDetail>(url, {
    every: (latest) => (latest?.state === 'retrying' ? PACE.watching : PACE.calm),
  });
  const { data } = reading;
  const title = data?.type ?? 'Parked message';

  if (problemOf(reading.error)?.code === 'parked-message-not-found') {
    return (
      <Page title={title} parent={PARENT}>
        <Notice tone="good">
          <strong>This message is no longer parked.</strong> It has been handled or discarded.{' '}
          <Link href="/parked">See the others</Link>
        </Notice>
      </Page>
    );
  }
  return (
    <Page
      title={title}
      parent={PARENT}
      badge={data && <Status is={data.state} />}
      actions={data && <Decisions url={url} message={data} />}
    >
      <Loaded from={reading}>{(message) => <Details service={service} message={message} />}</Loaded>
    </Page>
  );
}

function Decisions({ url, message }: { url: string; message: ParkedMessageDetail }) {
  const [, navigate] = useLocation();
  return (
    <>
      <Action
        label="Discard"
        title="Discard this message?"
        confirm="Discard message"
        destructive
        run={async () => {
          await request('DELETE', url);
          navigate('/parked');
          return 'The message is discarded.';
        }}
      >
        <p>It is dropped for good, and its effect never happens. The next message of its key then goes on.</p>
      </Action>
      <Action
        offered={message.state !== 'waiting'}
        label="Replay"
        look="primary"
        title="Replay this message?"
        confirm="Replay message"
        run={async () => {
          await request('POST', `${url}/replay`);
          return 'The message is being tried again.';
        }}
      >
        <p>It gets a fresh set of attempts, and takes effect at most once. If it fails again, it comes back here.</p>
      </Action>
    </>
  );
}

function Details({ service, message }: { service: string; message: ParkedMessageDetail }) {
  const { reason, payload, retryAt, direction } = message;
  return (
    <>
      {reason && (
        <Notice tone={message.state === 'parked' ? 'bad' : 'warn'}>
          <strong>{direction === 'incoming' ? `${service} could not handle it.` : 'Kafka refused it.'}</strong> {reason}
        </Notice>
      )}
      <div className="card">
        <Facts
          of={{
            Tenant: <TenantLink id={message.tenant} />,
            Service: service,
            Subscription: message.subscription,
            Since: <Time at={message.since} />,
            Attempts: message.attempts,
            'Next attempt': retryAt && <Time at={retryAt} />,
            'Waiting behind it': plural(message.waiting, 'message'),
            Topic: <code>{message.topic}</code>,
            Key: <code>{message.key}</code>,
          }}
        />
      </div>
      <div className="columns">
        <Card title="Payload">
          {payload ? <Code label="Payload">{readablePayload(payload)}</Code> : <Empty title="It has no payload" />}
        </Card>
        <Card title="Headers">
          <Json label="Headers" value={message.headers} />
        </Card>
      </div>
    </>
  );
}
