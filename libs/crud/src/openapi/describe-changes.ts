import type { SwaggerTransform } from '@fastify/swagger';
import type { View } from '../exposure/view.ts';
import { RELOAD_REASONS } from '../live/stream/event-text.ts';
import { camelCase, pascalCase } from '../model/names.ts';
import type { JsonSchema } from '../values/field-type.ts';
import { Components } from './components.ts';
import type { Group } from './model-extension.ts';
import { closedObject } from './row-schemas.ts';

interface Document {
  components: { schemas: Record<string, JsonSchema> };
  tags?: { name: string; description: string }[];
}

const DESCRIPTION =
  'Server-sent events, which go on until the client or the token ends them. An event without a name is the change of ' +
  'one row. After the event `reload`, load the rows again. The schema is that of the data of one event.';

/** Describes a group's `GET /changes`, and adds the schema of its events to the document. */
export function describeChanges(group: Group, views: readonly View[], route: Parameters<SwaggerTransform>[0]) {
  if (!('openapiObject' in route)) return route;
  const document = route.openapiObject as Document;
  const { schemas } = document.components;
  const changes = views.map((view) => {
    const action = { type: 'string', enum: ['create', 'update', 'delete'] };
    const { row } = new Components(schemas, group, view);
    const properties = { model: { type: 'string', enum: [view.name] }, id: idSchema(view), action, row };
    return closedObject(properties, ['model', 'id', 'action']);
  });
  const reload = { action: { type: 'string', enum: ['reload'] }, reason: { type: 'string', enum: RELOAD_REASONS } };
  const name = `${pascalCase(group.name) || 'Group'}.Change`;
  schemas[name] = { oneOf: [...changes, closedObject(reload, ['action', 'reason'])] };

  const tag = `${group.name} changes`.trim();
  if (!document.tags?.some((known) => known.name === tag)) {
    const description = `Live updates. For the role ${group.roles.join(' or ')}.`;
    document.tags = [...(document.tags ?? []), { name: tag, description }];
  }
  const text = (description: string) => ({ type: 'string', description });
  const inPath = [...route.url.matchAll(/:(\w+)/g)].map(([, part]) => [part!, { type: 'string' }] as const);
  const models = text(`Only these models, with commas: ${views.map((view) => view.name).join(', ')}.`);
  const content = { 'text/event-stream': { schema: { $ref: `#/components/schemas/${name}` } } };
  const schema = {
    operationId: camelCase(pascalCase(`${group.name} changes`)),
    summary: 'Follow changes as they happen',
    description: DESCRIPTION,
    tags: [tag],
    params: { type: 'object', properties: Object.fromEntries(inPath) },
    querystring: { type: 'object', properties: { models } },
    headers: { type: 'object', properties: { 'last-event-id': text('The last id that was received, to go on from.') } },
    response: { 200: { description: 'The stream.', content } },
    'x-leasehold-operation': { group: group.name, operation: 'changes' },
  };
  return { url: route.url, schema };
}

function idSchema({ model: { key } }: View): JsonSchema {
  if (key.length === 1) return key[0]!.type.schema;
  const parts = Object.fromEntries(key.map(({ name, type }) => [name, type.schema]));
  return closedObject(parts, Object.keys(parts));
}
