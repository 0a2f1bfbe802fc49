import { useState } from 'react';
import { useLocation } from 'wouter';
import { problemOf, request } from '../api/request.ts';
import { PACE, useApi } from '../api/use-api.ts';
import { usePathPart } from '../routing/console-router.tsx';
import { path } from '../routing/url.ts';
import { Action } from '../ui/dialog.tsx';
import { Page } from '../ui/page.tsx';
import { Loaded } from '../ui/states.tsx';
import { Status } from '../ui/values.tsx';
import { GoneMessage } from './gone-message.tsx';
import { MessageDetails } from './message-details.tsx';
import type { ParkedMessageDetail } from './parked-message.ts';

const PARENT = { href: '/parked', label: 'Parked messages' };

export function ParkedMessagePage() {
  const [service, id] = [usePathPart('service'), usePathPart('id')];
  return <MessagePage key={`${service}/${id}`} service={service} id={id} />;
}

function MessagePage({ service, id }: { service: string; id: string }) {
  const url = path`/${service}/ops/parked/${id}`;
  const reading = useApi<ParkedMessageDetail>(url, {
    every: (latest) => (latest?.state === 'retrying' ? PACE.watching : PACE.live),
  });
  const { data, error } = reading;
  const [replayed, setReplayed] = useState<ParkedMessageDetail>();
  const title = (data ?? replayed)?.type ?? 'Parked message';

  async function replay(): Promise<string> {
    await request('POST', `${url}/replay`);
    // Until it is read again, the page has the failure from before the replay.
    await reading.refetch();
    setReplayed(data);
    return 'The message is being tried again.';
  }

  const isGone = problemOf(error)?.code === 'parked-message-not-found';
  return (
    <Page
      title={title}
      parent={PARENT}
      badge={data && <Status is={error ? 'unknown' : data.state} />}
      actions={<Decisions url={url} state={error ? undefined : data?.state} replay={replay} />}
    >
      {isGone ? (
        <GoneMessage service={service} replayed={replayed} />
      ) : (
        <Loaded from={reading}>
          {(message) => <MessageDetails service={service} message={message} isReplayed={replayed !== undefined} />}
        </Loaded>
      )}
    </Page>
  );
}

interface DecisionsProps {
  url: string;
  /** Undefined while it is not known. */
  state: ParkedMessageDetail['state'] | undefined;
  replay: () => Promise<string>;
}

function Decisions({ url, state, replay }: DecisionsProps) {
  const [, navigate] = useLocation();
  return (
    <>
      <Action
        offered={state !== undefined}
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
        offered={state === 'parked' || state === 'retrying'}
        label="Replay"
        look="primary"
        title="Replay this message?"
        confirm="Replay message"
        run={replay}
      >
        <p>It gets a fresh set of attempts, and takes effect at most once. If it fails again, it comes back here.</p>
      </Action>
    </>
  );
}
