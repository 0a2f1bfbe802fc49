import type { InService } from '../api/use-service-pages.ts';
import type { Model } from '../data/model.ts';
import { modelLink, streamsLink } from '../data/visit.ts';
import { parkedLink, type ParkedMessage } from '../parked/parked-message.ts';
import { path, withQuery } from '../routing/url.ts';
import { sagaLink, type Saga } from '../sagas/saga.ts';

/** One thing that a search has found. */
export interface Find {
  kind: 'Row' | 'Stream' | 'Saga' | 'Message';
  name: string;
  id: string;
  tenant: string;
  service: string;
  status?: string;
  /** Absent for what has no page. */
  href?: string;
}

/** An item of a service's `/ops/whereabouts`. */
export interface Whereabouts {
  kind: 'row' | 'stream' | keyof typeof MESSAGE_STATES;
  tenant: string;
  name: string;
  key: string[];
}

/** The inbox does not tell a message that was handled from one that an operator discarded. */
const MESSAGE_STATES = {
  'settled-message': 'handled or discarded',
  'delayed-message': 'delayed',
  'unsent-message': 'in the outbox',
};

/** A row is opened in the group that is likeliest to show all of it. */
export function fromWhereabouts(service: string, { kind, tenant, name, key }: Whereabouts, models: Model[] = []): Find {
  const found = { name, id: key.join('/'), tenant, service };
  if (kind === 'stream')
    return { ...found, kind: 'Stream', href: streamsLink(tenant, service) + path`/${name}/${found.id}` };
  if (kind !== 'row') return { ...found, kind: 'Message', status: MESSAGE_STATES[kind] };
  const [model] = models
    .filter((model) => model.service === service && model.entity === name)
    .sort((a, b) => b.verbs.length - a.verbs.length || b.fields.length - a.fields.length);
  const href = model && withQuery(modelLink(tenant, model), { row: key.map(encodeURIComponent).join('/') });
  return { ...found, kind: 'Row', name: model?.label ?? name, href };
}

/** A saga, as a find. */
export const fromSaga = (saga: InService<Saga>): Find => ({ ...saga, kind: 'Saga', href: sagaLink(saga) });

/** A message that is parked, retrying or waiting, as a find. */
export function fromMessage(message: InService<ParkedMessage>): Find {
  const { type, topic, messageId, tenant, service, state } = message;
  return {
    kind: 'Message',
    name: type ?? topic,
    id: messageId,
    tenant,
    service,
    status: state,
    href: parkedLink(message),
  };
}
