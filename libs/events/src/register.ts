import type { Tenancy } from 'leasehold/tenancy';
import { personForgotten } from './erasure/people.ts';
import { eventsError } from './errors.ts';
import type { EventStore } from './event-store.ts';
import type { Projection } from './projections/define-projection.ts';
import { followBacklog } from './projections/follow-backlog.ts';
import { createReadModel } from './projections/read-model.ts';
import { need, type Runtime } from './runtime.ts';
import { internalsOf, type AnyStream } from './streams/define-stream.ts';
import { recordMessages } from './streams/record-messages.ts';

export function createRegister(runtime: Runtime, tenancy: Tenancy): EventStore['register'] {
  const streams = new Map<string, AnyStream>();

  function addStream(stream: AnyStream): void {
    const known = streams.get(stream.name);
    if (known === stream) return;
    if (known && known.events !== stream.events) {
      throw eventsError('events-definition-invalid', `Two streams are named "${stream.name}". Rename one.`);
    }
    const { publications, hasPersonalFields } = internalsOf(stream);
    for (const { contract } of publications) need(runtime, 'messaging', 'Publishing events').publishes(contract);
    if (hasPersonalFields) {
      need(runtime, 'keyring', `The personal data in the stream "${stream.name}"`);
      runtime.messaging?.publishes(personForgotten(runtime.service));
    }
    if (!known) recordMessages(runtime, stream);
    streams.set(stream.name, stream);
  }

  function addProjection(projection: Projection): void {
    const { name, entity } = projection;
    for (const { projection: other } of runtime.projections.values()) {
      if (other.name !== name && other.entity !== entity) continue;
      throw eventsError(
        'events-definition-invalid',
        `The projections "${other.name}" and "${name}" share a name or an entity. Give each its own.`,
      );
    }
    const registered = { projection, model: createReadModel(tenancy, projection) };
    projection.from.forEach(addStream);
    if (projection.mode === 'async') {
      followBacklog(runtime);
      runtime.stats.projections[name] = { applied: 0, delaySeconds: 0 };
    }
    runtime.projections.set(name, registered);
    for (const stream of projection.from) {
      runtime.followers.set(stream.name, [...(runtime.followers.get(stream.name) ?? []), registered]);
    }
  }

  return (...definitions) => {
    for (const definition of definitions) {
      if ('entity' in definition) addProjection(definition as Projection);
      else addStream(definition);
    }
  };
}
