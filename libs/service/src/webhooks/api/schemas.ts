import { Instant } from 'leasehold/http';
import Type, { type Static, type TProperties, type TSchema } from 'typebox';
import { MAX_URL_LENGTH } from '../guard/check-url.ts';

const OrNull = <Schema extends TSchema>(schema: Schema, description: string) =>
  Type.Union([schema, Type.Null()], { description });

/** An object of a request, which may have no other fields. */
export const Closed = <Properties extends TProperties>(properties: Properties) =>
  Type.Object(properties, { additionalProperties: false });

/** The fields that a tenant chooses. The example of `types` is one that the service offers. */
export const endpointFields = (example: string) => ({
  url: Type.String({ maxLength: MAX_URL_LENGTH, examples: ['https://your-system.invalid/webhooks'] }),
  types: Type.Array(Type.String({ maxLength: 250 }), { minItems: 1, maxItems: 1000, examples: [[example]] }),
  description: Type.Optional(Type.String({ maxLength: 500, pattern: '^[^\\u0000]*$' })),
});

/** An endpoint as the tenant sees it, which is without its secret. */
export const Endpoint = Type.Object({
  id: Type.String(),
  url: Type.String(),
  types: Type.Array(Type.String()),
  description: Type.String(),
  enabled: Type.Boolean(),
  createdAt: Instant,
  disabledAt: OrNull(Instant, 'When it was switched off.'),
  disabledReason: OrNull(Type.String(), 'Why it was switched off.'),
  failingSince: OrNull(Instant, 'Every attempt since then has failed.'),
  lastError: OrNull(Type.String(), 'Why the last attempt failed, if it did.'),
});
export type Endpoint = Static<typeof Endpoint>;

/** The answer that shows a new secret. */
export const EndpointWithSecret = Type.Object({
  ...Endpoint.properties,
  secret: Type.String({ description: 'Verifies the signatures. It is shown only here.' }),
});

/** The states of a delivery. */
export const DeliveryStatus = Type.Enum(['pending', 'delivered', 'failed']);

/** One event on its way to one endpoint. */
export const Delivery = Type.Object({
  id: Type.String({ description: 'The header `webhook-id` of every attempt.' }),
  type: Type.String(),
  timestamp: Instant,
  status: DeliveryStatus,
  error: OrNull(Type.String(), 'Why it has not been delivered.'),
  nextAttemptAt: OrNull(Instant, 'Null if there will be none, or one is under way.'),
  attempts: Type.Array(
    Type.Object({
      at: Instant,
      status: OrNull(Type.Integer(), "The answer's HTTP status, if there was one."),
      error: OrNull(Type.String(), 'Null for a success.'),
      durationMs: Type.Integer(),
    }),
    { description: 'The last 20, oldest first.' },
  ),
});
export type Delivery = Static<typeof Delivery>;

/** A delivery with the body that an attempt would send now. */
export const DeliveryWithPayload = Type.Object({
  ...Delivery.properties,
  payload: Type.Object({ type: Type.String(), timestamp: Instant, data: Type.Unknown() }),
});

/** SQL for a time as the answers write it. */
export const instantSql = (time: string) => `to_char(${time} at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;
