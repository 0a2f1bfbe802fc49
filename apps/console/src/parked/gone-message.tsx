import { Link } from 'wouter';
import { PACE, useApi } from '../api/use-api.ts';
import type { ListPage } from '../api/use-pages.ts';
import { path, withQuery } from '../routing/url.ts';
import { Notice } from '../ui/states.tsx';
import { parkedLink, type ParkedMessage } from './parked-message.ts';

const OTHERS = <Link href="/parked">See the others</Link>;

/** What can be said of a message that is not there. `replayed` is the message, if this page has had it tried again. */
export function GoneMessage({ service, replayed }: { service: string; replayed: ParkedMessage | undefined }) {
  if (replayed?.direction === 'outgoing') return <SentAgain service={service} message={replayed} />;
  if (replayed) {
    return (
      <Notice tone="good">
        <strong>This message is no longer parked.</strong> It left after the replay. {OTHERS}
      </Notice>
    );
  }
  return (
    <Notice tone="warn">
      <strong>{service} has no parked message with this id.</strong> Either the link is wrong, or the message has left
      since. {OTHERS}
    </Notice>
  );
}

/** A message that Kafka refuses again comes back under another id. */
function SentAgain({ service, message: { messageId, tenant } }: { service: string; message: ParkedMessage }) {
  const url = withQuery(path`/${service}/ops/parked`, { search: messageId, tenant });
  const { data } = useApi<ListPage<ParkedMessage>>(url, { every: PACE.watching });
  const again = data?.items.find((other) => other.direction === 'outgoing' && other.messageId === messageId);
  if (!again)
    return (
      <Notice tone="info">The message went back to the outbox. If Kafka refuses it again, that shows here.</Notice>
    );
  return (
    <Notice tone="bad">
      <strong>The replay failed.</strong> {again.reason}{' '}
      <Link href={parkedLink({ ...again, service })}>See the message</Link>
    </Notice>
  );
}
