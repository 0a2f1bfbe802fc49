import { Link } from 'wouter';
import { sagaLink } from '../sagas/saga.ts';
import { IdLink } from '../search/search-link.tsx';
import { plural } from '../ui/format.ts';
import { Card, Facts } from '../ui/page.tsx';
import { Empty, Notice } from '../ui/states.tsx';
import { Code, Json, TenantLink, Time } from '../ui/values.tsx';
import { parkedLink, readablePayload, sagaOf, type ParkedMessageDetail } from './parked-message.ts';

interface Props {
  service: string;
  message: ParkedMessageDetail;
  /** This page has had it tried again. */
  isReplayed: boolean;
}

/** Why a message is held, what it belongs to, and what it holds. */
export function MessageDetails(props: Props) {
  const { service, message } = props;
  const { tenant, payload, retryAt, headers } = message;
  const saga = sagaOf(message);
  return (
    <>
      <Cause {...props} />
      <div className="card">
        <Facts
          of={{
            Tenant: <TenantLink id={tenant} />,
            Service: service,
            Subscription: message.subscription,
            Since: <Time at={message.since} />,
            Attempts: message.attempts,
            'Next attempt': retryAt && <Time at={retryAt} />,
            'Waiting behind it': plural(message.waiting, 'message'),
            Topic: <code>{message.topic}</code>,
            Id: <IdLink id={message.messageId} tenant={tenant} />,
            Key: message.key ? <IdLink id={message.key} tenant={tenant} /> : undefined,
            Request: headers.ce_correlationid && <IdLink id={headers.ce_correlationid} tenant={tenant} />,
            Saga: saga && <Link href={sagaLink(saga)}>{saga.id}</Link>,
          }}
        />
      </div>
      <div className="columns">
        <Card title="Payload">
          {payload ? <Code label="Payload">{readablePayload(payload)}</Code> : <Empty title="It has no payload" />}
        </Card>
        <Card title="Headers">
          <Json label="Headers" value={headers} />
        </Card>
      </div>
    </>
  );
}

function Cause({ service, message: { state, reason, attempts, direction, blockedBy }, isReplayed }: Props) {
  if (blockedBy) {
    return (
      <Notice tone="info">
        <strong>It waits behind an earlier message of its key.</strong>{' '}
        <Link href={parkedLink({ service, id: blockedBy })}>See the message that blocks it</Link>
      </Notice>
    );
  }
  if (isReplayed && state === 'retrying' && attempts === 0)
    return <Notice tone="info">It is being tried again.</Notice>;
  if (!reason) return null;
  const outcome =
    state === 'parked' ? 'The replay failed, and the message is parked again.' : 'The replay has failed so far.';
  const origin = direction === 'incoming' ? `${service} could not handle it.` : 'Kafka refused it.';
  return (
    <Notice tone={state === 'parked' ? 'bad' : 'warn'}>
      <strong>{isReplayed ? outcome : origin}</strong> {reason}
    </Notice>
  );
}
