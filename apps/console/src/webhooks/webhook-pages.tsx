import { Route, Switch } from 'wouter';
import type { Visit } from '../data/visit.ts';
import { DeliveryView } from './delivery-view.tsx';
import { EndpointList } from './endpoint-list.tsx';
import { EndpointView } from './endpoint-view.tsx';

/** A tenant's webhooks. They hold its data, so they are read with the token of an audited visit. */
export function WebhookPages({ visit }: { visit: Visit }) {
  return (
    <Switch>
      <Route path="/data/:tenant/webhooks/:service/:endpoint/:delivery">
        <DeliveryView visit={visit} />
      </Route>
      <Route path="/data/:tenant/webhooks/:service/:endpoint">
        <EndpointView visit={visit} />
      </Route>
      <Route path="/data/:tenant/webhooks/:service">
        <EndpointList visit={visit} />
      </Route>
    </Switch>
  );
}
