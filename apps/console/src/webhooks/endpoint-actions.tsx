import { request } from '../api/request.ts';
import { Action } from '../ui/dialog.tsx';
import { formatCount } from '../ui/format.ts';

/** What support can do about an endpoint that has had trouble. */
export function EndpointActions({ url, token, enabled }: { url: string; token: string; enabled: boolean }) {
  const switchTo = (on: boolean) => async () => {
    await request('PATCH', url, { token, body: { enabled: on } });
    return `The endpoint is switched ${on ? 'on' : 'off'}.`;
  };
  return (
    <>
      <Action
        label="Send a test"
        look="small"
        title="Send a test to this endpoint?"
        confirm="Send test"
        run={() => request('POST', `${url}/test`, { token }).then(() => 'The test is on its way.')}
      >
        <p>The customer’s system gets one event of the type webhook.test.</p>
      </Action>
      <Action
        offered={enabled}
        label="Resend failed"
        look="small"
        title="Send the failed deliveries again?"
        confirm="Send them again"
        run={async () => {
          const { count } = await request<{ count: number }>('POST', `${url}/resend-failed`, { token });
          return `Deliveries on their way again: ${formatCount(count)}.`;
        }}
      >
        <p>Up to 5,000 are sent now, oldest first, each under the id that it had.</p>
      </Action>
      <Action
        offered={!enabled}
        label="Switch on"
        look="small"
        title="Switch this endpoint on?"
        confirm="Switch it on"
        run={switchTo(true)}
      >
        <p>It gets new events again. Those that it has missed stay failed until they are sent again.</p>
      </Action>
      <Action
        offered={enabled}
        label="Switch off"
        look="small"
        title="Switch this endpoint off?"
        confirm="Switch it off"
        destructive
        run={switchTo(false)}
      >
        <p>Pending deliveries and new events are logged as failed, and can be sent once it is on again.</p>
      </Action>
    </>
  );
}
