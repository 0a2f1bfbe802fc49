import type { Contract } from './contract.ts';

const text = (description: string) => ({ type: 'string', description });

export interface AsyncApiInput {
  service: string;
  topicPrefix: string;
  sends: readonly Contract[];
  receives: readonly Contract[];
  title?: string;
  version?: string;
}

/** An AsyncAPI 3.0 document: a channel for each topic, and an operation for each message that is sent or received. */
export function asyncApiOf({
  service,
  topicPrefix,
  sends,
  receives,
  title = service,
  version = '1.0.0',
}: AsyncApiInput): Record<string, unknown> {
  const contracts = [...new Map([...sends, ...receives].map((contract) => [nameOf(contract), contract])).values()];
  contracts.sort((a, b) => nameOf(a).localeCompare(nameOf(b), 'en'));
  const channels = [...Map.groupBy(contracts, ({ topic }) => topic)].map(([topic, carried]): [string, object] => [
    topic,
    {
      address: topicPrefix + topic,
      messages: Object.fromEntries(
        carried.map((contract) => [nameOf(contract), { $ref: `#/components/messages/${nameOf(contract)}` }]),
      ),
    },
  ]);
  const operation =
    (action: string) =>
    (contract: Contract): [string, object] => [
      `${action}.${nameOf(contract)}`,
      {
        action,
        channel: { $ref: `#/channels/${contract.topic}` },
        messages: [{ $ref: `#/channels/${contract.topic}/messages/${nameOf(contract)}` }],
      },
    ];
  const document = {
    asyncapi: '3.0.0',
    info: {
      title,
      version,
      description: "Messages are CloudEvents 1.0 in Kafka's binary mode, delivered at least once.",
    },
    defaultContentType: 'application/json',
    channels: Object.fromEntries(channels),
    operations: Object.fromEntries([...sends.map(operation('send')), ...receives.map(operation('receive'))]),
    components: { messages: Object.fromEntries(contracts.map((contract) => [nameOf(contract), messageOf(contract)])) },
  };
  return JSON.parse(JSON.stringify(document)) as Record<string, unknown>;
}

export function nameOf({ topic, name, version }: Contract): string {
  return `${topic}.${name}.v${version}`;
}

function messageOf(contract: Contract): object {
  const { type, version, description, schema } = contract;
  return {
    name: type,
    title: `${type}, version ${version}`,
    description,
    headers: {
      type: 'object',
      required: [
        'ce_specversion',
        'ce_id',
        'ce_source',
        'ce_type',
        'ce_tenant',
        ...(version > 1 ? ['ce_dataversion'] : []),
      ],
      properties: {
        ce_specversion: { type: 'string', const: '1.0' },
        ce_id: text('Unique for the source, and the same in every delivery.'),
        ce_source: text('The publisher.'),
        ce_type: { type: 'string', const: type },
        ce_dataversion: { type: 'string', const: String(version) },
        ce_tenant: text('The tenant that the message belongs to.'),
        ce_time: { type: 'string', format: 'date-time' },
        ce_correlationid: text('Shared by all messages that follow from one request.'),
        ce_causationid: text('The message that led to this one.'),
        ce_actor: text('Who was acting.'),
        traceparent: text('W3C trace context.'),
      },
    },
    correlationId: { location: '$message.header#/ce_correlationid' },
    payload: schema,
    bindings: {
      kafka: { key: text('<tenant>/<key>. Messages with the same key keep their order.'), bindingVersion: '0.5.0' },
    },
    ...('refusals' in contract &&
      'result' in contract && { 'x-result': contract.result, 'x-refusals': contract.refusals }),
  };
}
